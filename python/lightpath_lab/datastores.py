"""A device's running and candidate configurations, their locks, and the file."""
from pathlib import Path

from . import edit
from .document import NETCONF, Element, parse
from .errors import LabError, RpcError, invalid
from .files import write_atomically
from .models.model import Model
from .tree import Node


def load(model: Model, path: Path) -> Node:
    """The startup configuration, with the file merged into it if there is one."""
    if not path.exists():
        return model.startup()
    try:
        config = edit.apply(model.startup(), parse(path.read_bytes()), model.schema)
        model.check(config, config)
    except RpcError as error:
        raise LabError(f"{path}: {error}; if it is from another lab, remove it") from None
    return config


class Datastores:
    """Sessions are given by their ids. A method that raises has changed nothing."""

    def __init__(self, model: Model, path: Path, has_candidate: bool) -> None:
        self.model = model
        self.path = path
        self.writable = "candidate" if has_candidate else "running"
        self.refusing = False
        self.holders: dict[str, int] = {}
        self.uncommitted: Node | None = None
        self.last_editor = 0
        self.running = load(model, path)
        self.set_running(self.running)

    def set_running(self, config: Node) -> None:
        lines = [f'<config xmlns="{NETCONF}">', *(top.xml() for top in config.children.values())]
        write_atomically(self.path, "\n".join([*lines, "</config>\n"]))
        self.running = config

    def read(self, store: str) -> Node:
        if store not in ("running", self.writable):
            raise invalid(f"this device has no datastore {store}")
        return self.uncommitted if store == "candidate" and self.uncommitted else self.running

    def edit(self, session: int, store: str, config: Element, default_operation: str) -> None:
        self.check_access(session, store)
        before = self.read(store)
        after = edit.apply(before, config, self.model.schema, default_operation)
        self.model.check(before, after)
        self.check_not_refused(before, after)
        if store == "running":
            self.set_running(after)
        else:
            self.uncommitted, self.last_editor = after, session

    def commit(self, session: int) -> None:
        self.check_access(session, "candidate")
        if self.uncommitted:
            self.check_not_refused(self.running, self.uncommitted)
            self.set_running(self.uncommitted)
        self.uncommitted = None

    def discard(self, session: int) -> None:
        self.check_access(session, "candidate")
        self.uncommitted = None

    def lock(self, session: int, store: str) -> None:
        self.read(store)
        if holder := self.holders.get(store):
            message = f"session {holder} holds the lock of {store}"
            raise RpcError("lock-denied", message, "protocol", session_id=str(holder))
        if store == "candidate" and self.uncommitted:
            message = "the candidate has uncommitted changes"
            raise RpcError("lock-denied", message, "protocol", session_id=str(self.last_editor))
        self.holders[store] = session

    def unlock(self, session: int, store: str) -> None:
        if self.holders.get(store) != session:
            raise RpcError("operation-failed", f"this session has no lock of {store}", "protocol")
        del self.holders[store]
        if store == "candidate":
            self.uncommitted = None

    def release(self, session: int) -> None:
        """Undoes what a session leaves behind."""
        self.holders = {store: each for store, each in self.holders.items() if each != session}
        if self.last_editor == session:
            self.uncommitted = None

    def reset(self) -> None:
        self.set_running(self.model.startup())
        self.holders, self.uncommitted = {}, None

    def check_access(self, session: int, store: str) -> None:
        if store != self.writable:
            message = f"this device is configured through {self.writable}, not {store}"
            raise RpcError("operation-not-supported", message, "protocol")
        for locked, holder in self.holders.items():
            if holder != session:
                raise RpcError("in-use", f"session {holder} holds the lock of {locked}", "protocol")

    def check_not_refused(self, before: Node, after: Node) -> None:
        if self.refusing and self.model.provisions(after) - self.model.provisions(before):
            raise RpcError("operation-failed", "the device was told to refuse")
