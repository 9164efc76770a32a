"""Each decision of each algorithm, against implementations that share no code with ours."""
import csv

import pytest
import reference
from harness import Client, lightpath, lightpath_json, read_lines, shared, write, write_mesh

RECORDED = "sp ksp ksp:k=5,order=hops kdp lb:period=50 cala cala:k=4".split()
RECORDED += "rsacs1 rsacs2 rsacs3 a3g-exact".split()
MODELLED = "sp sp:order=hops ksp ksp:k=9,order=hops kdp lb:alpha=0.3,period=7 cala".split()
MODELLED += "cala:k=5,cache=off rsacs1:k=3 rsacs2 rsacs3:k=4 a3g-exact".split()
MODELLED += ["mscl:k=2,order=km", "mscl:k=2,route=first"]


@pytest.fixture
def decide(start):
    """Decides in the simulator and through the daemon, which must agree."""

    def both_ways(system, algorithm, trace):
        start(*system)
        lightpath("replay", trace, "--algorithm", algorithm, "--decisions", "daemon.jsonl")
        options = ["--trace", trace, "--algorithm", algorithm, "--decisions", "simulated.jsonl"]
        lightpath("simulate", *system, *options)
        live = read_lines("daemon.jsonl")
        for decision, simulated in zip(live, read_lines("simulated.jsonl"), strict=True):
            only_live = ["id", "name", "created"]
            assert without(decision, only_live) == without(simulated, only_live)
        return live

    return both_ways


def without(decision, keys):
    return {key: value for key, value in decision.items() if key not in keys}


def check_same(decisions, expected):
    assert len(decisions) == len(expected)
    for decision, wanted in zip(decisions, expected):
        assert {key: decision.get(key) for key in wanted} == wanted, decision
    assert 0.02 < sum(not each["accepted"] for each in decisions) / len(decisions) < 0.6


@pytest.mark.parametrize("algorithm", RECORDED)
def test_recorded_cases(decide, algorithm):
    folder = shared("decisions")
    cases = csv.DictReader((folder / "cases.csv").read_text().splitlines())
    (case,) = [case for case in cases if case["algorithm"] == algorithm]
    system = ["--network", folder / "mesh.csv"]
    system += [f"--{key}={case[key]}" for key in ["profile", "slots", "cores"]]
    decisions = decide(system, algorithm, folder / case["trace"])
    check_same(decisions, read_lines(folder / case["expected"]))


def write_table(name, header, rows):
    return write(name, "\n".join([header] + [",".join(map(str, row)) for row in rows]))


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("algorithm", MODELLED)
def test_brute_force_on_unequal_and_parallel_links(decide, algorithm, seed):
    links, requests = reference.random_case(seed)
    network = write_table("network.csv", "link_name,a,b,km,slots,cores", links)
    trace = write_table("trace.csv", ",".join(reference.Request._fields), requests)
    decisions = decide(["--network", network, "--profile", "cala"], algorithm, trace)
    check_same(decisions, list(reference.Model(links).decide(algorithm, requests)))


@pytest.mark.parametrize("algorithm", ["a3g:z=0.1", "aco-r:ants=3"])
def test_chance_is_the_same_in_the_daemon_and_the_simulator(decide, algorithm):
    system = ["--network", "nsfnet", "--profile", "a3g", "--seed", 5]
    write("trace.csv", lightpath("trace", *system, "--load", 100, "--requests", 200).stdout)
    decisions = decide(system, algorithm, "trace.csv")
    options = ["--trace", "trace.csv", "--algorithm", algorithm, "--decisions", "other.jsonl"]
    lightpath("simulate", *system, *options, "--seed", 6)
    other = read_lines("other.jsonl")
    assert [each.get("links") for each in decisions] != [each.get("links") for each in other]


def test_auto_learns_the_same_in_the_daemon_and_the_simulator(decide):
    system = ["--network", "nsfnet", "--profile", "deeprmsa"]
    write("trace.csv", lightpath("trace", *system, "--load", 350, "--requests", 3000).stdout)
    assert not all(each["accepted"] for each in decide(system, "auto", "trace.csv"))


@pytest.mark.parametrize("protect", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "mscl", "a3g:z=0.05", "lb:period=2"])
def test_a_dry_run_foretells_the_decision_and_teaches_nothing(start, algorithm, protect):
    links, requests = reference.random_case(3)
    network = write_table("network.csv", "link_name,a,b,km,slots,cores", links)
    channels = []
    for dry in [False, True]:
        daemon = start(
            "--network", network, "--profile", "cala", "--algorithm", algorithm, db=f"{dry}.db"
        )
        client = Client()
        for request in requests[:60]:
            asked = [(requests[-1], True), (request, True)] * dry + [(request, False)]
            made = [
                client.setup(*each[1:4], dry_run=trial, protect=protect).accepted.lightpath
                for each, trial in asked
            ]
            found = [(each.channel, each.backup) for each in made[-2:]]
            assert found[0] == found[-1]
            channels.append(found[-1])
        daemon.stop()
    assert channels[:60] == channels[60:]


@pytest.mark.parametrize("network, load", [("nsfnet", 250), ("cost239", 600)])
def test_auto_blocks_less_than_anything_published(network, load):
    options = ["--network", network, "--profile", "deeprmsa", "--load", load]
    assert 0.005 < lightpath_json("simulate", *options)["results"][0]["blocking"] < 0.011


def test_auto_stays_within_its_work_on_a_large_full_grid():
    options = ["--network", write_mesh("grid.csv", 20), "--profile", "cala", "--slots", 40]
    options += ["--cores", 2, "--load", 2500, "--warmup", 2500, "--requests", 500]
    reasons = lightpath_json("simulate", *options)["results"][0]["blocking_by_reason"]
    assert reasons["no_spectrum"] > 0.05 and reasons["search_limit"] == 0
