"""The part of the benchmark in which links are down and lightpaths wait for them."""
from functools import partial
from typing import Iterator

from figures import Row, ratio, side_by_side
from rig import Rig

OUTAGE = ["node down Frankfurt", "link down Hannover Leipzig"]
FAILURES = "--mtbf 20 --mttr 0.5"


def replay_in_outage(rig: Rig, algorithm: str) -> Row:
    staying = f"--profile cala --load 1 --holding infinite --requests {rig.size(9000)}"
    passing = f"--profile cala --load 300 --seed 2 --requests {rig.size(50_000)}"
    fill, trace, waiting = rig.trace(staying, "fill.csv"), rig.trace(passing), {}

    def rate(faults: list[str]) -> float:
        with rig.daemon(f"--profile cala --algorithm {algorithm}"):
            rig.ask("lightpath", f"replay --keep {fill}")
            for fault in faults:
                waiting[algorithm] = rig.ask("lightpath", fault)["failed"]
            result = rig.ask("lightpath", f"replay {trace}")
        return float(result["operations"] / result["seconds"])

    degraded, usual = side_by_side(rig, partial(rate, OUTAGE), partial(rate, []))
    what = f"replay with `{algorithm}` while {waiting[algorithm]:,} lightpaths wait, against none"
    return ratio(what, degraded, usual, "operations/s", "≥ 0.25")


def simulation_with_failures(rig: Rig, algorithm: str) -> Row:
    words = f"simulate --profile cala --load 7000 --algorithm {algorithm}"
    words += " --requests 1000 --warmup 100" if rig.quick else ""
    failing, usual = side_by_side(
        rig, lambda: rig.cost(f"{words} {FAILURES}")[0], lambda: rig.cost(words)[0]
    )
    return ratio(
        f"simulation with `{algorithm}` and failures, against none", failing, usual, "s", "≤ 4"
    )


def degraded(rig: Rig) -> Iterator[Row]:
    for measure in [replay_in_outage, simulation_with_failures]:
        for algorithm in ["auto", "cala"]:
            yield measure(rig, algorithm)
