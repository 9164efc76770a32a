"""Speed and memory, each beside its baseline. docs/reference/performance.md explains the method."""
import argparse
import http.client
import os
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

import figures
import headlines
import pages
from algorithms import GERMANY, NSFNET, algorithms
from cluster import cluster
from degraded import degraded
from devices import devices
from figures import Row, judge, number, plain, ratio, relative, side_by_side
from package import package
from readers import readers
from rig import LARGE, Rig, write_grid, write_mesh
from whole_state import whole_state

COST239 = "--network cost239 --profile deeprmsa --load 600"
REPEATS = 5
FILES = {  # that a part needs
    "algorithms": ["released"],
    "coronet": ["coronet"],
    "equipment": ["coronet", "equipment"],
}


def fibre_list(rig: Rig) -> str:
    rig.text("lightpath", "network convert nsfnet nsfnet.csv")
    links = [line.split(",")[:3] for line in Path("nsfnet.csv").read_text().splitlines()[1:]]
    nodes = sorted({name for link in links for name in link[:2]})
    ends = [(nodes.index(a), nodes.index(b), km) for a, b, km in links]
    return "".join(f"{a} {b} {km}\n{b} {a} {km}\n" for a, b, km in ends)


def simulator(rig: Rig) -> Iterator[Row]:
    requests, fibres = rig.size(4_000_000), fibre_list(rig)

    def rate(algorithm: str, jobs: int) -> float:
        words = (
            f"{NSFNET} --algorithm {algorithm} --requests {requests} --runs {jobs} --jobs {jobs}"
        )
        return jobs * requests / rig.cost(f"simulate {words}")[0]

    bare, one, two, cala = side_by_side(
        rig,
        lambda: float(rig.ask("bare_loop", f"250 {requests}", fibres)["per_second"]),
        lambda: rate("ksp:k=5", 1),
        lambda: rate("ksp:k=5", 2),
        lambda: rate("cala", 1),
    )
    yield ratio("`ksp:k=5` against the bare loop", one, bare, "requests/s", "≥ 0.6")
    yield ratio("two threads against one", two, one, "requests/s", "≥ 1.8")
    yield ratio("`cala` against `ksp:k=5`", cala, one, "requests/s", "≥ 0.6")
    for what, words, count, target in [
        (
            "`a3g`, nsfnet at 80 E",
            "--network nsfnet --profile a3g --load 80 --algorithm a3g",
            3000,
            "≥ 1,000",
        ),
        ("`auto`, nsfnet at 250 E", NSFNET, 500_000, "≥ 100,000"),
        ("`auto`, cost239 at 600 E", COST239, 500_000, "≥ 100,000"),
    ]:
        result = rig.simulate(f"{words} --requests {rig.size(count)} --warmup {rig.size(3000)}")
        yield judge(what, "", result["requests_per_second"], target, "requests/s")


def coronet(rig: Rig) -> Iterator[Row]:
    def run(words: str) -> tuple[dict[str, float], str]:
        result = rig.simulate(f"--network coronet {words} --requests {rig.size(100_000)}")
        used, blocked = 100 * result["spectrum_utilisation"], 100 * result["blocking"]
        return result, f"{used:.0f} % of slots used, {blocked:.1f} % blocked"

    for model, target in [("gn", "≥ 250,000"), ("gn-live", "≥ 25,000")]:
        result, state = run(f"--algorithm cala --qot {model} --load 2400")
        yield judge(
            f"`cala` under `{model}`", state, 1e6 / result["latency_us"], target, "decisions/s"
        )
    for words in ["--profile cala --load 7000", "--cores 4 --load 4000"]:
        result, state = run(words)
        yield judge(
            f"`auto`, 99th percentile, `{words}`",
            state,
            result["latency_p99_us"] / 1000,
            "≤ 1",
            "ms",
        )


def equipment(rig: Rig) -> Iterator[Row]:
    systems = {
        "gn": "",
        "equipment": f"--qot equipment {rig.equipment}",
        "c+l": "--profile c+l",
    }

    def rate(words: str, requests: int) -> float:
        words += f" --network coronet --load 2400 --requests {rig.size(requests)}"
        return 1e6 / rig.simulate(f"{words} --warmup {rig.size(10_000)}")["latency_us"]

    def start(words: str) -> tuple[float, float]:
        with rig.daemon(f"--network coronet {words}") as started:
            return started.seconds_to_start, started.megabytes()

    for options, requests in [
        ("cala", 300_000),
        ("auto", 30_000),
        ("cala --mtbf 200 --mttr 0.5", 50_000),
    ]:
        runs = [
            partial(rate, f"--algorithm {options} {each}", requests) for each in systems.values()
        ]
        plain_gn, *others = side_by_side(rig, *runs)
        for name, figure in zip(list(systems)[1:], others):
            yield ratio(f"`{options}` under `{name}`", figure, plain_gn, "decisions/s", "≥ 0.5")
    for name in list(systems)[1:]:
        starts = [start(systems[name]) for _ in range(rig.repeats)]
        yield judge(f"start under `{name}`", "", median(each[0] for each in starts), "≤ 1", "s")
        yield judge("its memory", "", max(each[1] for each in starts), "≤ 50", "MB")


def cut_time(rig: Rig) -> tuple[int, float]:
    """Fills germany until one link carries 500 lightpaths, and cuts it."""
    with rig.daemon("--profile cala --algorithm cala"):
        trace = rig.trace("--profile cala --load 1 --holding infinite --requests 2400")
        rig.ask("lightpath", f"replay --keep {trace}")
        routes = [each["route"] for each in rig.ask("lightpath", "list")]
        loads = Counter(
            " ".join(sorted(ends)) for route in routes for ends in zip(route, route[1:])
        )
        link = min((count, link) for link, count in loads.items() if count >= 500)[1]
        start = time.perf_counter()
        result = rig.ask("lightpath", f"link down {link}")
        seconds = time.perf_counter() - start
    if result["restored"] != result["hit"]:
        raise SystemExit(f"not all were restored: {result}")
    return result["hit"], seconds


def daemon(rig: Rig) -> Iterator[Row]:
    trace = rig.trace(f"{GERMANY} --requests {rig.size(300_000)}")

    def replay(algorithm: str) -> float:
        with rig.daemon(f"--profile cala --algorithm {algorithm}"):
            result = rig.ask("lightpath", f"replay {trace}")
        return float(result["operations"] / result["seconds"])

    tails = []

    def one_at_a_time() -> float:
        with rig.daemon():
            result = rig.ask("callers", f"1 {rig.size(4000)} Hamburg Muenchen")
        tails.append(result["p99_us"])
        return float(result["median_us"])

    def start() -> float:
        with rig.daemon() as started:
            sizes.append(started.megabytes())
            return 1000 * started.seconds_to_start

    sizes: list[float] = []
    bare, shuffled, cala, auto, commit, trip, single, start_ms = side_by_side(
        rig,
        lambda: float(rig.ask("bare_sqlite", f"bare.db {rig.size(2000)} 256")["per_second"]),
        lambda: float(
            rig.ask("bare_sqlite", f"bare.db {rig.size(2000)} 256 shuffled")["per_second"]
        ),
        lambda: replay("cala"),
        lambda: replay("auto"),
        lambda: float(rig.ask("bare_sqlite", f"bare.db {rig.size(4000)} 1")["median_us"]),
        lambda: float(rig.ask("bare_socket", f"{rig.size(20_000)}")["median_us"]),
        one_at_a_time,
        start,
    )
    for rows, baseline in [("oldest first", bare), ("in no order", shuffled)]:
        what = f"pipelined replay with `cala`, against bare SQLite deleting {rows}"
        yield ratio(what, cala, baseline, "operations/s", "≥ 0.4")
    yield plain("the same with `auto`", auto, "operations/s")
    measured = f"{number(single)} against {number(commit)} + {number(trip)} µs"
    measured += f"; 99th percentile {number(median(tails))} µs"
    what = "one at a time, median, against a bare commit and round trip"
    yield relative(what, measured, single, commit + trip, "µs", "≤ 1.5")
    yield judge("start on germany, with a new database", "", start_ms, "≤ 100", "ms")
    yield judge("its memory", "", max(sizes), "≤ 30", "MB")
    cuts = [cut_time(rig) for _ in range(rig.repeats)]
    yield judge(
        "a cut, restored by `cala` and committed",
        f"{cuts[0][0]} lightpaths",
        1000 * median(seconds for _, seconds in cuts),
        "≤ 50",
        "ms",
    )


def read_time(address: str, key: object) -> float:
    """The median microseconds to read one lightpath by RESTCONF."""
    connection, times = http.client.HTTPConnection(address), []
    for _ in range(500):
        start = time.perf_counter()
        connection.request("GET", f"/restconf/data/lightpath:lightpaths/lightpath={key}")
        reply = connection.getresponse()
        if not reply.read() or reply.status != 200:
            raise SystemExit(f"lightpath {key} gave {reply.status}")
        times.append(time.perf_counter() - start)
    connection.close()
    return 1e6 * median(times)


def large(rig: Rig) -> Iterator[Row]:
    mesh, count = write_mesh(1000), rig.size(100_000)
    with ExitStack() as stack:
        reads = []
        for name, size in [("small", 100), ("state", count)]:
            running = stack.enter_context(rig.daemon(f"--network {mesh} {LARGE}", name=name))
            rig.fill(mesh, size)
            key = rig.ask("lightpath", f"show {size // 2}")["name"]
            reads.append(partial(read_time, running.address, key))
        among_few, among_many = side_by_side(rig, *reads)
        megabytes = running.megabytes()
    with rig.daemon(fresh=False) as again:
        yield judge("restart", "", again.seconds_to_start, "≤ 1", "s")
        yield judge(
            "memory, at its peak",
            f"{number(again.megabytes())} MB after the restart",
            megabytes,
            "≤ 300",
            "MB",
        )
    yield ratio(
        "RESTCONF reads one lightpath, against among 100", among_many, among_few, "µs", "≤ 1.2"
    )
    for shape, words in [("mesh", mesh), ("grid", f"{write_grid(40, 25)} --rates 25")]:
        for algorithm in ["cala", "auto"]:
            result = rig.simulate(
                f"--network {words} {LARGE} --algorithm {algorithm} --load 1 --holding infinite"
                f" --warmup {count - rig.size(10_000)} --requests {rig.size(10_000)}"
            )
            state = (
                f"mean {number(result['latency_us'])} µs, {100 * result['blocking']:.1f} % blocked"
            )
            yield judge(
                f"`{algorithm}` on the {shape}, 99th percentile",
                state,
                result["latency_p99_us"] / 1000,
                "≤ 5",
                "ms",
            )


def growth(rig: Rig) -> Iterator[Row]:
    def length(times: int) -> tuple[float, float]:
        trace = rig.trace(f"{GERMANY} --requests {times * rig.size(300_000)}")
        return rig.cost(f"simulate --profile cala --algorithm cala --trace {trace}")

    def lightpaths(times: int) -> tuple[float, float]:
        mesh = write_mesh(1000)
        with rig.daemon(f"--network {mesh} {LARGE}"):
            rig.fill(mesh, times * rig.size(10_000))
        with rig.daemon(fresh=False) as again:
            return again.seconds_to_start, again.megabytes()

    def nodes(times: int) -> tuple[float, float]:
        words = f"--network {write_mesh(100 * times)} {LARGE} --load 5000 --warmup 0"
        return rig.cost(f"simulate {words} --requests {rig.size(30_000)}")

    def clients(times: int) -> tuple[float, float]:
        with rig.daemon("--profile cala --cores 19 --algorithm cala") as running:
            result = rig.ask("callers", f"{100 * times} {rig.size(200)} Hamburg Muenchen")
            return result["median_us"] / 1e6, running.megabytes()

    for what, measure in [
        ("a trace of 300,000 requests: simulating it", length),
        ("10,000 lightpaths: a restart", lightpaths),
        ("100 nodes: 30,000 decisions of `auto`", nodes),
        ("100 clients: one request from each", clients),
    ]:
        rounds = [[*measure(1), *measure(10)] for _ in range(min(rig.repeats, 3))]
        costs = [median(values) for values in zip(*rounds)]
        small, big = costs[:2], costs[2:]
        for index, unit in enumerate(["s", "MB"]):
            measured = f"{number(small[index])} to {number(big[index])} {unit}"
            name = what if index == 0 else "its memory"
            yield relative(name, measured, big[index], small[index], unit, "≤ 11")


def endurance(rig: Rig) -> Iterator[Row]:
    trace, marks, operations = rig.trace(f"{GERMANY} --requests {rig.size(520_000)}"), [], 0
    with rig.daemon("--profile cala") as running:
        for _ in range(10):
            operations += rig.ask("lightpath", f"replay {trace}")["operations"]
            stored = sum(file.stat().st_size for file in Path().glob("state.db*")) / 1e6
            marks.append((running.megabytes("VmRSS"), stored))
    for index, what in enumerate(["memory", "database and its log"]):
        what += f" after {number(operations)} operations, against after a tenth"
        yield ratio(what, marks[-1][index], marks[0][index], "MB", "≤ 1.1")


Part = Callable[[Rig], Iterator[Row]]
PARTS: dict[str, Part] = {
    each.__name__: each
    for each in [
        simulator,
        algorithms,
        coronet,
        equipment,
        package,
        daemon,
        degraded,
        devices,
        cluster,
        large,
        readers,
        whole_state,
        growth,
        endurance,
    ]
}


def compare(part: Part, rig: Rig, other_build: Path) -> str:
    """Runs the whole part with each build in turn."""
    rigs = [replace(rig, other_build=build, repeats=1) for build in (None, other_build)]
    ours, theirs = zip(*[[list(part(each)) for each in rigs] for _ in range(rig.repeats)])
    return figures.compare(ours, theirs)


def parse_options() -> argparse.Namespace:
    def path(text: str) -> Path:
        if not Path(text).exists():
            raise argparse.ArgumentTypeError(f"{text} does not exist")
        return Path(text).resolve()

    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default all)")
    parser.add_argument("--build", type=path, required=True, help="the build folder")
    parser.add_argument("--coronet", type=path, help="CORONET CONUS, in any network format")
    parser.add_argument("--equipment", type=path, help="GNPy's example equipment file")
    parser.add_argument("--transceiver", default="Voyager", help="its type in that file")
    parser.add_argument("--released", type=path, help="the build folder of release 0.1.0")
    parser.add_argument("--against", type=path, help="compare with the build in this folder")
    parser.add_argument(
        "--quick", action="store_true", help="a dry run, whose figures mean nothing"
    )
    parser.add_argument(
        "--update-docs", action="store_true", help="rewrite docs/reference/performance.md"
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part {unknown.pop()}; there are {', '.join(PARTS)}")
    if options.update_docs and (options.quick or options.against):
        parser.error("--update-docs goes with neither --quick nor --against")
    return options


def main() -> None:
    options = parse_options()
    equipment = f"--equipment equipment/{Path(options.equipment or '').name}"
    equipment += f" --transceiver {options.transceiver}"
    rig = Rig(options.build, options.quick, equipment, 1 if options.quick else REPEATS)
    with tempfile.TemporaryDirectory(dir=rig.build) as folder:  # /tmp may not be on a disk
        os.chdir(folder)
        os.environ["XDG_CONFIG_HOME"] = folder
        if options.coronet:
            Path("coronet").symlink_to(options.coronet)
        if options.released:
            Path("released").symlink_to(options.released)
        if options.equipment:  # it names files beside it
            Path("equipment").symlink_to(options.equipment.parent)
        rows: dict[str, list[Row]] = {}
        for name in options.parts or PARTS:
            if missing := [each for each in FILES.get(name, []) if not Path(each).exists()]:
                text = f"Skipped: it needs --{missing[0]}.\n"
            elif options.against:
                text = compare(PARTS[name], rig, options.against)
            else:
                rows[name] = list(PARTS[name](rig))
                text = figures.table(rows[name])
                if options.update_docs:
                    pages.update("performance.md", name, text)
            print(f"## {name}\n\n{text}", flush=True)
        if options.update_docs:
            headlines.update(rows)


if __name__ == "__main__":
    main()
