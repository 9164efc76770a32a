"""Static planning, against the paper, brute force and another solver."""
import csv
import itertools
import json
import math
import os
import random
import re
import shutil
import signal
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import (
    BUILD,
    TEST_PLUGINS,
    TIMEOUT,
    Client,
    check_spectrum,
    lightpath,
    lightpath_json,
    read_until,
    run,
    shared,
    start_lightpath,
    write,
    write_mesh,
)

METHODS = ["spsr", "blsa", "bsr", "psp-milp", "npsp-milp", "best"]
SIX_NODES = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 5), (4, 5), (4, 6), (5, 6)]
FORMATS = [(12.5, 4), (25, 2), (37.5, 1)]  # Gb/s in a slot, and hops


def system(links, formats=FORMATS, reach="reach-hops", km=100, **settings):
    rows = [
        {"name": f"M{i + 1}", "gbps-per-slot": rate, reach: most}
        for i, (rate, most) in enumerate(formats)
    ]
    profile = {
        "name": "test",
        "slots": 200,
        "cores": 1,
        "guard-slots": 1,
        "qot": "reach",
        "format": rows,
        **settings,
    }
    write("profile.json", json.dumps({"lightpath-profile:profile": profile}))
    write("net.csv", "a,b,km\n" + "".join(f"{a},{b},{km}\n" for a, b in links))
    return ["--network", "net.csv", "--profile", "profile.json"]


def demands(rows):
    return [
        "--demands",
        write(
            "d.csv",
            "source,destination,gbps\n" + "".join(f"{a},{b},{rate}\n" for a, b, rate in rows),
        ),
    ]


def plan(*arguments, **options):
    """Runs the command, and checks the plan without the engine's help."""
    result = lightpath_json("plan", *arguments, **options)
    taken = set()
    for each in result["lightpaths"]:
        route = each["route"]
        assert (route[0], route[-1]) == (each["source"], each["destination"])
        fibres = [
            *zip(each["links"], route),
            *zip(each["links"], route[1:] if each["bidirectional"] else []),
        ]
        slots = range(each["first_slot"], each["first_slot"] + each["slots"] + each["guard_slots"])
        cells = set(itertools.product(fibres, [each["core"]], slots))
        assert not cells & taken
        taken |= cells
    assert result["highest_slot"] == max(
        [each["first_slot"] + each["slots"] for each in result["lightpaths"]], default=0
    )
    return result


def test_the_ring_example_of_the_paper():
    ring = system([(1, 2), (2, 3), (3, 4), (4, 1)], [(37.5, 1000), (50, 500)], "reach-km", km=500)
    write("v.csv", ",1,2,3,4\n1,0,50,50,25\n2,70,0,65,30\n3,60,120,0,45\n4,100,35,150,0\n")
    made = plan(*ring, "--demands", "v.csv", "--method", "spsr:order=given")["lightpaths"]
    places = [
        ("".join(each["route"]), each["modulation"], each["first_slot"], each["slots"])
        for each in made
    ]
    assert places[:2] == [("12", "M2", 0, 1), ("123", "M1", 2, 2)] and len(places) == 12
    assert plan(*ring, "--demands", "v.csv")["optimal"]


@pytest.mark.parametrize("method", ["psp-milp:k=2", "npsp-milp", "best"])
@pytest.mark.parametrize("formats, optimum", [(1, 44), (2, 24), (3, 23)])
def test_the_six_node_optima(method, formats, optimum):
    result = plan(
        *system(SIX_NODES, FORMATS[:formats]),
        "--all-pairs",
        100,
        "--method",
        method,
        "--time-limit",
        100,
    )
    assert (result["highest_slot"], result["lower_bound"], result["optimal"]) == (
        optimum,
        optimum,
        True,
    )
    assert result["only_for_its_paths"] == method.startswith("psp")


def routes(links, path, end, most_hops=FORMATS[0][1]):
    if path[-1] == end:
        yield path
    elif len(path) <= most_hops:
        for a, b in [*links, *[pair[::-1] for pair in links]]:
            if a == path[-1] and b not in path:
                yield from routes(links, [*path, b], end, most_hops)


def least_height(choices, cores, taken=frozenset()):
    """The least height at which every demand can be given a core, slots, and one of its choices of
    fibres and width."""

    def fits(remaining, height, used):
        if not remaining:
            return True
        for fibres, width in remaining[0]:
            for core, first in itertools.product(range(cores), range(height - width + 1)):
                cells = set(itertools.product(fibres, [core], range(first, first + width)))
                if not cells & used and fits(remaining[1:], height, used | cells):
                    return True
        return False

    return next(height for height in itertools.count(2) if fits(choices, height, taken)) - 1


def brute_force(links, rows, cores, both_ways, taken=frozenset()):
    """The least height over all routes, where reach is counted in hops."""

    def choices(source, destination, gbps):
        for route in routes(links, [source], destination):
            width = 1 + min(
                math.ceil(gbps / rate) for rate, most in FORMATS if len(route) - 1 <= most
            )
            yield [*zip(route, route[1:]), *zip(route[1:], route if both_ways else [])], width

    return least_height([list(choices(*row)) for row in rows], cores, taken)


def draw_case(seed):
    chance = random.Random(seed)
    links = [(node, chance.randrange(node)) for node in range(1, 5)] + [(0, 4)][: seed % 4]
    rows = [(*chance.sample(range(5), 2), chance.choice([20, 30, 50])) for _ in range(5)]
    return sorted({tuple(sorted(link)) for link in links}), rows


@pytest.mark.parametrize("seed", range(9))
def test_exact_methods_agree_with_brute_force_and_the_rest_stay_between_their_bounds(seed):
    links, rows = draw_case(seed)
    cores, both_ways = 1 + seed % 3 // 2, seed % 2
    optimum = brute_force(links, rows, cores, both_ways)
    case = [
        *system(links, cores=cores),
        *demands(rows),
        *["--bidirectional"] * both_ways,
        "--time-limit",
        100,
    ]
    for method in ["psp-milp:k=9,start=cold", "npsp-milp:start=cold", "npsp-milp", "best"]:
        result = plan(*case, "--method", method)
        assert (result["highest_slot"], result["optimal"]) == (optimum, True), method
    for method in METHODS[:3]:
        result = plan(*case, "--method", method)
        assert 0 < result["lower_bound"] <= optimum <= result["highest_slot"]


@pytest.mark.parametrize("seed", range(3))
def test_around_lit_slots_too(start, seed):
    links, rows = draw_case(seed)
    start(*system(links))
    taken = set()
    for first, (a, b) in enumerate(links):
        lightpath("link", "reserve", a, b, "--first-slot", first, "--slots", 2)
        taken |= set(itertools.product([(a, b), (b, a)], [0], [first, first + 1]))
    optimum = brute_force(links, rows[:4], 1, False, taken)
    for method in ["npsp-milp:start=cold", "best"]:
        result = plan(*demands(rows[:4]), "--apply", "--method", method, "--time-limit", 100)
        assert (result["highest_slot"], result["optimal"]) == (optimum, True)
        lightpath("teardown", "--prefix", "plan-")


def least_load(links, rows, both_ways):
    """The fewest slots that the busiest fibre needs, over every choice of one route each."""
    loads = {frozenset()}
    for source, destination, gbps in rows:
        ways = []
        for route in routes(links, [source], destination):
            width = 1 + min(
                math.ceil(gbps / rate) for rate, most in FORMATS if len(route) - 1 <= most
            )
            fibres = [*zip(route, route[1:]), *zip(route[1:], route if both_ways else [])]
            ways.append(Counter(dict.fromkeys(fibres, width)))
        loads = {frozenset((Counter(dict(load)) + way).items()) for load in loads for way in ways}
    return min(max(dict(load).values()) for load in loads)


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_never_passes_what_whole_demands_need(seed):
    """`spsr` plans badly, so the search for a bound does not stop at its plan."""
    chance = random.Random(seed)
    links = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)][: 5 + seed % 2]
    pairs = [chance.sample(range(5), 2) for _ in range(2)]
    rows = [(*chance.choice(pairs), chance.choice([60, 100, 170, 240])) for _ in range(7)]
    both_ways = seed % 3 == 0
    case = [*system(links), *demands(rows), *["--bidirectional"] * both_ways]
    assert plan(*case, "--method", "spsr")["lower_bound"] < least_load(links, rows, both_ways)


def test_three_demands_do_not_share_two_routes_evenly():
    """Each needs 9 slots with its guard. Split, they would need 13.5 on each route."""
    case = [*system([(0, 1), (1, 2), (2, 3), (3, 0)]), *demands([(0, 2, 200)] * 3)]
    assert plan(*case, "--method", "spsr")["lower_bound"] == 2 * 9 - 1


def test_an_odd_ring_needs_more_than_its_load():
    """Five demands of two hops on a one-way ring: each fibre has two, but they need three."""
    case = system([], [(50, 4)])
    write(
        "net.csv",
        "a,b,km,one_way\n" + "".join(f"{node},{(node + 1) % 5},100,yes\n" for node in range(5)),
    )
    case += demands([(node, (node + 2) % 5, 50) for node in range(5)])
    assert plan(*case, "--method", "spsr")["lower_bound"] == 3
    for method in ["psp-milp", "npsp-milp", "best"]:
        assert plan(*case, "--method", method, "--time-limit", 100)["lower_bound"] == 5


@pytest.mark.parametrize("back", [{}, {"STEP_BACK": "1"}], ids=["for good", "and back"])
def test_a_step_of_the_wall_clock_proves_nothing(back):
    """It steps at each of the solver's first readings in turn."""
    links, rows = [(0, 1), (1, 2), (2, 3), (3, 0)], [(0, 2, 50), (0, 2, 50), (1, 3, 20)]
    optimum = brute_force(links, rows, 1, False)
    case = [*system(links), *demands(rows), "--time-limit", 100]
    assert plan(*case, "--method", "spsr")["highest_slot"] > optimum  # what the solver starts from
    environment = os.environ | back | {"LD_PRELOAD": str(BUILD / "tests/libstepping_clock.so")}
    environment["ASAN_OPTIONS"] = "exitcode=70:verify_asan_link_order=0"
    for reading in range(1, 40):
        environment["STEP_AT"] = str(reading)
        result = plan(*case, "--method", "psp-milp:k=9,start=cold", env=environment)
        assert result["lower_bound"] == optimum == result["highest_slot"], reading
    assert Path("stepped").exists()


def uneven_system(lengths, formats, **settings):
    """`lengths` has the km of each fibre, by its two nodes."""
    case = system([], formats, "reach-km", **settings)
    write("net.csv", "a,b,km\n" + "".join(f"{a},{b},{km}\n" for (a, b), km in lengths.items()))
    return case


def two_ways(*links):
    """The lengths of the fibres, from rows of two nodes, the km there and the km back."""
    return {
        ends: km for a, b, there, back in links for ends, km in [((a, b), there), ((b, a), back)]
    }


@pytest.mark.parametrize("method", METHODS)
def test_each_direction_of_a_route_has_its_own_length(method):
    lengths = two_ways(("A", "B", 520, 470), ("B", "C", 470, 520), ("A", "C", 1020, 1020))
    case = [*uneven_system(lengths, [(25, 1000)]), *demands([("A", "C", 100)])]
    result = plan(*case, "--bidirectional", "--method", method)
    assert [each["route"] for each in result["lightpaths"]] == [["A", "B", "C"]]


@pytest.mark.parametrize("method", METHODS)
def test_a_shortest_route_that_needs_more_than_the_band_is_passed_over(method):
    lengths = two_ways(("A", "B", 400, 400), ("B", "C", 400, 400), ("A", "C", 700, 1200))
    case = [*uneven_system(lengths, [(1, 5000), (25, 1000)], slots=20), *demands([("A", "C", 100)])]
    result = plan(*case, "--bidirectional", "--method", method)
    assert [each["route"] for each in result["lightpaths"]] == [["A", "B", "C"]]


def test_a_hopeless_link_does_not_hide_the_differences_between_the_others():
    rows = ["A,B,80,,", "B,C,80,,", "A,C,400,400,", "C,D,500,500,1"]
    write("net.csv", "\n".join(["a,b,km,span-km,loss-db-km", *rows]))
    result = plan("--network", "net.csv", "--qot", "gn", *demands([("A", "C", 100)]))
    assert [each["route"] for each in result["lightpaths"]] == [["A", "B", "C"]]


UNEVEN_FORMATS = [(12.5, 1000), (25, 700), (50, 450)]  # Gb/s in a slot, and km


def draw_uneven_lengths(seed):
    chance = random.Random(seed)
    ring = [(node, (node + 1) % 8) for node in range(8)]
    ends = {tuple(sorted(pair)) for pair in ring + [chance.sample(range(8), 2) for _ in range(5)]}
    return two_ways(
        *[(a, b, chance.randrange(20, 800), chance.randrange(20, 800)) for a, b in sorted(ends)]
    )


def two_way_choices(lengths, source, destination, gbps):
    """The fibres and the width of every route that is within reach in both directions."""
    for route in routes([pair for pair in lengths if pair[0] < pair[1]], [source], destination, 7):
        there, back = list(zip(route, route[1:])), list(zip(route[1:], route))
        km = max(sum(lengths[fibre] for fibre in way) for way in [there, back])
        widths = [1 + math.ceil(gbps / rate) for rate, most in UNEVEN_FORMATS if km <= most]
        if widths:
            yield there + back, min(widths)


@pytest.mark.parametrize("seed", range(12))
def test_with_uneven_directions_just_the_demands_without_a_route_are_refused(seed):
    lengths = draw_uneven_lengths(seed)
    rows = [(a, b, 50) for a, b in itertools.permutations(range(8), 2)]
    case = [*uneven_system(lengths, UNEVEN_FORMATS, slots=400), *demands(rows), "--bidirectional"]
    hopeless = [n for n, row in enumerate(rows, 1) if not any(two_way_choices(lengths, *row))]
    result = plan(*case, "--method", "spsr", status=3 if hopeless else 0)
    assert [(each["demand"], each["reason"]) for each in result["unserved"]] == [
        (number, "qot") for number in hopeless
    ]


@pytest.mark.parametrize("seed", range(6))
def test_with_uneven_directions_the_bounds_are_true(seed):
    lengths = draw_uneven_lengths(seed)
    rows = [(a, b, 50) for a, b in itertools.combinations(range(8), 2)]
    rows = [row for row in rows if any(two_way_choices(lengths, *row))]
    rows = random.Random(seed).sample(rows, 5)
    optimum = least_height([list(two_way_choices(lengths, *row)) for row in rows], 1)
    case = [*uneven_system(lengths, UNEVEN_FORMATS), *demands(rows), "--bidirectional"]
    for method in ["npsp-milp:start=cold", "best"]:
        result = plan(*case, "--method", method, "--time-limit", 100)
        assert (result["highest_slot"], result["optimal"]) == (optimum, True), method
    for method in METHODS[:3]:
        result = plan(*case, "--method", method)
        assert 0 < result["lower_bound"] <= optimum <= result["highest_slot"]


def test_a_search_for_a_route_that_gives_up_says_so():
    """Each step adds an even length to one direction or the other. Half of their sum is odd, so the
    two cannot be equal, as the reach demands; but only trying every route shows that."""
    chance = random.Random(1)
    extras = [4 * chance.randrange(1000, 5000) for _ in range(39)] + [2]
    links = []
    for step, extra in enumerate(extras):
        for way, there, back in [("x", 1 + extra / 1000, 1), ("y", 1, 1 + extra / 1000)]:
            links += [(step, f"{way}{step}", there, back), (f"{way}{step}", step + 1, 1, 1)]
    case = uneven_system(two_ways(*links), [(25, 80 + sum(extras) // 2 / 1000)])
    result = plan(*case, *demands([(0, 40, 25), (0, 1, 25)]), "--bidirectional", status=3)
    assert [each["reason"] for each in result["unserved"]] == ["search_limit"]
    assert result["highest_slot"] == result["lower_bound"] and not result["optimal"]


@pytest.mark.parametrize("method", ["psp-milp:k=9", "npsp-milp"])
@pytest.mark.parametrize("name, option", [("m.lp", "--lp"), ("m.mps", "--freemps")])
def test_another_solver_finds_the_same_optimum_in_the_written_model(method, name, option):
    links, rows = draw_case(1)
    plan(
        *system(links),
        *demands(rows),
        "--method",
        method + ("," if ":" in method else ":") + "start=cold",
        "--model",
        name,
    )
    run("glpsol", option, name, "-o", "solved.txt")
    solved = Path("solved.txt").read_text()
    assert (
        "INTEGER OPTIMAL" in solved
        and f"objective = {brute_force(links, rows, 1, False)} " in solved
    )


def test_the_bounds_lie_between_those_of_the_reference_data_and_its_plans():
    for row in csv.DictReader(shared("planning/targets.csv").open()):
        case = ["--network", shared(f"planning/{row['network']}.csv"), "--all-pairs", 100]
        if row["formats"] == "1":
            result = plan(*case, "--profile", "planning-1", "--time-limit", 100)
            assert result["highest_slot"] == int(row["best_known"])
        elif int(row["lower_bound"]) < 200:
            result = plan(*case, "--profile", "planning", "--method", "blsa")
        else:
            continue
        assert int(row["lower_bound"]) <= result["lower_bound"] <= int(row["best_known"])


@pytest.mark.parametrize("method", METHODS)
def test_what_cannot_be_served_is_named(method):
    chain = system([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (8, 9)], slots=6)
    rows = [(0, 8, 10), (0, 5, 10), (0, 1, 9000), (1, 0, 100), (1, 0, 100), (8, 9, 10)]
    result = plan(*chain, *demands(rows), "--method", method, status=3)
    assert [each["reason"] for each in result["unserved"]] == [
        "no_route",
        "qot",
        "no_spectrum",
        "no_spectrum",
    ]
    assert len(result["lightpaths"]) == 2 and not result["optimal"]
    assert (
        "0 to 5: NOT SERVED (qot)"
        in lightpath("plan", *chain, *demands(rows), "--method", method, status=3).stdout
    )


def test_the_gn_model_and_several_cores():
    result = plan("--network", "europe", "--all-pairs", 400, "--cores", 7, "--time-limit", 3)
    assert len(result["lightpaths"]) == result["lightpaths"][-1]["demand"]
    assert min(each["margin_db"] for each in result["lightpaths"]) >= 0
    assert {each["core"] for each in result["lightpaths"]} == set(range(7))


def test_a_planner_that_never_returns_still_gives_its_plan(folder):
    shutil.copy(TEST_PLUGINS / "sluggard.so", folder)
    case = [*system(SIX_NODES), "--plugin-dir", ".", "--method", "sluggard"]
    assert plan(*case, *demands([(1, 2, 100)]), "--time-limit", 1)["highest_slot"] == 8
    waiting = start_lightpath(
        "plan", *case, *demands([(1, 2, 100)]), "--time-limit", 9999, "--json"
    )
    read_until(waiting.stderr, "proposed")
    waiting.send_signal(signal.SIGINT)
    assert json.loads(waiting.communicate(timeout=TIMEOUT)[0])["highest_slot"] == 8
    assert (
        "sluggard is refused at demand 2"
        in lightpath("plan", *case, *demands([(1, 2, 100)] * 2), status=1).stderr
    )


@pytest.mark.parametrize("method", ["psp-milp", "npsp-milp"])
def test_a_model_that_is_too_large_is_refused(method):
    case = ["--network", write_mesh("mesh.csv", 6), "--all-pairs", 10, "--method", method]
    assert "use --method best" in lightpath("plan", *case, status=1).stderr


def test_the_report_draws_every_hop_and_keeps_names_as_text():
    result = plan(*system([("<b>", "a&b"), ("a&b", "c")]), "--all-pairs", 100, "--report", "r.html")
    page = Path("r.html").read_text()
    the_map, drawing = map(ElementTree.fromstring, re.findall("<svg.*?</svg>", page, re.S))
    assert [each.text for each in the_map.iter("text")] == ["<b>", "a&b", "c"]
    assert len(the_map.findall("path")) == 2
    assert page.count("<tr") == 1 + len(result["lightpaths"]) and "<b>" not in page
    assert len(drawing.findall("g/rect")) == sum(
        len(each["links"]) for each in result["lightpaths"]
    )
    assert "<b> → a&b" in [each.text for each in drawing.iter("text")]


def test_apply_goes_round_what_is_there_and_is_all_or_nothing(start):
    start()
    client = Client()
    client.setup(protect=True, bidirectional=True)
    lightpath("link", "down", "Essen", "Dortmund")
    lightpath("node", "remove", "Norden", "--drain")
    before = client.lightpaths()
    case = ["--apply", "--all-pairs", 100, "--method", "bsr"]
    result = plan(*case)
    assert result["applied"] and [each["id"] for each in result["lightpaths"]] == list(
        range(2, 2 + 16 * 15)
    )
    assert client.lightpaths()[:1] == before
    check_spectrum(client)

    client.setup(name="next-7")
    state = client.state()
    assert "refused demand 7" in lightpath("plan", *case, "--prefix", "next-", status=1).stderr
    assert (
        "not every demand"
        in lightpath("plan", "--apply", "--all-pairs", 9000, "--method", "spsr", status=3).stderr
    )
    assert client.state() == state


def test_apply_installs_nothing_if_its_slots_have_been_taken_meanwhile(start, folder):
    start(*system(SIX_NODES))
    shutil.copy(TEST_PLUGINS / "sluggard.so", folder)
    case = ["--plugin-dir", ".", "--method", "sluggard", "--time-limit", 3, "--apply"]
    waiting = start_lightpath("plan", *case, *demands([(5, 6, 10), (1, 2, 10)]))
    read_until(waiting.stderr, "proposed")
    waiting.send_signal(signal.SIGSTOP)
    lightpath("setup", 1, 2, 10, "--route", "1,2")
    waiting.send_signal(signal.SIGCONT)
    assert "plan again" in waiting.communicate(timeout=TIMEOUT)[1] and waiting.returncode == 3
    assert Client().status().lightpaths == 1


def test_the_methods_are_listed():
    names = {each["name"] for each in lightpath_json("algorithms", "--planners")}
    assert names == {"best", "blsa", "bsr", "npsp-milp", "psp-milp", "spsr"}
