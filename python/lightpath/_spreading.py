"""The runs of a simulation on an executor of concurrent.futures."""
import concurrent.futures
import ctypes
from collections import deque
from typing import Any

from . import _library
from ._options import Options


def run_task(options: Options, task: bytes) -> bytes:
    """What a worker does. Its notices are those that the caller has had already."""
    call, size = _library.Call(), ctypes.c_size_t()
    with options.with_files() as words:
        report = _library.library().lp_simulate_task(
            call.handle, _library.to_c(words), task, len(task), size
        )
    if not report:
        raise call.failure()
    return ctypes.string_at(report, size.value)


class Spreader:
    """An lp_executor. Its callbacks cannot raise, so it keeps the exception that ended them."""

    def __init__(self, executor: concurrent.futures.Executor, options: Options) -> None:
        if not callable(getattr(executor, "submit", None)):
            raise TypeError(f"executor must be like those of concurrent.futures, not {executor!r}")
        self.exception: BaseException | None = None
        self.callbacks = _library.Executor(
            None, _library.Submit(self._submit), _library.Collect(self._collect)
        )
        self._executor = executor
        self._options = options.anchored()
        self._futures: deque[concurrent.futures.Future[bytes]] = deque()
        self._report = ctypes.create_string_buffer(0)
        self._is_stopped = False

    def stop(self) -> None:
        self._is_stopped = True

    def cancel_rest(self) -> None:
        while self._futures:
            self._futures.pop().cancel()

    def _submit(self, _context: None, task: int, size: int) -> bool:
        try:
            copy = ctypes.string_at(task, size)
            self._futures.append(self._executor.submit(run_task, self._options, copy))
        except BaseException as exception:
            self.exception = exception
        return self.exception is None

    def _collect(self, _context: None, size: Any) -> int | None:
        try:
            report = self._await_oldest()
            if report is None:
                return None
            self._report = ctypes.create_string_buffer(report)
            size[0] = len(report)
            return ctypes.addressof(self._report)
        except BaseException as exception:
            self.exception = exception
            return None

    def _await_oldest(self) -> bytes | None:
        while not self._is_stopped:
            if concurrent.futures.wait([self._futures[0]], timeout=0.1).done:
                report = self._futures.popleft().result()
                if not isinstance(report, bytes):
                    raise TypeError(f"the executor gave back {type(report).__name__}, not a report")
                return report
        return None
