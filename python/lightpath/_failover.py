"""Finds the leader among several daemons, and follows it, by the rules of <lightpath/client.h>."""
import time
from dataclasses import dataclass

from . import lightpath_pb2 as pb
from ._connection import Connection, check_size, is_remote
from ._errors import DaemonError

PROBE_S = 1.0  # for one of several daemons to say what it is
_ONLY_DAEMON_S = 20.0  # for the only one to accept a connection
_PAUSE_S = 0.025

_READS = {"get", "list", "status", "algorithms", "subscribe", "network", "history", "free_slots"}
_READS |= {"export_state", "devices", "cluster"}
_REPEATABLE = {"resize", "edit", "fault", "cut", "repair"}


def only_reads(request: pb.Request) -> bool:
    operation = request.WhichOneof("operation")
    return operation in _READS or getattr(getattr(request, operation or "id"), "dry_run", False)


def _is_repeatable(request: pb.Request) -> bool:
    return request.WhichOneof("operation") in _REPEATABLE or bool(request.setup.name)


def error_of(error: pb.Error) -> DaemonError:
    is_known = error.code in pb.Error.Code.values()
    code = pb.Error.Code.Name(error.code) if is_known else "CODE_UNSPECIFIED"
    return DaemonError(error.message, code, error.field)


def _await_reply(connection: Connection, number: int, timeout: float | None) -> pb.Reply | None:
    while reply := connection.receive(timeout):
        if reply.id in [number, 0] and not reply.HasField("event"):
            return reply
    return None


@dataclass(frozen=True, repr=False)
class Settings:
    addresses: list[str]
    login: pb.Login
    ca: str | None
    patience: float  # for a leader
    timeout: float | None  # for a reply


@dataclass
class _Candidate:
    connection: Connection
    status: pb.Status

    @property
    def leads(self) -> bool:
        return bool(self.status.role == pb.Member.LEADER)


class Daemons:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.are_several = len(settings.addresses) > 1
        self.connection: Connection | None = None

    def leave(self) -> None:
        """The next call connects anew."""
        if self.connection:
            self.connection.close()
        self.connection = None

    def call(self, request: pb.Request) -> pb.Reply:
        """Returns a reply that is no error, or raises DaemonError."""
        check_size(request)
        deadline, in_doubt = time.monotonic() + self.settings.patience, False
        while True:
            try:
                return self._attempt(request)
            except DaemonError as error:
                may_pass = error.code in ["NOT_LEADER", "UNAVAILABLE", "OUTCOME_UNKNOWN"]
                if not self.are_several or not (may_pass or (in_doubt and error.code == "DENIED")):
                    raise
                self.leave()
                in_doubt |= error.code == "OUTCOME_UNKNOWN" and not only_reads(request)
                is_late = time.monotonic() > deadline
                if in_doubt and (is_late or not _is_repeatable(request)):
                    message = f"the request may or may not have taken effect: {error}"
                    raise DaemonError(message, "OUTCOME_UNKNOWN") from None
                if is_late:
                    raise
            time.sleep(_PAUSE_S)

    def connect(self) -> Connection:
        """The connection that there is, or else one to the leader or the best standby."""
        try:  # a close that is seen before a request is sent leaves no doubt about that request
            while self.connection and self.connection.receive(0):
                pass
        except DaemonError:
            self.leave()
        if not self.connection and self.are_several:
            self.connection = self._search(self.settings.addresses).connection
        elif not self.connection:
            self.connection = self._open(self.settings.addresses[0])
        return self.connection

    def connect_to_leader(self) -> Connection:
        """If there is none within the patience, a standby will do."""
        deadline = time.monotonic() + self.settings.patience
        while self.are_several and time.monotonic() < deadline:
            if self.call(pb.Request(status=pb.GetStatus())).status.role == pb.Member.LEADER:
                break
            self.leave()
            time.sleep(_PAUSE_S)
        return self.connect()

    def await_reply(self, connection: Connection, number: int) -> pb.Reply:
        """A lost machine closes no connection, while a leader may be slow for good reasons. So this
        waits until another daemon leads, or until the others have known of none for too long."""
        began = leader_seen = time.monotonic()
        timeout = self.settings.timeout
        pause = min(PROBE_S, timeout or PROBE_S) if self.are_several else timeout
        while not (reply := _await_reply(connection, number, pause)):
            other = self._ask_others(connection) if self.are_several else None
            now = time.monotonic()
            if other and other.leader:
                leader_seen = now
            if (
                (timeout is not None and now - began >= timeout)
                or (other and other.role == pb.Member.LEADER)
                or (self.are_several and now - leader_seen > self.settings.patience)
            ):
                raise DaemonError(f"lightpathd at {connection.address} has not answered")
        return reply

    def _attempt(self, request: pb.Request) -> pb.Reply:
        connection = self.connect()
        try:
            reply = self.await_reply(connection, connection.send(request))
        except BaseException as error:  # Ctrl-C, too, may have cut a frame in two
            self.leave()
            if isinstance(error, DaemonError) and not only_reads(request):
                error.code = "OUTCOME_UNKNOWN"
            raise
        if reply.HasField("error"):
            raise error_of(reply.error)
        return reply

    def _ask(self, connection: Connection, request: pb.Request) -> pb.Reply:
        """Closes the connection unless it gets an answer that is no error."""
        try:
            timeout = PROBE_S if self.are_several else self.settings.timeout
            reply = _await_reply(connection, connection.send(request), timeout)
            if reply is None:
                raise DaemonError(f"lightpathd at {connection.address} does not answer")
            if reply.HasField("error"):
                raise error_of(reply.error)
        except BaseException:
            connection.close()
            raise
        return reply

    def _open(self, address: str) -> Connection:
        timeout = PROBE_S if self.are_several else self.settings.timeout or _ONLY_DAEMON_S
        connection = Connection(address, self.settings.ca, timeout)
        if is_remote(address):
            self._ask(connection, pb.Request(login=self.settings.login))
        return connection

    def _search(self, addresses: list[str]) -> _Candidate:
        """The leader, or else the standby that knows most."""
        found: list[_Candidate] = []
        troubles = []
        for address in addresses:
            try:
                connection = self._open(address)
                status = self._ask(connection, pb.Request(status=pb.GetStatus())).status
            except DaemonError as error:
                if error.code == "DENIED" and not found:
                    raise
                troubles.append(str(error))
                continue
            found.append(_Candidate(connection, status))
            if found[-1].leads:
                break
        if not found:
            raise DaemonError("; and ".join(troubles))
        best = max(found, key=lambda each: (each.leads, each.status.sequence))
        for each in found:
            if each is not best:
                each.connection.close()
        return best

    def _ask_others(self, silent: Connection) -> pb.Status | None:
        try:
            best = self._search([a for a in self.settings.addresses if a != silent.address])
        except DaemonError:
            return None
        best.connection.close()
        return best.status
