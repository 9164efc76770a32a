"""The southbound, against the lab."""
import json
import re
import signal
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from devices import (
    change_inventory,
    check_exactly,
    check_history,
    check_quiet,
    eventually,
    wait_for,
)
from harness import (
    DATA,
    Client,
    lightpath,
    lightpath_json,
    query,
    refused_start,
    run,
    write,
)
from lab import Lab
from web import ANY_PORT, LIGHTPATHS, Web, validate

RING = "a,b,km\nA,B,100\nB,C,100\nC,D,150\nD,A,150\n"


@pytest.fixture
def make_lab(start):
    """Asks for `start`, so that the labs end first; and so that their end is no news, the daemons
    are stopped here."""
    labs, daemons = [], []

    def make(*arguments, network=RING):
        labs.append(Lab("--network", write("net.csv", network), "--ports", 4, *arguments))
        labs[-1].start = lambda *words, change=None, **settings: begin(words, change, settings)
        return labs[-1]

    def begin(words, change, settings):
        inventory = change_inventory(labs[-1].inventory, change, **settings)
        daemons.append(start("--network", "net.csv", "--devices", inventory, *words))
        return daemons[-1], Client()

    yield make
    try:
        for each in daemons:
            each.stop()
    finally:
        for each in labs:
            each.stop()


def edits(lab):
    return [each for each in lab.log() if "<edit-config>" in each.get("rpc", "")]


def set_up(client, *arguments, **fields):
    return wait_for(client, client.setup(*arguments, **fields).accepted.lightpath.id)


def ports(lightpath):
    return [(each.node, each.transponder_port) for each in lightpath.terminations]


def device(client, name):
    return client.call(devices={"name": name, "difference": True}).devices.devices[0]


def wait_until_connected(client):
    client.wait_for(lambda status: status.devices_connected == status.devices)


@pytest.mark.parametrize("family", ["openconfig", "openroadm"])
def test_the_life_of_a_lightpath(make_lab, family):
    lab = make_lab("--family", family, "--base", "mixed", "--cores", 2)
    _, client = lab.start("--cores", 2)
    made = lightpath_json("setup", "A", "C", 400, "--bidirectional", "--core", 1, "--wait")
    assert made["deployment"] == "installed"
    check_exactly(lab, client.lightpaths())
    first = ports(wait_for(client, 1))
    for command in [["resize", 1, 800], ["edit", 1, "--protect"], ["resize", 1, 100]]:
        assert lightpath_json(*command, "--wait")["deployment"] == "installed"
        check_quiet(lab, client)
        assert ports(wait_for(client, 1))[:2] == first
    lightpath("teardown", 1)
    check_quiet(lab, client)
    check_history(lab)
    assert "circuit-id" not in Path("lab/B.xml").read_text()


def test_carriers_regenerators_and_modes(make_lab):
    def give_modes(devices):
        for name in "ABCD":
            modes = [{"name": "low", "operational-mode": 7}]
            devices[f"{name}-transponder"] |= {"mode": modes, "power-dbm": "-1.5"}

    lab = make_lab("--family", "mixed", "--cores", 2, network="a,b,km\nA,B,250\nB,C,250\nC,D,9\n")
    _, client = lab.start("--profile", DATA / "modes.json", change=give_modes)
    made = set_up(client, "A", "C", 200, regenerate=True)
    assert [(each.mode, each.carriers.count) for each in made.channel.segments] == [("low", 2)] * 2
    assert [node for node, _ in ports(made)].count("B") == 4
    check_quiet(lab, client)
    text = Path("lab/B-transponder.xml").read_text()
    assert text.count("mode>7<") == text.count("power>-1.5<") == 4
    assert "transponders" in client.setup("C", "D", constraints={"mode": "high"}).error.message


def test_the_limits_of_devices_bind_placement(make_lab, start):
    def narrow(devices):
        devices["A"]["lowest-thz"] = "191.4"
        devices["D"]["port"] = [each for each in devices["D"]["port"] if each.get("link") != "D--A"]

    lab = make_lab("--family", "openroadm")
    daemon, client = lab.start("--algorithm", "ksp", change=narrow)
    daemon.expected_warnings = ["has no port gets no lightpaths: D--A at D"]
    places = [set_up(client, *ends, 10).channel for ends in ["AB", "BA", "CB", "AD"]]
    assert [each.slots for each in places] == [3] * 4
    assert [each.first_slot for each in places] == [8, 12, 0, 16]
    assert places[3].route == ["A", "B", "C", "D"]
    given = client.setup("C", "D", placement={"route": ["C", "D"], "first_slot": 1}).blocked
    assert "that its devices allow" in given.detail
    assert "has no port" in client.setup("A", "D", placement={"route": ["A", "D"]}).blocked.detail
    set_up(client, "A", "B")
    assert client.setup("A", "C").blocked.reason == pb.Blocked.NO_TRANSCEIVER
    check_quiet(lab, client)
    channels = [each.channel for each in client.lightpaths()]
    daemon.stop()
    start()
    assert [each.channel for each in Client().lightpaths()] == channels
    assert not any(each.deployment for each in Client().lightpaths())


def test_a_refusal_leaves_nothing_lit_and_is_tried_again(make_lab):
    lab = make_lab("--family", "mixed")
    _, client = lab.start()
    for key, name in enumerate(["B", "C-transponder"], 1):
        lab.tell("refuse", name)
        refused = lightpath("setup", "A", "C", 100, "--wait", "--json", status=1)
        assert json.loads(refused.stdout)["deployment"] == "failed"
        assert f"device {name} refuses it" in refused.stderr
        assert not any(lab.channels().values())
        assert "add" in lightpath("device", "diff", name).stdout
        lab.tell("normal", name)
        check_quiet(lab, client)
        kinds = [
            each.kind for each in client.call(history={"lightpath": {"id": key}}).history.entries
        ]
        assert kinds == [pb.Event.CREATED, pb.Event.NOT_INSTALLED, pb.Event.INSTALLED]
        lightpath("teardown", key)
        check_quiet(lab, client)


def test_a_refused_backup_leaves_the_working_path_alone(make_lab):
    lab = make_lab()
    _, client = lab.start("--algorithm", "ksp")
    working = set_up(client, "A", "C")
    lab.tell("refuse", "D")
    assert "its backup: device D" in lightpath("edit", 1, "--protect", "--wait", status=1).stderr
    check_exactly(lab, [working])


def test_a_move_is_made_before_the_old_channel_goes(make_lab):
    lab = make_lab()
    _, client = lab.start("--algorithm", "ksp")
    before = set_up(client, "A", "C")
    lab.tell("slow", "D", 0.2)
    lightpath("link", "remove", "A", "B", "--drain")
    check_quiet(lab, client)
    changes = [(each["device"], len(each["channels"])) for each in lab.log() if "channels" in each]
    made = changes.index(("B", 1))
    assert changes.index(("D", 1), made) < changes.index(("B", 0), made)
    assert ports(wait_for(client, 1)) == ports(before)


def test_a_move_that_is_refused_leaves_the_old_path_lit_until_its_slots_are_needed(make_lab):
    lab = make_lab()
    _, client = lab.start("--algorithm", "ksp")
    before = set_up(client, "A", "C")
    lab.tell("refuse", "D")
    lightpath("edit", 1, "--avoid-node", "B", "--wait", status=1)
    check_exactly(lab, [before])
    other = set_up(client, "B", "C")
    assert other.channel.first_slot == before.channel.first_slot
    eventually(lambda: check_exactly(lab, [other]))
    assert "deployment" not in lightpath_json("setup", "A", "B", 100, "--dry-run", "--wait")


def test_a_resize_waits_for_the_old_channel_to_go_even_where_a_device_has_lost_it(make_lab):
    lab = make_lab()
    daemon, client = lab.start("--algorithm", "sp")
    daemon.tolerated_warnings = ["device B: "]
    set_up(client, "A", "C")
    for words in [["refuse", "B"], ["reboot", "B"], ["slow", "A", 0.3]]:
        lab.tell(*words)
    lightpath("resize", 1, 400)
    lab.tell("normal", "B")
    check_quiet(lab, client)
    check_history(lab)


def test_what_the_inventory_gets_wrong_is_told_and_what_it_drops_is_switched_off(make_lab):
    def spoil(devices):
        devices["A"]["port"][0]["in"] = "TYPO"
        del devices["C"]["port"][2], devices["C-transponder"]["port"][0]
        devices["D"]["node"] = devices["D-transponder"]["node"] = "Z"

    lab = make_lab()
    daemon, client = lab.start("--algorithm", "sp")
    set_up(client, "B", "C")
    inventory = change_inventory(lab.inventory, spoil)
    daemon.expected_warnings = ["not report its port DEG1", "not have: D at Z", "no ROADM: D"]
    checked = refused_start("--check", "--network", "net.csv", "--devices", inventory, status=0)
    assert "not have: D at Z" in checked
    lightpath("reload")

    def check():
        assert [each["from"] for each in lab.channels()["C-transponder"]] == ["OCH2"]
        assert "DEG1" in device(client, "A").error

    eventually(check)


def test_slots_are_lit_again_only_once_they_are_dark_at_both_ends(make_lab):
    lab = make_lab()
    _, client = lab.start("--algorithm", "sp")
    set_up(client, "A", "C")
    lab.tell("slow", "B", 0.3)
    client.call(teardown={"id": 1})
    assert set_up(client, "A", "B").channel.first_slot == 0
    check_history(lab)


def test_a_stalled_device_delays_only_its_own_lightpaths(make_lab):
    lab = make_lab()
    daemon, client = lab.start("--algorithm", "sp")
    wait_until_connected(client)
    lab.tell("stall", "D")
    client.setup("C", "D")
    set_up(client, "A", "C")
    assert client.call(get={"id": 1}).lightpath.deployment == pb.PENDING
    change_inventory(lab.inventory, timeout_s="1")
    lightpath("reload")
    daemon.expected_warnings = ["within 1 s"]
    assert "device D: it has not" in wait_for(client, 1, pb.FAILED).deployment_error
    lab.tell("normal", "D")
    check_quiet(lab, client)


def test_a_restart_sends_nothing_and_darkens_nothing_that_it_cannot_see(make_lab):
    lab = make_lab("--family", "mixed")
    daemon, client = lab.start("--algorithm", "sp")
    for ends in ["AC", "AC", "AB"]:
        set_up(client, *ends)
    client.call(teardown={"id": 1})
    check_quiet(lab, client)
    before, sent = [ports(wait_for(client, key)) for key in [2, 3]], len(edits(lab))
    daemon.stop(signal.SIGKILL)
    lab.tell("garble", "C")
    daemon, client = lab.start()
    daemon.expected_warnings = ["device C: "]
    wait_for(client, 2, pb.FAILED)
    wait_for(client, 3)
    lab.tell("normal", "C")
    assert [ports(wait_for(client, key)) for key in [2, 3]] == before
    assert len(edits(lab)) == sent


def test_a_device_that_reboots_empty_is_filled_again(make_lab):
    lab = make_lab("--family", "mixed")
    daemon, client = lab.start()
    daemon.expected_warnings = ["device "]
    before = ports(set_up(client, "A", "C", protect=True))
    lab.tell("reboot", "all")
    check_quiet(lab, client)
    assert ports(wait_for(client, 1)) == before


def test_the_entries_of_another_controller_are_reported_and_left_alone(make_lab):
    lab = make_lab("--family", "mixed")
    daemon, client = lab.start("--algorithm", "sp")
    set_up(client, "A", "C")
    daemon.stop()
    theirs = lab.channels()
    _, client = lab.start("--db", "other.db", "--algorithm", "sp")
    assert "that we did not make" in lightpath("setup", "A", "B", 100, "--wait", status=1).stderr
    assert [each.lightpath_id for each in device(client, "A").collisions] == [1]
    assert "collides with lightpath 1" in lightpath("device", "list").stdout
    assert lab.channels() == theirs
    assert ("A", "OCH1") not in ports(set_up(client, "A", "B"))
    for key in [1, 2]:
        lightpath("teardown", key)

    def check():
        assert lab.channels() == theirs

    eventually(check)


@pytest.mark.parametrize("family", ["openconfig", "openroadm"])
def test_lost_light_takes_a_link_down_and_the_repair_brings_it_up(make_lab, family):
    lab = make_lab("--family", family)
    daemon, client = lab.start("--algorithm", "sp")
    before = ports(set_up(client, "A", "C"))
    lab.tell("cut", "A", "B")
    client.wait_for(lambda status: status.restored == 1)
    check_quiet(lab, client)
    assert (
        wait_for(client, 1).channel.route == ["A", "D", "C"]
        and ports(wait_for(client, 1)) == before
    )
    lightpath("link", "up", "A", "B")
    assert list(client.call(network={}).network.faults) == [pb.Fault(link="A--B", dark=True)]
    lightpath("link", "down", "B", "C")
    daemon.stop()
    lab.tell("repair", "A", "B")
    _, client = lab.start()
    client.wait_for(lambda status: status.links_down == 1)
    assert list(client.call(network={}).network.faults) == [pb.Fault(link="B--C")]


def test_a_flicker_within_the_hold_off_changes_nothing(make_lab):
    lab = make_lab()
    _, client = lab.start(hold_off_s="60")

    def check_dark(names):
        assert device(client, "A").dark_ports == names

    lab.tell("cut", "A", "B")
    eventually(lambda: check_dark(["DEG1"]))
    lab.tell("repair", "A", "B")
    eventually(lambda: check_dark([]))
    assert client.status().sequence == 0


def test_read_only_shows_what_would_be_sent_until_a_reload_sends_it(make_lab):
    lab = make_lab("--family", "mixed")
    daemon, client = lab.start(*ANY_PORT, read_only=True)
    client.setup("A", "B")

    def check():
        assert all(device(client, name).edits for name in ["A", "B", "A-transponder"])

    eventually(check)
    promised = [text for each in lightpath_json("device", "diff") for text in each.get("edits", [])]
    output = Web(daemon).operate("get-devices", {"difference": True}).json["lightpath:output"]
    validate(json.dumps({"lightpath:get-devices": output}), "reply")
    assert [text for each in output["devices"] for text in each.get("edits", [])] == promised
    assert not edits(lab) and client.status().pending == 1
    change_inventory(lab.inventory)
    lightpath("reload")
    check_quiet(lab, client)
    sent = [re.search("<config>(.*)</config>", each["rpc"])[1] for each in edits(lab)]
    assert sorted(sent) == sorted(promised)
    lightpath("reload")
    assert device(client, "A").edits_sent == 1


def test_every_interface_tells_of_devices(make_lab):
    lab = make_lab()
    daemon, client = lab.start(*ANY_PORT)
    web = Web(daemon)
    set_up(client, "A", "B")

    def check():
        source, destination = wait_for(client, 1).terminations
        assert not source.HasField("measured") and 0 < destination.measured.pre_fec_ber < 0.1

    eventually(check)
    assert "measured ESNR" in lightpath("show", 1).stdout
    (entry,) = web.get(LIGHTPATHS + "/lightpath=1").value
    assert entry["deployment"] == "installed" and "esnr-db" in entry["terminations"][1]["measured"]
    validate(json.dumps({"lightpath:lightpaths": {"lightpath": [entry]}}))
    listed = validate(web.get("/restconf/data/lightpath:devices").text)["lightpath:devices"]
    assert [each["state"] for each in listed["device"]] == ["connected"] * 8
    metrics = web.get("/metrics").text
    run("promtool", "check", "metrics", input=metrics)
    assert 'lightpath_device_edits_total{device="A"} 1\n' in metrics
    assert lightpath("list", "--csv").stdout.endswith(",installed\n")
    assert (
        'did you mean "A-transponder"'
        in lightpath("device", "list", "A-transpoder", status=1).stderr
    )


def test_an_unknown_host_key_and_a_wrong_password_are_refused_and_no_secret_is_told(make_lab):
    def spoil(devices):
        devices["A"]["host-key"] = ["SHA256:" + "A" * 43]
        devices["B"]["password-file"] = str(Path(write("wrong", "open sesame\n")).resolve())

    lab = make_lab("--password")
    daemon, client = lab.start(change=spoil)
    (fingerprint,) = lab.devices()["A"]["host-key"]
    daemon.expected_warnings = [
        f"host key {fingerprint} is unknown",
        "does not accept the password",
    ]
    set_up(client, "C", "D")
    assert fingerprint in lightpath("setup", "A", "D", 100, "--wait", status=1).stderr
    assert "password" in lightpath("setup", "B", "C", 100, "--wait", status=1).stderr
    assert not [each for each in lab.log() if each["device"] in "AB" and "rpc" in each]
    told = lightpath("device", "diff", "--json").stdout + lightpath("export").stdout
    daemon.stop()
    told += daemon.log + Path("state.db").read_bytes().decode("latin-1")
    assert Path("lab/password").read_text().strip() not in told and "sesame" not in told
    assert query("SELECT count(*) FROM lightpath") == [(3,)]


def test_a_broken_inventory_is_refused_with_its_device_and_port(make_lab):
    lab = make_lab("--family", "mixed")
    for change, words in [
        (lambda d: d["A"].update(address=d["C"]["address"]), "device A has the same address"),
        (lambda d: d["A"].pop("key-file"), "device A: it needs a key-file"),
        (lambda d: d["A"].update(node="B"), "has the ROADM A already"),
        (lambda d: d["A"].update({"key-file": "net.csv"}), "cannot read lab/net.csv"),
        (lambda d: d["A"].update({"key-file": "../net.csv"}), "not a private key"),
        (lambda d: d["A"].update({"host-key": ["ssh-rsa AAAA"]}), "by its fingerprint"),
        (lambda d: d["A"].update(address="127.0.0.1"), "device A: "),
        (lambda d: d["A"]["port"][0].update(link="B--C"), "port DEG1: link B--C does not end at A"),
        (lambda d: d["A"]["port"][1].update(link="A--B"), "port DEG1 faces the same link"),
        (lambda d: d["A"]["port"][2].update(transponder="B-transponder"), "no transponder B-"),
        (lambda d: d["A"]["port"][3].update({"transponder-port": "OCH1"}), "the same port"),
        (lambda d: d["B"]["port"][0].pop("oms"), "device B, port DEG1-TTP-TXRX: "),
        (lambda d: d["A-transponder"]["port"][0].pop("logical-channel"), "its logical-channel"),
    ]:
        inventory = change_inventory(lab.inventory, change)
        assert words in refused_start(
            "--db", "state.db", "--network", "net.csv", "--devices", inventory
        )
    assert not Path("state.db").exists()
