"""Each decision of each algorithm, against implementations that share no code with ours."""
import csv

import pytest
import reference
from harness import lightpath, read_lines, shared, write

RECORDED = ["sp", "ksp", "ksp:k=5,order=hops", "cala", "cala:k=4"]
MODELLED = ["sp", "sp:order=hops", "ksp", "ksp:k=9,order=hops", "cala", "cala:k=5,cache=off"]


@pytest.fixture
def decide(start):
    def through_the_daemon(system, algorithm, trace):
        start(*system)
        lightpath("replay", trace, "--algorithm", algorithm, "--decisions", "decisions.jsonl")
        return read_lines("decisions.jsonl")

    return through_the_daemon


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
