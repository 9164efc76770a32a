"""Changing to another network or profile while running."""
import json
import signal

import lightpath_pb2 as pb
import pytest
from harness import Client, check_spectrum, lightpath, lightpath_json, order, query, refused_start
from harness import write
from web import ANY_PORT, Web

LINKS = "a,b,km,srlg\nA,B,100,\nB,C,100,\nA,C,250,\nC,D,100,\n"


def profile(*formats, **more):
    """A signal of 100 Gb/s takes 100 / rate slots, and one more as its guard."""
    listed = [{"name": name, "gbps-per-slot": rate, "reach-km": km} for name, rate, km in formats]
    settings = {"name": "p", "slots": 16, "guard-slots": 1, "qot": "reach", "format": listed}
    return write("profile.json", json.dumps({"lightpath-profile:profile": settings | more}))


SLOW, FAST = ("slow", 50, 1000), ("fast", 100, 300)


@pytest.fixture
def running(start):
    options = ["--network", write("net.csv", LINKS), "--profile", profile(SLOW, FAST)]
    daemon = start(*options, "--algorithm", "ksp", *ANY_PORT)
    lightpath("setup", "A", "C", 100, "--name", "x")
    lightpath("setup", "C", "D", 100, "--name", "y")
    return daemon


def place(name):
    each = lightpath_json("show", name)
    return "".join(each["route"]), each["km"], each["modulation"], each["first_slot"]


def reconfigure(links, *options, status=0):
    return lightpath_json(
        "reconfigure", "--network", write("net.csv", links), *options, status=status
    )


def rows(result):
    return [
        tuple(each.get(key) for key in ["part", "name", "change", "detail"])
        for each in result["differences"]
    ]


def test_a_repaired_fibre_gets_its_new_length(running, start):
    longer = LINKS.replace("B,C,100", "B,C,130")
    before = Client().state()
    tried = reconfigure(longer, "--dry-run")
    assert rows(tried) == [("link", "B--C", "changed", "km from 100 to 130")]
    assert tried["possible"] and not tried["applied"] and Client().state() == before

    commits = Client().status().commits
    assert reconfigure(longer) == tried | {"applied": True}
    assert place("x") == ("ABC", 230, "fast", 0) and Client().status().commits == commits + 1
    assert query("SELECT km FROM lightpaths WHERE name = 'x'") == [(230,)]
    assert reconfigure(longer) == {
        "possible": True,
        "applied": False,
        "differences": [],
        "affected": [],
    }
    after = Client().state()
    running.stop(signal.SIGKILL)
    assert "lightpath reconfigure --network" in refused_start(
        "--db", "state.db", "--network", write("old.csv", LINKS)
    )
    start("--network", "net.csv", "--profile", "profile.json")
    assert Client().state() == after


def test_the_order_and_direction_of_a_file_do_not_count(running, start):
    before = Client().state()
    assert rows(reconfigure("a,b,km\nD,C,100\nC,A,250\nC,B,100\nB,A,100\n")) == []
    assert Client().state()[:2] == before[:2]
    running.stop()
    start("--network", "net.csv")


@pytest.mark.parametrize(
    "old, new, cause, moved",
    [
        ("B,C,100", "B,C,201", "301 km is beyond the reach of fast", ("ABC", 301, "slow", 0)),
        ("B,C,100", "B,C,1000", "beyond the reach of fast", ("AC", 250, "fast", 0)),
        ("B,C,100", "B,E,100", "its link B--C is gone", ("AC", 250, "fast", 0)),
    ],
)
def test_one_that_would_break_is_named_and_then_moved(running, old, new, cause, moved):
    before, links = Client().state(), LINKS.replace(old, new)
    said = lightpath("reconfigure", "--network", write("net.csv", links), status=1)
    assert cause in said.stdout and "1 lightpath would break: x; with --allow-move" in said.stderr
    assert reconfigure(links, "--allow-move", "--dry-run")["affected"][0]["moves"]
    assert Client().state() == before

    assert [each["name"] for each in reconfigure(links, "--allow-move")["affected"]] == ["x"]
    assert (place("x"), place("y")) == (moved, ("CD", 100, "fast", 0))
    kinds = [each["event"] for each in lightpath_json("history")]
    assert kinds == ["created", "created", "failed", "reconfigured", "restored"]
    check_spectrum(Client())


@pytest.mark.parametrize(
    "options, links, cause",
    [
        ([], LINKS.replace("C,D,100,\n", ""), "it ends at D, which is gone"),
        ([], LINKS.replace("C,D,100", "C,D,5000"), "it cannot be moved"),
        (["--no-restore"], LINKS.replace("C,D,100", "C,D,400"), "it is not to be restored"),
        (["--max-km", 100], LINKS.replace("C,D,100", "C,D,101"), "101 km long, and may be 100"),
    ],
)
def test_if_one_cannot_be_moved_none_is(running, options, links, cause):
    lightpath("edit", "y", "--note=n", *options)
    before = Client().state()
    x, y = reconfigure(links.replace("B,C,100", "B,C,201"), "--allow-move", status=1)["affected"]
    assert x["moves"] and not y["moves"] and cause in y["cause"]
    assert Client().state() == before


def test_a_core_that_it_must_use_is_gone(running):
    lightpath("reconfigure", "--cores", 2)
    lightpath("edit", "x", "--core", 1)
    assert "name core 1, which is gone" in lightpath("reconfigure", "--cores=1", status=1).stdout


def test_a_new_risk_group_breaks_a_backup(running):
    lightpath("edit", "x", "--protect")
    shared = LINKS.replace("B,C,100,", "B,C,100,duct").replace("250,", "250,duct")
    assert "its backup: it takes link A--C" in reconfigure(shared, status=1)["affected"][0]["cause"]
    assert (
        "--allow-unprotected"
        in reconfigure(shared, "--allow-move", status=1)["affected"][0]["cause"]
    )
    assert reconfigure(shared, "--allow-move", "--allow-unprotected")["affected"][0]["unprotected"]
    assert lightpath_json("show", "x")["unprotected"] and place("x")[0] == "ABC"
    reconfigure(LINKS)
    assert lightpath_json("show", "x")["backup"]["route"] == ["A", "C"]


@pytest.mark.parametrize("options", [[], ["--no-restore"]])
def test_of_two_that_break_each_other_one_moves(running, options):
    links = LINKS + "A,E,150,\nE,C,150,\n"
    reconfigure(links)
    lightpath("edit", "x", "--note=n", *options)
    lightpath("setup", "A", "C", 100, "--name", "z", "--disjoint-from", "x")
    shared = links.replace("B,C,100,", "B,C,100,duct").replace("250,", "250,duct")
    assert [each["name"] for each in reconfigure(shared, "--allow-move")["affected"]] == ["z"]
    assert (place("x")[0], place("z")[0]) == ("ABC", "AEC")


def test_faults_and_reservations(running):
    lightpath("link", "reserve", "A", "C", "--first-slot", 12, "--slots", 4)
    lightpath("link", "down", "A", "C")
    lightpath("link", "down", "C", "D")
    assert "unreserve it first" in lightpath("reconfigure", "--slots", 14, status=1).stderr
    lightpath("reconfigure", "--slots", 20)
    network = Client().call(network={}).network
    assert (len(network.faults), len(network.reservations), network.fibres[0].slots) == (2, 1, 20)

    reconfigure(LINKS.replace("C,D", "B,D"))  # the fault goes with its link, and y has a way again
    assert [each.link for each in Client().call(network={}).network.faults] == ["A--C"]
    assert place("y")[0] == "CBD"


def test_formats_are_matched_by_name(running):
    result = lightpath_json("reconfigure", "--profile", profile(("slowest", 25, 2000), SLOW, FAST))
    assert [row[:3] for row in rows(result)] == [("profile", "format/slowest", "added")]
    assert place("x") == ("ABC", 200, "fast", 0)
    result = lightpath_json("reconfigure", "--profile", profile(SLOW), "--allow-move")
    assert 'no modulation "fast"' in result["affected"][0]["cause"]
    assert place("x") == ("ABC", 200, "slow", 0)


def test_no_frequency_changes_in_silence(running):
    result = lightpath_json(
        "reconfigure", "--profile", profile(SLOW, FAST, **{"start-thz": 190}), status=1
    )
    assert [each["cause"] for each in result["affected"]] == [
        "its slots would be at another frequency"
    ] * 2


def test_events_in_one_commit_with_it_keep_their_own_names(running, start):
    client, subscriber = Client(), Client()
    subscriber.call(subscribe={})
    documents = {
        "network_document": lightpath(
            "network", "convert", write("other.csv", "a,b,km\nP,Q,10\n")
        ).stdout,
        "profile_document": open(profile(("other", 100, 50))).read(),
    }
    client.send(
        *[pb.Request(setup=order("A", "B", name="z")), pb.Request(teardown={"name": "z"})] * 100,
        *[pb.Request(teardown={"name": name}) for name in "xy"],
        pb.Request(reconfigure=documents),
        pb.Request(setup=order("P", "Q")),
    )
    events = [subscriber.receive().event for _ in range(204)]
    seen = [
        ("".join(each.lightpath.channel.route), each.lightpath.channel.modulation)
        for each in events
    ]
    assert seen == [("AB", "fast")] * 200 + [
        ("ABC", "fast"),
        ("CD", "fast"),
        ("", ""),
        ("PQ", "other"),
    ]
    assert lightpath_json("history", "z")[0]["detail"] == "on A > B at slot 2"
    after = Client().state()
    running.stop(signal.SIGKILL)
    start()
    assert Client().state() == after


def test_another_qot_model_through_restconf(start):
    web = Web(start(*ANY_PORT))
    made = lightpath_json("setup", "Hamburg", "Muenchen", 400)
    result = web.operate("reconfigure", {"qot": "gn-live"}).value
    assert rows(result) == [("profile", "qot", "changed", "from gn to gn-live")]
    assert lightpath_json("show", 1)["gsnr_db"] > made["gsnr_db"]  # alone, it has less noise
    assert lightpath_json("status")["qot"] == "gn-live"


def test_wrong_requests(running):
    assert "give a --network" in lightpath("reconfigure", status=2).stderr
    assert (
        "goes with --allow-move"
        in lightpath("reconfigure", "--slots=9", "--allow-unprotected", status=1).stderr
    )
    for request in [{"network_document": "{"}, {"profile_document": "[]"}, {"qot": "best"}]:
        assert Client().call(reconfigure=request).error.code == pb.Error.INVALID
