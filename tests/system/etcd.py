"""Real members of etcd on loopback, and a proxy that does harm to the connections to them."""
import base64
import json
import random
import select
import signal
import socket
import subprocess
import threading
import time
import urllib.request
from contextlib import suppress

from harness import TIMEOUT


def free_ports(count):
    """A run of ports below those that the kernel hands out, so that they stay free at a restart."""
    while True:
        first = random.SystemRandom().randrange(10000, 32000)
        with suppress(OSError):
            for port in range(first, first + count):
                socket.create_server(("127.0.0.1", port)).close()
            return list(range(first, first + count))


def wait_until(condition, patience=TIMEOUT):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


def encode(text):
    return base64.b64encode(text if isinstance(text, bytes) else text.encode()).decode()


class Etcd:
    """Its data is in the current folder. `tls` is an SSLContext for a client, if it speaks that."""

    def __init__(self, size=1, *options, tls=None, folder="."):
        ports = free_ports(2 * size)
        self.ports, self.options, self.folder = ports[:size], options, folder
        self.urls = [f"{'https' if tls else 'http'}://127.0.0.1:{port}" for port in self.ports]
        self.peers = [f"http://127.0.0.1:{port}" for port in ports[size:]]
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=tls)
        )
        self.processes = [None] * size
        for index in range(size):
            self.start(index)

    def __enter__(self):
        try:
            wait_until(self.answers)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for index in range(len(self.processes)):
            self.kill(index)

    def start(self, index):
        url, peer = self.urls[index], self.peers[index]
        command = ["etcd", "--name", f"e{index}", "--data-dir", f"{self.folder}/etcd{index}"]
        command += ["--listen-client-urls", url, "--advertise-client-urls", url]
        command += ["--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer]
        command += ["--initial-cluster", ",".join(f"e{i}={p}" for i, p in enumerate(self.peers))]
        with open(f"{self.folder}/etcd{index}.log", "ab") as log:
            self.processes[index] = subprocess.Popen([*command, *self.options], stderr=log)

    def kill(self, index):
        self.processes[index].kill()
        self.processes[index].wait()

    def freeze(self, index, frozen=True):
        self.processes[index].send_signal(signal.SIGSTOP if frozen else signal.SIGCONT)

    def post(self, path, body, index=0, timeout=TIMEOUT):
        url = f"{self.urls[index]}/v3/{path}"
        with self.opener.open(url, json.dumps(body).encode(), timeout) as reply:
            return json.load(reply)

    def answers(self):
        with suppress(OSError):
            return self.post("kv/range", {"key": encode("x")}, timeout=1)

    def find_leader(self):
        """The index of etcd's own leader, or None."""
        for index in range(len(self.urls)):
            with suppress(OSError):
                status = self.post("maintenance/status", {}, index, timeout=0.1)
                if status.get("leader") == status["header"]["member_id"]:
                    return index

    def read(self, cluster):
        """The keys of a cluster, without their common start, and their values."""
        start = f"/lightpath/{cluster}/"
        found = self.post("kv/range", {"key": encode(start), "range_end": encode(start[:-1] + "0")})
        return {
            base64.b64decode(each["key"]).decode()[len(start) :]: base64.b64decode(each["value"])
            for each in found.get("kvs", [])
        }

    def write(self, cluster, key, value):
        self.post("kv/put", {"key": encode(f"/lightpath/{cluster}/{key}"), "value": encode(value)})


class Proxy:
    """Stands between one daemon and all members of etcd.

    While `blocked`, nothing passes. `trap` is what happens to the next transaction that would add
    to the log: "lose request", "lose reply", or "hold request", which passes it on, whatever has
    become of its sender, once `release` is set. With `block_after_trap`, the trap also blocks.
    """

    def __init__(self, etcd, cluster):
        # The start of an operation that puts an entry, as far as Base64 leaves it the same.
        key = f"/lightpath/{cluster}/log/000"
        self.mark = b'"request_put":{"key":"' + encode(key[: len(key) // 3 * 3]).encode()
        self.blocked, self.trap, self.block_after_trap = False, None, False
        self.sprung, self.release, self.delivered = (threading.Event() for _ in range(3))
        self.servers = [socket.create_server(("127.0.0.1", 0)) for _ in etcd.ports]
        self.urls = [f"http://127.0.0.1:{each.getsockname()[1]}" for each in self.servers]
        for server, port in zip(self.servers, etcd.ports):
            threading.Thread(target=self.accept, args=(server, port), daemon=True).start()

    def close(self):
        self.release.set()
        for server in self.servers:
            server.shutdown(socket.SHUT_RDWR)
            server.close()

    def set_trap(self, trap, block=False):
        for event in self.sprung, self.release, self.delivered:
            event.clear()
        self.block_after_trap, self.trap = block, trap

    def accept(self, server, port):
        with suppress(OSError):
            while True:
                near = server.accept()[0]
                threading.Thread(target=self.serve, args=(near, port), daemon=True).start()

    def serve(self, near, port):
        with suppress(OSError), near, socket.create_connection(("127.0.0.1", port)) as far:
            for each in near, far:
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                source = select.select([near, far], [], [])[0][0]
                data = self.read_request(near) if source is near else far.recv(1 << 20)
                if not data:
                    return
                if self.blocked:
                    continue
                if self.trap and source is near and self.mark in data:
                    return self.spring(data, near, far)
                (far if source is near else near).sendall(data)

    @staticmethod
    def read_request(near):
        data = b""
        while more := near.recv(1 << 20):
            data += more
            head, found, body = data.partition(b"\r\n\r\n")
            if found and len(body) >= int(head.split(b"Content-Length:")[1].split()[0]):
                return data

    def spring(self, request, near, far):
        trap, self.trap = self.trap, None
        self.blocked |= self.block_after_trap
        self.sprung.set()
        if trap == "hold request":
            self.release.wait()
        if trap != "lose request":
            far.sendall(request)
            far.recv(1 << 20)
        self.delivered.set()
