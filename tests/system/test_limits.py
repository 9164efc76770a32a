"""Past each limit of docs/limits.md comes a clear refusal, with little memory and processor time.
The limits on connections and their traffic are in test_clients.py and test_access.py."""
import json
import resource

import lightpath_pb2 as pb
import pytest
from harness import SANITIZED, Client, lightpath, order, refused_start, write, write_mesh


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (100, 100) if SANITIZED else (10, 10))
    if not SANITIZED:  # AddressSanitizer reserves terabytes
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def rows(header, row, count):
    return header + "\n" + "".join(row.format(i, i + 1) + "\n" for i in range(count))


def profile(**fields):
    fields = {"format": [{"name": "x", "gbps-per-slot": 1}], **fields}
    return json.dumps({"lightpath-profile:profile": fields})


def gnpy(fibres):
    fibre = {"type": "Fiber", "params": {"length": 1, "length_units": "km", "loss_coef": 0.2}}
    middle = [kind for _ in range(fibres) for kind in [fibre, {"type": "Edfa"}]]
    chain = [{"type": "Roadm"}, *middle, {"type": "Roadm"}]
    connections = [{"from_node": f"e{i}", "to_node": f"e{i + 1}"} for i in range(len(chain) - 1)]
    elements = [{"uid": f"e{i}", **each} for i, each in enumerate(chain)]
    return json.dumps({"elements": elements, "connections": connections})


LINE = {"spans": 1, "span_km": 80, "loss_db_km": 0.2, "dispersion_ps_nm_km": 17}
LINE |= {"gamma_per_w_km": 1.3, "nf_db": 5}
NETWORK, PROFILE = "network show FILE", "simulate --profile FILE"
FILES = {
    "nodes": (NETWORK, lambda: rows("a,b,km", "n{},n{},1", 10000), "10000 nodes"),
    "links": (NETWORK, lambda: rows("a,b,km,name", "A,B,1,l{}", 100001), "100000 links"),
    "long link": (NETWORK, lambda: "a,b,km\nA,B,100001", "100000 km"),
    "short link": (NETWORK, lambda: "a,b,km\nA,B,0.0001", "100000 km"),
    "cores": (NETWORK, lambda: "a,b,km,cores\nA,B,1,65", "64"),
    "slots": (NETWORK, lambda: "a,b,km,slots\nA,B,1,8193", "8192"),
    "all slots": (
        "simulate --cores 64 --slots 8192 --network FILE",
        lambda: rows("a,b,km,name", "A,B,1,l{}", 9000),
        "2^33",
    ),
    "risk groups": (
        NETWORK,
        lambda: "a,b,km,srlg\nA,B,1," + "|".join(f"g{i}" for i in range(65)),
        "64",
    ),
    "sections": (NETWORK, lambda: gnpy(1001), "1000"),
    "name": (NETWORK, lambda: "a,b,km\nA," + "x" * 256 + ",1", "255"),
    "file": (NETWORK, lambda: "{" + " " * 2**26 + "}", "64 MiB"),
    "deep JSON": (NETWORK, lambda: '{"nodes": ' + "[" * 10**6, "depth"),
    "deep XML": (NETWORK, lambda: "<graphml>" + "<a>" * 10**6, "256"),
    "deep GML": (NETWORK, lambda: "graph [ " + "a [ " * 10**6, "100"),
    "line": (NETWORK, lambda: "a,b,km\nA,B," + "1" * 2**21, "1 MiB"),
    "late header": (NETWORK, lambda: "title\n" * 102 + "a,b,km\nA,B,1", "header"),
    "formats": (
        PROFILE,
        lambda: profile(format=[{"name": f"f{i}", "gbps-per-slot": i + 1} for i in range(33)]),
        "Too many",
    ),
    "rates": (PROFILE, lambda: profile(traffic={"rate-gbps": list(range(1, 66))}), "Too many"),
    "channels": (
        "qot line FILE",
        lambda: json.dumps(LINE | {"channels": [[190 + i / 1000, 0.5, 0] for i in range(8193)]}),
        "8192",
    ),
    "demands": (
        "plan --demands FILE",
        lambda: rows("source,destination,gbps", "Ulm,Essen,1", 10**6 + 1),
        "1000000",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_files(name):
    command, content, cause = FILES[name]
    write("FILE", content())
    assert cause in lightpath(*command.split(), status=1, preexec_fn=cap).stderr


@pytest.mark.parametrize(
    "command, status, cause",
    [
        ("simulate --load 1:201:1", 2, "200"),
        ("simulate --load 1,2 --runs 50001", 2, "100000"),
        ("simulate --requests 1000000000001", 2, "1000000000000"),
        ("network show /dev/zero", 1, "/dev/zero"),
        ("simulate --trace /dev/zero", 1, "/dev/zero"),
        ("plan --network europe --all-pairs 100 --method npsp-milp", 1, "best"),
    ],
)
def test_commands(command, status, cause):
    assert cause in lightpath(*command.split(), status=status, preexec_fn=cap).stderr


def test_users():
    users = [
        {"name": f"u{i}", "role": "read-only", "token-sha256": f"{i:064}"} for i in range(1001)
    ]
    write("users.json", json.dumps({"lightpath-config:daemon": {"user": users}}))
    assert "Too many" in refused_start("--config", "users.json")
    assert "256" in lightpath("credential", "u", input="x" * 257, status=1).stderr


def test_requests(start):
    start(preexec_fn=cap)
    client = Client()
    for request, cause in [
        ({"setup": order(gbps=1000001)}, "1000000"),
        ({"setup": order(name="x" * 256)}, "255"),
        ({"setup": order(note="x" * 4097)}, "4096"),
        ({"setup": order(constraints={"via": ["Ulm"] * 17})}, "16"),
        ({"setup": order(constraints={"avoid_nodes": ["Ulm"] * 1001})}, "1000"),
        ({"reserve": {"link": "Essen--Dortmund", "slots": 1, "note": "x" * 256}}, "255"),
        (
            {"batch": {"changes": [{"setup": order(constraints={"via": [""] * 99000})}] * 31}},
            "3000000",
        ),
        ({"batch": {"changes": [{"teardown": {"id": 1}}] * 100001}}, "100000"),
    ]:
        assert cause in client.call(**request).error.message
    assert client.status().sequence == 0


def test_work_and_the_sizes_of_replies(start):
    start(
        "--network", write_mesh("grid.csv", 30), "--profile", "cala", "--cores", 19, preexec_fn=cap
    )
    client = Client()
    hard = order("0", "899", algorithm="aco-r:ants=1000000,iterations=1000")
    blocked = client.call(setup=hard).blocked
    assert blocked.reason == pb.Blocked.SEARCH_LIMIT and "10000000 steps" in blocked.detail

    easy = [order(str(n % 29), str(n % 29 + 1), 25, algorithm="sp") for n in range(10001)]
    assert client.call(batch={"changes": [{"setup": each} for each in easy]}).batch.applied
    assert len(client.call(list={"limit": 10**9}).page.lightpaths) <= 10000
    assert len(client.call(history={"limit": 10**9}).history.entries) == 10000
