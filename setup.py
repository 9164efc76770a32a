"""Builds the wheel: the package lightpath, with an installation of the programs inside it.

It compiles the project, unless LIGHTPATH_WHEEL_FROM names a build folder that is ready.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Command, Distribution, setup

SOURCE = Path(__file__).resolve().parent
KEPT = [
    "bin/lightpath",
    "bin/lightpathd",
    "lib/liblightpath.so.0",
    "lib/lightpath",
    "share/lightpath",
]


def cmake(*words: object) -> None:
    if not shutil.which("cmake") or subprocess.run(["cmake", *map(str, words)]).returncode:
        sys.exit("lightpath could not be built; scripts/setup lists the packages that it needs")


def compile_into(folder: Path) -> Path:
    python = Path(sys.executable).resolve()  # not that of pip's temporary environment
    cmake("-S", SOURCE, "-B", folder, "-DBUILD_TESTING=OFF", f"-DLIGHTPATH_PYTHON={python}")
    cmake("--build", folder, "--parallel", os.cpu_count() or 1)
    return folder


def assemble(prefix: Path, package: Path) -> None:
    shutil.rmtree(package, ignore_errors=True)
    shutil.copytree(prefix / "lib/python3/dist-packages/lightpath", package)
    for name in KEPT:
        target = package / "_prefix" / name
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(prefix / name, target)


class BuildWithCMake(Command):
    """Takes the place of the step that builds extension modules."""

    def initialize_options(self) -> None:
        self.build_lib = None

    def finalize_options(self) -> None:
        self.set_undefined_options("build", ("build_lib", "build_lib"))

    def run(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            built = os.environ.get("LIGHTPATH_WHEEL_FROM") or compile_into(Path(folder, "build"))
            cmake("--install", built, "--strip", "--prefix", Path(folder, "prefix"))
            assemble(Path(folder, "prefix"), Path(str(self.build_lib), "lightpath"))

    def get_source_files(self) -> list[str]:
        return []


class Compiled(Distribution):
    """Gives the wheel the tags of this Python and this machine."""

    def has_ext_modules(self) -> bool:
        return True


setup(
    version=re.findall(r"VERSION (\S+) LANGUAGES", (SOURCE / "CMakeLists.txt").read_text())[0],
    packages=[],
    distclass=Compiled,
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": "build-wheel"}},
)
