"""The commands that users type."""
import json
import signal

import pytest
from harness import BIN, lightpath, lightpath_json, order, read_until, run, start_lightpath, write


def test_the_json_of_a_lightpath(daemon):
    made = lightpath_json("setup", "Hamburg", "Bremen", "312.5", "--name", "x", "--bidirectional")
    assert made.pop("accepted") is True
    assert lightpath_json("show", "x") == lightpath_json("show", 1) == made
    assert lightpath_json("list") == [made]
    assert lightpath_json("teardown", "x") == made and lightpath_json("list") == []
    del made["created"]
    assert made == {
        **{"id": 1, "name": "x", "source": "Hamburg", "destination": "Bremen", "gbps": 312.5},
        **{"bidirectional": True, "state": "active", "algorithm": "cala"},
        **{"protect": False, "restore": True, "priority": 0, "origin": "api"},
        **{"route": ["Hamburg", "Bremen"], "links": ["Hamburg--Bremen"], "km": 114},
        **{"core": 0, "first_slot": 0, "slots": 3, "guard_slots": 1, "modulation": "64QAM"},
        **{"center_thz": 191.31875, "width_ghz": 37.5},
    }


def test_tables_line_up_whatever_the_names(start):
    start("--network", write("n.csv", "a,b,km\nKöln,東京,100\n"), "--profile", "cala")
    lightpath("setup", "Köln", "東京", 300, "--name", "東|%s")
    lightpath("setup", "東京", "Köln", 1000)
    assert lightpath("list").stdout.splitlines() == [
        "ID  NAME   GB/S  FORMAT  CORE  SLOTS   KM  ROUTE",
        " 1  東|%s   300  64QAM      0    0-1  100  Köln > 東京",
        " 2  -      1000  64QAM      0    0-6  100  東京 > Köln",
    ]
    assert "Köln > 東京 (100 km)" in lightpath("show", 1).stdout
    assert "n: 2 nodes, 1 links" in lightpath("status").stdout


def test_blocked_is_status_3(daemon):
    answer = lightpath_json("setup", "Hamburg", "Ulm", 90000, status=3)
    assert (answer["accepted"], answer["reason"]) == (False, "no_spectrum") and answer["detail"]
    assert "no_spectrum" in lightpath("setup", "Hamburg", "Ulm", 90000, status=3).stdout


def test_an_explicit_route_and_a_dry_run(daemon):
    place = ["--route", "Hamburg, Bremen,Hannover", "--core", 3, "--first-slot=7"]
    made = lightpath_json("setup", "Hamburg", "Hannover", 100, *place, "--dry-run")
    assert (made["id"], made["km"], made["core"], made["first_slot"]) == (None, 234, 3, 7)
    assert lightpath_json("status")["lightpaths"] == 0


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        ("setup Hamburg Munchen 100", 1, 'did you mean "Muenchen"?'),
        ("setup Hamburg Ulm -5", 1, "above 0"),
        ("setup Hamburg Ulm nan", 1, "not a finite number"),
        ("setup Hamburg Ulm fast", 1, 'the rate "fast" is not a number'),
        ("show 7", 1, "no lightpath has the id 7"),
        ("teardown x", 1, 'no lightpath is called "x"'),
        ("status --socket nowhere", 1, "cannot reach lightpathd at nowhere"),
        ("--socket nowhere status", 1, "cannot reach lightpathd at nowhere"),
        ("", 2, "usage:"),
        ("stup", 2, 'did you mean "setup"?'),
        ("setup Hamburg Ulm", 2, "give a rate"),
        ("setup Hamburg Ulm 100 --dryrun", 2, 'did you mean "--dry-run"?'),
        ("setup Hamburg Ulm 100 --name", 2, "--name needs a value"),
        ("setup Hamburg Ulm 100 --first-slot 1", 2, "needs --route"),
        ("teardown", 2, "ID or NAME"),
        ("list all", 2, 'unexpected argument "all"'),
        ("trace --load 5", 2, "give --load and --requests"),
        ("trace --load 0 --requests 5", 2, "--load must be from"),
        ("trace --load 1 --requests 5 --holding long", 2, "one of exponential, truncated"),
    ],
)
def test_mistakes(daemon, arguments, status, cause):
    done = lightpath(*arguments.split(), status=status)
    assert cause in done.stderr and not done.stdout


def test_every_command_has_help():
    lines = lightpath("--help").stdout.splitlines()
    commands = [line.split()[0] for line in lines if line.startswith("  ")]
    assert len(commands) >= 9
    for command in commands:
        assert lightpath(command, "--help").stdout.startswith(f"usage: lightpath {command}")


def test_a_full_output_is_an_error():
    script = f"'{BIN}/lightpath' trace --load 1 --requests 1e9 > /dev/full"
    assert "cannot write the output" in run("sh", "-c", script, status=1).stderr


def test_algorithms_with_and_without_a_daemon(daemon):
    listed = lightpath_json("algorithms")
    k = {each["name"]: each for each in listed}["ksp"]["parameters"][0]
    assert (k["name"], k["default"], k["minimum"], k["maximum"]) == ("k", 3, 1, 1000)
    assert lightpath_json("algorithms", "--local", "--socket", "nowhere") == listed
    assert "order=km" in lightpath("algorithms").stdout


def test_list_and_teardown_go_past_one_page(client):
    changes = [{"setup": order("Essen", "Dortmund", 1, name=f"a{n}")} for n in range(600)]
    changes += [{"setup": order("Dortmund", "Essen", 1, name=f"b{n}")} for n in range(600)]
    assert client.call(batch={"changes": changes}).batch.applied
    assert [each["id"] for each in lightpath_json("list")] == list(range(1, 1201))
    assert lightpath_json("teardown", "--prefix", "b") == {"torn_down": 600}
    assert {each.name[0] for each in client.lightpaths()} == {"a"}


def test_watch_prints_each_change_at_once(client):
    watch = start_lightpath("watch", "--json")
    read_until(watch.stderr, "watching")
    client.setup(name="x")
    event = json.loads(read_until(watch.stdout, "\n"))
    assert (event["sequence"], event["event"], event["lightpath"]["name"]) == (1, "created", "x")
    watch.send_signal(signal.SIGINT)
    assert watch.wait() == 0


def test_watch_tells_when_the_daemon_goes(daemon):
    watch = start_lightpath("watch")
    read_until(watch.stderr, "watching")
    daemon.stop()
    assert "closed the connection" in watch.communicate()[1] and watch.returncode == 1
