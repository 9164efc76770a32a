"""The blocking of auto beside its rivals, on seeds and networks that it was not tuned on."""
import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

import pages

Result = dict[str, Any]
RIVALS = ["cala", "ksp:k=50,order=hops", "a3g-exact", "mscl", "mscl:k=25"]


def simulate(program: Path, options: list[object], algorithms: list[str]) -> list[Result]:
    command = [str(program), "simulate", "--json", *map(str, options)]
    command += [f"--algorithm={each}" for each in algorithms]
    results: list[Result] = json.loads(subprocess.check_output(command))["results"]
    return results


def percent(result: Result) -> str:
    return f"{100 * result['blocking']:.2f} ± {100 * result['blocking_ci']:.2f}"


def benchmark(program: Path) -> str:
    algorithms = [*RIVALS, "auto:foresight=0", "auto"]
    columns = [
        simulate(
            program,
            ["--network", network, "--profile=deeprmsa", "--load", load, "--runs=10"],
            algorithms,
        )
        for network, load in [("nsfnet", 250), ("cost239", 600)]
    ]
    rows = [[f"`{name}`", *map(percent, results)] for name, *results in zip(algorithms, *columns)]
    return pages.table(["algorithm", "nsfnet, 250 E", "cost239, 600 E"], rows)


def find_load(program: Path, case: list[object], blocking: float) -> int:
    """Where cala blocks about that share of requests for lack of spectrum."""
    low, high = 10.0, 40000.0
    for _ in range(10):
        load = (low * high) ** 0.5
        (result,) = simulate(program, [*case, "--load", round(load)], ["cala"])
        too_much = result["blocking_by_reason"]["no_spectrum"] > blocking
        low, high = (low, load) if too_much else (load, high)
    return round(float(f"{low:.3g}"))


def compare(program: Path, network: str, profile: str, load: int | None) -> list[object]:
    case: list[object] = ["--network", network, "--profile", profile]
    load = load or find_load(program, case, 0.04)
    cala, auto = simulate(program, [*case, "--load", load, "--runs=6"], ["cala", "auto"])
    share = f"{auto['blocking'] / cala['blocking']:.2f}"
    return [Path(network).stem, f"`{profile}`", load, percent(cala), percent(auto), share]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/reproduce blocking", description=__doc__)
    parser.add_argument("networks", nargs="*", help="files of more networks to compare on")
    parser.add_argument("--bin", type=Path, required=True, help="where lightpath is")
    parser.add_argument("--update-docs", action="store_true", help="rewrite docs/reference/auto.md")
    options = parser.parse_args()
    program = options.bin / "lightpath"
    cases: list[tuple[str, str, int | None]] = [("germany", "cala", 6500), ("europe", "cala", 5000)]
    cases += [(network, "default", None) for network in ["germany", "europe", "usnet"]]
    cases += [(network, "rsacs", None) for network in ["nsfnet", "usnet"]]
    cases += [
        (network, profile, None)
        for network in options.networks
        for profile in ["cala", "deeprmsa", "default"]
    ]
    header = ["network", "profile", "E", "`cala`", "`auto`", "share"]
    others = pages.table(header, [compare(program, *case) for case in cases])
    for name, text in [("benchmark", benchmark(program)), ("others", others)]:
        print(text)
        if options.update_docs:
            pages.update("auto.md", name, text)


if __name__ == "__main__":
    main()
