"""Random operations of every kind, with each algorithm. After each, the rules must still hold."""
import random
import signal

import lightpath_pb2 as pb
import pytest
from harness import DATA, SOURCE, Client, check_spectrum, online_algorithms, write
from world import World, check_step

GROUPS = ["duct", "bridge"]
SMALL = ["--cores", 2, "--slots", 32]
SYSTEMS = {
    "gn": ["--qot", "gn", *SMALL],
    "gn-live": ["--qot", "gn-live", *SMALL],
    "modes": ["--profile", DATA / "modes.json"],
    "grid": ["--profile", DATA / "grid.json"],
    "bands": ["--profile", DATA / "bands.json"],
    "equipment": ["--qot", "equipment", "--equipment", DATA / "equipment.json", *SMALL],
}


def write_network(chance):
    pairs = [(i, (i + 1) % 9) for i in range(9)] + [chance.sample(range(9), 2) for _ in range(8)]
    rows = [
        f"n{a},n{b},{chance.randint(40, 300)},{chance.choice(GROUPS + [''] * 6)}" for a, b in pairs
    ]
    return write("net.csv", "a,b,km,srlg\n" + "\n".join(rows))


def draw_placement(chance, world):
    """One or two links, and perhaps a slot."""
    first = chance.choice(world.network.fibres)
    onward = [
        each
        for each in world.network.fibres
        if each.source == first.destination and each.destination != first.source
    ]
    fibres = [first, *chance.sample(onward, min(len(onward), chance.randrange(2)))]
    placement = {"links": [each.link for each in fibres]}
    if chance.random() < 0.5:
        placement["first_slot"] = chance.randrange(24)
    return {"source": first.source, "destination": fibres[-1].destination, "placement": placement}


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
        "mode": "low",
        "disjoint_from": {"id": chance.choice([*world.lightpaths, 1])},
    }
    keys = chance.sample(sorted(choices), chance.choice([0, 0, 1, 1, 3]))
    constraints = {key: choices[key] for key in keys}
    if chance.random() < 0.1:  # between the middles of two slots
        low_thz = 191.45625 + 0.0125 * chance.randrange(12)
        constraints |= {"low_thz": low_thz, "high_thz": low_thz + 0.05}
    return {
        "source": source,
        "destination": destination,
        "gbps": chance.choice([100, 200, 400]),
        "constraints": constraints,
        "bidirectional": chance.random() < 0.3,
        "protect": chance.random() < 0.25,
        "no_restore": chance.random() < 0.1,
        "regenerate": chance.random() < 0.6,
        "priority": chance.randint(-1, 1),
        **(draw_placement(chance, world) if chance.random() < 0.2 else {}),
    }


def draw_edit(chance, world):
    drawn = draw_setup(chance, world)
    drawn |= {"note": "edited", "lease_s": 3600, "drop_constraints": ["all"], "allow_move": True}
    keys = ["constraints", "drop_constraints", "protect", "no_restore", "priority", "note"]
    keys += ["lease_s", "allow_move", "gbps", "regenerate"]
    return {key: drawn[key] for key in chance.sample(keys, 3)}


def draw_reconfigure(chance, world):
    def change(links):
        chance.choice(links)["km"] = str(chance.randint(40, 900))
        chance.choice(links)["srlg"] = chance.sample(GROUPS, chance.randrange(2))
        if len(links) > 12 and chance.random() < 0.3:
            links.remove(chance.choice(links))

    allowed = ["allow_move", "allow_unprotected"][: chance.randrange(3)]
    return {
        "network_document": world.with_links(change),
        "slots": chance.choice(["", "", "30", "32"]),
        **dict.fromkeys(allowed, True),
    }


def draw_request(chance, world):
    link, (a, b) = chance.choice(list(world.links)), chance.sample(world.nodes, 2)
    lightpath = {"id": chance.choice([*world.lightpaths, 1])}
    target = chance.choice(
        [{"link": link}] * 4 + [{"node": a}, {"risk_group": chance.choice(GROUPS)}]
    )
    drain = chance.choice([{}, *[{"drain": True}, {"drain": True, "allow_unprotected": True}] * 2])
    resize = {"gbps": chance.choice([100, 300, 600]), "allow_move": chance.random() < 0.3}
    weighted = [
        (37, {"setup": draw_setup(chance, world)}),
        (3, {"setup": {"source": a, "destination": b, "width_ghz": 60}}),
        (14, {"teardown": lightpath}),
        (8, {"resize": {"lightpath": lightpath, **resize}}),
        (8, {"edit": {"lightpath": lightpath, **draw_edit(chance, world)}}),
        (3, {"reconfigure": draw_reconfigure(chance, world)}),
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
        (3 * (len(world.links) > 12), {"remove_link": {"name": link, **drain}}),
        (1, {"add_node": {"name": f"n{chance.randrange(12)}"}}),
        (2 * (len(world.nodes) > 8), {"remove_node": {"name": world.nodes[-1], **drain}}),
        (3, {"reserve": {"link": link, "first_slot": chance.randrange(30), "slots": 2}}),
        (1, {"unreserve": chance.choice(world.network.reservations or [{"link": link}])}),
    ]
    return chance.choices([each for _, each in weighted], [weight for weight, _ in weighted])[0]


def cases():
    """Each algorithm meets both GN models and one of the other systems; `auto` meets all."""
    for number, algorithm in enumerate([*online_algorithms(), "ksp:fit=random", "most-used"]):
        others = list(SYSTEMS)[2:]
        for system in ["gn", "gn-live", *(others if algorithm == "auto" else [others[number % 4]])]:
            yield algorithm, system


@pytest.mark.parametrize("algorithm, system", list(cases()))
def test_the_rules_hold_whatever_happens(start, algorithm, system):
    chance = random.Random(algorithm + system)
    chosen = ["--algorithm", algorithm, "--plugin-dir", SOURCE / "examples/algorithms"]
    daemon = start("--network", write_network(chance), *chosen, *SYSTEMS[system])
    client = Client()
    world = World(client)
    for step in range(1, 301):
        request = draw_request(chance, world)
        reply, before = client.call(**request), world
        world = World(client)
        check_step(request, reply, before, world)
        check_spectrum(client)
        if step % 100 == 0:
            daemon.stop(chance.choice([signal.SIGKILL, signal.SIGTERM]))
            daemon, client, before = start(*chosen), Client(), world
            world = World(client)
            assert before.places().items() <= world.places().items()
            assert before.lightpaths.keys() == world.lightpaths.keys()
    kinds = {entry.kind for entry in client.call(history={"limit": 10000}).history.entries}
    assert {pb.Event.FAILED, pb.Event.RESTORED, pb.Event.LINK_ADDED, pb.Event.EDITED} <= kinds

    for key in world.lightpaths:
        client.call(teardown={"id": key})
    for each in world.network.reservations:
        client.call(unreserve=each)
    assert client.status().used_slots == 0
