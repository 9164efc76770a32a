"""Lightpaths that wait, and failures in the simulator beside those in the daemon."""
import random
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from harness import TEST_PLUGINS, Client, lightpath, lightpath_json, read_lines, write

SYSTEM = ["--profile", "cala", "--slots", 40]


@pytest.fixture
def broken(start):
    """A lightpath that waits because its plugin failed, and another that can be torn down."""
    network = write("net.csv", "a,b,km\nA,B,100\nA,C,100\nB,C,100\nC,D,100\n")
    start(
        "--network", network, "--plugin-dir", TEST_PLUGINS, "--algorithm", "sp"
    ).expected_warnings = ["is refused"]
    client = Client()
    client.setup("C", "D", name="other")
    client.setup("A", "B", name="x", algorithm="fickle")
    write("broken", "")
    assert lightpath_json("link", "down", "A", "B")["failed"] == 1
    assert "plugin fickle is refused" in lightpath("history", "x").stdout
    return client


def test_a_plugin_error_does_not_end_the_retries(broken):
    broken.setup("D", "C", name="third")
    broken.call(teardown={"name": "third"})
    Path("broken").unlink()
    broken.call(teardown={"name": "other"})
    assert broken.status().failed == 0


def test_a_quiet_daemon_tries_again_by_itself(broken):
    Path("broken").unlink()
    broken.setup("D", "C")  # a change, but one that frees nothing
    broken.wait_for(lambda status: status.failed == 0)


@pytest.mark.parametrize("algorithm", ["auto", "ksp"])
def test_in_an_outage_none_waits_that_could_be_placed(start, algorithm):
    start(*SYSTEM, "--algorithm", algorithm)
    traffic = ["--load", 1, "--holding", "infinite", "--requests", 1100]
    lightpath("replay", "--keep", write("fill.csv", lightpath("trace", *SYSTEM, *traffic).stdout))
    lightpath("node", "down", "Frankfurt")
    assert lightpath_json("link", "down", "Hannover", "Leipzig")["failed"] > 200
    client, chance = Client(), random.Random(1)
    restored = client.status().restored
    for _ in range(25):
        active = [each for each in client.lightpaths() if each.state == pb.Lightpath.ACTIVE]
        for each in chance.sample(active, 3):
            client.call(teardown={"id": each.id})
        waiting = {
            (each.source, each.destination, each.gbps)
            for each in client.lightpaths()
            if each.state == pb.Lightpath.FAILED
        }
        assert all(client.setup(*each, dry_run=True).HasField("blocked") for each in waiting)
    assert client.status().restored > restored + 5


def decisions(name):
    keys = ["route", "core", "first_slot", "reason", "priority"]
    return [
        ([line.get(key) for key in keys], line.get("backup", {}).get("route"))
        for line in read_lines(name)
    ]


def check_alike(start, system, *options):
    """Returns the simulator's result for t.csv."""
    start(*system)
    replayed = lightpath_json("replay", "t.csv", "--decisions", "r.jsonl", *options)
    arguments = ["--trace", "t.csv", "--decisions", "s.jsonl", *options]
    (played,) = lightpath_json("simulate", *system, *arguments)["results"]
    for key in ["blocked", "hit", "restored", "lost"]:
        assert replayed[key] == played[key] > 0, key
    assert decisions("r.jsonl") == decisions("s.jsonl")
    status = Client().status()
    assert (status.lightpaths, status.links_down) == (0, 0)
    return played


@pytest.mark.parametrize("algorithm", ["auto", "cala", "ksp", "rsacs3"])
@pytest.mark.parametrize(
    "service", [[], ["--protect", "--priorities=0,1,-1"]], ids=["plain", "protected"]
)
def test_replay_and_simulate_agree_on_a_trace_with_failures(start, algorithm, service):
    system = [*SYSTEM, "--algorithm", algorithm]
    traffic = ["--load", 500, "--requests", 3000, "--mtbf", 4, "--mttr", 0.5, *service]
    write("t.csv", lightpath("trace", *system, *traffic).stdout)
    played = check_alike(start, system)
    (drawn,) = lightpath_json("simulate", *system, *traffic, "--warmup", 0)["results"]
    for key in ["blocked", "hit", "restored", "by_priority"]:
        assert played[key] == drawn[key]
    assert [each["priority"] for each in drawn["by_priority"]] == ([1, 0, -1] if service else [0])


def test_they_agree_under_gn_live_and_when_told_to_protect_a_trace(start):
    system = ["--qot", "gn-live", "--slots", 60]
    traffic = ["--load", 150, "--requests", 1000, "--mtbf", 3, "--mttr", 0.5]
    write("t.csv", lightpath("trace", *system, *traffic).stdout)
    check_alike(start, system, "--protect")
    assert all(line["backup"] for line in read_lines("s.jsonl") if line["accepted"])


def test_they_agree_where_many_leave_at_the_same_time(start):
    traffic = ["--load", 500, "--requests", 3000, "--mtbf", 4, "--mttr", 0.5]
    header, *rows = lightpath("trace", *SYSTEM, *traffic).stdout.splitlines()
    coarse = []
    for time, source, destination, gbps, holding, *rest in (row.split(",") for row in rows):
        holding = holding and str(1 + int(4 * float(holding)))
        coarse.append(
            ",".join([str(int(4 * float(time))), source, destination, gbps, holding, *rest])
        )
    write("t.csv", "\n".join([header, *coarse]))
    check_alike(start, [*SYSTEM, "--algorithm", "ksp"])


def test_the_simulator_restores_by_priority_and_counts_backups():
    """Round the cut there is room for one of two."""
    network = write("net.csv", "a,b,km\nA,B,100\nA,C,100\nB,C,100\n")
    system = ["--network", network, "--profile=cala", "--cores=1", "--slots=4", "--algorithm=ksp"]
    rows = ["0,A,C,100,9,,0", "0,A,B,100,9,,1", "0,A,B,100,9,,5", "1,A,B,,,down,"]
    write("t.csv", "time,source,destination,gbps,holding,event,priority\n" + "\n".join(rows))
    (result,) = lightpath_json("simulate", *system, "--trace", "t.csv")["results"]
    assert result["by_priority"] == [
        {"priority": 5, "hit": 1, "restored": 1, "lost": 0},
        {"priority": 1, "hit": 1, "restored": 0, "lost": 1},
    ]
    assert "PRIORITY" in lightpath("simulate", *system, "--trace", "t.csv").stdout

    write("p.csv", "time,source,destination,gbps,holding,protect\n0,A,B,100,9,yes\n1,B,A,1e5,9,\n")
    (result,) = lightpath_json("simulate", *system, "--trace", "p.csv")["results"]
    assert (result["slots_used"], result["carried_load"]) == (6, 1)


@pytest.mark.parametrize(
    "text, cause", [("1.5", "whole number"), ("x", "x"), ("1," * 64 + "1", "64")]
)
def test_wrong_priorities_are_named(text, cause):
    assert cause in lightpath("simulate", "--priorities", text, status=2).stderr
