"""The drivers against netconfd behind OpenSSH, and their messages against the devices' modules."""
import re

import lightpath_pb2 as pb
import pytest
from devices import change_inventory, check_quiet, eventually, wait_for
from harness import Client, lightpath, run, shared, write
from lab import Lab
from netconfd import Netconfd

CHAIN = "a,b,km\nA,B,100\nB,C,100\n"
FOREIGN = {
    "openconfig": """<wavelength-router xmlns="http://openconfig.net/yang/wavelength-router">
        <media-channels><channel><index>1</index><config><index>1</index><name>alien</name>
        <lower-frequency>195000000</lower-frequency><upper-frequency>195050000</upper-frequency>
        </config><source><config><port-name>DEG1-IN</port-name></config></source>
        <dest><config><port-name>DEG2-OUT</port-name></config></dest></channel></media-channels>
        </wavelength-router>""",
    "openroadm": """<org-openroadm-device xmlns="http://org/openroadm/device"><interface>
        <name>alien</name><type xmlns:t="http://org/openroadm/interfaces"
        >t:mediaChannelTrailTerminationPoint</type></interface></org-openroadm-device>""",
}


def texts(tree, name):
    return [each.text for each in tree.iterfind(f".//{{*}}{name}")]


def edges_mhz(tree):
    if texts(tree, "min-freq"):
        pairs = zip(texts(tree, "min-freq"), texts(tree, "max-freq"))
        return [tuple(round(1e6 * float(each)) for each in pair) for pair in pairs]
    pairs = zip(texts(tree, "lower-frequency"), texts(tree, "upper-frequency"))
    return [tuple(map(int, pair)) for pair in pairs if pair[0] != "195000000"]


@pytest.mark.parametrize("target", ["running", "candidate"])
@pytest.mark.parametrize("family", ["openconfig", "openroadm"])
def test_against_a_server_that_we_did_not_write(start, family, target):
    with Netconfd(family, target, [("A", "B"), ("B", "C")]) as rig:
        rig.edit("B", FOREIGN[family])
        if target == "candidate":  # as a client that has died would leave it
            with rig.session("A") as session:
                change = f"<target><candidate/></target><config>{FOREIGN[family]}</config>"
                session.call(f"<edit-config>{change.replace('DEG2', 'DEG1')}</edit-config>")
        options = [
            "--network",
            write("net.csv", CHAIN),
            "--devices",
            change_inventory("devices.json"),
        ]
        daemon, client = start(*options), Client()
        lightpath("setup", "A", "C", 400, "--bidirectional", "--wait")
        made = wait_for(client, 1).channel
        low = 191_300_000 + 12_500 * made.first_slot
        assert edges_mhz(rig.config("B")) == [(low, low + 12_500 * made.slots)] * 2
        tuned = rig.config("C-transponder")
        assert texts(tuned, "frequency") == [str(round(1e6 * made.center_thz))]
        assert texts(tuned, "admin-state") == ["ENABLED", "DISABLED"]

        daemon.stop()  # what netconfd gives back must read as what was sent
        daemon, client = start(*options), Client()
        wait_for(client, 1)
        assert not any(each.edits_sent for each in client.call(devices={}).devices.devices)

        lightpath("resize", 1, 100, "--wait")
        assert edges_mhz(rig.config("B"))[-1][1] - low < 12_500 * made.slots
        lightpath("teardown", 1)

        def check():
            assert not any(each.own_entries for each in client.call(devices={}).devices.devices)

        eventually(check)
        assert not any(edges_mhz(rig.config(name)) for name in "ABC")
        assert "alien" in texts(rig.config("B"), "name")
        assert "ENABLED" not in texts(rig.config("A-transponder"), "admin-state")
        for each in client.call(devices={}).devices.devices:
            assert (each.state, each.connections, each.edits_refused) == (pb.Device.CONNECTED, 1, 0)
        daemon.stop()


def modules(family):
    folder = shared(f"yang/{family}")
    names = {
        "openconfig": ["platform", "wavelength-router", "terminal-device"],
        "openroadm": [
            "device",
            "interfaces",
            "media-channel-interfaces",
            "network-media-channel-interfaces",
        ],
    }[family]
    prefix = {"openconfig": "openconfig", "openroadm": "org-openroadm"}[family]
    return ["-p", folder, *[folder / f"{prefix}-{name}.yang" for name in names]]


def test_every_message_is_valid_by_the_modules(start):
    def give_modes(devices):
        devices["A-transponder"]["mode"] = [{"name": "QPSK", "operational-mode": 2}]

    with Lab("--network", write("net.csv", CHAIN), "--family", "mixed") as lab:
        daemon = start(
            "--network", "net.csv", "--devices", change_inventory(lab.inventory, give_modes)
        )
        client = Client()
        lightpath("setup", "A", "C", 100, "--bidirectional", "--wait")
        lightpath("setup", "B", "C", 100, "--low-thz", 193.08125, "--high-thz", 193.11875, "--wait")
        for key in [1, 2]:
            lightpath("teardown", key)
        check_quiet(lab, client)
        daemon.stop()
    netconf = shared("yang/openroadm/ietf-netconf.yang")
    sent = {
        (
            re.sub(r'message-id="\d+"', 'message-id="1"', each["rpc"]),
            lab.devices()[each["device"]]["driver"].split("-")[0],
        )
        for each in lab.log()
        if "rpc" in each
    }
    assert len(sent) > 25
    for rpc, family in sent:
        features = "ietf-netconf:candidate,writable-running,rollback-on-error"
        run("yanglint", "-Q", "-i", "-F", features, "-t", "nc-rpc", netconf, write("rpc.xml", rpc))
        if found := re.search("<config>(.*)</config>", rpc):
            run(
                "yanglint",
                "-Q",
                "-t",
                "edit",
                *modules(family),
                netconf,
                write("edit.xml", found[1]),
            )
