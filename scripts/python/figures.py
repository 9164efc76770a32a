"""The rows of the benchmark: figures against their targets, and against another build."""
from dataclasses import dataclass
from statistics import median
from typing import Callable, Iterable

import pages
from rig import Rig

NOISE = 1.1  # between two runs of one build


@dataclass
class Row:
    what: str
    measured: str
    figure: str  # against its target
    verdict: str
    own: float  # what was measured of this build alone, without its baseline
    unit: str


def number(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.12g}"


def verdict(holds: bool) -> str:
    return "holds" if holds else "**missed**"


def judge(what: str, measured: str, value: float, target: str, unit: str = "") -> Row:
    """`target` is like "≥ 0.6"."""
    sign, text = target.split()
    limit = float(text.replace(",", ""))
    holds = value >= limit if sign == "≥" else value <= limit
    figure = f"{number(value)} {unit}".strip() + f" ({target})"
    return Row(what, measured, figure, verdict(holds), value, unit)


def relative(what: str, measured: str, ours: float, baseline: float, unit: str, target: str) -> Row:
    row = judge(what, measured, ours / baseline, target)
    row.own, row.unit = ours, unit
    return row


def ratio(what: str, ours: float, baseline: float, unit: str, target: str) -> Row:
    measured = f"{number(ours)} against {number(baseline)} {unit}"
    return relative(what, measured, ours, baseline, unit, target)


def plain(what: str, value: float, unit: str) -> Row:
    """A figure that has no target."""
    return Row(what, f"{number(value)} {unit}", "", "", value, unit)


def side_by_side(rig: Rig, *measures: Callable[[], float]) -> list[float]:
    """The median of each, taking them in turn so that all meet the same disturbances."""
    rounds = [[measure() for measure in measures] for _ in range(rig.repeats)]
    return [median(values) for values in zip(*rounds)]


def table(rows: Iterable[Row]) -> str:
    header = ["what", "measured", "figure (target)", "verdict"]
    return pages.table(header, [(row.what, row.measured, row.figure, row.verdict) for row in rows])


def compare(ours: Iterable[list[Row]], theirs: Iterable[list[Row]]) -> str:
    """Each holds the rows of one build, for each round. A cost is a time or a size."""
    lines = []
    for new, old in zip(zip(*ours), zip(*theirs)):
        what, unit = new[0].what, new[0].unit
        power = -1 if unit.endswith("/s") else 1
        cost = median((a.own / b.own) ** power for a, b in zip(new, old))
        values = [number(median(row.own for row in rows)) for rows in (new, old)]
        measured = f"{' against '.join(values)} {unit}"
        lines.append((what, measured, f"{cost:.2f}", verdict(cost <= NOISE)))
    return pages.table(["what", "this build against the other", "cost", "verdict"], lines)
