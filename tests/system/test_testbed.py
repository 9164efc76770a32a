"""Constraints, failures, protection and changes while running, case by case."""
import signal

import lightpath_pb2 as pb
import pytest
from harness import (
    Client,
    check_spectrum,
    lightpath,
    lightpath_json,
    online_algorithms,
    query,
    write,
)

# The shortest route, s-a-b-t, leaves no disjoint one.
TRAP = "a,b,km,srlg\ns,a,10,\na,b,10,\nb,t,10,\ns,b,50,\na,t,60,\n"
TRIANGLE = "a,b,km,srlg\na,b,100,duct\na,c,100,\nc,b,100,\n"


@pytest.fixture
def triangle(start):
    """Each fibre has room for two lightpaths of 100 Gb/s."""
    start(
        "--network",
        write("net.csv", TRIANGLE),
        "--profile",
        "cala",
        "--cores",
        1,
        "--slots",
        4,
        "--algorithm",
        "cala",
    )
    return Client()


def route(name):
    return "".join(lightpath_json("show", name).get("route", "-"))


def events(name):
    return [entry["event"] for entry in lightpath_json("history", name)]


def test_priority_decides_who_is_restored_and_the_rest_wait(triangle):
    lightpath("setup", "a", "c", 100, "--name", "squatter")
    lightpath("setup", "a", "b", 100, "--name", "low")
    lightpath("setup", "a", "b", 100, "--name", "high", "--priority", 5)
    cut = lightpath_json("link", "down", "b", "a")
    assert cut == {"links": ["a--b"], "hit": 2, "restored": 1, "failed": 1}
    assert [route(name) for name in ["high", "low", "squatter"]] == ["acb", "-", "ac"]
    assert (
        lightpath_json("show", "low")["state"] == "failed" and "FAILED" in lightpath("list").stdout
    )
    lightpath("teardown", "squatter")
    assert route("low") == "acb" and lightpath_json("show", "low")["id"] == 2
    assert events("low") == ["created", "failed", "not_restored", "restored"]
    assert "link a--b is down" in lightpath("history", 2).stdout


def test_without_restoration_it_keeps_its_slots_and_returns_with_the_repair(triangle):
    before = lightpath_json("setup", "a", "b", 100, "--name", "x", "--no-restore")
    lightpath("srlg", "down", "duct")
    lightpath("node", "down", "b")
    lightpath("srlg", "up", "duct")
    assert lightpath_json("show", "x")["state"] == "failed" and triangle.status().used_slots == 2
    assert lightpath_json("node", "up", "b")["restored"] == 1
    assert {"accepted": True, **lightpath_json("show", "x")} == before


def test_the_next_start_finishes_a_restoration(start, daemon, client):
    client.setup(name="x")
    daemon.stop(signal.SIGKILL)
    query("INSERT INTO fault VALUES ('node', 'Leipzig')")
    query("UPDATE lightpath SET failed = 1, route = NULL")
    start()
    Client().wait_for(lambda status: status.restored == 1)
    assert "Leipzig" not in lightpath_json("show", "x")["route"]


@pytest.mark.parametrize("algorithm", online_algorithms())
def test_protection_escapes_the_trap(start, algorithm):
    start("--network", write("net.csv", TRAP), "--algorithm", algorithm)
    made = lightpath_json("setup", "s", "t", 100, "--protect")
    assert {"".join(made["route"]), "".join(made["backup"]["route"])} == {"sat", "sbt"}


def test_a_cut_switches_over_and_a_new_backup_is_sought(triangle):
    lightpath("setup", "a", "b", 100, "--name", "x", "--protect")
    lightpath("link", "down", "a--b")
    assert route("x") == "acb" and "backup" not in lightpath_json("show", "x")
    assert lightpath_json("setup", "a", "b", 100, "--protect", status=3)["reason"] == "no_route"
    assert triangle.status().used_slots == 4
    lightpath("link", "up", "a--b")
    assert lightpath_json("show", "x")["backup"]["route"] == ["a", "b"]
    assert events("x") == ["created", "switched", "not_restored", "backup_found"]


def test_a_drain_moves_all_or_none(triangle):
    for ends in ["ab", "ab", "ac"]:
        triangle.setup(*ends)
    before = triangle.state()
    assert "in use by lightpath 1" in lightpath("link", "remove", "a", "b", status=1).stderr
    assert (
        "lightpath 2 cannot be moved"
        in lightpath("link", "remove", "a", "b", "--drain", status=1).stderr
    )
    assert "ends at c" in lightpath("node", "remove", "c", "--drain", status=1).stderr
    assert triangle.state() == before
    lightpath("node", "add", "d", "--latitude", 50, "--longitude", -3)
    lightpath("link", "add", "a", "d", 20)
    lightpath("link", "add", "d", "b", 20, "--srlg", "new")
    assert lightpath_json("link", "remove", "a--b", "--drain") == {"name": "a--b", "moved": 2}
    assert route(1) == route(2) == "adb"
    check_spectrum(triangle)


def test_reserved_spectrum_is_left_alone_and_counts_as_lit(start):
    start("--qot", "gn-live")
    ends = ["Hamburg", "Hannover"]
    alone = lightpath_json("setup", *ends, 100, "--name", "x")
    assert "slots 0 to 8 free" in lightpath("link", "reserve", *ends, "--slots", 9, status=1).stderr
    lightpath("link", "reserve", *ends, "--first-slot", 4, "--slots", 40, "--note", "legacy")
    assert lightpath_json("show", "x")["gsnr_db"] < alone["gsnr_db"] - 0.01
    assert lightpath_json("setup", *ends, 400, "--dry-run", "--max-hops", 1)["first_slot"] == 44
    assert "slots 4 to 43 (legacy)" in lightpath("link", "list").stdout
    lightpath("link", "unreserve", *ends, "--first-slot", 4)
    assert lightpath_json("show", "x")["gsnr_db"] == alone["gsnr_db"]


@pytest.mark.parametrize(
    "options, cause",
    [
        (["--avoid-node", "Lepzig"], 'did you mean "Leipzig"'),
        (["--avoid-node", "Ulm"], "where it ends"),
        (["--avoid-srlg", "x"], "risk group"),
        (["--via", "Essen", "--via", "Essen"], "twice"),
        (["--low-thz", 200], "holds no slot"),
        (["--core", 9], "no core 9"),
        (["--disjoint-from", "nobody"], "no lightpath is called"),
        (["--min-margin", 1], "needs a GN model"),
        (
            [
                "--route",
                "Hamburg,Hannover,Frankfurt,Mannheim,Karlsruhe,Stuttgart,Ulm",
                "--max-hops",
                2,
            ],
            "breaks the constraints",
        ),
    ],
)
def test_constraints_that_make_no_sense_are_errors(daemon, options, cause):
    assert cause in lightpath("setup", "Hamburg", "Ulm", 100, *options, status=1).stderr


def test_a_retry_must_have_the_same_constraints(client):
    terms = {"avoid_nodes": ["Leipzig"], "max_km": 1234.5}
    made = client.setup(name="x", constraints=terms).accepted.lightpath
    assert made.constraints == pb.Constraints(**terms)
    assert client.setup(name="x", constraints=terms).accepted.existed
    assert "other constraints" in client.setup(name="x").error.message


def test_links_are_down_for_the_share_of_time_that_mtbf_and_mttr_give():
    rows = lightpath(
        "trace", "--load", 1, "--requests", 3000, "--mtbf", 9, "--mttr", 1
    ).stdout.splitlines()
    events = [(float(row.split(",")[0]), row.split(",")[-2]) for row in rows[1:]]
    end = events[-1][0]
    down_time = sum((end - time) * {"down": 1, "up": -1, "": 0}[event] for time, event in events)
    assert down_time / end / 26 == pytest.approx(0.1, rel=0.05)


def test_a_trace_names_faults_by_ends_node_or_group(triangle):
    rows = ["0,a,b,100,9,,", "1,a,b,,,down,", "2,c,,,,down,", "3,a,b,,,up,", "4,,,,,down,duct"]
    write("t.csv", "time,source,destination,gbps,holding,event,srlg\n" + "\n".join(rows))
    totals = lightpath_json("replay", "t.csv")
    assert (totals["hit"], totals["restored"], totals["lost"]) == (3, 2, 1)


def test_the_log_is_bounded(daemon):
    write("t.csv", lightpath("trace", "--load", 20, "--requests", 60000).stdout)
    lightpath("replay", "t.csv")
    assert 100000 <= query("SELECT count(*) FROM history")[0][0] < 102000
    assert lightpath_json("history", "--limit", 1)[0]["sequence"] == 120000


def test_a_node_that_a_failed_lightpath_must_pass_stays(client):
    client.setup(constraints={"via": ["Berlin"]})
    lightpath("node", "down", "Berlin")
    assert "1 must pass Berlin" in lightpath("node", "remove", "Berlin", status=1).stderr


def test_auto_finds_a_long_way_to_a_node_that_it_must_pass(start):
    start()
    lightpath("link", "reserve", "Hannover", "Dortmund", "--slots", 384)
    assert "Koeln" in lightpath_json("setup", "Berlin", "Muenchen", 100, "--via", "Koeln")["route"]
    said = lightpath(
        "setup", "Ulm", "Essen", 1, "--via=Koeln", "--avoid-node=Koeln", status=1
    ).stderr
    assert "both pass and avoid" in said


def test_a_one_way_link_is_no_route_for_both_directions(start):
    start("--network", write("ring.csv", "a,b,km,one_way\nA,B,9,yes\nB,A,8,yes\nB,C,9,\n"))
    blocked = Client().setup("A", "C", bidirectional=True).blocked
    assert blocked.reason == blocked.NO_ROUTE and "and back" in blocked.detail
