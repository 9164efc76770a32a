"""Runs every planning method on the networks of the static-planning paper, and on others.

The folder has a CSV file for each network, and targets.csv with the paper's figures.
"""
import argparse
import csv
import json
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Iterator

import pages

Plan = dict[str, Any]
PROFILES = {"4": "planning", "1": "planning-1"}
PAPER_MILP = {  # its Table 2: k = 2 and k = 1, each with four formats and with one
    "vianet": (39, 80, 44, 89),
    "bren": (54, 116, 54, 107),
    "abilene": (78, 143, 90, 152),
    "compuserve": (46, 98, 62, 125),
}


def plan(program: Path, method: str, *options: object) -> Plan:
    command = [str(program), "plan", "--json", f"--method={method}", *map(str, options)]
    result: Plan = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return result


def cell(result: Plan) -> str:
    star = "\\*" if result["optimal"] else ""
    return f"{result['highest_slot']}{star} ({result['seconds_to_best']:.2f} s)"


def paper_tables(program: Path, folder: Path) -> Iterator[tuple[str, str]]:
    rows, exact, proven, better = [], [], 0, 0
    for target in csv.DictReader((folder / "targets.csv").open()):
        name, formats = target["network"], target["formats"]
        case = [
            "--network",
            folder / f"{name}.csv",
            "--profile",
            PROFILES[formats],
            "--all-pairs",
            100,
        ]
        row = [name, formats]
        for method in ["spsr", "blsa", "bsr"]:
            row.append(f"{target[f'paper_{method}']} / {cell(plan(program, method, *case))}")
        best = plan(program, "best", *case)
        rows.append([*row, target["paper_best"], cell(best), best["lower_bound"]])
        proven += best["optimal"]
        better += best["highest_slot"] < int(target["paper_best"])
        if name in PAPER_MILP:
            theirs = PAPER_MILP[name][formats == "1" :: 2]
            ours = [
                cell(plan(program, method, *case))
                for method in ["psp-milp:k=2", "psp-milp:k=1", "npsp-milp"]
            ]
            exact.append(
                [name, formats, f"{theirs[1]} / {ours[1]}", f"{theirs[0]} / {ours[0]}", ours[2]]
            )
    header = ["network", "formats", "`spsr`", "`blsa`", "`bsr`", "paper's best", "`best`", "bound"]
    summary = f"`best` is below the paper's best in {better} of {len(rows)} cases"
    summary += f", and proven optimal in {proven}."
    yield "paper", f"{summary}\n\n{pages.table(header, rows)}"
    yield "milp", pages.table(
        ["network", "formats", "`psp-milp:k=1`", "`psp-milp:k=2`", "`npsp-milp`"], exact
    )


def other_table(program: Path, folder: Path) -> str:
    rows = []
    for name, profile, cores in [
        ("nsfnet", "planning", 1),
        ("usnet", "planning", 1),
        ("cost239", "planning", 1),
        ("europe", "planning", 1),
        ("nsfnet", "cala", 1),
        ("germany", "default", 2),
        ("europe", "default", 7),
    ]:
        case = ["--network", name, "--profile", profile, "--cores", cores]
        pairs = plan(program, "spsr", *case, "--all-pairs", 100)["lightpaths"]
        chance = random.Random(name)
        with (folder / "demands.csv").open("w") as out:
            lines = [
                [each["source"], each["destination"], chance.choice([100, 200, 300, 400])]
                for each in pairs
            ]
            csv.writer(out).writerows([["source", "destination", "gbps"], *lines])
        for rates, given in [
            ("100", ["--all-pairs", "100"]),
            ("100 to 400", ["--demands", str(folder / "demands.csv")]),
        ]:
            bsr, best = (plan(program, method, *case, *given) for method in ["bsr", "best"])
            rows.append(
                [name, f"`{profile}`", cores, rates, cell(bsr), cell(best), best["lower_bound"]]
            )
    return pages.table(["network", "profile", "cores", "Gb/s", "`bsr`", "`best`", "bound"], rows)


def write_mesh(file: Path, nodes: int) -> int:
    """A ring with random chords, for 3 to 4 links a node on average. Returns the links."""
    chance = random.Random(nodes)
    links = {(node, node + 1) for node in range(nodes - 1)} | {(0, nodes - 1)}
    wanted = round(nodes * chance.uniform(3, 4) / 2)
    while len(links) < wanted:
        a, b = sorted(chance.sample(range(nodes), 2))
        links.add((a, b))
    file.write_text("a,b,km\n" + "".join(f"n{a},n{b},100\n" for a, b in sorted(links)))
    return wanted


def mesh_table(program: Path, folder: Path) -> str:
    rows = []
    for nodes in range(12, 26):
        links = write_mesh(folder / "mesh.csv", nodes)
        case = ["--network", folder / "mesh.csv", "--profile", "planning", "--all-pairs", 100]
        best = plan(program, "best", *case)
        rows.append([nodes, links, cell(best), best["lower_bound"]])
    return pages.table(["nodes", "links", "`best`", "bound"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/reproduce planning", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="without it, only the other networks")
    parser.add_argument("--bin", type=Path, required=True, help="where lightpath is")
    parser.add_argument(
        "--update-docs", action="store_true", help="rewrite docs/guides/planning.md"
    )
    options = parser.parse_args()
    program = options.bin / "lightpath"
    with tempfile.TemporaryDirectory() as scratch:
        tables = [
            ("others", other_table(program, Path(scratch))),
            ("meshes", mesh_table(program, Path(scratch))),
        ]
    for name, text in [*(paper_tables(program, options.folder) if options.folder else []), *tables]:
        print(text)
        if options.update_docs:
            pages.update("planning.md", name, text)


if __name__ == "__main__":
    main()
