"""What the devices must hold, worked out from the lightpaths alone, and what they may never."""
import itertools
import json
import re
import time
from collections import Counter
from pathlib import Path

import lightpath_pb2 as pb
from harness import TIMEOUT, segments

QUICK = {"poll-s": "0.05", "hold-off-s": "0.1", "audit-s": "0.5"}


def change_inventory(path, change=None, **settings):
    """Writes a copy beside it, with `settings` and after `change` has had the devices by name."""
    document = json.loads(Path(path).read_text())
    inventory = document["lightpath-devices:devices"]
    inventory |= QUICK | {key.replace("_", "-"): value for key, value in settings.items()}
    if change:
        change({each["name"]: each for each in inventory["device"]})
    copy = Path(path).with_name("changed.json")
    copy.write_text(json.dumps(document))
    return copy


def eventually(check):
    """Repeats a check until it passes."""
    deadline = time.monotonic() + TIMEOUT / 3
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.02)


def wait_for(client, key, deployment=pb.INSTALLED):
    def check():
        lightpath = client.call(get={"id": key}).lightpath
        assert lightpath.deployment == deployment, lightpath
        return lightpath

    return eventually(check)


def owner(label):
    return int(re.fullmatch(r"lightpath-(\d+)@[0-9a-f]{8}", label)[1])


def carriers(segment):
    """The edges of each, in MHz."""
    count = segment.carriers.count or 1
    low, width = 1e6 * segment.center_thz - 500 * segment.width_ghz, 1e3 * segment.width_ghz / count
    return [(round(low + i * width), round(low + (i + 1) * width)) for i in range(count)]


def intended(lightpaths):
    """Each way through a node: from a link and core, or None for a transponder, to another."""
    ways = Counter()
    for each in lightpaths:
        for segment in segments(each.channel, each.backup):
            sides = [None, *[(link, segment.core) for link in segment.links], None]
            for node, *ends in zip(segment.route, sides, sides[1:]):
                for way in [ends, ends[::-1]][: 1 + each.bidirectional]:
                    ways.update((node, each.id, *way, *edges) for edges in carriers(segment))
    return ways


def facing(device, name):
    (port,) = [each for each in device["port"] if each["name"] == name]
    return (port["link"], port.get("core", 0)) if "link" in port else None


def check_exactly(lab, lightpaths):
    devices, ways, to_tune, tuned = lab.devices(), Counter(), set(), set()
    for name, channels in lab.channels().items():
        device = devices[name]
        for each in channels:
            key, edges = owner(each["label"]), (each["low_mhz"], each["high_mhz"])
            if device["driver"] == "openconfig-transponder":
                tuned.add((name, each["from"], key, sum(edges) / 2))
                continue
            ways[name, key, facing(device, each["from"]), facing(device, each["to"]), *edges] += 1
            for port in device["port"]:
                if port["name"] in (each["from"], each["to"]) and "transponder" in port:
                    to_tune.add(
                        (port["transponder"], port["transponder-port"], key, sum(edges) / 2)
                    )
    assert ways == intended(lightpaths)
    assert tuned == to_tune


def check_quiet(lab, client):
    """Waits until the devices hold exactly what the database says, and nothing else of ours."""

    def check():
        lightpaths = client.lightpaths()
        for each in lightpaths:
            assert each.deployment == (pb.INSTALLED if each.HasField("channel") else 0), each
        check_exactly(lab, lightpaths)
        for each in client.call(devices={"difference": True}).devices.devices:
            assert each.state == pb.Device.CONNECTED and not each.edits, each

    eventually(check)


def check_history(lab):
    """At no moment did the two ends of a fibre have different channels that overlap."""
    devices, fibres = lab.devices(), {}
    for record in lab.log():
        assert "overlap" not in (record.get("error") or ""), record
        name = record["device"]
        if "channels" not in record or devices[name]["driver"] == "openconfig-transponder":
            continue
        for port in devices[name]["port"]:
            if "link" not in port:
                continue
            ends = fibres.setdefault(facing(devices[name], port["name"]), {})
            ends[name] = {
                side: {
                    (each["low_mhz"], each["high_mhz"], each["label"])
                    for each in record["channels"]
                    if each[side] == port["name"]
                }
                for side in ["from", "to"]
            }
            for sender, receiver in itertools.permutations(ends.values(), 2):
                lit = sorted(sender["to"] | receiver["from"])
                assert all(a[1] <= b[0] for a, b in zip(lit, lit[1:])), (name, port, lit)
