"""Past each of the manual's limits comes a clear refusal, with little memory and processor time.
The limits on connections and their traffic are in test_clients.py and test_access.py."""
import json
import os
import resource
from contextlib import ExitStack
from pathlib import Path

import lightpath_pb2 as pb
import openpyxl
import pytest
from harness import (
    DATA,
    SANITIZED,
    SOURCE,
    Client,
    lightpath,
    order,
    refused_start,
    write,
    write_mesh,
)
from web import ANY_PORT, Web


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (100, 100) if SANITIZED else (10, 10))
    if not SANITIZED:  # AddressSanitizer reserves terabytes
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def rows(header, row, count):
    return header + "\n" + "".join(row.format(i, i + 1) + "\n" for i in range(count))


def profile(**fields):
    fields = {"format": [{"name": "x", "gbps-per-slot": 1}], **fields}
    return json.dumps({"lightpath-profile:profile": fields})


def gnpy(fibres, splices=0):
    fibre = {"type": "Fiber", "params": {"length": 1, "length_units": "km", "loss_coef": 0.2}}
    fibre["type_variety"] = "SSMF"
    middle = [kind for _ in range(fibres) for kind in [fibre, {"type": "Edfa"}]]
    middle[1:1] = [{"type": "Fused", "params": {"loss": 0}}] * splices
    chain = [{"type": "Roadm"}, *middle, {"type": "Roadm"}]
    connections = [{"from_node": f"e{i}", "to_node": f"e{i + 1}"} for i in range(len(chain) - 1)]
    elements = [{"uid": f"e{i}", **each} for i, each in enumerate(chain)]
    return json.dumps({"elements": elements, "connections": connections})


def modes(count, points=2):
    mode = {"gbps": 100, "gbd": 32, "spacing-ghz": 50, "osnr-db": 12}
    mode["cd-penalty"] = [{"at": 1000 * i, "db": i} for i in range(points)]
    listed = [mode | {"name": f"m{i}"} for i in range(count)]
    return json.dumps({"lightpath-profile:profile": {"mode": listed}})


def bands(count, name="b", step_thz=1):
    lows = [180 + step_thz * i for i in range(count)]
    listed = [{"name": f"{name}{low}", "low-thz": low, "high-thz": low + 0.5} for low in lows]
    return profile(band=listed, qot="gn", format=[{"name": "x", "gbps-per-slot": 1, "snr-db": 3}])


def equipment(section, count=1, **fields):
    document = json.loads((DATA / "equipment.json").read_text())
    first = document[section][0] | fields
    document[section] = [first, *(first | {"type_variety": f"t{i}"} for i in range(count - 1))]
    return json.dumps(document)


def workbook(sheets):
    book = openpyxl.Workbook()
    for _ in range(sheets - 1):
        book.create_sheet()
    book.save("book.xlsx")
    return Path("book.xlsx").read_bytes()


def old_workbook_with_sectors(count):
    """Its header claims that many sectors for the index of its table."""
    book = (SOURCE / "tests/fuzz/corpus/network/gnpy.xls").read_bytes()
    return book[:72] + count.to_bytes(4, "little") + book[76:]


AS_BUILT = f"simulate --qot equipment --equipment {DATA}/equipment.json"
EQUIPMENT = "qot route Ulm,Stuttgart --equipment FILE"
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
    "modes": (PROFILE, lambda: modes(65), "Too many"),
    "penalty points": (PROFILE, lambda: modes(1, 25), "Too many"),
    "bands": (PROFILE, lambda: bands(9), "Too many"),
    "name of a band": (PROFILE, lambda: bands(1, "x" * 13), "{1,15}"),
    "span of bands": (PROFILE, lambda: bands(2, step_thz=16), "15.5"),
    "transceivers": (PROFILE, lambda: profile(transceivers=1000001), "1000001"),
    "types": (EQUIPMENT, lambda: equipment("Edfa", 10001), "10000"),
    "comb": (
        EQUIPMENT,
        lambda: equipment("SI", f_min=180e12, f_max=196e12, spacing=6.25e9, baud_rate=5e9),
        "2048",
    ),
    "amplifiers": (f"{AS_BUILT} --network FILE", lambda: gnpy(1001), "1000 amplifiers"),
    "elements": (f"{AS_BUILT} --network FILE", lambda: gnpy(1, splices=10000), "10000"),
    "workbook": (NETWORK, lambda: workbook(1) + bytes(2**26), "64 MiB"),
    "sectors": (NETWORK, lambda: old_workbook_with_sectors(2**23), "damaged"),
    "sheets": (NETWORK, lambda: workbook(1001), "1000"),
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
    made = content()
    Path("FILE").write_bytes(made if isinstance(made, bytes) else made.encode())
    assert cause in lightpath(*command.split(), status=1, preexec_fn=cap).stderr


@pytest.mark.parametrize(
    "command, status, cause",
    [
        ("simulate --load 1:201:1", 2, "200"),
        ("simulate --load 1,2 --runs 50001", 2, "100000"),
        ("simulate --requests 1000000000001", 2, "1000000000000"),
        ("simulate --max-moves 33", 2, "32"),
        ("simulate --priorities " + ",".join("1" * 65), 2, "64"),
        ("status --socket " + ",".join("a" * 65), 1, "64"),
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


def device(number=0, ports=0, **fields):
    common = {"node": "Ulm", "driver": "openconfig-transponder", "address": "127.0.0.1:1"}
    common |= {"user": "u", "password-file": "password", "host-key": ["SHA256:" + "A" * 43]}
    listed = [{"name": f"p{i}", "logical-channel": i + 1} for i in range(ports)]
    return common | {"name": f"d{number}", "port": listed} | fields


@pytest.mark.parametrize(
    "devices, password, cause",
    [
        (lambda: [device(i) for i in range(10001)], "x", "Too many"),
        (lambda: [device(ports=4097)], "x", "Too many"),
        (lambda: [device()], "x" * 2**15, "32"),
    ],
    ids=["devices", "ports", "password"],
)
def test_an_inventory(devices, password, cause):
    os.chmod(write("password", password), 0o600)
    write("d.json", json.dumps({"lightpath-devices:devices": {"device": devices()}}))
    assert cause in refused_start("--check", "--devices", "d.json")


def test_the_settings_of_a_cluster():
    url = "http://127.0.0.1:1"
    assert "64" in refused_start("--check", "--etcd", url, "--cluster", "x" * 65, status=2)
    assert "16" in refused_start("--check", "--etcd", ",".join([url] * 17), "--cluster=c", status=2)


def test_an_algorithm_in_python():
    os.mkdir("mine")
    write("mine/long.py", "def place(host, request): pass\n" + "#" * 2**24)
    many = ", ".join(f"a{i}=1" for i in range(17))
    write("mine/many.py", f"def place(host, request, {many}): pass")
    said = lightpath("algorithms", "--plugin-dir", "mine").stderr
    assert "limit of 16 MiB" in said and "more than 16 parameters" in said


@pytest.mark.skipif(SANITIZED, reason="it is slow there, and has only more of the same")
def test_what_a_daemon_holds(start):
    start("--slots", 8192, "--qot", "reach", "--profile", "cala", preexec_fn=cap)
    client = Client()
    links = sorted({each.link for each in client.call(network={}).network.fibres})
    for first in range(0, 100000, 2000):
        places = [divmod(n, 8192) for n in range(first, first + 2000)]
        client.send(
            *(
                pb.Request(reserve={"link": links[a], "first_slot": b, "slots": 1})
                for a, b in places
            )
        )
        assert all(client.receive().HasField("changed") for _ in places)
    assert "100000" in client.call(reserve={"link": links[-1], "slots": 1}).error.message
    write("d.csv", rows("source,destination,gbps", "Ulm,Essen,1", 100001))
    assert "100000" in lightpath("plan", "--demands", "d.csv", "--apply", status=1).stderr


@pytest.mark.skipif(
    not os.environ.get("LIGHTPATH_LARGE"), reason="set LIGHTPATH_LARGE to send 1 GiB"
)
def test_an_import(start):
    start()
    client, reply = Client(), pb.Reply()
    for _ in range(2**30 // 15_000_000 + 1):
        assert not reply.HasField("error")
        part = {"text": " " * 15_000_000, "more": True, "upload": reply.imported.upload}
        reply = client.call(import_state=part)
    assert reply.error.code == pb.Error.LIMIT


def test_streams_and_sessions(start):
    web = Web(start(*ANY_PORT, preexec_fn=cap))
    subscribe = "GET /streams/NETCONF/json HTTP/1.1\r\nHost: localhost\r\n\r\n"
    with ExitStack() as stack:
        heads = [stack.enter_context(web.connect(subscribe)).recv(12) for _ in range(65)]
        assert heads == [b"HTTP/1.1 200"] * 64 + [b"HTTP/1.1 409"]
        clients = [Client() for _ in range(65)]
        errors = [client.call(netconf={}).error.message for client in clients]
        assert not any(errors[:64]) and "64" in errors[64]
    clients[0].send(pb.Request(netconf={"data": b" " * (2**21 + 2**16)}))
    ends = (each.netconf for each in iter(clients[0].receive, None) if each.netconf.closed)
    assert "limit" in next(ends).cause


def test_requests(start):
    start(preexec_fn=cap)
    client = Client()
    for request, cause in [
        ({"setup": order(gbps=1000001)}, "1000000"),
        ({"setup": order(name="x" * 256)}, "255"),
        ({"setup": order(note="x" * 4097)}, "4096"),
        ({"setup": order(constraints={"via": ["Ulm"] * 17})}, "16"),
        ({"setup": order(constraints={"avoid_nodes": ["Ulm"] * 1001})}, "1000"),
        ({"setup": order(lease_s=1e12)}, "year 10000"),
        ({"setup": order(lease_s=0.0001)}, "lease"),
        ({"defragment": {"max_moves": 10001}}, "10000"),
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
