"""The README's figures of speed, from the same run as the tables of the manual."""
import pages
from figures import Row, number

# Each is a phrase, the part of the benchmark that measures it, and how the name of its row begins.
HEADLINES = [
    ("the simulator with `ksp`", "simulator", "`ksp:k=5` against"),
    ("the simulator with `auto`", "simulator", "`auto`, nsfnet"),
    ("one environment for reinforcement learning", "package", "one `Env`"),
    ("the daemon, with each change on the disk", "daemon", "pipelined replay with `cala`"),
    ("a cluster, from losing its leader to the next setup", "cluster", "from killing"),
]


def update(parts: dict[str, list[Row]]) -> None:
    needed = {part for _, part, _ in HEADLINES}
    if not needed <= parts.keys():
        if needed & parts.keys():
            print(f"The README keeps its figures. To renew them, run {', '.join(sorted(needed))}.")
        return
    lines = []
    for phrase, part, start in HEADLINES:
        row = next(each for each in parts[part] if each.what.startswith(start))
        lines.append((phrase, f"{number(row.own)} {row.unit}"))
    table = pages.table(["speed of", "measured"], lines)
    pages.replace(pages.SOURCE / "README.md", "figures", table)
