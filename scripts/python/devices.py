"""The part of the benchmark in which the daemon configures the 100 devices of a lab."""
import json
import subprocess
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Iterator

from figures import Row, judge, ratio, side_by_side
from rig import Rig, write_grid

EDITS_ON_A_ROADM = {"openconfig": 1, "openroadm": 3}


def edit_seconds(rig: Rig) -> float:
    """How long a slow device takes over each edit-config."""
    return 0.01 if rig.quick else 0.2


@contextmanager
def lab(rig: Rig, network: str, family: str) -> Iterator[str]:
    """Gives the daemon's options for it."""
    command = rig.command("lightpath-lab", f"--network {network} --family {family} --dir {family}")
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            said = process.stderr.readline() if process.stderr else ""
            if "ready:" not in said:
                raise SystemExit(said)
            yield f"--network {network} --devices {family}/devices.json"
        finally:
            process.terminate()


def wait_until_connected(rig: Rig) -> None:
    while (status := rig.ask("lightpath", "status"))["devices_connected"] < status["devices"]:
        time.sleep(0.02)


def wait_until_dark(rig: Rig) -> None:
    while any(each["own_entries"] for each in rig.ask("lightpath", "device list")):
        time.sleep(0.05)


def connecting(rig: Rig, options: str) -> tuple[float, float]:
    start = time.perf_counter()
    with rig.daemon(options) as running:
        wait_until_connected(rig)
        return time.perf_counter() - start, running.megabytes()


def deciding(rig: Rig, options: str, last: str) -> float:
    """The median time of a setup or a teardown, in microseconds."""
    with rig.daemon(options):
        wait_until_connected(rig)
        result = rig.ask("callers", f"1 {rig.size(4000)} n0 {last}")
        wait_until_dark(rig)
    return float(result["median_us"])


def installing(rig: Rig, last: str) -> float:
    start = time.perf_counter()
    made = rig.ask("lightpath", f"setup n0 {last} 100 --avoid-node n1 --avoid-node n2 --wait")
    seconds = time.perf_counter() - start
    rig.text("lightpath", f"teardown {made['id']}")
    return seconds


def with_slow_devices(rig: Rig, options: str, family: str, last: str) -> Iterator[Row]:
    def tell(words: str) -> None:
        rig.text("lightpath-lab", f"--dir {family} tell {words}")

    edit_s = edit_seconds(rig)

    def alone() -> float:
        seconds = installing(rig, last)
        wait_until_dark(rig)
        return seconds

    def beside_a_stalled_one() -> float:
        tell("stall n1")
        rig.text("lightpath", "setup n1 n2 100 --max-hops 1 --name stuck")
        seconds = installing(rig, last)
        tell("normal n1")
        rig.text("lightpath", "teardown stuck")
        wait_until_dark(rig)
        return seconds

    with rig.daemon(options):
        wait_until_connected(rig)
        tell(f"slow all {edit_s}")
        usual, stalled = side_by_side(rig, alone, beside_a_stalled_one)
    one_roadm = edit_s * EDITS_ON_A_ROADM[family]
    yield ratio(
        f"`{family}`: `setup --wait`, against the edit of one ROADM", usual, one_roadm, "s", "≤ 3"
    )
    yield ratio("the same beside a stalled ROADM, against none", stalled, usual, "s", "≤ 1.1")


def devices(rig: Rig) -> Iterator[Row]:
    width, height = (4, 2) if rig.quick else (10, 5)
    network, last = write_grid(width, height), f"n{width * height - 1}"
    with lab(rig, network, "mixed") as options:
        count = len(
            json.loads(Path("mixed/devices.json").read_text())["lightpath-devices:devices"][
                "device"
            ]
        )
        starts = [connecting(rig, options) for _ in range(rig.repeats)]
        yield judge(
            "from the start until all are connected",
            f"{count} devices",
            median(each[0] for each in starts),
            "≤ 5",
            "s",
        )
        yield judge("the daemon's memory", "", max(each[1] for each in starts), "≤ 50", "MB")
        runs = [partial(deciding, rig, each, last) for each in [options, f"--network {network}"]]
        for what, seconds in [("that answer at once", 0), ("that take 0.2 s", edit_seconds(rig))]:
            rig.text("lightpath-lab", f"--dir mixed tell slow all {seconds}")
            managed, plain = side_by_side(rig, *runs)
            what = f"a setup or a teardown, median, with devices {what}, against none"
            yield ratio(what, managed, plain, "µs", "≤ 1.1")
    for family in EDITS_ON_A_ROADM:
        with lab(rig, network, family) as options:
            yield from with_slow_devices(rig, options, family, last)
