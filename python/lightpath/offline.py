"""What needs no daemon: simulation, planning and quality of transmission.

Where a command takes a file, these also take data: a NetworkX graph as `network`; a dict as
`network`, `profile` or `equipment`; a DataFrame as `trace`; and as `demands` or `matrix` a
DataFrame, a dict from pairs to Gb/s, or rows of (source, destination, gbps).
"""
import concurrent.futures
import functools
import json
import os
import subprocess
from collections.abc import Iterable, Mapping
from typing import Any

from . import _library
from ._errors import Error, InvalidError
from ._options import Options, is_path, text_of
from ._spreading import Spreader

Document = dict[str, Any]

_EXIT_USAGE, _EXIT_BLOCKED = 2, 3


def version() -> str:
    return str(_library.library().lp_version().decode())


def _parse(text: bytes | str) -> Document:
    document: Document = json.loads(text)
    return document


def simulate_document(
    *, executor: concurrent.futures.Executor | None = None, **options: Any
) -> Document:
    """All that `lightpath simulate --json` prints: the results, and the settings behind them."""
    call, given = _library.Call(), Options.of(options)
    spreader = None if executor is None else Spreader(executor, given)
    callbacks = spreader.callbacks if spreader else None
    function = _library.library().lp_simulate_by
    try:
        with given.with_files() as words:
            text: bytes | None = call.run_interruptibly(
                functools.partial(function, call.handle, _library.to_c(words), callbacks),
                spreader.stop if spreader else lambda: None,
            )
    finally:
        if spreader:
            spreader.cancel_rest()
    if spreader and spreader.exception:
        raise spreader.exception
    return _parse(call.conclude(text))


def simulate(
    *, executor: concurrent.futures.Executor | None = None, **options: Any
) -> list[Document]:
    """Returns one result for each algorithm at each load, which pandas.DataFrame takes as it is.

    `algorithm` and `load` may be lists. With an `executor`, each run is one of its tasks, and the
    results are the same.
    """
    return list(simulate_document(executor=executor, **options)["results"])


def plan(**options: Any) -> Document:
    """What `lightpath plan --json` prints. Its `lightpaths` and `unserved` are rows for pandas.

    It runs as a process of its own, since nothing else can stop a solver that overruns its time.
    """
    for name in ["apply", "csv", "json", "help"]:
        if name in options:
            raise InvalidError(f"plan() has no option {name}")
    if options.get("bidirectional") is False:  # as a plan is by default
        del options["bidirectional"]
    with Options.of(options).with_files() as words:
        program = os.fsencode(_library.prefix() / "bin/lightpath")
        done = subprocess.run(
            [program, b"plan", b"--json", *words], stdin=subprocess.DEVNULL, capture_output=True
        )
    said = [
        line.removeprefix("lightpath: ")
        for line in done.stderr.decode(errors="replace").splitlines()
        if not line.startswith("Try ")
    ]
    has_failed = done.returncode not in [0, _EXIT_BLOCKED]
    cause = said.pop() if has_failed and said else f"the planner ended with {done.returncode}"
    for notice in said:
        _library.give_notice(notice)
    if has_failed:
        kind = InvalidError if done.returncode == _EXIT_USAGE else Error
        raise kind(_library.in_python_terms(cause))
    return _parse(done.stdout)


def qot_route(route: Iterable[object], **options: Any) -> Document:
    """What `lightpath qot route --json` prints for these nodes. Its `modes` are rows for pandas."""
    if is_path(route):
        raise TypeError("route is a list of nodes")
    nodes = [os.fsencode(text_of(str(node), "route")) for node in route]
    call = _library.Call()
    with Options.of(options).with_files() as words:
        text = _library.library().lp_qot_route(
            call.handle, _library.to_c(nodes), _library.to_c(words)
        )
    return _parse(call.conclude(text))


def qot_line(line: Mapping[str, Any] | str | os.PathLike[str]) -> list[Document]:
    """The noise of each channel on a line of equal spans, as `lightpath qot line` has it."""
    call = _library.Call()
    with Options.of({"line": line}).with_files() as words:
        path = words[0].removeprefix(b"--line=") if words else b""
        text = _library.library().lp_qot_line(call.handle, path)
    return list(_parse(call.conclude(text))["channels"])
