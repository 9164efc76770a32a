"""The experiments of the three online papers and the DeepRMSA benchmark.

Each runs `lightpath simulate`, keeps its JSON and its report, and judges the paper's claims.
docs/reference/reproduction.md explains the settings.
"""
import argparse
import json
import math
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, Callable, Iterator

import pages

Result = dict[str, Any]
Results = dict[str, list[Result]]  # by algorithm, then by load
Claim = tuple[str, str, str, str]  # what, the paper, ours, the verdict


@dataclass
class Lab:
    program: Path
    out: Path
    quick: bool
    update_docs: bool

    def simulate(
        self, name: str, algorithms: list[str], options: str, plot: str = "Request blocking"
    ) -> Results:
        report = self.out / f"{name}.html"
        command = [str(self.program), "simulate", "--json", f"--report={report}", *options.split()]
        command += [f"--algorithm={algorithm}" for algorithm in algorithms]
        command += ["--requests=8", "--warmup=0", "--runs=2"] if self.quick else []
        output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
        report.with_suffix(".json").write_bytes(output)
        if self.update_docs:
            drawings = re.findall("<svg.*?</svg>", report.read_text(), re.DOTALL)
            (drawing,) = [each for each in drawings if f">{plot}<" in each]
            (pages.SOURCE / "docs/reference/plots" / f"{name}.svg").write_text(drawing + "\n")
        results = json.loads(output)["results"]
        return {each: [r for r in results if r["algorithm"] == each] for each in algorithms}


def mean(results: list[Result], key: str, *within: str) -> float:
    values = [each[key] for each in results]
    for inner in within:
        values = [each[inner] for each in values]
    return fmean(values)


def reduction(ours: float, other: float) -> float:
    """In per cent."""
    return 100 * (1 - ours / other) if other else math.nan


def effect(what: str, claimed: float, measured: float) -> Claim:
    """Judges a claim that something is so many per cent lower or higher."""
    if abs(measured - claimed) <= claimed / 4:
        verdict = "holds"
    elif measured > claimed:
        verdict = "holds; ours is larger"
    else:
        verdict = "**smaller**" if measured > 0 else "**does not hold**"
    return what, f"{claimed:g} %", f"{measured:.1f} %", verdict


def fact(what: str, claimed: str, measured: str, holds: bool) -> Claim:
    return what, claimed, measured, "holds" if holds else "**does not hold**"


def cala(lab: Lab) -> Iterator[Claim]:
    rivals = ["sp", "ksp", "kdp", "lb"]
    for network, loads, claims, slower in [
        ("europe", "2800:6160:560", [80.6, 14.9, 16.0, 9.3], 188),
        ("germany", "4420:6460:340", [62.6, 36.2, 15.8, 22.9], 164),
    ]:
        options = f"--network {network} --profile cala --load {loads} --runs 10 --confidence 0.99"
        results = lab.simulate(f"cala-{network}", [*rivals, "cala", "cala:cache=off"], options)
        blocking = {name: mean(each, "blocking") for name, each in results.items()}
        for rival, claimed in zip(rivals, claims):
            measured = reduction(blocking["cala"], blocking[rival])
            yield effect(f"{network}: less blocking than `{rival}`", claimed, measured)
        latency = {name: mean(each, "timing", "latency_us") for name, each in results.items()}
        more = {name: -reduction(each, latency["cala"]) for name, each in latency.items()}
        yield effect(f"{network}: `lb` takes longer to decide", slower, more["lb"])
        uncached = f"{more['cala:cache=off']:.0f} %"
        yield f"{network}: `cala` without its cache takes longer", "", uncached, ""


def rsacs(lab: Lab) -> Iterator[Claim]:
    single, ksp, types = ["sp", "sp:order=hops"], "ksp:k=10", ["rsacs1", "rsacs2", "rsacs3"]
    for network, nodes in [("nsfnet", 14), ("usnet", 24)]:
        for most in [100, 200]:
            options = f"--network {network} --profile rsacs --rates 1-{most} --requests 200000"
            options += f" --load {2 * nodes}:{30 * nodes}:{4 * nodes}"
            results = lab.simulate(f"rsacs-{network}-{most}", [*single, ksp, *types], options)
            blocking = {name: mean(each, "blocking") for name, each in results.items()}
            order = sorted(blocking, key=blocking.__getitem__)
            shown = {name: f"`{name}` {100 * blocking[name]:.2f}" for name in order}
            case = f"{network}, to {most} Gb/s"
            best = ["rsacs2"] if network == "nsfnet" else ["rsacs2", "rsacs3"]
            for claimed, names, holds in [
                (" and ".join(best) + " best", order[:4], set(order[: len(best)]) == set(best)),
                ("rsacs3 no worse than ksp", ["rsacs3", ksp], blocking["rsacs3"] <= blocking[ksp]),
                ("both sp worst", order[-2:], set(order[-2:]) == set(single)),
            ]:
                yield fact(case, claimed, ", ".join(shown[name] for name in names), holds)
            low = next((i for i, each in enumerate(results[ksp]) if each["blocking"] > 0.001), 0)
            early = sorted((results[name][low]["blocking"], name) for name in [ksp, *types])
            ours = ", ".join(f"`{name}` {100 * value:.3f}" for value, name in early)
            what = f"the same at {results[ksp][low]['load'] // nodes} E a node"
            yield fact(what, "rsacs2 best at low loads", ours, early[0][1] == "rsacs2")


A3G_SYSTEM = "--network nsfnet --profile a3g"
A3G_RIVALS = ["ksp", "aco-r"]


def a3g_filling(lab: Lab) -> Iterator[Claim]:
    options = f"{A3G_SYSTEM} --holding infinite --requests 73 --runs 15"
    algorithms = [*A3G_RIVALS, "a3g", "a3g-exact"]
    results = lab.simulate("a3g-filling", algorithms, options, "Network average fragmentation")
    for what, key, claimed in [
        ("fewer slots", "final_slots_used", 5.4),
        ("less fragmentation", "final_fragmentation", 14),
    ]:
        for rival in A3G_RIVALS:
            measured = reduction(mean(results["a3g"], key), mean(results[rival], key))
            yield effect(f"at 20 Tb/s, {what} than `{rival}`", claimed, measured)
        exact = reduction(mean(results["a3g-exact"], key), mean(results["ksp"], key))
        yield "the same for `a3g-exact`, against `ksp`", "", f"{exact:.1f} %", ""


def within_reach(result: Result) -> float:
    """Bandwidth blocking, without the pairs that no format can join."""
    beyond = result["bandwidth_blocking_by_reason"]["qot"]
    return float((result["bandwidth_blocking"] - beyond) / (1 - beyond))


def a3g_blocking(lab: Lab) -> Iterator[Claim]:
    options = f"{A3G_SYSTEM} --load 28:70:14 --requests 5000 --runs 4 --warmup 500"
    algorithms = [*A3G_RIVALS, "a3g", "a3g-exact"]
    results = lab.simulate("a3g-blocking", algorithms, options, "Bandwidth blocking")
    for index, claimed in [(0, 13), (-1, 34)]:
        ours = results["a3g"][index]
        for rival in A3G_RIVALS:
            other = results[rival][index]
            what = f"at {ours['load']} E, less bandwidth blocking than `{rival}`"
            measured = reduction(ours["bandwidth_blocking"], other["bandwidth_blocking"])
            yield effect(what, claimed, measured)
        apart = [f"`{name}` {100 * within_reach(results[name][index]):.2f}" for name in algorithms]
        yield "the blocking in % of pairs within reach", "", ", ".join(apart), ""


def a3g_ants(lab: Lab) -> Iterator[Claim]:
    values = [0.5, 1, 2, 3, 4, 5]
    options = f"{A3G_SYSTEM} --holding infinite --requests 200 --runs 15"
    results = lab.simulate("a3g-z", [f"a3g:z={z}" for z in values], options, "Bandwidth blocking")
    for what, key in [("bandwidth blocking", "bandwidth_blocking"), ("NAF", "final_fragmentation")]:
        rows = [each[0] for each in results.values()]
        level = all(row[key] >= rows[2][key] - rows[2][f"{key}_ci"] for row in rows[3:])
        ours = ", ".join(f"{row[key]:.3f}" for row in rows) + f" (± {rows[2][f'{key}_ci']:.3f})"
        yield fact(f"{what} for z = 0.5, 1, 2, 3, 4, 5", "no gain beyond 2", ours, level)


def a3g(lab: Lab) -> Iterator[Claim]:
    for part in [a3g_filling, a3g_blocking, a3g_ants]:
        yield from part(lab)


def deeprmsa(lab: Lab) -> Iterator[Claim]:
    for network, load, published, spread in [
        ("nsfnet", 250, 5.13, 0.32),
        ("cost239", 600, 6.69, 0.35),
    ]:
        options = f"--network {network} --profile deeprmsa --runs 10"
        options += f" --load {load * 0.8}:{load * 1.2}:{load * 0.1}"
        algorithms = ["ksp:k=5", "cala", "rsacs2", "a3g-exact", "mscl", "auto"]
        result = lab.simulate(f"deeprmsa-{network}", algorithms, options)["ksp:k=5"][2]
        blocking, half = 100 * result["blocking"], 100 * result["blocking_ci"]
        what, ours = f"{network}, {load} E: `ksp:k=5`", f"{blocking:.2f} ± {half:.2f} %"
        close = abs(blocking - published) <= spread + half
        yield fact(what, f"{published} ± {spread} %", ours, close)


EXPERIMENTS: dict[str, Callable[[Lab], Iterator[Claim]]] = {
    each.__name__: each for each in [cala, rsacs, a3g, deeprmsa]
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/reproduce", description=__doc__)
    parser.add_argument("experiments", nargs="*", help=f"of {', '.join(EXPERIMENTS)} (default all)")
    parser.add_argument("--bin", type=Path, required=True, help="where lightpath is")
    parser.add_argument("--out", type=Path, default=pages.SOURCE / "build" / "reproduction")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="a dry run, whose figures mean nothing")
    mode.add_argument(
        "--update-docs", action="store_true", help="rewrite docs/reference/reproduction.md"
    )
    options = parser.parse_args()
    if unknown := set(options.experiments) - set(EXPERIMENTS):
        parser.error(f"no experiment {unknown.pop()}; there are {', '.join(EXPERIMENTS)}")
    options.out.mkdir(parents=True, exist_ok=True)
    lab = Lab(options.bin / "lightpath", options.out, options.quick, options.update_docs)
    for name in options.experiments or EXPERIMENTS:
        text = pages.table(["claim", "published", "ours", "verdict"], EXPERIMENTS[name](lab))
        print(f"## {name}\n\n{text}", flush=True)
        if options.update_docs:
            pages.update("reproduction.md", name, text)
    print(f"Reports and JSON are in {options.out}")


if __name__ == "__main__":
    main()
