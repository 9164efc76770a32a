"""Daemons that form a cluster, in the test's folder."""
import signal
import uuid
from contextlib import suppress
from pathlib import Path

import lightpath_pb2 as pb
from etcd import Proxy, wait_until
from harness import Client, Daemon, lightpath, query

# All but the log, which has gaps where a snapshot was taken.
TABLES = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name != 'log' ORDER BY 1"


def dump(database):
    return {
        name: sorted(query(f"SELECT * FROM {name}", database), key=repr)
        for (name,) in query(TABLES, database)
    }


class Cluster:
    """Each member NAME has NAME.db and NAME.sock, and reaches etcd through a proxy of its own."""

    def __init__(self, etcd, *options, name=None):
        self.etcd, self.options = etcd, options
        self.name = name or uuid.uuid4().hex[:8]
        self.daemons, self.proxies = {}, {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            for name in list(self.daemons):
                self.freeze(name, False)
                self.stop(name)
        finally:
            for daemon in self.daemons.values():
                daemon.process.kill()
            for proxy in self.proxies.values():
                proxy.close()

    def arguments(self, name):
        if name not in self.proxies:
            self.proxies[name] = Proxy(self.etcd, self.name)
        urls = self.proxies[name].urls
        turn = list(self.proxies).index(name) % len(urls)
        arguments = ["--etcd", ",".join(urls[turn:] + urls[:turn]), "--cluster", self.name]
        return arguments + ["--member", name, "--db", f"{name}.db", "--socket", f"{name}.sock"]

    def launch(self, name, *options, **more):
        daemon = Daemon(*self.arguments(name), *self.options, *options, db=None, **more)
        daemon.tolerated_warnings = ["etcd at", "not sure that it leads"]
        self.daemons[name] = daemon
        return daemon

    def start(self, names, *options, **more):
        for name in names:
            self.launch(name, *options, **more).wait_until_ready()
        return self

    def stop(self, name, how=signal.SIGTERM):
        self.daemons[name].stop(how)
        return self.daemons.pop(name).log

    def kill(self, name):
        return self.stop(name, signal.SIGKILL)

    def wipe(self, name):
        for file in Path().glob(f"{name}.db*"):
            file.unlink()

    def freeze(self, name, frozen=True):
        self.daemons[name].process.send_signal(signal.SIGSTOP if frozen else signal.SIGCONT)

    def client(self, name):
        return Client(f"{name}.sock")

    def status(self, name, timeout=None):
        client = self.client(name)
        try:
            if timeout:
                client.socket.settimeout(timeout)
            client.send(pb.Request(id=1, status={}))
            return (client.receive() or pb.Reply()).status
        finally:
            client.close()

    def find_leader(self, names=None):
        for name in names or list(self.daemons):
            with suppress(OSError):
                if self.status(name, timeout=0.3).role == pb.Member.LEADER:
                    return name

    def leader(self, names=None):
        return wait_until(lambda: self.find_leader(names))

    def lightpath(self, *arguments, **options):
        sockets = ",".join(f"{name}.sock" for name in self.proxies)
        return lightpath(*arguments, "--socket", sockets, **options)

    def settle(self):
        """Waits until all have the same changes, and nothing is left to restore."""

        def agree():
            statuses = [self.status(name) for name in self.daemons]
            leaders = [each for each in statuses if each.role == pb.Member.LEADER]
            return (
                len(leaders) == 1
                and not leaders[0].restoring
                and len({(each.sequence, each.leader) for each in statuses}) == 1
            )

        wait_until(agree)

    def check_copies(self):
        """The state in memory and the rows in the database are the same everywhere."""

        def look(name):
            client = self.client(name)
            document = client.call(export_state={}).exported.document
            return document, dump(f"{name}.db"), client.state()

        def look_at_all():
            self.settle()
            before = self.status(self.leader()).sequence
            seen = [look(name) for name in self.daemons]
            return all(each[-1][-1] == before for each in seen) and seen

        first, *others = wait_until(look_at_all)
        for other in others:
            assert other == first
