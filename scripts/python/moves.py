"""What moves do to blocking, on a seed that they were not tuned on, and on other networks."""
import argparse
from pathlib import Path

import pages
from blocking import Result, find_load, simulate

# The algorithm, its moves, and for each network a load and the target in per cent.
BENCHMARK: list[tuple[str, int, list[tuple[int, float]]]] = [
    ("auto", 4, [(250, 0.05), (600, 0.005)]),
    ("auto", 4, [(315, 1), (765, 1)]),
    ("auto", 1, [(250, 0.22), (600, 0.15)]),
    ("ksp:k=5", 4, [(250, 0.15), (600, 0.27)]),
]


def percent(result: Result) -> str:
    return f"{100 * result['blocking']:.3f} ± {100 * result['blocking_ci']:.3f}"


def microseconds(result: Result) -> float:
    return float(1e6 / result["timing"]["requests_per_second"])


def describe(without: Result, moving: Result) -> list[str]:
    """All the time that is added is put down to the requests that needed moves."""
    attempts = moving["blocking"] + moving["admitted_by_moves"]
    each = (microseconds(moving) - microseconds(without)) / attempts
    moves = f"{100 * moving['moves_per_request']:.2f}"
    return [f"{100 * without['blocking']:.2f}", percent(moving), moves, f"{each:,.0f}"]


def benchmark(program: Path) -> str:
    rows = []
    for algorithm, moves, cases in BENCHMARK:
        for network, (load, target) in zip(["nsfnet", "cost239"], cases):
            case = ["--network", network, "--profile=deeprmsa", "--load", load, "--runs=10"]
            (without,) = simulate(program, [*case, "--requests=50000"], [algorithm])
            requests = 100_000 if target == 1 else 500_000
            (moving,) = simulate(
                program, [*case, "--requests", requests, "--max-moves", moves], [algorithm]
            )
            verdict = f"{target}" if 100 * moving["blocking"] <= target else f"{target}: **missed**"
            rows.append(
                [f"`{algorithm}`", moves, network, load, *describe(without, moving), verdict]
            )
    header = [
        "algorithm",
        "moves",
        "network",
        "E",
        "without",
        "with",
        "moves in 100",
        "µs",
        "target",
    ]
    return pages.table(header, rows)


def compare(program: Path, network: str, options: str) -> list[object]:
    case: list[object] = ["--network", network, *options.split()]
    load = find_load(program, [*case, "--requests=20000"], 0.08)
    case += ["--load", load, "--runs=4", "--requests=15000"]
    without, moving = (simulate(program, [*case, "--max-moves", n], ["auto"])[0] for n in [0, 4])
    return [Path(network).stem, f"`{options}`", load, *describe(without, moving)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/reproduce moves", description=__doc__)
    parser.add_argument("networks", nargs="*", help="files of more networks to compare on")
    parser.add_argument("--bin", type=Path, required=True, help="where lightpath is")
    parser.add_argument("--update-docs", action="store_true", help="rewrite docs/guides/moves.md")
    options = parser.parse_args()
    program = options.bin / "lightpath"
    cases = [
        (network, "--profile default")
        for network in ["germany", "europe", "usnet", *options.networks]
    ]
    cases += [("germany", "--cores 4 --slots 128"), ("germany", "--qot gn-live --slots 128")]
    header = ["network", "options", "E", "without", "with", "moves in 100", "µs"]
    others = pages.table(header, [compare(program, *case) for case in cases])
    for name, text in [("others", others), ("benchmark", benchmark(program))]:
        print(text)
        if options.update_docs:
            pages.update("moves.md", name, text)


if __name__ == "__main__":
    main()
