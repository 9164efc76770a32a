"""The real programs, and a client of the socket API that shares no code with them."""
import json
import os
import re
import select
import signal
import socket
import sqlite3
import struct
import subprocess
import time
from contextlib import closing
from pathlib import Path

import lightpath_pb2 as pb
import pytest

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["LIGHTPATH_BUILD"])
BIN = BUILD / "bin"
TEST_PLUGINS = BUILD / "tests" / "plugins"
DATA = SOURCE / "tests" / "data"
TIMEOUT = 120
SANITIZED = bool(os.environ.get("LIGHTPATH_CFLAGS"))


def shared(name):
    """A reference file from beside the checkout. Skips the test if there is none."""
    path = SOURCE.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{os.environ['PYTEST_CURRENT_TEST']} needs ../shared/{name}")
    return path


def run(*command, status=0, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=TIMEOUT, **options
    )
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def lightpath(*arguments, **options):
    return run(BIN / "lightpath", *arguments, **options)


def lightpath_json(*arguments, **options):
    return json.loads(lightpath(*arguments, "--json", **options).stdout)


def start_lightpath(*arguments):
    command = [BIN / "lightpath", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def refused_start(*arguments, status=1):
    """Runs a daemon that must not start, and returns what it said."""
    return run(BIN / "lightpathd", "--http", "off", *arguments, status=status).stderr


def read_until(stream, text):
    """Reads from a pipe, unbuffered, through the line that has `text`."""
    seen = b""
    while text.encode() not in seen or not seen.endswith(b"\n"):
        assert select.select([stream], [], [], TIMEOUT)[0], seen
        byte = os.read(stream.fileno(), 1)
        assert byte, seen.decode()
        seen += byte
    return seen.decode()


def write(name, text):
    Path(name).write_text(text)
    return name


def read_lines(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def query(sql, database="state.db"):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return connection.execute(sql).fetchall()


class Daemon:
    """Unless told otherwise, it has state.db in the test's folder and listens on api.sock."""

    def __init__(self, *arguments, db="state.db", program=BIN / "lightpathd", **options):
        command = [program, "--http", "off", *(["--db", db] if db else []), *arguments]
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE, **options)
        self.expected_warnings = []
        self.tolerated_warnings = []  # that may or may not come
        self.log = ""

    def wait_until_ready(self):
        self.log = read_until(self.process.stderr, "ready:")
        self.url = "".join(re.findall(r"RESTCONF at (\S+)/", self.log))
        self.api = "".join(re.findall(r"API at (\S+)", self.log))
        return self

    def stop(self, how=signal.SIGTERM):
        """Checks that the daemon ends as it should, and warned of just what was expected."""
        if self.process.stderr.closed:
            return
        self.process.send_signal(how)
        self.log += self.process.communicate(timeout=TIMEOUT)[1].decode()
        assert self.process.returncode == (-how if how == signal.SIGKILL else 0), self.log
        warnings = [line for line in self.log.splitlines() if "warning:" in line]
        for line in warnings:
            assert any(
                each in line for each in self.expected_warnings + self.tolerated_warnings
            ), line
        for expected in self.expected_warnings:
            assert any(expected in line for line in warnings), expected


def frame(request):
    message = request if isinstance(request, bytes) else request.SerializeToString()
    return struct.pack(">I", len(message)) + message


class Client:
    def __init__(self, path="api.sock"):
        self.socket = socket.socket(socket.AF_UNIX if isinstance(path, str) else socket.AF_INET)
        self.socket.connect(path)
        self.socket.settimeout(TIMEOUT)
        self.stream = self.socket.makefile("rb")

    def close(self):
        self.stream.close()
        self.socket.close()

    def send(self, *requests):
        self.socket.sendall(b"".join(map(frame, requests)))

    def receive(self):
        """The next reply, or None once the daemon has closed the connection."""
        try:
            header = self.stream.read(4)
            length = struct.unpack(">I", header)[0] if len(header) == 4 else None
            message = self.stream.read(length or 0)
        except ConnectionResetError:
            return None
        return pb.Reply.FromString(message) if len(message) == length else None

    def call(self, **operation):
        self.send(pb.Request(id=7, **operation))
        reply = self.receive()
        assert reply.id == 7
        return reply

    def setup(self, *arguments, **fields):
        return self.call(setup=order(*arguments, **fields))

    def status(self):
        return self.call(status={}).status

    def lightpaths(self):
        found, page = [], None
        while page is None or page.next_after_id:
            page = self.call(list={"after_id": page.next_after_id if page else 0}).page
            found += page.lightpaths
        return found

    def state(self):
        """All that a request which fails must leave as it was."""
        return self.lightpaths(), self.call(network={}).network, self.status().sequence

    def wait_for(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition(self.status()):
            assert time.monotonic() < deadline


def order(source="Hamburg", destination="Muenchen", gbps=100, **fields):
    return pb.Setup(source=source, destination=destination, gbps=gbps, **fields)


def segments(*channels):
    return [each for channel in channels for each in channel.segments or [channel] if each.links]


def check_spectrum(client):
    """Rebuilds the spectrum from the lightpaths, and compares it with the daemon's."""
    taken = {}  # halves of slots
    network = client.call(network={}).network

    def take(fibre, core, first, count, shifted=False):
        halves = {(core, half + shifted) for half in range(2 * first, 2 * (first + count))}
        assert not halves & taken.setdefault(fibre, set())
        taken[fibre] |= halves

    for each in client.lightpaths():
        for channel in segments(each.channel, each.backup):
            slots = channel.first_slot, channel.slots + channel.guard_slots, channel.shifted
            for link, start, stop in zip(channel.links, channel.route, channel.route[1:]):
                for node in [start, stop] if each.bidirectional else [start]:
                    take((link, node), channel.core, *slots)
    for fibre in network.fibres:
        for each in network.reservations:
            for core in [each.core] if each.HasField("core") else range(fibre.cores):
                if each.link == fibre.link:
                    take((fibre.link, fibre.source), core, each.first_slot, each.slots)
        used = {(core, half // 2) for core, half in taken.get((fibre.link, fibre.source), ())}
        assert fibre.used_slots == len(used)


def online_algorithms():
    return sorted(file.stem for file in (BUILD / "lib/lightpath/plugins").glob("*.so"))


def write_mesh(name, side, km=lambda number: 60 + number * 37 % 90):
    """A square grid of nodes named by their number."""
    ends = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    ends += [(n, n + side) for n in range(side * side - side)]
    return write(name, "a,b,km\n" + "".join(f"{a},{b},{km(i)}\n" for i, (a, b) in enumerate(ends)))
