"""Moves that make room, and defragmentation. The checker knows nothing but the events."""
import json
import random

import lightpath_pb2 as pb
import pytest
from harness import (
    DATA,
    Client,
    check_spectrum,
    lightpath,
    lightpath_json,
    online_algorithms,
    read_lines,
    segments,
    write,
)
from test_model import draw_setup, write_network
from world import World

FLAT = {
    "slots": 8,
    "guard-slots": 0,
    "format": [{"name": "X", "gbps-per-slot": 100, "reach-km": 999}],
}


def cells(lightpath, *channels):
    """The halves of slots that channels take."""
    taken = set()
    for each in segments(*channels):
        first = 2 * each.first_slot + each.shifted
        for link, *ends in zip(each.links, each.route, each.route[1:]):
            for node in ends[: 1 + lightpath.bidirectional]:
                for half in range(first, first + 2 * (each.slots + each.guard_slots)):
                    taken.add((link, node, each.core, half))
    return taken


class Checker:
    def __init__(self):
        self.subscriber, self.lit, self.lightpaths, self.moves = Client(), set(), {}, 0
        self.sequence = self.subscriber.call(subscribe={}).subscribed.sequence

    def take(self, event):
        new = event.lightpath
        old = self.lightpaths.pop(new.id, pb.Lightpath())
        before, after = (cells(new, each.channel, each.backup) for each in [old, new])
        if event.kind == pb.Event.MOVED:
            assert not (new.pinned or new.no_restore or new.HasField("placement"))
            (moved,) = [
                n
                for n in ["channel", "backup"]
                if cells(new, getattr(new, n)) != cells(new, getattr(old, n))
            ]
            assert not cells(new, getattr(new, moved)) & self.lit  # while the old one is lit
            assert (new.constraints, new.HasField("backup")) == (
                old.constraints,
                old.HasField("backup"),
            )
            self.moves += 1
        self.lit -= before
        if event.kind != pb.Event.DELETED:
            assert not after & self.lit
            self.lit |= after
            self.lightpaths[new.id] = new

    def follow(self, client):
        """Returns the events up to now."""
        last = client.status().sequence
        events = [self.subscriber.receive().event for _ in range(self.sequence, last)]
        self.sequence = last
        for event in events:
            if event.HasField("lightpath"):
                self.take(event)
        return events


def start_flat(start, links, *options):
    write("flat.json", json.dumps({"lightpath-profile:profile": FLAT}))
    network = write("net.csv", "a,b,km\n" + links)
    return start("--network", network, "--profile", "flat.json", "--algorithm", "ksp", *options)


def leave_gaps(client, **fields):
    """Slots 1, 3, 5 and 7 from A to B are taken."""
    for _ in range(8):
        client.setup("A", "B", constraints={"max_hops": 1}, **fields)
    for key in [1, 3, 5, 7]:
        client.call(teardown={"id": key})


@pytest.mark.parametrize(
    "most, gbps, moves", [(0, 200, None), (1, 300, 1), (1, 400, None), (2, 400, 2), (4, 500, None)]
)
def test_as_few_moves_as_it_takes_and_no_more_than_allowed(start, most, gbps, moves):
    start_flat(start, "A,B,10\n", "--max-moves", most)
    client = Client()
    leave_gaps(client)
    before = client.state()
    foretold = client.setup("A", "B", gbps, dry_run=True)
    assert client.state() == before
    reply = client.setup("A", "B", gbps)
    assert list(reply.accepted.moves) == list(foretold.accepted.moves)
    if moves:
        assert len(reply.accepted.moves) == client.status().moves == moves
    else:
        assert reply.blocked.reason == pb.Blocked.NO_SPECTRUM and client.state() == before


@pytest.mark.parametrize(
    "fields", [{"pinned": True}, {"no_restore": True}, {"placement": {"route": ["A", "B"]}}]
)
def test_what_never_moves(start, fields):
    daemon = start_flat(start, "A,B,10\n")
    leave_gaps(Client(), **fields)
    daemon.stop()
    start("--max-moves", 4)
    assert Client().setup("A", "B", 200).HasField("blocked")
    assert lightpath_json("defragment")["moves"] == []
    if "pinned" in fields:
        lightpath("edit", 4, "--no-pinned")
        assert [each["id"] for each in lightpath_json("setup", "A", "B", 200)["moves"]] == [4]


def test_a_blocker_that_is_stuck_has_room_made_for_it(start):
    start_flat(start, "A,B,10\nB,C,10\nB,D,10\nD,C,10\n", "--max-moves", 2, "--slots", 2)
    client = Client()
    client.setup("A", "C")
    client.setup("B", "C", name="small")
    lightpath("edit", 1, "--max-hops", 2)
    reply = client.setup("A", "B", placement={"route": ["A", "B"], "first_slot": 0})
    assert [(each.id, each.to.route) for each in reply.accepted.moves] == [
        (2, ["B", "D", "C"]),
        (1, ["A", "B", "C"]),
    ]


def test_moves_help_restoration(start):
    start_flat(start, "A,B,10\nA,C,10\nC,B,10\n", "--max-moves", 1)
    client = Client()
    leave_gaps(client)
    client.setup("A", "B", 300, name="wide")
    result = client.call(fault={"fault": {"link": "A--C"}, "down": True}).fault
    assert (result.hit, result.restored, client.status().moves) == (1, 1, 1)
    assert "to make room for lightpath 9" in lightpath("history").stdout


def test_defragment_shows_and_then_does_it(start):
    start_flat(start, "A,B,10\n")
    client = Client()
    leave_gaps(client)
    before = client.state()
    shown = lightpath_json("defragment", "--dry-run")
    assert client.state() == before
    assert (shown["fragmentation_before"], shown["fragmentation_after"]) == (0.375, 0)
    assert [(each["from"]["first_slot"], each["to"]["first_slot"]) for each in shown["moves"]] == [
        (7, 0),
        (5, 2),
    ]
    assert (
        "1 move took the fragmentation from 37.5 % to 25.0 %; more"
        in lightpath("defragment", "--max-moves", 1).stdout
    )
    assert lightpath_json("defragment")["moves"] == shown["moves"][1:]
    assert client.setup("A", "B", 400).HasField("accepted")


SYSTEMS = [
    ["--qot", "gn", "--cores", 1, "--slots", 24],
    ["--qot", "gn-live", "--cores", 2, "--slots", 16, "--crosstalk", "on"],
    ["--profile", DATA / "modes.json", "--slots", 16],
    ["--profile", DATA / "bands.json", "--cores", 1],
]


@pytest.mark.parametrize("number, algorithm", enumerate(online_algorithms()))
def test_no_two_channels_overlap_at_any_moment(start, number, algorithm):
    chance = random.Random(number)
    options = ["--network", write_network(chance), "--algorithm", algorithm, "--max-moves", 3]
    daemon = start(*options, *SYSTEMS[number % len(SYSTEMS)])
    client, checker = Client(), Checker()
    world = World(client)
    for step in range(1, 201):
        setup = draw_setup(chance, world) | {"pinned": chance.random() < 0.1}
        foretold, reply = (client.call(setup=setup | {"dry_run": dry}) for dry in [True, False])
        told = [(each.id, each.to.links, each.to.first_slot) for each in reply.accepted.moves]
        assert told == [
            (each.id, each.to.links, each.to.first_slot) for each in foretold.accepted.moves
        ]
        moved = [
            each.lightpath.id for each in checker.follow(client) if each.kind == pb.Event.MOVED
        ]
        assert moved[: len(told)] == [key for key, _, _ in told] and len(told) <= 3
        if len(world.lightpaths) > 30 and chance.random() < 0.7:
            client.call(teardown={"id": chance.choice(list(world.lightpaths))})
        if step % 25 == 0:
            link = {"link": chance.choice(list(world.links))}
            for down in [True, False]:
                client.call(fault={"fault": link, "down": down})
            tidied = client.call(defragment={"max_moves": 5}).defragmented
            assert tidied.fragmentation_after <= tidied.fragmentation_before
        checker.follow(client)
        world = World(client)
        world.check()
    check_spectrum(client)
    assert checker.moves >= 5
    daemon.stop()
    start("--algorithm", algorithm)
    assert World(Client()).places() == world.places()


def test_the_simulator_moves_as_the_daemon_does_and_blocks_less(start):
    system = ["--network", "nsfnet", "--profile", "deeprmsa"]
    write("trace.csv", lightpath("trace", *system, "--load", 300, "--requests", 3000).stdout)

    def simulate(*options):
        return lightpath_json("simulate", *system, "--trace", "trace.csv", *options)["results"][0]

    without, moving = simulate(), simulate("--max-moves", 4, "--decisions", "decisions.jsonl")
    assert without["moves_per_request"] == 0 and moving["blocking"] < without["blocking"] / 2
    moves = sum(len(each.get("moves", [])) for each in read_lines("decisions.jsonl"))
    start(*system, "--max-moves", 4)
    client, checker = Client(), Checker()
    assert lightpath_json("replay", "trace.csv")["blocked"] == round(3000 * moving["blocking"])
    checker.follow(client)
    assert checker.moves == moves == round(3000 * moving["moves_per_request"])
