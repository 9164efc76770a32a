"""The part of the benchmark that runs three daemons on three members of etcd, all on loopback."""
import base64
import json
import os
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from statistics import median
from typing import Any, Iterator

from algorithms import GERMANY
from figures import Row, judge, number, ratio, relative, side_by_side
from rig import LARGE, Daemon, Rig, write_mesh

MEMBERS = "abc"
CALA = "--profile cala --algorithm cala"
PATIENCE_S = 60


class Gateway:
    """One connection to etcd, with as little as possible in the way."""

    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def post(self, path: str, body: object) -> tuple[Any, float]:
        """The reply, and the seconds that it took."""
        text = json.dumps(body)
        request = f"POST /v3/{path} HTTP/1.1\r\nHost: etcd\r\nContent-Length: {len(text)}\r\n\r\n"
        message, start = (request + text).encode(), time.perf_counter()
        self.socket.sendall(message)
        reply = self.socket.recv(1 << 16)
        seconds = time.perf_counter() - start
        if not reply.startswith(b"HTTP/1.1 200"):
            raise OSError(f"etcd said {reply!r}")
        return json.loads(reply[reply.index(b"{") : reply.rindex(b"}") + 1]), seconds


def free_ports(count: int) -> list[int]:
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        ports = [each.getsockname()[1] for each in servers]
    return ports


def await_etcd(port: int) -> Gateway:
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        with suppress(OSError):
            gateway = Gateway(port)
            gateway.post("kv/range", {"key": "eA=="})
            return gateway
        time.sleep(0.05)
    raise SystemExit("etcd has not started")


@contextmanager
def run_etcd() -> Iterator[tuple[str, Gateway]]:
    """Yields the URLs, and a connection to the first, which the daemons use too."""
    ports = free_ports(6)
    urls = [f"http://127.0.0.1:{port}" for port in ports]
    peers = ",".join(f"{name}={url}" for name, url in zip(MEMBERS, urls[3:]))
    with ExitStack() as stack:
        for name, url, peer in zip(MEMBERS, urls, urls[3:]):
            words = f"etcd --name {name} --data-dir etcd-{name} --initial-cluster {peers}"
            words += f" --listen-client-urls {url} --advertise-client-urls {url}"
            words += f" --listen-peer-urls {peer} --initial-advertise-peer-urls {peer}"
            process = subprocess.Popen(words.split(), stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
        yield ",".join(urls[:3]), await_etcd(ports[0])


class Cluster(ExitStack):
    def __init__(self, rig: Rig, urls: str, words: str) -> None:
        super().__init__()
        self.rig, self.words = rig, f"--etcd {urls} --cluster c{time.monotonic_ns()} {words}"
        self.running: dict[str, Daemon] = {}

    def start(self, names: str, fresh: bool = True) -> None:
        for name in names:
            started = self.rig.daemon(f"{self.words} --member {name}", fresh, name)
            self.running[name] = self.enter_context(started)
        self.address_all()

    def address_all(self) -> None:
        os.environ["LIGHTPATH_SOCKET"] = ",".join(f"{name}.sock" for name in self.running)

    def status(self, name: str) -> Any:
        return self.rig.ask("lightpath", f"status --socket {name}.sock")

    def settle(self) -> str:
        """Waits until all have the leader's changes, and returns its name."""
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            statuses = [self.status(name) for name in self.running]
            leaders = [each["member"] for each in statuses if each["role"] == "leader"]
            if leaders and len({each["sequence"] for each in statuses}) == 1:
                return str(leaders[0])
        raise SystemExit("the cluster does not settle")


def fail_over(rig: Rig, daemons: Cluster) -> float:
    """The seconds from killing the leader until another has accepted a setup."""
    leader = daemons.settle()
    process, start = daemons.running[leader].process, time.perf_counter()
    process.kill()
    process.wait()
    rig.text("lightpath", "setup Hamburg Berlin 100")
    seconds = time.perf_counter() - start
    daemons.start(leader, fresh=False)
    return seconds


def speeds(rig: Rig, urls: str, etcd: Gateway) -> Iterator[Row]:
    trace = rig.trace(f"{GERMANY} --requests {rig.size(200_000)}")
    daemons = Cluster(rig, urls, CALA)

    def replay() -> float:
        result = rig.ask("lightpath", f"replay {trace}")
        return float(result["operations"] / result["seconds"])

    def replay_alone() -> float:
        with rig.daemon(CALA):
            return replay()

    def replay_together() -> float:
        daemons.address_all()
        rate = replay()
        daemons.settle()
        return rate

    def transact() -> float:
        put = {"key": "Yg==", "value": base64.b64encode(bytes(100)).decode()}
        guard = {"key": "YQ==", "target": "MOD", "result": "EQUAL", "mod_revision": "0"}
        body = {"compare": [guard], "success": [{"request_put": put}]}
        return 1e6 * median(etcd.post("kv/txn", body)[1] for _ in range(rig.size(1000)))

    def one_at_a_time() -> float:
        os.environ["LIGHTPATH_SOCKET"] = f"{daemons.settle()}.sock"
        return float(rig.ask("callers", f"1 {rig.size(1000)} Hamburg Muenchen")["median_us"])

    with daemons:
        daemons.start(MEMBERS)
        daemons.settle()
        alone, together, transaction, commit, single = side_by_side(
            rig,
            replay_alone,
            replay_together,
            transact,
            lambda: float(rig.ask("bare_sqlite", f"bare.db {rig.size(1000)} 1")["median_us"]),
            one_at_a_time,
        )
        daemons.address_all()
        kills = [fail_over(rig, daemons) for _ in range(rig.repeats)]
    what = "from killing the leader to an accepted setup, the longest"
    yield judge(what, f"median {number(median(kills))} s", max(kills), "≤ 2", "s")
    what = "pipelined replay, against a daemon alone"
    yield ratio(what, together, alone, "operations/s", "≥ 0.25")
    what = "one at a time, median, against a bare transaction of etcd and a bare commit"
    measured = f"{number(single)} against {number(transaction)} + {number(commit)} µs"
    yield relative(what, measured, single, transaction + commit, "µs", "≤ 1.5")


def catch_up(rig: Rig, urls: str) -> Iterator[Row]:
    mesh, count = write_mesh(1000), rig.size(100_000)
    with Cluster(rig, urls, f"--network {mesh} {LARGE}") as daemons:
        daemons.start("ab")
        daemons.settle()
        absent = daemons.running.pop("b").process
        absent.terminate()
        absent.wait()
        daemons.address_all()
        rig.fill(mesh, count)
        for name, what in [("b", "a standby that was absent"), ("c", "a new daemon")]:
            start = time.perf_counter()
            daemons.start(name, fresh=name == "c")
            daemons.settle()
            seconds = time.perf_counter() - start
            measured = f"{daemons.status(name)['lightpaths']:,} lightpaths"
            yield judge(f"{what} starts and catches up", measured, seconds, "≤ 10", "s")


def size(rig: Rig, urls: str, etcd: Gateway) -> Iterator[Row]:
    trace, sizes, operations = rig.trace(f"{GERMANY} --requests {rig.size(110_000)}"), [], 0
    with Cluster(rig, urls, CALA) as daemons:
        daemons.start(MEMBERS)
        daemons.settle()
        for _ in range(10):
            operations += rig.ask("lightpath", f"replay {trace}")["operations"]
            sizes.append(int(etcd.post("maintenance/status", {})[0]["dbSize"]) / 1e6)
    what = f"etcd's database after {number(operations)} operations, against after half"
    yield ratio(what, sizes[-1], sizes[4], "MB", "≤ 1.1")


def cluster(rig: Rig) -> Iterator[Row]:
    with run_etcd() as (urls, etcd):
        first = list(size(rig, urls, etcd))  # while etcd holds nothing else
        yield from speeds(rig, urls, etcd)
        yield from catch_up(rig, urls)
        yield from first
