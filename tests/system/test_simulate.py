"""The simulator, against closed forms and published figures."""
import csv
import json
import shlex
import sys
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

import pytest
from harness import BIN, SOURCE, lightpath, lightpath_json, read_lines, run, write, write_mesh
from pytest import approx

HEADER = "time,source,destination,gbps,holding\n"


def simulate(options, *more, **keywords):
    return lightpath_json("simulate", *options.split(), *more, **keywords)["results"]


def erlang_b(servers, load):
    blocking = 1
    for server in range(1, servers + 1):
        blocking = load * blocking / (server + load * blocking)
    return blocking


@pytest.mark.parametrize("ants", [2, 30])
def test_ants_go_astray_as_often_as_if_each_walked_alone(ants):
    """Each fibre attracts by 1 / km. All ways but S, M, N, D end in an impasse."""
    write("maze.csv", "a,b,km\nS,M,10\nS,W,10\nM,N,200\nM,X,100\nN,D,400\nN,Y,100\nN,Z,400\n")
    write("pair.csv", "source,destination,gbps\nS,D,1\n")
    arrives = 1 / 2 * 1 / 3 * 1 / 6
    links = 2 * 8  # two fibres leave S, and a block of two slots has eight places on each
    options = "--network maze.csv --matrix pair.csv --profile planning-1 --slots 9 --rates 10"
    options += f" --load 0.001 --requests 40000 --algorithm a3g:iterations=1,z={ants / links}"
    (result,) = simulate(options)
    assert result["blocking"] == approx((1 - arrives) ** ants, abs=0.008)


@pytest.mark.parametrize("load", [7, 12])
def test_one_link_is_erlang_b(load):
    write("link.csv", "a,b,km\nA,B,10\n")
    (result,) = simulate(
        f"--network link.csv --profile rsacs --slots 20 --rates 10 --load {load} --runs 10"
        " --requests 40000 --confidence 0.999"
    )
    blocking = erlang_b(10, load)
    for key, expected in [
        ("blocking", blocking),
        ("carried_load", load * (1 - blocking)),
        ("spectrum_utilisation", load * (1 - blocking) / 10),
        ("resource_utilisation", load * (1 - blocking) / 20),
    ]:
        assert abs(result[key] - expected) < result[f"{key}_ci"] < expected / 8


@pytest.mark.parametrize(
    "network, load, blocking", [("nsfnet", 250, 0.05), ("cost239", 600, 0.069)]
)
def test_the_deeprmsa_benchmark(network, load, blocking):
    options = f"--network {network} --profile deeprmsa --algorithm ksp:k=5 --load {load} --runs 4"
    assert simulate(options)[0]["blocking"] == approx(blocking, abs=0.003)


def test_every_metric_of_a_trace_worked_out_by_hand():
    write("net.csv", "a,b,km\nA,B,100\nB,C,100\n")
    rows = ["0,A,B,150,1", "0,A,C,300,inf", "2,A,B,900,1", "4,B,C,150,1"]
    write("trace.csv", HEADER + "\n".join(rows))
    (result,) = simulate(
        "--network net.csv --profile cala --cores 1 --slots 10 --trace trace.csv --algorithm sp"
    )
    expected = {
        "requests": 4,
        "blocking": 1 / 4,
        "bandwidth_blocking": 900 / 1500,
        "slots_used": (2 * 1 + 6 * 4) / 4,
        "spectrum_utilisation": 26 / 160,
        "resource_utilisation": (1 * 1 + 4 * 4) / 160,
        "carried_load": 5 / 4,
        "carried_gbps": (150 + 300 * 4) / 4,
        "mean_hops": 4 / 3,
        "final_slots_used": 8,
        "final_fragmentation": (1 - 5 / 7) / 4,
    }
    assert {key: result[key] for key in expected} == approx(expected)
    assert result["blocking_by_reason"]["no_spectrum"] == 0.25 and result["blocking_ci"] is None
    by_rate = [
        (each["most_gbps"], each["requests"], each["blocking"]) for each in result["by_rate"]
    ]
    assert by_rate == [(150, 2, 0), (300, 1, 0), (900, 1, 1)]


def untimed(results):
    return [{**each, "timing": None} for each in results]


def test_results_depend_on_the_seed_and_not_on_the_threads():
    options = "--profile deeprmsa --algorithm aco-r:ants=2 --algorithm lb --load 100:300:100"
    options += " --runs 3 --requests 500"
    one, many = untimed(simulate(options, "--jobs", 1)), untimed(simulate(options, "--jobs", 5))
    assert one == many != untimed(simulate(options, "--seed", 2))
    assert [(each["load"], each["warmup"]) for each in one[:2]] == [(100, 1000), (200, 2000)]
    offered = [[rate["requests"] for rate in each["by_rate"]] for each in one]
    assert offered[:3] == offered[3:] and sum(offered[0]) == 1500


def test_the_command_in_the_output_repeats_the_run():
    write("it's a net.csv", "a,b,km\nA,B,10\n")
    first = lightpath_json("simulate", "--network", "it's a net.csv", "--requests", 999)
    again = json.loads(lightpath(*shlex.split(first["command"])[1:]).stdout)
    assert untimed(first["results"]) == untimed(again["results"])
    assert [each["requests"] for each in first["results"]] == [999] * 5
    assert first["results"][0]["blocking"] < first["results"][-1]["blocking"] + 1e-9


def test_a_piped_trace_gives_what_its_generator_does():
    system = "--network nsfnet --profile deeprmsa"
    trace = lightpath("trace", *system.split(), "--load", 300, "--requests", 3000).stdout
    system += " --algorithm sp --algorithm cala --warmup 1000"
    played = simulate(system, "--trace", "-", input=trace)
    drawn = simulate(system, "--load", 300, "--requests", 2000)
    assert [each["blocked"] for each in played] == [each["blocked"] for each in drawn]
    assert played[0]["blocked"] > played[1]["blocked"] > 0


@pytest.mark.parametrize(
    "matrix",
    [
        "source,destination,weight\nUlm,Essen,1.5\nEssen,Berlin,4.5\nBerlin,Ulm,0\n",
        "Weights\n;Essen;Berlin;Ulm\nUlm;1,5;;-\nEssen;0;4,5\n",
    ],
)
def test_a_traffic_matrix(matrix):
    simulate("--load 5 --warmup 0 --requests 4000 --decisions d --matrix", write("m.csv", matrix))
    pairs = Counter((each["source"], each["destination"]) for each in read_lines("d"))
    assert pairs == approx({("Ulm", "Essen"): 1000, ("Essen", "Berlin"): 3000}, abs=100)


def test_infinite_holding_fills_the_network():
    write("link.csv", "a,b,km\nA,B,10\n")
    options = "--network link.csv --profile rsacs --rates 10 --holding infinite --requests 200"
    (result,) = simulate(options)
    assert (result["blocked"], result["final_slots_used"], result["warmup"]) == (40, 640, 0)


def test_csv_has_the_figures_of_json():
    options = "--profile deeprmsa --load 200,400 --requests 2000 --algorithm ksp:k=2,order=hops"
    rows = list(
        csv.DictReader(lightpath("simulate", "--csv", *options.split()).stdout.splitlines())
    )
    for row, result in zip(rows, simulate(options), strict=True):
        assert (row["algorithm"], row["seed"]) == ("ksp:k=2,order=hops", "1")
        assert float(row["blocking_ci"]) == result["blocking_ci"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.references, self.text = Counter(), [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.references += [value for key, value in attributes if key.endswith(("src", "href"))]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("loads", ["30", "1,20,40"])
def test_the_report_stands_alone_and_keeps_names_as_text(loads):
    network = write("<script>`x`'.csv", "a,b,km\nA,B,10\n")
    options = "--profile deeprmsa --algorithm sp --algorithm lb --requests 2000 --slots 50"
    simulate(options, "--load", loads, "--network", network, "--report", "r.html")
    page = Page("r.html")
    assert (page.tags["svg"], page.tags["script"]) == (6, 0)
    assert all(each.startswith("#") for each in page.references)
    assert "<script>`x`'" in page.text and "Request blocking" in page.text


@pytest.mark.parametrize(
    "options, status, message",
    [
        ("--algorithm nope", 1, "a3g, aco-r, "),
        ("--algorithm lb:beta=1", 1, "it has alpha, period"),
        ("--load 5,x", 2, "--load"),
        ("--load 9:1:1", 2, "FIRST:LAST:STEP"),
        ("--load 1:1000:1", 2, "limit of 200"),
        ("--runs 100000", 2, "limit of 100000"),
        ("--load 1,2 --decisions d", 2, "one --load"),
        ("--trace t.csv --load 1", 2, "its own traffic"),
        ("--trace t.csv --decisions t.csv", 2, "also the input"),
        ("--trace t.csv --warmup 1", 1, "no requests after the warm-up"),
        ("--matrix t.csv --report no/r.html", 1, "cannot write no/r.html"),
    ],
)
def test_mistakes(options, status, message):
    write("t.csv", HEADER + "0,Ulm,Essen,1,1\n")
    assert message in lightpath("simulate", *options.split(), status=status).stderr


def test_a_report_without_gnuplot_fails_before_the_run():
    done = lightpath(
        "simulate", "--report", "r.html", "--requests", 1e12, status=1, env={"PATH": "/"}
    )
    assert "gnuplot-nox" in done.stderr and not Path("r.html").exists()


@pytest.mark.parametrize("algorithm", "kdp lb rsacs1 rsacs2 rsacs3 a3g-exact".split())
def test_searches_end_by_themselves_on_a_large_mesh(algorithm):
    """The corner can be reached by no block of two slots, and its neighbour by one route only."""
    mesh = Path(write_mesh("mesh.csv", 23)).read_text().replace("km", "km,slots")
    write("mesh.csv", mesh + "528,corner,9,1\n0,leaf,9,\n0,twig,9,\n")
    write("trace.csv", HEADER + "0,0,corner,100,1\n0,leaf,twig,100,1\n0,0,528,100,1\n")
    simulate(
        "--network mesh.csv --profile cala --trace trace.csv --decisions d --algorithm", algorithm
    )
    assert [each.get("reason") for each in read_lines("d")] == ["no_spectrum", None, None]


@pytest.mark.parametrize("algorithm", ["a3g:z=100,iterations=1000", "aco-r:ants=1000000"])
def test_ants_stop_at_the_work_limit(algorithm):
    mesh = Path(write_mesh("mesh.csv", 23)).read_text()
    write("mesh.csv", mesh + "far,away,1\n")
    write("trace.csv", HEADER + "0,0,far,100,1\n")
    simulate(
        "--network mesh.csv --profile cala --trace trace.csv --decisions d --algorithm", algorithm
    )
    assert read_lines("d")[0]["reason"] == "no_route"


def test_network_show_on_a_ring_with_a_tail():
    network = write("n.csv", "a,b,km\nA,B,1\nB,C,1\nC,D,1\nD,A,1\nD,E,2.5\n")
    shown = lightpath_json("network", "show", network)
    assert (shown["nodes"], shown["fibres"], shown["fibre_km"]) == (5, 10, 13)
    assert shown["degree"] == {"least": 1, "mean": 2, "most": 3}
    betweenness = [link["betweenness"] for link in shown["link_list"]]
    assert betweenness == approx([0.25, 0.25, 0.35, 0.35, 0.4])


def test_the_reproduction_runs():
    script = SOURCE / "scripts/python/reproduce.py"
    output = run(sys.executable, script, "--bin", BIN, "--quick", "--out", "out").stdout
    assert output.count("| claim |") == 4 and len(list(Path("out").glob("*.html"))) == 11
