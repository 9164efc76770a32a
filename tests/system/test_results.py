"""Intervals, searches for a load, warnings and figures of the simulator; and the fits of ksp."""
import re
import struct
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import SANITIZED, Client, lightpath, lightpath_json, read_lines, write
from pytest import approx
from test_simulate import erlang_b, simulate


def one_link(servers):
    """Each request takes a slot and its guard, on one fibre."""
    write("link.csv", "a,b,km\nA,B,10\n")
    write("pair.csv", "source,destination,gbps\nA,B,1\n")
    system = f"--network link.csv --matrix pair.csv --profile rsacs --slots {2 * servers}"
    return f"{system} --unidirectional --rates 10 --algorithm sp"


def erlang_load(servers, blocking):
    low, high = 0, 10 * servers
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if erlang_b(servers, middle) < blocking else (low, middle)
    return low


@pytest.mark.skipif(SANITIZED, reason="it needs many requests")
@pytest.mark.parametrize(
    "servers, blocking, size",
    [
        (10, 0.05, "--requests 10000"),
        (10, 1e-4, "--requests 10000 --runs 3"),
        (100, 1e-4, "--requests 100000"),
    ],
)
def test_intervals_cover_erlang_b(servers, blocking, size):
    """Of 100 intervals that each cover 95 %, fewer than 88 do so in one case of 700."""
    options = f"{one_link(servers)} --load {erlang_load(servers, blocking)} {size}"
    results = [simulate(options, "--seed", seed)[0] for seed in range(100)]
    covered = sum(each["blocking_low"] <= blocking <= each["blocking_high"] for each in results)
    assert covered >= 88
    if results[0]["blocked"] > 100:  # then it is no wider than it must be
        assert covered < 100


def test_no_blocking_has_an_upper_bound():
    options = f"{one_link(10)} --load 0.1 --requests 10000"
    (result,) = simulate(options)
    assert (result["blocked"], result["blocking_low"]) == (0, 0)
    assert 3e-4 < result["blocking_high"] == result["blocking_ci"] < 2e-3
    assert "0.000 (0.000 to 0.1" in lightpath("simulate", *options.split()).stdout


def test_runs_are_added_until_the_interval_is_narrow():
    options = f"{one_link(10)} --load 4,8 --requests 5000 --precision 0.05"
    rare, common = simulate(options)
    for each in rare, common:
        assert each["blocking_ci"] <= 0.05 * each["blocking"]
        assert each["blocking"] == approx(erlang_b(10, each["load"]), rel=0.1)
        assert each["requests"] == 5000 * each["runs_made"]
    assert rare["runs_made"] > 3 * common["runs_made"]
    assert simulate(options, "--jobs", 1)[0]["blocked"] == rare["blocked"]

    never = f"{one_link(10)} --load 0.1 --requests 10 --warmup 0 --precision 0.05"
    assert "not reached that precision in 2000 runs" in lightpath("simulate", *never.split()).stderr


@pytest.mark.skipif(SANITIZED, reason="it needs many requests")
def test_found_loads_cover_that_of_erlang_b():
    options, truth = f"{one_link(20)} --find-load 0.01 --requests 20000", erlang_load(20, 0.01)
    results = [simulate(options, "--seed", seed)[0] for seed in range(30)]
    assert sum(each["load_low"] <= truth <= each["load_high"] for each in results) >= 25
    assert all(each["load_ci"] < truth / 10 for each in results)


def test_each_algorithm_gets_its_own_load():
    options = "--network nsfnet --profile deeprmsa --algorithm sp --algorithm ksp --requests 10000"
    shortest, several = simulate(options, "--find-load", 0.02)
    assert shortest["load_high"] < several["load_low"]
    assert [shortest["blocking"], several["blocking"]] == approx([0.02, 0.02], rel=0.15)


def test_the_default_loads_cover_where_every_algorithm_blocks():
    options = "--network nsfnet --profile deeprmsa --algorithm sp --algorithm ksp --requests 5000"
    results = simulate(options)
    assert len(results) == 10
    assert results[0]["blocking"] < 0.005 and results[-1]["blocking"] > 0.03


FAR = "--network far.csv --slots 40 --algorithm sp --requests 3000"


def test_blocking_from_reach_is_told_from_congestion():
    write("far.csv", "a,b,km\nA,B,10\nB,C,90000\n")
    done = lightpath("simulate", *FAR.split(), "--load", "1,500", "--report", "r.html")
    assert "4 of 6 node pairs can never be served" in done.stderr and "A to C" in done.stderr
    light, heavy = done.stdout.splitlines()[-2:]
    assert light.endswith(" qot") and re.search(r"no_spectrum \d+ %, qot \d+ %$", heavy)
    assert all(each in Path("r.html").read_text() for each in ["sp, qot", "never be served"])
    found = lightpath_json("simulate", *FAR.split(), "--load", 1)["unservable"]
    assert (found["pairs"], found["at_any_rate"], found["example"]["reason"]) == (6, 4, "qot")
    results = simulate(FAR)
    assert results[-1]["blocking_by_reason"]["no_spectrum"] > 0.005


@pytest.mark.parametrize(
    "options, status, message",
    [
        ("--find-load 0.01", 1, "even at 0.001"),
        ("--find-load 0.01 --load 1", 2, "either --load or --find-load"),
        ("--find-load 0.01 --holding infinite", 2, "leaves again"),
        ("--find-load 1", 2, "--find-load"),
        ("--precision 0.1 --runs 1", 2, "--runs"),
        ("--report r.html --figure blocking", 2, ".pdf"),
        ("--report r.pdf --figure colour", 2, "mean_hops"),
    ],
)
def test_mistakes(options, status, message):
    write("far.csv", "a,b,km\nA,B,10\nB,C,90000\n")
    assert message in lightpath("simulate", *FAR.split(), *options.split(), status=status).stderr


def test_a_figure_has_the_format_of_its_name_and_the_width_of_a_column():
    options = f"{one_link(10)} --algorithm ksp --load 5,6,7 --requests 3000"
    for name in ["f.svg", "f.pdf", "f.PNG"]:
        simulate(options, "--report", name)
    drawing = ElementTree.parse("f.svg").getroot()
    assert float(drawing.get("width")) / 96 * 25.4 == approx(88, abs=0.2)
    assert {"sp", "ksp", "Request blocking (%)"} <= {each.strip() for each in drawing.itertext()}
    assert Path("f.pdf").read_bytes().startswith(b"%PDF")
    assert struct.unpack(">4x12xI", Path("f.PNG").read_bytes()[:20])[0] / 600 * 25.4 == approx(
        88, abs=0.2
    )


# The gaps are 0 to 5, 10 to 13, 20 to 22 and 30 to 39.
@pytest.mark.parametrize(
    "fit, slots, first_slot",
    [
        ("first", 3, 0),
        ("last", 3, 37),
        ("exact", 3, 20),
        ("exact", 2, 0),
        ("best", 2, 20),
        ("best", 5, 0),
        ("first-last,split=10", 2, 0),
        ("first-last,split=9", 2, 38),
    ],
)
def test_fits(start, fit, slots, first_slot):
    start("--network", write("link.csv", "a,b,km\nA,B,10\n"), "--profile", "rsacs", "--slots", 40)
    client = Client()
    for first, count in [(6, 4), (14, 6), (23, 7)]:
        client.call(reserve={"link": "A--B", "first_slot": first, "slots": count})
    signal = {"slots": slots - 1}  # and one of guard
    reply = client.setup("A", "B", gbps=10, algorithm=f"ksp:fit={fit}", constraints=signal)
    assert reply.accepted.lightpath.channel.first_slot == first_slot


def test_random_fit_takes_each_place_equally_often():
    options = f"{one_link(3)} --cores 2 --load 0.001 --warmup 0 --requests 5000 --decisions d"
    simulate(options.replace(" sp ", " ksp:fit=random "))
    places = Counter((each["core"], each["first_slot"]) for each in read_lines("d"))
    assert places == approx({(core, slot): 500 for core in range(2) for slot in range(5)}, abs=80)
