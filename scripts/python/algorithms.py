"""The slowest algorithms and the default one, beside those of release 0.1.0."""
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Iterator

from figures import Row, ratio, side_by_side
from rig import Rig

GERMANY = "--profile cala --load 6500"
NSFNET = "--network nsfnet --profile deeprmsa --load 250"
CASES = [  # what, options, warm-up, requests, target
    ("`a3g`, germany from empty", f"{GERMANY} --algorithm a3g", 0, 150, "≥ 4"),
    ("`mscl`, germany from empty", f"{GERMANY} --algorithm mscl", 0, 2000, "≥ 4"),
    ("`auto`, germany at 6,500 E", GERMANY, 30_000, 150_000, "≥ 2"),
    ("`auto`, nsfnet at 250 E", NSFNET, 3000, 500_000, "≥ 2"),
]


def algorithms(rig: Rig) -> Iterator[Row]:
    released = replace(rig, other_build=Path("released").resolve())
    for what, words, warmup, requests, target in CASES:
        words += f" --warmup {rig.size(warmup) if warmup else 0} --requests {rig.size(requests)}"
        results: dict[int, dict[str, float]] = {}

        def rate(side: int) -> float:
            results[side] = (rig, released)[side].simulate(words)
            return results[side]["requests_per_second"]

        ours, theirs = side_by_side(rig, partial(rate, 0), partial(rate, 1))
        row = ratio(what, ours, theirs, "requests/s", target)
        if warmup:
            blocked = [
                f"{100 * each['blocking']:.2f} ± {100 * each['blocking_ci']:.2f}"
                for each in results.values()
            ]
            row.measured += f"; {' against '.join(blocked)} % blocked"
        else:
            tails = [f"{each['latency_p99_us'] / 1000:.3g}" for each in results.values()]
            row.measured += f"; 99th percentile {' against '.join(tails)} ms"
        yield row
