"""Running the programs for the benchmark, and measuring them from outside."""
import json
import os
import random
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

LARGE = "--profile cala --cores 7"


@dataclass
class Daemon:
    process: "subprocess.Popen[str]"
    seconds_to_start: float
    address: str  # of HTTP

    def megabytes(self, field: str = "VmHWM") -> float:
        """The most that it has had resident, or with VmRSS what it has now."""
        return resident_megabytes(self.process.pid, field)


def resident_megabytes(pid: int, field: str) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


@dataclass
class Rig:
    """Works in the current folder."""

    build: Path
    quick: bool
    equipment: str  # the options that name it
    repeats: int
    other_build: Path | None = None  # whose product is measured in place of ours

    def size(self, count: int) -> int:
        return max(count // 100, 10) if self.quick else count

    def command(self, program: str, words: str) -> list[str]:
        product = (self.other_build or self.build) / "bin"
        folder = product if program.startswith("lightpath") else self.build / "tests"
        return [str(folder / program), *words.split()]

    def text(self, program: str, words: str, given: str = "") -> str:
        command = self.command(program, words)
        return subprocess.check_output(command, input=given, text=True)

    def ask(self, program: str, words: str, given: str = "") -> Any:
        return json.loads(self.text(program, words + " --json" * (program == "lightpath"), given))

    def simulate(self, words: str) -> dict[str, float]:
        """The first result, with its timing."""
        result = self.ask("lightpath", f"simulate {words}")["results"][0]
        return {**result, **result["timing"]}

    def trace(self, words: str, name: str = "trace.csv") -> str:
        with open(name, "w") as out:
            subprocess.run(self.command("lightpath", f"trace {words}"), stdout=out, check=True)
        return name

    def fill(self, network: str, count: int) -> None:
        """Sets up lightpaths that stay, in a daemon with the LARGE settings."""
        words = f"--network {network} {LARGE} --load 1 --holding infinite --requests {count}"
        if self.ask("lightpath", f"replay --keep --algorithm cala {self.trace(words)}")["blocked"]:
            raise SystemExit(f"{network} has no room for {count} lightpaths")

    def cost(self, words: str) -> tuple[float, float]:
        """The seconds and the peak megabytes of a lightpath command."""
        command = ["/usr/bin/time", "-f", "%M", "-o", "peak", *self.command("lightpath", words)]
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start, int(Path("peak").read_text()) * 1024 / 1e6

    @contextmanager
    def daemon(self, words: str = "", fresh: bool = True, name: str = "state") -> Iterator[Daemon]:
        for file in Path().glob(f"{name}.db*") if fresh else []:
            file.unlink()
        os.environ["LIGHTPATH_SOCKET"] = f"{name}.sock"
        command = self.command("lightpathd", f"--db {name}.db --http 127.0.0.1:0 {words}")
        start = time.perf_counter()
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            log = ""
            while "ready:" not in log:
                line = process.stderr.readline() if process.stderr else ""
                log += line
                if not line:
                    raise SystemExit(log)
            try:
                address = log.split("http://")[1].split("/")[0]
                yield Daemon(process, time.perf_counter() - start, address)
            finally:
                process.terminate()
                process.communicate()


def write_links(name: str, links: list[tuple[int, int]], least_km: int, most_km: int) -> str:
    chance = random.Random(1)
    rows = [
        f"n{a},n{b},{chance.randint(least_km, most_km)},l{i}\n" for i, (a, b) in enumerate(links)
    ]
    Path(name).write_text("a,b,km,link_name\n" + "".join(rows))
    return name


def write_mesh(nodes: int) -> str:
    """A ring, with a chord from each node to a random other."""
    chance = random.Random(nodes)
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    chords = [(node, (node + chance.randint(2, nodes - 2)) % nodes) for node in range(nodes)]
    return write_links(f"mesh-{nodes}.csv", ring + chords, 50, 400)


def write_grid(width: int, height: int) -> str:
    across = [(node, node + 1) for node in range(width * height) if (node + 1) % width]
    down = [(node, node + width) for node in range(width * height - width)]
    return write_links("grid.csv", across + down, 40, 120)
