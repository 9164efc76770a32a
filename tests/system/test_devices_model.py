"""Random requests, cuts, kills of the daemon and faults of devices."""
import os
import random
import signal
import time

import pytest
from devices import change_inventory, check_history, check_quiet
from harness import DATA, Client, write
from lab import Lab
from world import World

NETWORK = "a,b,km\nA,B,90\nB,C,120\nC,D,100\nD,E,80\nE,A,140\nA,C,230\nB,D,210\n"
SYSTEMS = [["--slots", 12, "--cores", 2, "--max-moves", 3], ["--profile", DATA / "modes.json"]]
SEEDS = range(int(os.environ.get("LIGHTPATH_SEEDS", 2)))


def draw_request(chance, world):
    a, b = chance.sample(world.nodes, 2)
    it = {"id": chance.choice([*world.lightpaths, 1])}
    setup = {"source": a, "destination": b, "gbps": chance.choice([100, 200, 400])}
    setup |= {key: chance.random() < 0.3 for key in ["bidirectional", "protect", "regenerate"]}
    setup |= {"no_restore": chance.random() < 0.1}
    link = chance.choice(list(world.links))
    elsewhere = {"lightpath": it, "constraints": {"avoid_links": [link]}, "allow_move": True}
    faults = [each for each in world.network.faults if not each.dark]
    return chance.choice(
        [
            *[{"setup": setup}] * 5,
            *[{"teardown": it}] * 3,
            {"resize": {"lightpath": it, "gbps": setup["gbps"], "allow_move": True}},
            {"edit": elsewhere},
            {"defragment": {"max_moves": 4}},
            {"edit": {"lightpath": it, "protect": setup["protect"]}},
            {"batch": {"changes": [{"teardown": it}, {"setup": setup}]}},
            {"fault": {"fault": faults[0]} if faults else {"fault": {"link": link}, "down": True}},
        ]
    )


def draw_fault(chance, world, lab):
    device, link = chance.choice(list(lab.devices())), chance.choice(list(world.links))
    dark = [each.link for each in world.network.faults if each.dark]
    return chance.choice(
        [
            *[[word, device] for word in ["refuse", "stall", "garble", "reboot"]],
            ["slow", device, 0.03],
            *[["normal", "all"]] * 3,
            ["repair", dark[0]] if dark else ["cut", link],
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_channels_never_overlap_and_the_devices_end_as_the_database_says(start, seed):
    chance, network = random.Random(seed), write("net.csv", NETWORK)
    options = ["--family", "mixed", "--base", "mixed", "--cores", 2, "--ports", 5]
    with Lab("--network", network, *options, "--datastore", ["mixed", "running"][seed % 2]) as lab:
        inventory = change_inventory(lab.inventory, timeout_s="0.5", poll_s="0.1")

        def begin():
            daemon = start("--network", network, "--devices", inventory, *SYSTEMS[seed % 2])
            daemon.tolerated_warnings = ["device "]
            return daemon, Client()

        daemon, client = begin()
        for step in range(1, 241):
            world = World(client)
            client.call(**draw_request(chance, world))
            if chance.random() < 0.15:
                lab.tell(*draw_fault(chance, world, lab))
            time.sleep(chance.choice([0, 0.002, 0.01, 0.05]))
            if chance.random() < 0.025:
                daemon.stop(signal.SIGKILL)
                daemon, client = begin()
            if step % 120 == 0:
                lab.tell("normal", "all")
                check_quiet(lab, client)
        for key in World(client).lightpaths:
            client.call(teardown={"id": key})
        check_quiet(lab, client)
        daemon.stop()
        check_history(lab)
        assert sum("channels" in each for each in lab.log()) > 200
