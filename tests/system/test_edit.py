"""Editing a lightpath, and leases, on a square with one diagonal."""
import signal
import time
from datetime import datetime

import lightpath_pb2 as pb
import pytest
from harness import Client, lightpath, lightpath_json, order, query, write
from web import ANY_PORT, LIGHTPATHS, Web

SQUARE = "a,b,km\nA,B,100\nB,C,100\nA,C,150\nA,D,200\nD,C,200\n"


@pytest.fixture
def square(start):
    def start_square(*options):
        return start("--network", write("net.csv", SQUARE), "--algorithm=ksp", *ANY_PORT, *options)

    return start_square


def place(each):
    return "".join(each["route"]), each["first_slot"]


def set_up(*options, name="x"):
    return lightpath_json("setup", "A", "C", 100, "--name", name, *options)


def test_an_edit_changes_only_what_is_named_and_lasts(square, start):
    daemon = square()
    set_up(name="first")
    made = set_up("--max-hops", 2, "--priority", 2)
    lightpath("teardown", "first")  # a new search would now find a lower slot
    edited = lightpath_json("edit", "x", "--note", "für später", "--no-restore", "--max-km", 150)
    constraints = {"max_hops": 2, "max_km": 150}
    assert edited == made | {"note": "für später", "restore": False, "constraints": constraints}
    assert "note, restoration, constraints" in lightpath_json("history", "x")[-1]["detail"]
    daemon.stop(signal.SIGKILL)
    start()
    assert {"accepted": True} | lightpath_json("list")[0] == edited
    assert lightpath_json("edit", "x", "--note=", "--restore", "--drop", "max-km") == made
    sequence = Client().status().sequence
    assert "is so already" in lightpath("edit", "x", "--priority", 2).stderr
    assert Client().status().sequence == sequence


def test_new_constraints_move_it_as_little_as_will_do(square):
    square()
    made = set_up()
    assert place(made) == ("AC", 0)
    assert place(lightpath_json("edit", "x", "--modulation", "QPSK")) == ("AC", 0)
    assert place(lightpath_json("edit", "x", "--low-thz", 191.425)) == ("AC", 10)
    moved = lightpath_json("edit", "x", "--avoid-link", "A--C")
    assert (moved["id"], place(moved), moved["slots"]) == (made["id"], ("ABC", 10), 3)
    assert place(lightpath_json("edit", "x", "--drop", "all")) == ("ABC", 10)
    before = Client().state()
    assert lightpath_json("edit", "x", "--max-km", 149, status=3)["reason"] == "no_route"
    assert Client().state() == before


@pytest.mark.parametrize("qot", ["gn", "gn-live"])
def test_a_margin_that_it_lacks_lowers_its_format(square, qot):
    square("--qot", qot)
    made = set_up()
    kept = lightpath_json("edit", "x", "--min-margin", made["margin_db"] - 0.01)
    assert kept["modulation"] == made["modulation"]
    lowered = lightpath_json("edit", "x", "--min-margin", made["margin_db"] + 0.5)
    assert lowered["margin_db"] >= made["margin_db"] + 0.5 and place(lowered) == place(made)


@pytest.mark.parametrize("options", [["--avoid-node", "B"], ["--core", 1]])
def test_what_was_given_is_left_only_if_that_is_allowed(square, options):
    square("--cores", 2)
    set_up("--route", "A,B,C", "--core", 0)
    before = Client().state()
    lightpath("edit", "x", *options, status=3)
    assert Client().state() == before
    moved = lightpath_json("edit", "x", *options, "--allow-move")
    assert (place(moved), moved["core"]) == ((("AC", 0), 0) if "B" in options else (("ABC", 0), 1))


def test_a_constraint_that_contradicts_a_given_format(square):
    square()
    set_up("--route", "A,B,C", "--modulation", "QPSK")
    edit = ["edit", "x", "--modulation", "8QAM"]
    assert "given placement breaks" in lightpath(*edit, status=1).stderr
    changed = lightpath_json(*edit, "--allow-move")
    assert (place(changed), changed["modulation"]) == (("ABC", 0), "8QAM")


def test_a_node_that_it_avoids_may_have_gone(square):
    square()
    set_up("--avoid-node", "D")
    lightpath("node", "remove", "D")
    edited = lightpath_json("edit", "x", "--max-km", 999)
    assert edited["constraints"] == {"avoid_nodes": ["D"], "max_km": 999}


def test_protection_is_added_and_dropped_without_a_move(square):
    square()
    made = set_up()
    protected = lightpath_json("edit", "x", "--protect")
    assert (place(protected), place(protected["backup"])) == (("AC", 0), ("ABC", 0))
    other = lightpath_json("edit", "x", "--avoid-node", "B")
    assert (place(other), place(other["backup"])) == (("AC", 0), ("ADC", 0))
    assert lightpath_json("edit", "x", "--no-protect", "--drop", "avoid-node") == made
    assert Client().status().used_slots == made["slots"] + made["guard_slots"]
    lightpath("edit", "x", "--max-hops", 1)
    assert "no backup" in lightpath_json("edit", "x", "--protect", status=3)["detail"]


def test_an_edit_lets_a_failed_lightpath_be_restored(square):
    square()
    set_up("--no-restore")
    set_up("--max-hops", 1, name="y")
    lightpath("link", "down", "A", "C")
    assert "no route whose repair" in lightpath("edit", "y", "--no-restore", status=1).stderr
    assert lightpath_json("edit", "x", "--restore")["route"] == ["A", "B", "C"]
    assert lightpath_json("edit", "y", "--drop", "max-hops")["state"] == "active"


@pytest.mark.parametrize(
    "words, status, said",
    [
        ("", 2, "what to change"),
        ("--protect --no-protect", 2, "its opposite"),
        ("--disjoint-from x", 1, "from itself"),
        ("--disjoint-from 9", 1, "no lightpath has the id 9"),
        ("--via Z", 1, 'no node "Z"'),
        ("--drop colour", 1, 'no constraint "colour"'),
        ("--expires 2", 2, "takes a duration"),
        ("--expires 0x10s", 2, "takes a duration"),
        ("--expires 1M", 2, "takes a duration"),
        ("--expires 0s", 1, "at least 1 ms"),
        ("--expires 2001-01-01T00:00Z", 1, "would end at 2001"),
        ("--expires 999999w", 1, "the year 10000"),
    ],
)
def test_a_wrong_edit_says_why(square, words, status, said):
    square()
    set_up()
    before = Client().state()
    assert said in lightpath("edit", "x", *words.split(), status=status).stderr
    assert Client().state() == before


@pytest.mark.parametrize("text, gbps", [("100G", 100), ("0.4T", 400), ("0.4 Tb/s", 400)])
def test_the_rate_of_a_setup_may_have_a_unit(square, text, gbps):
    square()
    assert lightpath_json("setup", "A", "C", text)["gbps"] == gbps


def test_edit_through_restconf(square):
    web = Web(square())
    request = {"name": "x", "source": "A", "destination": "C", "gbps": "100", "lease-s": "60"}
    made = web.operate("setup", request).value["lightpath"]
    assert int(made["expires-ms"]) - int(made["created-ms"]) == 60_000
    changes = {"constraints": {"via": ["B"]}, "expires-ms": "0", "priority": -1}
    web.operate("edit", {"lightpath": {"name": "x"}, **changes})
    (now,) = web.get(LIGHTPATHS + "/lightpath=x").value
    assert (now["id"], now["priority"], now["channel"]["route"]) == ("1", -1, ["A", "B", "C"])
    assert "expires-ms" not in now


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


@pytest.mark.parametrize("text, length", [("2h", 7200), ("1d12h", 129600), ("1.5 min", 90)])
def test_a_lease_for_a_duration_can_be_repeated_and_is_not_extended(square, text, length):
    square()
    made = set_up("--expires", text)
    assert seconds(made["expires"]) - seconds(made["created"]) == pytest.approx(length, abs=1e-4)
    assert set_up("--expires", text) == made
    said = lightpath("setup", "A", "C", 100, "--name=x", "--expires=3h", status=1).stderr
    assert "another expiry" in said


def test_a_lease_until_a_time(square):
    square()
    assert set_up("--expires", "2999-01-02T03:04+01:00")["expires"] == "2999-01-02T02:04:00.000Z"
    assert query("SELECT name, expires FROM leases") == [("x", "2999-01-02 02:04:00")]
    assert "expires" not in lightpath_json("edit", "x", "--expires", "never")


def test_a_lease_ends_with_an_event_and_its_slots_restore_another(square):
    square("--slots", 2)
    client, subscriber = Client(), Client()
    assert client.setup("A", "B", name="kept", lease_s=3600).HasField("accepted")
    assert client.setup("D", "C", name="short", lease_s=3600).HasField("accepted")
    assert client.setup("A", "C", name="waits").HasField("accepted")
    assert client.call(fault={"fault": {"link": "A--C"}, "down": True}).fault.failed == 1
    subscriber.call(subscribe={})
    client.call(edit={"lightpath": {"name": "short"}, "lease_s": 0.05})
    edited, ended, restored = [subscriber.receive().event for _ in range(3)]
    assert (ended.kind, ended.detail) == (pb.Event.DELETED, "its lease has expired")
    assert ended.time_ms >= edited.lightpath.expires_ms
    assert (restored.kind, restored.lightpath.name) == (pb.Event.RESTORED, "waits")
    assert [each.name for each in client.lightpaths()] == ["kept", "waits"]


def test_leases_that_end_while_the_daemon_is_down_end_at_its_start(square, start):
    daemon = square()
    changes = [
        {"setup": order("A", "C", name=name, lease_s=s)} for name, s in [("x", 0.5), ("y", 99)]
    ]
    short, _ = Client().call(batch={"changes": changes}).batch.lightpaths
    daemon.stop(signal.SIGKILL)
    time.sleep(max(0, short.expires_ms / 1000 - time.time()))
    start()
    Client().wait_for(lambda status: status.lightpaths == 1)
    assert lightpath_json("history", "x")[-1]["detail"] == "its lease has expired"
