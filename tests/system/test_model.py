"""Random operations of every kind, with each algorithm. After each, the rules must still hold."""
import random
import signal

import lightpath_pb2 as pb
import pytest
from harness import Client, check_spectrum, online_algorithms, write

GROUPS = ["duct", "bridge"]


def write_network(chance):
    pairs = [(i, (i + 1) % 9) for i in range(9)] + [chance.sample(range(9), 2) for _ in range(8)]
    rows = [
        f"n{a},n{b},{chance.randint(40, 300)},{chance.choice(GROUPS + [''] * 6)}" for a, b in pairs
    ]
    return write("net.csv", "a,b,km,srlg\n" + "\n".join(rows))


class World:
    """What the daemon says of itself."""

    def __init__(self, client):
        self.lightpaths = {each.id: each for each in client.lightpaths()}
        self.network = client.call(network={}).network
        self.links = {fibre.link: fibre for fibre in self.network.fibres}
        self.nodes = [node.name for node in self.network.nodes]

    def risks(self, *channels):
        links = [link for channel in channels for link in channel.links]
        return set(links) | {group for link in links for group in self.links[link].risk_groups}

    def check_faults(self):
        for name, fibre in self.links.items():
            covered = any(
                each.link == name
                or each.node in (fibre.source, fibre.destination)
                or each.risk_group in fibre.risk_groups
                for each in self.network.faults
            )
            assert fibre.down == covered

    def check_channel(self, lightpath, channel):
        terms, route = lightpath.constraints, list(channel.route)
        assert (route[0], route[-1]) == (lightpath.source, lightpath.destination)
        assert not any(self.links[link].down for link in channel.links)
        assert not set(terms.avoid_nodes) & set(route)
        assert not self.risks(channel) & {*terms.avoid_links, *terms.avoid_risk_groups}
        assert [node for node in route if node in terms.via] == list(terms.via)
        assert channel.km <= (terms.max_km or 1e9) and len(channel.links) <= (terms.max_hops or 99)
        assert channel.km * 0.0049 <= (terms.max_latency_ms or 1e9)
        assert terms.modulation in ("", channel.modulation) and terms.slots in (0, channel.slots)
        assert not terms.HasField("core") or channel.core == terms.core
        assert channel.center_thz - channel.width_ghz / 2000 >= terms.low_thz - 1e-9
        assert channel.center_thz + channel.width_ghz / 2000 <= (terms.high_thz or 1e9) + 1e-9
        assert channel.quality.margin_db >= terms.min_margin_db - 1e-6

    def check(self):
        self.check_faults()
        for each in self.lightpaths.values():
            if each.state == pb.Lightpath.ACTIVE:
                self.check_channel(each, each.channel)
            else:
                assert each.HasField("channel") == each.no_restore and not each.HasField("backup")
            if each.HasField("backup"):
                self.check_channel(each, each.backup)
                assert each.protect and not self.risks(each.channel) & self.risks(each.backup)
            other = self.lightpaths.get(each.constraints.disjoint_from.id)
            if other:
                assert not self.risks(each.channel, each.backup) & self.risks(
                    other.channel, other.backup
                )

    def places(self):
        return {
            key: (list(each.channel.links), each.channel.core, each.channel.first_slot)
            for key, each in self.lightpaths.items()
            if each.state == pb.Lightpath.ACTIVE
        }


def draw_setup(chance, world):
    source, destination, other, another = chance.sample(world.nodes, 4)
    choices = {
        "avoid_nodes": [other],
        "avoid_links": [chance.choice(list(world.links))],
        "avoid_risk_groups": [chance.choice(GROUPS)],
        "via": [another],
        "max_km": 500,
        "max_hops": 3,
        "max_latency_ms": 3,
        "modulation": "QPSK",
        "core": 1,
        "low_thz": 191.4,
        "high_thz": 191.6,
        "slots": 5,
        "min_margin_db": 2,
        "disjoint_from": {"id": chance.choice([*world.lightpaths, 1])},
    }
    return {
        "source": source,
        "destination": destination,
        "gbps": chance.choice([100, 200, 400]),
        "constraints": {
            key: choices[key]
            for key in chance.sample(sorted(choices), chance.choice([0, 0, 1, 1, 3]))
        },
        "bidirectional": chance.random() < 0.3,
        "protect": chance.random() < 0.25,
        "no_restore": chance.random() < 0.1,
        "priority": chance.randint(-1, 1),
    }


def draw_request(chance, world):
    link, (a, b) = chance.choice(list(world.links)), chance.sample(world.nodes, 2)
    lightpath = {"id": chance.choice([*world.lightpaths, 1])}
    target = chance.choice(
        [{"link": link}] * 4 + [{"node": a}, {"risk_group": chance.choice(GROUPS)}]
    )
    drain = chance.random() < 0.8
    weighted = [
        (40, {"setup": draw_setup(chance, world)}),
        (14, {"teardown": lightpath}),
        (5, {"resize": {"lightpath": lightpath, "gbps": chance.choice([100, 300])}}),
        (8, {"fault": {"fault": target, "down": True}}),
        (14, {"fault": {"fault": chance.choice(world.network.faults or [target])}}),
        (
            4,
            {
                "add_link": {
                    "a": a,
                    "b": b,
                    "km": 150,
                    "risk_groups": GROUPS[: chance.randrange(5) // 4],
                }
            },
        ),
        (3 * (len(world.links) > 12), {"remove_link": {"name": link, "drain": drain}}),
        (1, {"add_node": {"name": f"n{chance.randrange(12)}"}}),
        (2 * (len(world.nodes) > 8), {"remove_node": {"name": world.nodes[-1], "drain": drain}}),
        (3, {"reserve": {"link": link, "first_slot": chance.randrange(30), "slots": 2}}),
        (1, {"unreserve": chance.choice(world.network.reservations or [{"link": link}])}),
    ]
    return chance.choices([each for _, each in weighted], [weight for weight, _ in weighted])[0]


def check_step(request, reply, before, after):
    after.check()
    if reply.WhichOneof("result") in ("error", "blocked"):
        assert reply.error.code in (0, pb.Error.INVALID, pb.Error.CONFLICT, pb.Error.NOT_FOUND)
        assert (before.lightpaths, before.network) == (after.lightpaths, after.network)
    places, named = after.places(), request.get("teardown") or request.get("resize", {}).get(
        "lightpath"
    )
    for key, place in before.places().items():
        untouched = all(link in after.links and not after.links[link].down for link in place[0])
        if untouched and named != {"id": key}:
            assert places[key] == place


@pytest.mark.parametrize("algorithm", online_algorithms())
@pytest.mark.parametrize("qot", ["gn", "gn-live"])
def test_the_rules_hold_whatever_happens(start, algorithm, qot):
    chance = random.Random(algorithm + qot)
    options = [
        "--network",
        write_network(chance),
        "--algorithm",
        algorithm,
        "--qot",
        qot,
        "--cores",
        2,
        "--slots",
        32,
    ]
    daemon, client = start(*options), Client()
    world = World(client)
    for step in range(1, 301):
        request = draw_request(chance, world)
        reply, before = client.call(**request), world
        world = World(client)
        check_step(request, reply, before, world)
        check_spectrum(client)
        if step % 100 == 0:
            daemon.stop(chance.choice([signal.SIGKILL, signal.SIGTERM]))
            daemon, client, before = start(*options), Client(), world
            world = World(client)
            assert before.places().items() <= world.places().items()
            assert before.lightpaths.keys() == world.lightpaths.keys()
    kinds = {entry.kind for entry in client.call(history={"limit": 10000}).history.entries}
    assert {pb.Event.FAILED, pb.Event.RESTORED, pb.Event.LINK_ADDED} <= kinds

    for key in world.lightpaths:
        client.call(teardown={"id": key})
    for each in world.network.reservations:
        client.call(unreserve=each)
    assert client.status().used_slots == 0
