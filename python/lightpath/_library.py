"""liblightpath, as <lightpath/library.h> declares it."""
import ctypes
import functools
import re
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Sequence
from ctypes import POINTER, c_bool, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, TypeVar

from ._errors import AlgorithmError, Error, InvalidError, Notice

T = TypeVar("T")

Submit = ctypes.CFUNCTYPE(c_bool, c_void_p, c_void_p, c_size_t)
Collect = ctypes.CFUNCTYPE(c_void_p, c_void_p, POINTER(c_size_t))


class Executor(ctypes.Structure):
    _fields_ = [("context", c_void_p), ("submit", Submit), ("collect", Collect)]


class Arrays(ctypes.Structure):
    _fields_ = [(name, c_void_p) for name in ["actions", "observations", "masks", "outcomes"]]


_WORDS = POINTER(c_char_p)
_FUNCTIONS: dict[str, list[Any]] = {  # the result, and then the arguments
    "lp_version": [c_char_p],
    "lp_call_create": [c_void_p],
    "lp_call_destroy": [None, c_void_p],
    "lp_call_failure": [c_int, c_void_p],
    "lp_call_message": [c_char_p, c_void_p],
    "lp_call_notice": [c_char_p, c_void_p, c_size_t],
    "lp_call_stop": [None, c_void_p],
    "lp_simulate_by": [c_char_p, c_void_p, _WORDS, POINTER(Executor)],
    "lp_simulate_task": [c_void_p, c_void_p, _WORDS, c_char_p, c_size_t, POINTER(c_size_t)],
    "lp_qot_route": [c_char_p, c_void_p, _WORDS, _WORDS],
    "lp_qot_line": [c_char_p, c_void_p, c_char_p],
    "lp_env_create": [c_void_p, c_void_p, _WORDS, c_size_t],
    "lp_env_destroy": [None, c_void_p],
    "lp_env_observation_size": [c_size_t, c_void_p],
    "lp_env_action_count": [c_size_t, c_void_p],
    "lp_env_reset": [c_bool, c_void_p, c_void_p, c_uint64, c_void_p],
    "lp_env_step": [c_bool, c_void_p, c_void_p, c_void_p],
    "lp_env_describe": [c_char_p, c_void_p, c_void_p, c_size_t],
}
_EXCEPTIONS: dict[int, type[Error]] = {1: InvalidError, 2: AlgorithmError}  # by lp_failure


def prefix() -> Path:
    """The installation that this package is part of. A wheel has it inside the package."""
    package = Path(__file__).resolve().parent
    inside = package / "_prefix"
    return inside if inside.is_dir() else package.parents[3]


@functools.cache
def library(keeps_lock: bool = False) -> ctypes.CDLL:
    """With `keeps_lock`, no other thread of Python runs during a function."""
    path = str(prefix() / "lib/liblightpath.so.0")
    try:
        loaded = ctypes.PyDLL(path) if keeps_lock else ctypes.CDLL(path)
    except OSError as error:
        raise Error(f"the library of lightpath cannot be loaded: {error}") from None
    for name, (result, *arguments) in _FUNCTIONS.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def to_c(words: Sequence[bytes]) -> "ctypes.Array[c_char_p]":
    return (c_char_p * (len(words) + 1))(*words)


def in_python_terms(message: str) -> str:
    """Writes --find-load as find_load, and leaves out the folder of files that stood for data."""
    message = re.sub(r"/\S*lightpath-data-\w+/", "", message)
    return re.sub(
        r'(?:^|(?<= )|(?<=mean "))--([a-z][a-z-]*)', lambda m: m[1].replace("-", "_"), message
    )


def give_notice(text: str) -> None:
    """Warns, and blames the first caller outside the package."""
    level = 1
    frame: Any = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(in_python_terms(text.removeprefix("warning: ")), Notice, stacklevel=level)


class Call:
    """An lp_call."""

    def __init__(self) -> None:
        self._library = library(keeps_lock=True)
        self.handle = c_void_p(self._library.lp_call_create())
        weakref.finalize(self, self._library.lp_call_destroy, self.handle).atexit = False

    def failure(self) -> Error:
        kind = _EXCEPTIONS.get(self._library.lp_call_failure(self.handle), Error)
        return kind(in_python_terms(self._library.lp_call_message(self.handle).decode()))

    def give_notices(self) -> None:
        index = 0
        while notice := self._library.lp_call_notice(self.handle, index):
            give_notice(notice.decode())
            index += 1

    def conclude(self, result: T | None) -> T:
        """Gives the notices, and raises the failure if there is no result."""
        self.give_notices()
        if not result:
            raise self.failure()
        return result

    def run_interruptibly(self, function: Callable[[], T], stop: Callable[[], None]) -> T | None:
        """Runs a long function on another thread, so that this one can take Ctrl-C."""
        results: list[T] = []
        has_ended = threading.Event()

        def work(_kept_alive: Call) -> None:  # a second Ctrl-C leaves this thread behind
            try:
                results.append(function())
            finally:
                has_ended.set()

        threading.Thread(target=work, args=[self], name="lightpath", daemon=True).start()
        try:
            has_ended.wait()
        except BaseException:
            self._library.lp_call_stop(self.handle)
            stop()
            has_ended.wait()
            raise
        return results[0] if results else None
