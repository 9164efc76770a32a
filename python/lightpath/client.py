"""A client of lightpathd. lightpath.proto documents the messages and their fields.

Keywords are the fields of an operation's message, and a dict will do for a message within it. A
lightpath is named by its id, by its name, or by itself.
"""
import builtins
import os
import threading
from collections import deque
from collections.abc import Iterable, Mapping
from typing import Any, Self

from google.protobuf.message import Message

from . import lightpath_pb2 as pb
from ._connection import check_size, usual_socket
from ._errors import Blocked, DaemonError, InvalidError
from ._failover import Daemons, Settings, error_of, only_reads
from .streams import Events, NetconfSession

Address = str | os.PathLike[str]
Key = int | str | pb.Lightpath
Operation = pb.Request | Mapping[str, Any]

_MOST_ADDRESSES = 64
_WINDOW = 1000  # requests of a pipeline that are under way at once
_IMPORT_PART = 1 << 20  # characters


def as_dict(message: Message) -> dict[str, Any]:
    """A message as plain data, such as a row for pandas. Names of enums are in lower case."""

    def plain(field: Any, value: Any) -> Any:
        if field.message_type:
            return as_dict(value)
        if field.enum_type and value in field.enum_type.values_by_number:
            return field.enum_type.values_by_number[value].name.lower()
        return value

    row: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if hasattr(value, "append"):
            row[field.name] = [plain(field, item) for item in value]
        elif (field.message_type or field.containing_oneof) and not message.HasField(field.name):
            row[field.name] = None
        else:
            row[field.name] = plain(field, value)
    return row


def _addresses(given: Address | Iterable[Address] | None) -> list[str]:
    if given is None:
        given = os.environ.get("LIGHTPATH_SOCKET") or usual_socket()
    if isinstance(given, (str, os.PathLike)):
        text = os.fspath(given)
        given = [text] if os.path.exists(text) else text.split(",")
    addresses = [os.fspath(each) for each in given]
    if not 1 <= len(addresses) <= _MOST_ADDRESSES:
        raise InvalidError(f"give from 1 to {_MOST_ADDRESSES} addresses")
    return addresses


def _select(key: Key) -> pb.Selector:
    if isinstance(key, str):
        return pb.Selector(name=key)
    return pb.Selector(id=key.id if isinstance(key, pb.Lightpath) else key)


def _request(operation: Operation) -> pb.Request:
    request = operation if isinstance(operation, pb.Request) else pb.Request(**operation)
    if request.WhichOneof("operation") in ["subscribe", "netconf"]:
        raise InvalidError("that operation begins a stream; use events() or netconf()")
    return request


def _blocked(blocked: pb.Blocked) -> Blocked:
    return Blocked(blocked.detail, str(as_dict(blocked)["reason"]))


def _lightpath(reply: pb.Reply) -> pb.Lightpath:
    if reply.HasField("blocked"):
        raise _blocked(reply.blocked)
    return reply.accepted.lightpath


def _fault(link: str | None, other_end: str | None, target: dict[str, str]) -> pb.Fault:
    if (link is not None) + len(target) != 1:
        raise InvalidError("name one link, the two ends of one, a node= or a risk_group=")
    if other_end is not None:
        return pb.Fault(between=pb.NodePair(a=link, b=other_end))
    fields: dict[str, Any] = {"link": link, **target}
    return pb.Fault(**fields)


class Client:
    """A connection to a daemon, or to the leader among the members of a cluster.

    An address is the path of a socket, tcp://HOST:PORT or tls://HOST:PORT. What is not given comes
    from the variables that the command line reads. `patience` is the seconds to wait for a leader,
    and `timeout` those for a reply. Errors raise DaemonError, and a full network raises Blocked.
    Threads may share a client, and then take turns.
    """

    def __init__(
        self,
        address: Address | Iterable[Address] | None = None,
        *,
        user: str | None = None,
        password: str | None = None,
        token: str | None = None,
        ca: Address | None = None,
        patience: float = 5,
        timeout: float | None = None,
    ) -> None:
        if user is None and password is None and token is None:
            user, password, token = (
                os.environ.get(f"LIGHTPATH_{name}") for name in ["USER", "PASSWORD", "TOKEN"]
            )
        login = pb.Login(user=user, password=password, token=token)
        authority = os.fspath(ca) if ca else os.environ.get("LIGHTPATH_CA") or None
        self._settings = Settings(_addresses(address), login, authority, patience, timeout)
        self._daemons = Daemons(self._settings)
        self._lock = threading.RLock()

    def close(self) -> None:
        with self._lock:
            self._daemons.leave()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # ---- Any operation

    def call(self, request: pb.Request | None = None, /, **operation: Any) -> pb.Reply:
        """Sends a Request, or one like `call(setup={...})`, and returns the whole reply."""
        with self._lock:
            return self._daemons.call(_request(operation if request is None else request))

    def pipeline(self, operations: Iterable[Operation]) -> builtins.list[pb.Reply]:
        """Sends requests without waiting, so that they share commits, and returns a reply for each.

        An error is a reply here, and none is sent twice. After a lost connection, changes that were
        under way have the error OUTCOME_UNKNOWN, and the other requests UNAVAILABLE.
        """
        requests = [_request(operation) for operation in operations]
        for request in requests:
            check_size(request)
        replies: builtins.list[pb.Reply] = []
        under_way: deque[int] = deque()
        with self._lock:
            connection = self._daemons.connect_to_leader()
            try:
                while len(replies) < len(requests):
                    while len(under_way) < min(_WINDOW, len(requests) - len(replies)):
                        under_way.append(connection.send(requests[len(replies) + len(under_way)]))
                    replies.append(self._daemons.await_reply(connection, under_way[0]))
                    under_way.popleft()
            except BaseException as error:
                self._daemons.leave()
                if not isinstance(error, DaemonError):
                    raise
                first_unsent = len(replies) + len(under_way)
                for index in range(len(replies), len(requests)):
                    in_doubt = index < first_unsent and not only_reads(requests[index])
                    code = pb.Error.OUTCOME_UNKNOWN if in_doubt else pb.Error.UNAVAILABLE
                    replies.append(pb.Reply(error=pb.Error(code=code, message=str(error))))
        return replies

    def events(self, after: int | None = None) -> Events:
        """The changes from now on, or since the event with the sequence number `after`."""
        return Events(self._settings, after)

    def netconf(self, user: str = "", read_only: bool = False) -> NetconfSession:
        return NetconfSession(self._settings, user, read_only)

    # ---- Lightpaths

    def setup(
        self, source: str | int, destination: str | int, gbps: float, **fields: Any
    ) -> pb.Lightpath:
        setup = pb.Setup(source=str(source), destination=str(destination), gbps=gbps, **fields)
        return _lightpath(self.call(setup=setup))

    def teardown(self, lightpath: Key) -> pb.Lightpath:
        return self.call(teardown=_select(lightpath)).lightpath

    def get(self, lightpath: Key) -> pb.Lightpath:
        return self.call(get=_select(lightpath)).lightpath

    def list(self, **filters: Any) -> builtins.list[pb.Lightpath]:
        """All pages of the lightpaths that pass the filters."""
        request = pb.List(**filters)
        found: builtins.list[pb.Lightpath] = []
        while True:
            page = self.call(list=request).page
            found += page.lightpaths
            if not page.next_after_id:
                return found
            request.after_id = page.next_after_id

    def resize(self, lightpath: Key, gbps: float, **fields: Any) -> pb.Lightpath:
        resize = pb.Resize(lightpath=_select(lightpath), gbps=gbps, **fields)
        return _lightpath(self.call(resize=resize))

    def edit(self, lightpath: Key, **fields: Any) -> pb.Lightpath:
        return _lightpath(self.call(edit=pb.Edit(lightpath=_select(lightpath), **fields)))

    def batch(
        self, changes: Iterable[pb.Change | Mapping[str, Any]], dry_run: bool = False
    ) -> builtins.list[pb.Lightpath]:
        """Makes all the changes, like {"setup": {...}} and {"teardown": {...}}, or none."""
        result = self.call(batch=pb.Batch(changes=changes, dry_run=dry_run)).batch
        if result.applied:
            return [*result.lightpaths]
        error = _blocked(result.blocked) if result.HasField("blocked") else error_of(result.error)
        error.args = (f"change {result.failed_index}: {error}",)
        raise error

    def defragment(self, **fields: Any) -> pb.Defragmented:
        return self.call(defragment=pb.Defragment(**fields)).defragmented

    def history(
        self, lightpath: Key | None = None, limit: int = 0
    ) -> builtins.list[pb.HistoryEntry]:
        selector = None if lightpath is None else _select(lightpath)
        return [*self.call(history=pb.GetHistory(lightpath=selector, limit=limit)).history.entries]

    # ---- The network

    def network(self, documents: bool = False) -> pb.Network:
        return self.call(network=pb.GetNetwork(documents=documents)).network

    def free_slots(self, route: Iterable[str] = (), **fields: Any) -> pb.FreeSlots:
        return self.call(free_slots=pb.GetFreeSlots(route=route, **fields)).free_slots

    def cut(
        self, link: str | None = None, other_end: str | None = None, /, **target: str
    ) -> pb.FaultResult:
        """Like cut("A--B"), cut("A", "B"), cut(node="A") or cut(risk_group="duct")."""
        return self.call(cut=_fault(link, other_end, target)).fault

    def repair(
        self, link: str | None = None, other_end: str | None = None, /, **target: str
    ) -> pb.FaultResult:
        return self.call(repair=_fault(link, other_end, target)).fault

    def add_node(self, name: str, **fields: Any) -> pb.Changed:
        return self.call(add_node=pb.Node(name=name, **fields)).changed

    def remove_node(self, name: str, **fields: Any) -> pb.Changed:
        return self.call(remove_node=pb.Removal(name=name, **fields)).changed

    def add_link(self, a: str, b: str, km: float, **fields: Any) -> pb.Changed:
        return self.call(add_link=pb.NewLink(a=a, b=b, km=km, **fields)).changed

    def remove_link(self, name: str, **fields: Any) -> pb.Changed:
        return self.call(remove_link=pb.Removal(name=name, **fields)).changed

    def reserve(self, link: str, **fields: Any) -> pb.Changed:
        return self.call(reserve=pb.Reservation(link=link, **fields)).changed

    def unreserve(self, link: str, **fields: Any) -> pb.Changed:
        return self.call(unreserve=pb.Reservation(link=link, **fields)).changed

    def reconfigure(self, **fields: Any) -> pb.Reconfigured:
        return self.call(reconfigure=pb.Reconfigure(**fields)).reconfigured

    # ---- The daemon

    def status(self) -> pb.Status:
        return self.call(status=pb.GetStatus()).status

    def algorithms(self) -> builtins.list[pb.Algorithm]:
        return [*self.call(algorithms=pb.GetAlgorithms()).algorithms.algorithms]

    def devices(self, **fields: Any) -> builtins.list[pb.Device]:
        return [*self.call(devices=pb.GetDevices(**fields)).devices.devices]

    def reload(self) -> pb.Reloaded:
        return self.call(reload=pb.Reload()).reloaded

    def cluster(self) -> pb.Cluster:
        return self.call(cluster=pb.GetCluster()).cluster

    def hand_over(self, member: str = "") -> pb.HandingOver:
        return self.call(hand_over=pb.HandOver(member=member)).handing_over

    def export_state(self) -> str:
        """The whole state, as JSON."""
        return str(self.call(export_state=pb.Export()).exported.document)

    def import_state(self, document: str) -> pb.Imported:
        imported = pb.Imported()
        with self._lock:
            for start in range(0, len(document) or 1, _IMPORT_PART):
                end = start + _IMPORT_PART
                part = pb.Import(
                    text=document[start:end], more=end < len(document), upload=imported.upload
                )
                imported = self.call(import_state=part).imported
        return imported
