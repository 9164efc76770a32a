"""The part of the benchmark that exports, imports and reconfigures a large state."""
import time
from pathlib import Path
from statistics import median
from typing import Iterator

from figures import Row, judge, number, relative
from rig import LARGE, Rig, write_mesh


def timed(rig: Rig, words: str) -> float:
    start = time.perf_counter()
    rig.text("lightpath", words)
    return time.perf_counter() - start


def shorten_links(mesh: str) -> str:
    header, *rows = [line.split(",") for line in Path(mesh).read_text().splitlines()]
    shorter = [[a, b, str(int(km) - 1), name] for a, b, km, name in rows]
    Path("shorter.csv").write_text("".join(",".join(row) + "\n" for row in [header, *shorter]))
    return "shorter.csv"


def measure(rig: Rig, mesh: str, count: int) -> list[float]:
    """The median seconds of an export, an import into a new daemon, and a reconfiguration."""
    shorter = shorten_links(mesh)
    with rig.daemon(f"--network {mesh} {LARGE}"):
        rig.fill(mesh, count)
        exports = [timed(rig, "export all.json") for _ in range(min(rig.repeats, 3))]
    imports, changes = [], []
    for _ in exports:
        with rig.daemon():
            imports.append(timed(rig, "import all.json"))
            changes.append(timed(rig, f"reconfigure --network {shorter}"))
            if rig.ask("lightpath", "status")["lightpaths"] != count:
                raise SystemExit("lightpaths were lost")
    return [median(times) for times in (exports, imports, changes)]


def whole_state(rig: Rig) -> Iterator[Row]:
    mesh = write_mesh(1000)
    small, large = [measure(rig, mesh, rig.size(count)) for count in (10_000, 100_000)]
    for name, tenth, whole in zip(["export", "import", "reconfigure"], small, large):
        yield judge(f"`{name}`", "", whole, "≤ 5", "s")
        measured = f"{number(tenth)} to {number(whole)} s"
        yield relative("against a tenth of the lightpaths", measured, whole, tenth, "s", "≤ 11")
