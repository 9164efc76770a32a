"""Algorithms that are Python files, in the simulator and in the daemon."""
import os
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from harness import SOURCE, Client, lightpath, lightpath_json, read_lines, refused_start, write

EXAMPLES = ["--plugin-dir", SOURCE / "examples/algorithms"]
SYSTEM = ["--network", "nsfnet", "--profile", "deeprmsa"]
MINE = ["--plugin-dir", "mine"]
PLACE = ["accepted", "reason", "route", "modulation", "first_slot", "backup"]
FIRST = "host.first_fit(next(host.routes(1)))"


def algorithm(name, body, arguments="", head=""):
    os.makedirs("mine", exist_ok=True)
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    write(f"mine/{name}.py", f"{head}def place(host, request{arguments}):\n{lines}")


def decisions(*command):
    lightpath(*command, "--decisions", "out.jsonl")
    return [[each.get(key) for key in PLACE] for each in read_lines("out.jsonl")]


@pytest.mark.parametrize("more", [["--mtbf", 3, "--mttr", 1], ["--protect", "--bidirectional"]])
def test_first_fit_decides_as_ksp_in_both_programs(start, more):
    write("t.csv", lightpath("trace", *SYSTEM, "--load", 250, "--requests", 1500, *more).stdout)
    simulate = ["simulate", *SYSTEM, *EXAMPLES, "--trace", "t.csv", "--algorithm"]
    wanted = decisions(*simulate, "ksp:k=5")
    assert decisions(*simulate, "first-fit:k=5") == wanted
    start(*SYSTEM, *EXAMPLES, "--algorithm", "first-fit:k=5")
    assert decisions("replay", "t.csv") == wanted
    assert not all(each[0] for each in wanted)


def test_python_is_loaded_only_when_a_file_is_used(start):
    algorithm("a", f"return {FIRST}")
    write("mine/_helper.py", "open('ran', 'w')")
    write("mine/train.py", "open('ran', 'w')")
    daemon, client = start(*MINE), Client()
    daemon.expected_warnings = ['train.py is refused: no line of it begins with "def place("']
    maps = Path(f"/proc/{daemon.process.pid}/maps")
    assert client.setup().HasField("accepted") and "libpython" not in maps.read_text()
    assert client.setup(algorithm="a").HasField("accepted") and "libpython" in maps.read_text()
    assert "a" in [each.name for each in client.call(algorithms={}).algorithms.algorithms]
    assert not Path("ran").exists()


FAULTS = [
    ("return helper(0)", "ZeroDivisionError: division by zero (at _h.py:2 in helper, called from"),
    ("raise SystemExit(3)", "SystemExit: 3"),
    ("return place(host, request)", "RecursionError"),
    ("raise ValueError('\\x1b[2J\\udc80' + 'ö' * 5000)", "ValueError: \\x1b[2J"),
    ("return 5", "place returned int, not a Placement"),
    (f"return {FIRST}._replace(first_slot=383)", "the proposal of plugin"),
    (f"return {FIRST}._replace(first_slot=2**32)", "4294967296 is no index"),
    (f"return {FIRST}._replace(core=0.5)", "cannot be interpreted as an integer"),
    (f"return {FIRST}._replace(route=[0] * 99)", "more hops than the network has nodes"),
    ("return host.first_fit([10**6])", "does not join the request's ends"),
    ("host.first_slots(())", "does not join the request's ends"),
    ("return host.fit_at(next(host.routes(1)), 0, 9)", "core that does not exist"),
    ("host.cheapest_route([1, 2])", "one cost for each of the 52 fibres"),
    (
        "import concurrent.futures as f\nf.ThreadPoolExecutor().submit(host.random).result()",
        "thread",
    ),
]


def test_a_fault_fails_only_its_request(start):
    for number, (body, _) in enumerate(FAULTS):
        algorithm(f"f{number}", body, head="from _h import helper\n")
    write("mine/_h.py", "def helper(n):\n    return 1 / n\n")
    algorithm("keeps", "import _h\n_h.host = host")
    algorithm("reuses", "import _h\n_h.host.random()")
    start(*MINE)
    client = Client()
    before = client.state()
    for number, (_, message) in enumerate(FAULTS):
        error = client.setup(algorithm=f"f{number}").error
        assert error.code == pb.Error.PLUGIN and message in error.message
    assert "f0.py:3 in place)" in client.setup(algorithm="f0").error.message
    assert client.setup(algorithm="keeps").HasField("blocked")
    assert "only in place()" in client.setup(algorithm="reuses").error.message
    assert client.state() == before and client.setup().HasField("accepted")


def test_the_arguments_of_place_are_its_parameters():
    head = '"""Says what it gets.\n\nMore."""\nfrom typing import Literal\n'
    arguments = ", k=3, share: float = 1, greedy=False, fit: Literal['a', 'b'] = 'b'"
    algorithm("p", "print('got', k, share, greedy, fit)", arguments, head)
    (listed,) = [each for each in lightpath_json("algorithms", *MINE) if each["name"] == "p"]
    assert listed["summary"] == "Says what it gets."
    assert [(each["type"], each["default"]) for each in listed["parameters"]] == [
        ("integer", 3),
        ("real", 1),
        ("choice", "off"),
        ("choice", "b"),
    ]
    run = ["simulate", *MINE, "--load=1", "--requests=1", "--warmup=0", "--json", "--algorithm"]
    done = lightpath(*run, "p:k=7,share=0.5,greedy=on,fit=a")
    assert "got 7 0.5 True a" in done.stderr and done.stdout.startswith("{")
    assert "whole number" in lightpath(*run, "p:k=1.5", status=1).stderr


def test_the_arrays_show_what_the_request_may_take(start):
    body = """import numpy as np
route = host.cheapest_route(host.fibre_km)
assert route == next(host.routes(1)) and host.fibre_source[route[0]] == request.source
assert (host.free[list(route)].all(axis=0) == host.free_on(route)).all()
fits = host.first_slots(route)
assert fits.tolist() == [[bool(host.fit_at(route, s, c)) for s in range(70)] for c in range(2)]
core, slot = np.argwhere(fits)[-1]
placement = host.fit_at(route, slot, core)
assert host.check(placement) and slot + host.widths[placement.format] <= 70
host.state[request.number] = placement
assert len(host.state) == request.number + 1
return placement"""
    algorithm("last", body)
    start(*MINE, "--algorithm", "last", "--slots", 70, "--cores", 2)
    client = Client()
    for core, constraints in [(1, {}), (0, {"core": 0}), (1, {"avoid_nodes": ["Leipzig"]})]:
        reply = client.setup(constraints=constraints)
        channel = reply.accepted.lightpath.channel
        assert (channel.core, reply.error.message) == (core, "") and channel.first_slot > 60


def test_a_reload_takes_a_new_version_but_no_broken_one(start):
    algorithm("a", f"return {FIRST}")
    daemon, client = start(*MINE, "--algorithm", "a"), Client()
    daemon.expected_warnings = ["SyntaxError"]
    algorithm("a", "return (")
    assert "a.py" in client.call(reload={}).error.message
    assert client.setup().HasField("accepted")
    algorithm("a", "return None")
    assert client.call(reload={}).HasField("reloaded") and client.setup().HasField("blocked")


def test_a_file_that_cannot_run_says_why(monkeypatch):
    algorithm("a", "pass", head="import nothing_of_the_kind\n")
    algorithm("b", "pass", ", k")
    assert "No module named 'nothing_of_the_kind' (at a.py:1" in refused_start(
        *MINE, "--algorithm=a"
    )
    assert "k of place needs a default" in refused_start(*MINE, "--algorithm=b")
    monkeypatch.setenv("LIGHTPATH_PYTHON", "/no/python")
    assert "no program /no/python" in refused_start(*MINE, "--algorithm=b")
