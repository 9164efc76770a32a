"""One emulated device: its datastores, its state, and the faults that it was told to have."""
import itertools
import socket
import threading
from contextlib import suppress

from .datastores import Datastores
from .log import Log
from .messages import BASE, CAPABILITY
from .tree import Node


class Device:
    """Whoever uses it holds `guard`, and notifies it of a change to the faults or to `boots`."""

    def __init__(self, name: str, node: str, stores: Datastores, base: str, log: Log) -> None:
        self.name = name
        self.node = node
        self.stores = stores
        self.bases = sorted({"1.0", base})
        self.log = log
        self.guard = threading.Condition()
        self.session_ids = itertools.count(1)
        self.connections: set[socket.socket] = set()
        self.boots = 0
        self.delay_s = 0.0
        self.stalled = False
        self.garbling = False
        self.garbled_replies = 0
        self.cut_links: set[str] = set()
        self.cached_state: Node | None = None
        self.cached_answers: dict[str, str] = {}  # to get, by filter

    def capabilities(self) -> list[str]:
        store = "candidate" if self.stores.writable == "candidate" else "writable-running"
        return [
            *(BASE + version for version in self.bases),
            *(f"{CAPABILITY}{name}:1.0" for name in (store, "rollback-on-error")),
            *(f"{space}?module={name}" for name, space in self.stores.model.modules.items()),
        ]

    def state(self) -> Node:
        if not self.cached_state:
            self.cached_state = self.stores.model.with_state(self.stores.running, self.cut_links)
        return self.cached_state

    def state_changed(self) -> None:
        self.cached_state = None
        self.cached_answers.clear()

    def running_changed(self) -> None:
        self.state_changed()
        if self.log.file:
            keys = "label", "from", "to", "low_mhz", "high_mhz"
            channels = self.stores.model.channels(self.stores.running)
            self.log.write(device=self.name, channels=[dict(zip(keys, each)) for each in channels])

    def drop_sessions(self) -> None:
        """What they have sent, and is not yet done, is lost."""
        self.boots += 1
        for connection in self.connections:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        self.guard.notify_all()

    def reboot(self) -> None:
        self.drop_sessions()
        self.stores.reset()
        self.running_changed()
