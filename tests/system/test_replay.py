"""lightpath trace and lightpath replay."""
import csv
import os
import pty
import signal
import subprocess
from collections import Counter
from statistics import mean

import pytest
from harness import BIN, Client, lightpath, lightpath_json, read_lines, start_lightpath, write

HEADER = "time,source,destination,gbps,holding\n"


def generate(*arguments):
    return list(csv.DictReader(lightpath("trace", *arguments).stdout.splitlines()))


def test_a_trace_offers_the_load_that_was_asked_for():
    rows = generate("--profile", "cala", "--load", 50, "--requests", 30000, "--mean-holding", 10)
    assert len(rows) == 30000
    offered = sum(float(row["holding"]) for row in rows) / float(rows[-1]["time"])
    assert offered == pytest.approx(50, rel=0.03)
    assert {int(row["gbps"]) for row in rows} == {25, 50, 75, 100, 125, 150}
    pairs = Counter((row["source"], row["destination"]) for row in rows)
    assert len(pairs) == 17 * 16 and 60 < min(pairs.values()) < max(pairs.values()) < 165


def test_truncated_holding_and_a_range_of_rates():
    rows = generate("--profile", "deeprmsa", "--load", 10, "--requests", 30000)
    holdings = [float(row["holding"]) for row in rows]
    assert max(holdings) < 2 and mean(holdings) == pytest.approx(0.687, abs=0.01)  # 1 - 2/(e^2-1)
    assert {int(row["gbps"]) for row in rows} == set(range(25, 101))


def test_a_trace_depends_only_on_its_seed():
    first = generate("--load", 9, "--requests", 50, "--seed", 3)
    assert generate("--load", 9, "--requests", 50, "--seed", 3) == first
    assert generate("--load", 9, "--requests", 50, "--seed", 4) != first
    other_rates = generate("--load", 9, "--requests", 50, "--seed", 3, "--rates", "12.5")
    assert other_rates == [{**row, "gbps": "12.5"} for row in first]


def test_awkward_names_survive_a_trace_and_are_no_formulas(start):
    network = write("n.csv", 'a,b,km\n"=1+1","Frankfurt, ""Main""",10\n')
    trace = lightpath("trace", "--network", network, "--load", 1, "--requests", 20).stdout
    assert ",=" not in trace and ',"=' not in trace
    start("--network", network)
    assert lightpath_json("replay", "-", input=trace)["requests"] == 20


def test_a_lightpath_leaves_before_an_arrival_at_the_same_time(start):
    start(
        "--network",
        write("n.csv", "a,b,km\nA,B,10\n"),
        "--profile",
        "cala",
        "--slots",
        2,
        "--cores",
        1,
    )
    write("t.csv", HEADER + "0.1,A,B,100,0.2\n0.2,A,B,100,5\n0.3,A,B,100,0\n0.3,A,B,100,inf\n")
    totals = lightpath_json("replay", "t.csv", "--decisions", "d.jsonl")
    assert [each["accepted"] for each in read_lines("d.jsonl")] == [True, False, True, True]
    assert read_lines("d.jsonl")[1]["reason"] == "no_spectrum"
    assert totals.pop("seconds") > 0
    assert totals == {
        "requests": 4,
        "blocked": 1,
        "blocking": 0.25,
        "operations": 7,
    } | dict.fromkeys(["hit", "restored", "lost"], 0)


def test_replay_removes_its_own_lightpaths_only(client):
    mine = client.setup(name="mine").accepted.lightpath
    write("t.csv", lightpath("trace", "--load", 3000, "--requests", 20000).stdout)
    totals = lightpath_json("replay", "t.csv")
    assert totals["blocked"] == client.status().blocked > 0
    assert client.lightpaths() == [mine]
    lightpath("replay", "t.csv", "--keep")
    assert client.status().lightpaths > 1000


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("paced", [False, True])
def test_an_interrupted_replay_removes_its_lightpaths(client, how, paced):
    write("t.csv", lightpath("trace", "--load", 500, "--requests", 150000).stdout)
    replay = start_lightpath("replay", "t.csv", *(["--speed", 1] if paced else []))
    client.wait_for(lambda status: status.lightpaths > 10)
    replay.send_signal(how)
    assert "interrupted" in replay.communicate()[1] and replay.returncode == 1
    status = client.status()
    assert status.lightpaths == status.used_slots == 0 and status.accepted < 150000


def test_speed_paces_arrivals_and_departures(client):
    client.call(subscribe={})
    write("t.csv", HEADER + "1000,Ulm,Essen,100,10\n1020,Ulm,Essen,100,1e9\n")
    assert lightpath_json("replay", "t.csv", "--speed", 50)["seconds"] >= 0.4
    events = [client.receive().event for _ in range(4)]
    assert [event.lightpath.id for event in events] == [1, 1, 2, 2]


def test_a_broken_trace_changes_nothing(client):
    text = HEADER + "1,Ulm,Essen,100,9\n2,Ulm,Esen,100,9\n"
    assert 't.csv:3: no node "Esen"' in lightpath("replay", write("t.csv", text), status=1).stderr
    assert client.status().sequence == 0
    assert "standard input:3" in lightpath("replay", "-", input=text, status=1).stderr
    assert client.status().lightpaths == 0


def test_other_mistakes(client, folder):
    write("t.csv", HEADER + "1,Ulm,Essen,100,9\n")
    assert "no algorithm" in lightpath("replay", "t.csv", "--algorithm", "x", status=1).stderr
    assert "cannot write" in lightpath("replay", "t.csv", "--decisions", "no/d", status=1).stderr
    assert "also the input" in lightpath("replay", "t.csv", "--decisions", "t.csv", status=2).stderr
    assert (folder / "t.csv").read_text().startswith(HEADER)


def test_when_the_daemon_dies_replay_says_how_to_clean_up(start):
    daemon = start()
    write("t.csv", HEADER + "0,Ulm,Essen,100,inf\n9999,Ulm,Essen,100,1\n")
    replay = start_lightpath("replay", "t.csv", "--speed", 1)
    Client().wait_for(lambda status: status.lightpaths)
    daemon.stop(signal.SIGKILL)
    remedy = replay.communicate()[1].split('"')[1].split()
    start()
    assert lightpath_json(*remedy[1:]) == {"torn_down": 1}


def test_progress_shows_only_on_a_terminal(daemon):
    write("t.csv", HEADER + "1,Ulm,Essen,100,9\n")
    assert lightpath("replay", "t.csv").stderr == ""
    screen, terminal = pty.openpty()
    subprocess.run([BIN / "lightpath", "replay", "t.csv"], stderr=terminal, check=True)
    assert b"%" in os.read(screen, 4096)
