"""The commands that a wheel installs. Algorithms then run with the packages of its Python."""
import os
import signal
import sys
from typing import NoReturn

from ._library import prefix


def _become(name: str) -> NoReturn:
    os.environ.setdefault("LIGHTPATH_PYTHON", sys.executable)
    for number in [signal.SIGPIPE, signal.SIGXFSZ]:  # Python ignores them, and that is inherited
        signal.signal(number, signal.SIG_DFL)
    os.execv(prefix() / "bin" / name, [name, *sys.argv[1:]])


def lightpath() -> NoReturn:
    _become("lightpath")


def lightpathd() -> NoReturn:
    _become("lightpathd")
