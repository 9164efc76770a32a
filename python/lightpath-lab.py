#!/usr/bin/python3 -IB
"""Runs the lab of the installation that this file is part of. CMake fills in the version."""
import sys
from pathlib import Path

if __name__ == "__main__":
    programs = Path(__file__).resolve().parent
    sys.path.insert(0, str(programs.parent / "lib/python3/dist-packages"))
    from lightpath_lab.main import main

    sys.exit(main(programs / "lightpath", "@PROJECT_VERSION@"))
