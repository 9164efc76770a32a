"""Every pair of a setup's options, with every operation. Faults lie where two features meet."""
import itertools
import json
import signal

import lightpath_pb2 as pb
import pytest
from harness import SANITIZED, Client, check_spectrum, write
from world import World, check_step

# From A to D there are three ways, and between the ends and B two links each.
NETWORK = """a,b,km,link_name,srlg
A,B,100,ab,duct
B,D,110,bd,
A,B,120,ab2,
B,D,120,bd2,
A,C,150,ac,
C,D,150,cd,bridge
A,E,200,ae,
E,D,200,ed,
B,C,80,bc,
"""
GIVEN = {"links": ["ab", "bd"]}

# A new field of Setup, Constraints or Placement needs a line here.
OPTIONS = {
    "name": {"name": "x"},
    "bidirectional": {"bidirectional": True},
    "dry_run": {"dry_run": True},
    "algorithm": {"algorithm": "ksp:k=4"},
    "protect": {"protect": True},
    "priority": {"priority": 3},
    "no_restore": {"no_restore": True},
    "note": {"note": "für später"},
    "expires_ms": {"expires_ms": 4_000_000_000_000},
    "lease_s": {"lease_s": 3600},
    "regenerate": {"regenerate": True},
    "pinned": {"pinned": True},
    "width_ghz": {"width_ghz": 70},
    "placement.route": {"placement": {"route": ["A", "B", "D"], **GIVEN}},
    "placement.links": {"placement": GIVEN},
    "placement.core": {"placement": {"core": 1, **GIVEN}},
    "placement.first_slot": {"placement": {"first_slot": 12, **GIVEN}},
    "placement.modulation": {"placement": {"modulation": "QPSK", **GIVEN}},
    **{
        f"constraints.{key}": {"constraints": {key: value}}
        for key, value in {
            "avoid_nodes": ["C"],
            "avoid_links": ["ac"],
            "avoid_risk_groups": ["bridge"],
            "via": ["B"],
            "max_km": 350,
            "max_hops": 2,
            "max_latency_ms": 2,
            "modulation": "QPSK",
            "core": 1,
            "low_thz": 191.4,
            "high_thz": 191.7,
            "slots": 6,
            "disjoint_from": {"name": "partner"},
            "min_margin_db": 1,
            "mode": "QPSK",
        }.items()
    },
}
ALL_PAIRS = list(itertools.combinations_with_replacement(OPTIONS, 2))
PAIRS = [pair for pair in ALL_PAIRS if "constraints.mode" not in pair]
PAIRS.remove(("width_ghz", "constraints.slots"))  # each says what the other does
if SANITIZED:  # the optimised build runs them all; this still has each option several times
    PAIRS = PAIRS[::5]

# Each other option meets these two under modes that bear the dispersion of only one link.
CUT_PAIRS = [(each, "constraints.mode", "regenerate") for each in OPTIONS]
MODES = [
    {"name": name, "modulation": name, "gbps": gbps, "gbd": 20, "spacing-ghz": 25, "osnr-db": 11}
    | {"cd-penalty": [{"at": 3400, "db": 0}]}
    for name, gbps in [("QPSK", 100), ("16QAM", 200)]
]


def make_setup(pair):
    setup = pb.Setup(source="A", destination="D", gbps=100)
    for name in dict.fromkeys(pair):
        for field, value in pb.Setup(**OPTIONS[name]).ListFields():
            if field.name == "placement":  # merging would repeat the links
                setup.placement.ClearField("links")
            setup.MergeFrom(pb.Setup(**{field.name: value}))
    return setup


def fault(down, **target):
    return {"fault": {"fault": target, "down": down}}


def link(name, a, b, km, *groups):
    return {"add_link": {"name": name, "a": a, "b": b, "km": km, "risk_groups": groups}}


def find(links, name):
    return next(each for each in links if each["name"] == name)


def stories(setup, made, world=None):
    """What can happen to a lightpath. Each story leaves the network as it found it."""
    it, ab = {"id": made.id}, link("ab", "A", "B", 100, "duct")
    cut, repair = fault(True, link="ab"), fault(False, link="ab")
    reserved = {"link": "bd", "first_slot": 30, "slots": 4}
    drain = {"drain": True}

    def resize(gbps, **more):
        return {"resize": {"lightpath": it, "gbps": gbps, **more}}

    def edit(**fields):
        return {"edit": {"lightpath": it, **fields}}

    def reconfigure(km, **more):
        document = world and world.with_links(lambda links: find(links, "bd").update(km=km))
        return {"reconfigure": {"network_document": document, **more}}

    elsewhere = {"avoid_links": ["bd"]}
    return [
        [
            edit(protect=not made.protect, note="new"),
            edit(constraints=elsewhere),
            edit(constraints=elsewhere, allow_move=True),
        ],
        [reconfigure("2500"), reconfigure("2500", allow_move=True), reconfigure("110")],
        [{"setup": setup}, {"get": it}, {"history": {"lightpath": it, "limit": 1}}],
        [resize(200), edit(gbps=50, algorithm="cala"), resize(1200), resize(1200, allow_move=True)],
        [cut, {"setup": setup}, resize(200), repair],
        [fault(True, node="B"), resize(50), fault(False, node="B")],
        [fault(True, risk_group="bridge"), cut, fault(False, risk_group="bridge"), repair],
        [fault(True, node="D"), resize(200, allow_move=True), fault(False, node="D")],
        [{"remove_link": {"name": "ab"}}, {"remove_link": {"name": "ab", **drain}}, ab],
        [
            {"remove_node": {"name": "C", "allow_unprotected": True, **drain}},
            {"setup": setup},
            {"add_node": {"name": "C"}},
            link("ac", "A", "C", 150),
            link("cd", "C", "D", 150, "bridge"),
            link("bc", "B", "C", 80),
        ],
        [{"reserve": reserved}, edit(placement={}), resize(400), {"unreserve": reserved}],
        [{"batch": {"changes": [{"teardown": it}, {"setup": setup}, {"teardown": {"id": 0}}]}}],
        [{"reload": {}}, {"teardown": it}],
    ]


@pytest.fixture
def lab(start):
    def start_lab(slots=40, cut=False):
        profile = {"lightpath-profile:profile": {"qot": "gn", "guard-slots": 0, "mode": MODES}}
        options = ["--profile", write("modes.json", json.dumps(profile))] if cut else []
        network = write("net.csv", NETWORK)
        daemon = start("--network", network, "--cores", 2, "--slots", slots, *options)
        client = Client()
        partner = {"source": "A", "destination": "E", "gbps": 100, "name": "partner"}
        assert client.call(setup=partner).accepted.lightpath.channel.links == ["ae"]
        return daemon, client

    return start_lab


def test_no_option_and_no_operation_is_left_out():
    fields = {each.name for each in pb.Setup.DESCRIPTOR.fields}
    for part in [pb.Constraints, pb.Placement]:
        name = part.DESCRIPTOR.name.lower()
        fields = fields - {name} | {f"{name}.{each.name}" for each in part.DESCRIPTOR.fields}
    assert fields - {"source", "destination", "gbps"} == OPTIONS.keys()

    tried = {key for story in stories({}, pb.Lightpath()) for step in story for key in step}
    after_each_step, of_no_lightpath = {"list", "network", "status"}, {
        "login",
        "algorithms",
        "devices",
    }
    of_all = {"export_state", "import_state", "defragment"}  # in the last test, and test_moves.py
    of_no_lightpath |= {"cluster", "hand_over", "free_slots"}
    of_all |= {"cut", "repair", "netconf"}  # in test_api_additions.py and test_netconf.py
    operations = {each.name for each in pb.Request.DESCRIPTOR.oneofs_by_name["operation"].fields}
    assert operations == tried | after_each_step | of_no_lightpath | {"subscribe"} | of_all


def play(client, setup, number):
    """Sets it up, and lets one story happen to it."""
    before = World(client)
    reply = client.call(setup=setup)
    assert reply.HasField("accepted"), reply
    made = reply.accepted.lightpath
    assert made.HasField("backup") == setup.protect
    assert bool(made.channel.segments) == bool(setup.constraints.mode)
    World(client).check_channel(made, made.channel)
    if setup.dry_run:
        assert World(client).lightpaths == before.lightpaths
        setup.dry_run = False
        real = client.call(setup=setup).accepted.lightpath
        assert (real.channel.links, real.backup.links) == (made.channel.links, made.backup.links)
        made = real

    world = World(client)
    for request in stories(setup, made, world)[number]:
        reply, previous, world = client.call(**request), world, World(client)
        check_step(request, reply, previous, world)
        if "setup" in request and setup.name and world.lightpaths[made.id].gbps == setup.gbps:
            assert reply.accepted.existed, reply
    check_spectrum(client)
    for key in world.lightpaths.keys() - before.lightpaths.keys():
        client.call(teardown={"id": key})
    assert client.status().used_slots == before.status.used_slots


@pytest.mark.parametrize("number", range(len(stories({}, pb.Lightpath()))))
@pytest.mark.parametrize("cut", [False, True])
def test_each_pair_of_options_through_a_story(lab, number, cut):
    _, client = lab(cut=cut)
    subscriber = Client()
    first = subscriber.call(subscribe={}).subscribed.sequence
    for pair in CUT_PAIRS if cut else PAIRS:
        try:
            play(client, make_setup(pair), number)
        except AssertionError as failure:
            raise AssertionError(f"with {pair}") from failure
    for sequence in range(first, client.status().sequence):
        assert subscriber.receive().event.sequence == sequence + 1


def test_each_pair_of_options_across_a_crash_and_an_import(lab, start):
    daemon, client = lab(slots=4000)
    for number, pair in enumerate(PAIRS):
        setup = make_setup(pair)
        setup.name = setup.name and f"x{number}"
        if setup.placement.HasField("first_slot"):
            setup.placement.first_slot = 3000 + 10 * sum(
                "placement.first_slot" in p for p in PAIRS[:number]
            )
        if setup.constraints.high_thz:
            setup.constraints.high_thz = 240
        assert client.call(setup=setup).HasField("accepted"), pair
    before = client.state()
    daemon.stop(signal.SIGKILL)
    start()
    assert Client().state() == before

    document = Client().call(export_state={}).exported.document
    start("--socket", "other.sock", db="other.db")
    other = Client("other.sock")
    assert other.call(import_state={"text": document}).imported.warnings == []
    assert other.state()[:2] == before[:2]
