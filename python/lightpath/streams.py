"""What a daemon sends of its own accord. Each stream has a connection of its own."""
import time
from collections.abc import Iterator
from typing import Self

from . import lightpath_pb2 as pb
from ._errors import DaemonError
from ._failover import PROBE_S, Daemons, Settings, error_of

_LEAVE_AFTER_S = 3 * PROBE_S  # of silence, although the daemon has been asked for its status


class _Stream:
    def __init__(self, settings: Settings) -> None:
        self._daemons = Daemons(settings)

    def close(self) -> None:
        self._daemons.leave()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Events(_Stream, Iterator[pb.Event]):
    """Every change since this was made, once and in order, also across a lost connection.

    If the daemon's log no longer has what was missed, DaemonError has the code NOT_FOUND.
    """

    def __init__(self, settings: Settings, after: int | None) -> None:
        super().__init__(settings)
        reply = self._daemons.call(pb.Request(subscribe=pb.Subscribe(after_sequence=after)))
        self.sequence: int = reply.subscribed.sequence  # of the last event
        self._heard_at = time.monotonic()

    def __next__(self) -> pb.Event:
        while (event := self.get(PROBE_S)) is None:
            pass
        return event

    def get(self, timeout: float) -> pb.Event | None:
        """The next event, or None if there is none within so many seconds."""
        deadline = time.monotonic() + timeout
        while True:
            reply = self._receive(max(0, min(PROBE_S, deadline - time.monotonic())))
            if reply and reply.HasField("event") and reply.event.sequence > self.sequence:
                self.sequence = reply.event.sequence
                return reply.event
            if not reply and time.monotonic() >= deadline:
                return None

    def _receive(self, timeout: float) -> pb.Reply | None:
        daemons = self._daemons
        if not daemons.connection:
            daemons.call(pb.Request(subscribe=pb.Subscribe(after_sequence=self.sequence)))
            self._heard_at = time.monotonic()
        assert daemons.connection
        try:
            reply = daemons.connection.receive(timeout)
        except DaemonError:
            daemons.leave()
            return pb.Reply()  # so that the caller tries again at once
        if daemons.are_several:
            self._check_life(reply)
        return reply

    def _check_life(self, reply: pb.Reply | None) -> None:
        """A member that is cut off from etcd announces nothing, while another may."""
        now = time.monotonic()
        if reply and not reply.status.etcd_error and not reply.status.lag:
            self._heard_at = now
        elif now - self._heard_at > _LEAVE_AFTER_S:
            self._daemons.leave()
        elif not reply and now - self._heard_at >= PROBE_S and self._daemons.connection:
            self._daemons.connection.send(pb.Request(status=pb.GetStatus()))


class NetconfSession(_Stream):
    """The bytes of a NETCONF session, as `lightpath netconf` carries them."""

    def __init__(self, settings: Settings, user: str, read_only: bool) -> None:
        super().__init__(settings)
        self._connection = self._daemons.connect_to_leader()
        self._connection.send(pb.Request(netconf=pb.NetconfInput(user=user, read_only=read_only)))
        self._has_ended = False

    def send(self, data: bytes) -> None:
        """Queues them. They leave during `receive`."""
        size = 1 << 20
        for start in range(0, len(data), size):
            self._connection.send(pb.Request(netconf=pb.NetconfInput(data=data[start:][:size])))

    def receive(self, timeout: float | None = None) -> bytes:
        """The next bytes of the server, or b"" at the end. Raises TimeoutError if none come."""
        while not self._has_ended:
            reply = self._connection.receive(timeout)
            if reply is None:
                raise TimeoutError("the NETCONF server has sent nothing")
            if reply.HasField("error"):
                raise error_of(reply.error)
            self._has_ended = reply.netconf.closed
            if reply.netconf.data:
                return bytes(reply.netconf.data)
            if reply.netconf.cause:
                raise DaemonError(reply.netconf.cause, "INVALID")
        return b""
