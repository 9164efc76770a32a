"""What tests/compat keeps of each release, and the recording of it.

To record the present version: LIGHTPATH_RECORD=1 ctest --test-dir build -R compat
"""
import importlib
import inspect
import re
import shutil
import struct

import lightpath_pb2 as pb
from harness import BIN, BUILD, SOURCE, Client, frame, lightpath, lightpath_json, order, run

FOLDER = SOURCE / "tests/compat"
SYSTEM = ["--network", FOLDER / "lab.csv", "--cores", 2, "--slots", 40, "--algorithm", "cala"]
TERMS = {"via": ["C"], "max_km": 2000, "max_hops": 4, "core": 1, "min_margin_db": 0.5}
CHANGES = [
    {"login": {"token": "t"}},
    {"setup": order("A", "D", 400, name="plain", note="für später", priority=3)},
    {"setup": order("A", "D", 400, name="plain", note="für später", priority=3)},
    {"setup": order("A", "D", name="plain")},
    {"setup": order("A", "D", dry_run=True, algorithm="ksp:k=2,order=hops")},
    {"setup": order("A", "D", 90000)},
    {"setup": order("B", "C", name="protected", protect=True, bidirectional=True)},
    {"setup": order("A", "D", name="bound", constraints=TERMS)},
    {"setup": order("B", "D", constraints={"disjoint_from": {"name": "bound"}})},
    {"setup": order("A", "B", no_restore=True, placement={"route": ["A", "B"], "first_slot": 30})},
    {"batch": {"changes": [{"setup": order("C", "D", name="x")}, {"teardown": {"name": "x"}}]}},
    {"batch": {"changes": [{"teardown": {"id": 99}}]}},
    {"resize": {"lightpath": {"name": "plain"}, "gbps": 200}},
    {"reserve": {"link": "C--D", "first_slot": 20, "slots": 4, "note": "alien"}},
    {"reserve": {"link": "C--D", "core": 1, "first_slot": 30, "slots": 2}},
    {"unreserve": {"link": "C--D", "core": 1, "first_slot": 30}},
    {"add_node": {"name": "Gone"}},
    {"add_node": {"name": "E", "location": {"latitude": 50, "longitude": 8}}},
    {"add_link": {"a": "A", "b": "Gone", "km": 5}},
    {"add_link": {"a": "D", "b": "E", "km": 60, "slots": 20, "risk_groups": ["bridge"]}},
    {"setup": order("C", "E", name="stranded")},
    {"remove_link": {"name": "A--Gone", "drain": True}},
    {"remove_node": {"name": "Gone"}},
    {"fault": {"fault": {"risk_group": "bridge"}, "down": True}},
    {"fault": {"fault": {"between": {"a": "A", "b": "B"}}, "down": True}},
    {"edit": {"lightpath": {"name": "bound"}, "note": "edited", "pinned": True}},
    {"edit": {"lightpath": {"name": "protected"}, "expires_ms": 4102444800000, "regenerate": True}},
    {"setup": {"source": "A", "destination": "D", "width_ghz": 50, "dry_run": True}},
    {"free_slots": {"route": ["A", "C", "D"], "bidirectional": True}},
    {"defragment": {"dry_run": True}},
    {"reconfigure": {"slots": "24", "dry_run": True}},
    {"cut": {"risk_group": "bridge"}},
    {"devices": {}},
    {"subscribe": {}},
    {"teardown": {"id": 4}},
]
READS = [{"list": {}}, {"get": {"name": "plain"}}, {"network": {}}, {"history": {}}]
FIRST_READ_ID = 1000


def read_frames(path, kind):
    data, messages = path.read_bytes(), []
    while data:
        (size,) = struct.unpack_from(">I", data)
        messages.append(kind.FromString(data[4 : 4 + size]))
        data = data[4 + size :]
    return messages


def converse(requests):
    """Sends each when the last is answered, so that events come at the same places."""
    client, replies = Client(), []
    for request in requests:
        client.send(request, pb.Request(id=2**40, get={"id": 2**40}))
        replies += iter(lambda: (reply := client.receive()).id != 2**40 and reply, False)
    client.close()
    return sorted(replies, key=lambda reply: reply.id)


def proto_names(scope):
    messages = getattr(scope, "message_types_by_name", None) or scope.nested_types_by_name
    for enum in scope.enum_types_by_name.values():
        yield from (f"{enum.full_name}.{each.name} = {each.number}" for each in enum.values)
    for message in messages.values():
        for field in message.fields:
            kind = (
                (field.message_type or field.enum_type).name
                if field.type in (11, 14)
                else field.type
            )
            yield f"{field.full_name} = {field.number}, type {kind}, label {field.label}"
        yield from proto_names(message)


def yang_paths():
    """From the indentation of the tree diagrams, without choices and cases."""
    folder, path = BUILD / "share/lightpath/yang", []
    modules = sorted(folder.glob("lightpath*.yang"))
    for line in run("yanglint", "-p", folder, "-f", "tree", *modules).stdout.splitlines():
        if found := re.match(
            r"(module: |  augment |  (?=rpcs|notif)|[ |]*\+--(?:[\w-]{2} |(?=:)))([^\s?*!]+)", line
        ):
            depth = 0 if line[0] == "m" else len(line) - len(line.lstrip(" |")) + ("+--" in line)
            path = [*(each for each in path if each[0] < depth), (depth, found[2].rstrip(":"))]
            yield "/".join(name for _, name in path if not re.match(r":?\(", name))


def json_keys(value, path):
    for key, inner in value.items() if isinstance(value, dict) else []:
        yield from [f"{path}.{key}", *json_keys(inner, f"{path}.{key}")]
    for inner in value if isinstance(value, list) else []:
        yield from json_keys(inner, path)


def library_names():
    symbols = run("nm", "--dynamic", "--defined-only", BUILD / "lib/liblightpath.so.0").stdout
    yield from re.findall(r"\blp_\w+", symbols)
    package = importlib.import_module("lightpath")
    for name in package.__all__:
        members = {name: getattr(package, name)}
        if inspect.isclass(members[name]):
            own = vars(members[name]).items()
            members |= {f"{name}.{key}": each for key, each in own if not key.startswith("_")}
        for path, member in members.items():
            yield f"python {path}"
            function = getattr(member, "__init__", None) if inspect.isclass(member) else member
            if inspect.isfunction(function):
                yield from (
                    f"python {path}({each})" for each in inspect.signature(function).parameters
                )


def interfaces():
    """Every name that a program may rely on. It needs a daemon with the recorded state."""
    yield from proto_names(pb.DESCRIPTOR)
    yield from yang_paths()
    yield from library_names()
    commands = re.findall(r"^  ([a-z]+)  ", lightpath("--help").stdout, re.M)
    for program, *command in [["lightpathd"], *[["lightpath", each] for each in commands]]:
        text = run(BIN / program, *command, "--help").stdout
        yield from (" ".join([program, *command, o]) for o in re.findall(r"^  (--\S+)", text, re.M))
    for each in lightpath_json("algorithms") + lightpath_json("algorithms", "--planners"):
        yield from (f"{each['name']}:{key['name']}" for key in [{"name": ""}, *each["parameters"]])
    lab = ["--network", FOLDER / "lab.csv"]
    for command in [
        ["list"],
        ["status"],
        ["history"],
        ["link", "list"],
        ["network", "show", "nsfnet"],
        ["simulate", "--requests=50"],
        ["plan", "--all-pairs=100", *lab],
    ]:
        yield from json_keys(lightpath_json(*command), f"lightpath {command[0]} --json ")


def record(start):
    folder = FOLDER / lightpath("--version").stdout.split()[1]
    folder.mkdir(exist_ok=True)
    requests = [pb.Request(id=number, **each) for number, each in enumerate(CHANGES, 1)]
    requests += [pb.Request(id=n, **each) for n, each in enumerate(READS, FIRST_READ_ID)]
    daemon = start(*SYSTEM)
    (folder / "requests.bin").write_bytes(b"".join(map(frame, requests)))
    (folder / "replies.bin").write_bytes(b"".join(map(frame, converse(requests))))
    (folder / "interfaces.txt").write_text("".join(f"{x}\n" for x in sorted(set(interfaces()))))
    lightpath("export", folder / "export.json")
    daemon.stop()
    shutil.copy("state.db", folder / "state.db")
    for part in ["plugins", "library"]:
        shutil.copytree(SOURCE / part / "include", folder / "include", dirs_exist_ok=True)
