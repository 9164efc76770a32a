"""The functions of the package lightpath, against the commands that they stand for."""
import doctest
import json
import locale
import os
import signal
import threading
import warnings
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import lightpath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from harness import DATA, SANITIZED, SOURCE, lightpath_json, run, write

NSFNET = {"network": "nsfnet", "profile": "deeprmsa", "requests": 3000}
ALGORITHMS = SOURCE / "examples/algorithms"


def without_timing(results):
    return [{key: value for key, value in each.items() if key != "timing"} for each in results]


def triangle(kind=nx.Graph):
    graph = kind()
    graph.add_edge("A", (1, "b"), km=np.float64(100))
    graph.add_edge((1, "b"), 3, km=np.int64(200))
    graph.add_edge(3, "A", km=250)
    return graph


def test_simulate_returns_the_results_of_the_command():
    ours = lightpath.simulate(
        algorithm=["ksp:k=5", "sp"],
        load=np.array([200.0, 300.0]),
        rates=range(50, 101, 50),
        **NSFNET,
    )
    words = "--network nsfnet --profile deeprmsa --requests 3000 --load 200,300 --rates 50,100"
    theirs = lightpath_json("simulate", *words.split(), "--algorithm=ksp:k=5", "--algorithm=sp")
    assert without_timing(ours) == without_timing(theirs["results"])
    table = pd.DataFrame(ours).pivot(index="load", columns="algorithm", values="blocking")
    assert (table["ksp:k=5"] < table["sp"]).all()


def test_a_graph_is_the_network_that_a_file_would_be():
    file = write("net.csv", "a,b,km\nA,\"(1, 'b')\",100\nA,3,250\n\"(1, 'b')\",3,200\n")
    common = {"load": 400, "slots": 40, "requests": 2000, "algorithm": "ksp"}
    ours, theirs = (lightpath.simulate(network=each, **common) for each in [triangle(), file])
    assert without_timing(ours) == without_timing(theirs) and ours[0]["blocked"]


def test_a_graph_keeps_its_parallel_links_and_directions():
    graph = triangle(nx.MultiDiGraph)
    graph.add_edge(3, "A", km=10)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lightpath.Notice)
        assert lightpath.qot_route([3, "A"], network=graph)["km"] == 10
        with pytest.raises(lightpath.InvalidError, match="no link leads from A to 3"):
            lightpath.qot_route(["A", 3], network=graph)


@pytest.mark.parametrize(
    "demands",
    [
        [("A", 3, 100), (3, (1, "b"), 400)],
        {("A", 3): 100, (3, (1, "b")): 400},
        pd.DataFrame({"source": ["A", 3], "destination": [3, "(1, 'b')"], "gbps": [100, 400]}),
    ],
)
def test_plan_takes_demands_as_data(demands):
    plan = lightpath.plan(network=triangle(), demands=demands, method="spsr")
    rows = pd.DataFrame(plan["lightpaths"])
    assert rows[["source", "gbps", "km"]].values.tolist() == [["A", 100, 250], ["3", 400, 200]]


@pytest.mark.filterwarnings("ignore::lightpath.Notice")
def test_an_array_is_a_matrix_and_a_frame_without_names_has_rows():
    ring = nx.Graph((a, (a + 1) % 3, {"km": 50}) for a in range(3))

    def planned(demands):
        lightpaths = lightpath.plan(network=ring, demands=demands, method="spsr")["lightpaths"]
        return [(each["source"], each["destination"], each["gbps"]) for each in lightpaths]

    wanted = [("0", "2", 1), ("1", "0", 2)]
    matrix = np.array([[0, 0, 1], [2, 0, 0], [0, 0, 0]])
    assert planned(matrix) == planned(pd.DataFrame(matrix)) == wanted
    assert planned(pd.DataFrame([(0, 2, 1), (1, 0, 2)])) == wanted


def test_plan_lists_what_it_cannot_serve():
    plan = lightpath.plan(network=triangle(), demands=[("A", 3, 900000)], method="spsr")
    assert [each["demand"] for each in plan["unserved"]] == [1]


def test_quality_of_transmission_is_that_of_the_commands():
    line = {"spans": 10, "span_km": 80, "loss_db_km": 0.2, "dispersion_ps_nm_km": 16.7}
    line |= {"gamma_per_w_km": 1.27, "nf_db": 5, "channels": [[193.4, 32, 0]]}
    theirs = lightpath_json("qot", "line", write("line.json", json.dumps(line)))["channels"]
    assert lightpath.qot_line(line) == lightpath.qot_line(Path("line.json")) == theirs
    equipment = DATA / "equipment.json"
    ours = lightpath.qot_route(["Hamburg", "Berlin"], equipment=equipment, transceiver="coherent")
    words = ["Hamburg,Berlin", "--equipment", equipment, "--transceiver", "coherent"]
    assert ours == lightpath_json("qot", "route", *words)


def test_a_notice_is_a_warning_of_the_caller(capfd):
    graph = triangle()
    graph.add_edge("A", "A", km=5)
    with pytest.warns(lightpath.Notice, match="itself") as caught:
        lightpath.simulate(network=graph, load=1, requests=10)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_a_report_that_fails_does_not_cost_the_results():
    write("f.svg", "earlier")
    with pytest.warns(lightpath.Notice, match="no report was written"):
        assert lightpath.simulate(load=1, report="f.svg", **NSFNET)[0]["requests"] == 3000
    assert Path("f.svg").read_text() == "earlier"


SWEEPS = [
    {"load": [200, 300], "runs": 3, "mtbf": 5, "mttr": 0.5, "priorities": [0, 2]},
    {"load": 300, "precision": 0.1},
    {"find_load": 0.1},
]


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_same_results(kind, sweep):
    options = NSFNET | sweep | {"algorithm": ["ksp:fit=random", "sp"], "requests": 1000}
    with kind(2) as executor:
        spread = lightpath.simulate(executor=executor, **options)
    assert without_timing(spread) == without_timing(lightpath.simulate(**options))


@pytest.mark.skipif(SANITIZED, reason="it adds no C to the test above")
def test_a_cluster_of_dask_gives_the_same_results():
    from distributed import Client, LocalCluster

    options = {"network": triangle(), "slots": 40, "load": [30, 40], "runs": 2, "requests": 2000}
    options |= {"algorithm": ["cala", "most-used"], "plugin_dir": os.path.relpath(ALGORITHMS)}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        client.run(os.chdir, "/")
        spread = lightpath.simulate(executor=client.get_executor(), **options)
    assert without_timing(spread) == without_timing(lightpath.simulate(**options))


class Meddler:
    """An executor that does something else with each task."""

    def __init__(self, meddle):
        self.meddle = meddle

    def submit(self, function, *arguments):
        future = Future()
        try:
            future.set_result(self.meddle(lambda: function(*arguments)))
        except Exception as exception:
            future.set_exception(exception)
        return future


@pytest.mark.parametrize(
    "meddle, kind, message",
    [
        (lambda run: run()[:-3], lightpath.InvalidError, "other than a report"),
        (lambda run: 1 / 0, ZeroDivisionError, "division"),
        (lambda run: 7, TypeError, "report"),
        (lambda run: write("n.csv", "a,b,km\nA,B,6") and run(), ValueError, "another network"),
    ],
)
def test_a_faulty_worker_is_an_error(meddle, kind, message):
    network = write("n.csv", "a,b,km\nA,B,5")
    with pytest.raises(kind, match=message):
        lightpath.simulate(network=network, load=1, requests=10, executor=Meddler(meddle))


def test_threads_may_simulate_at_once():
    def count_blocked(_):
        options = {"algorithm": "first-fit", "plugin_dir": ALGORITHMS, "load": 300}
        return lightpath.simulate(**NSFNET, **options)[0]["blocked"]

    with ThreadPoolExecutor(4) as executor:
        found = set(executor.map(count_blocked, range(8)))
    assert found == {lightpath.simulate(algorithm="ksp", load=300, **NSFNET)[0]["blocked"]}


def test_ctrl_c_ends_a_long_simulation():
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        lightpath.simulate(**NSFNET | {"load": 250, "requests": 10**12})


def test_a_locale_with_a_decimal_comma_changes_nothing(monkeypatch, folder):
    numeric = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    run("localedef", "--force", "--quiet", "-i", write("comma.txt", numeric), "./comma", status=1)
    monkeypatch.setenv("LOCPATH", str(folder))
    usual = lightpath.simulate(load=250.5, **NSFNET)
    locale.setlocale(locale.LC_NUMERIC, "comma")
    try:
        assert without_timing(lightpath.simulate(load=250.5, **NSFNET)) == without_timing(usual)
    finally:
        locale.setlocale(locale.LC_NUMERIC, "C")


@pytest.mark.parametrize(
    "options, kind, message",
    [
        ({"lod": 5}, ValueError, 'unknown option lod; did you mean "load"'),
        ({"find_load": 2}, ValueError, "^find_load must be"),
        ({"load": float("nan")}, ValueError, "load"),
        ({"load": []}, ValueError, "load is empty"),
        ({"load": object()}, TypeError, "not object"),
        ({"network": "a\0b"}, ValueError, "NUL"),
        ({"network": nx.Graph()}, ValueError, "^graph.json"),
        ({"network": nx.path_graph(3)}, ValueError, "default_km"),
        ({"protect": "no"}, TypeError, "True or False"),
        ({"algorithm": "kps"}, ValueError, "there are a3g"),
        ({"help": 1}, ValueError, "unknown option help"),
        ({"executor": 5}, TypeError, "concurrent.futures"),
        ({"matrix": [("Ulm", "Essen")]}, ValueError, "a row of matrix"),
    ],
)
def test_wrong_arguments_are_named(options, kind, message):
    with pytest.raises(kind, match=message):
        lightpath.simulate(**options)


def test_no_value_of_any_option_does_more_than_raise():
    names = "network profile slots cores qot transceiver default_km seed algorithm load"
    names += " warmup runs jobs confidence rates holding matrix mtbf max_moves figure"
    values = [-1, 2**70, float("inf"), "", "\udcff", "x" * 5000, {}, [[]], b"\xff", 1j, "--"]
    for name in names.split():
        for value in values:
            with pytest.raises((lightpath.Error, TypeError)):
                lightpath.simulate(**{"load": 1, "requests": 1, name: value})


@pytest.mark.parametrize("page", ["python.md", "learning.md"])
def test_the_manual_shows_what_python_does(page, start):
    (path,) = (SOURCE / "docs").rglob(page)
    Path("examples").symlink_to(SOURCE / "examples")
    start()
    text = path.read_text().replace("\n```", "\n\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried and not failed
