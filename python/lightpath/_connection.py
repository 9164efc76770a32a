"""One connection to a daemon: frames in both directions, without blocking on either."""
import os
import selectors
import socket
import ssl
import time
from pathlib import Path
from urllib.parse import urlsplit

from google.protobuf.message import DecodeError

from . import lightpath_pb2 as pb
from ._errors import DaemonError, InvalidError

_SYSTEM_SOCKET = "/run/lightpath/lightpathd.sock"
_MOST_REQUEST_BYTES = 16 << 20
_CHUNK_BYTES = 1 << 16
_WOULD_BLOCK = (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError)


def usual_socket() -> str:
    bases = [os.environ.get(name, "") for name in ["XDG_RUNTIME_DIR", "XDG_STATE_HOME"]]
    base = next((each for each in bases if each.startswith("/")), Path.home() / ".local/state")
    own = f"{base}/lightpath/lightpathd.sock"
    return _SYSTEM_SOCKET if not os.path.exists(own) and os.path.exists(_SYSTEM_SOCKET) else own


def is_remote(address: str) -> bool:
    return address.startswith(("tcp://", "tls://"))


def _open_remote(address: str, ca: str | None, timeout: float) -> socket.socket:
    parts = urlsplit(address)
    if not parts.hostname or not parts.port:
        raise InvalidError(f"{address} needs a host and a port, like tls://localhost:8481")
    context = None
    if parts.scheme == "tls":
        context = ssl.create_default_context(cafile=ca)
        context.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN  # `ca` need not be the root
    plain = socket.create_connection((parts.hostname, parts.port), timeout)
    plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return context.wrap_socket(plain, server_hostname=parts.hostname) if context else plain


def _open_local(path: str, timeout: float) -> socket.socket:
    local = socket.socket(socket.AF_UNIX)
    try:
        local.settimeout(timeout)
        local.connect(path)
    except BaseException:
        local.close()
        raise
    return local


def check_size(request: pb.Request) -> None:
    if request.ByteSize() > _MOST_REQUEST_BYTES - 16:  # its id is yet to come
        raise InvalidError("the request is longer than the limit of 16 MiB")


class Connection:
    """Raises DaemonError with the code UNAVAILABLE once it is broken."""

    def __init__(self, address: str, ca: str | None, timeout: float) -> None:
        self.address = address
        try:
            if is_remote(address):
                self._socket = _open_remote(address, ca, timeout)
            else:
                self._socket = _open_local(address, timeout)
        except OSError as error:
            raise DaemonError(f"cannot reach lightpathd at {address}: {error}") from None
        self._socket.setblocking(False)
        self._selector = selectors.PollSelector()
        self._selector.register(self._socket, selectors.EVENT_READ)
        self._in, self._out = bytearray(), bytearray()
        self._last_id = 0

    def close(self) -> None:
        self._socket.close()

    def send(self, request: pb.Request) -> int:
        """Queues the request under the next id, which it returns."""
        self._last_id += 1
        # Of a field that comes twice the last counts, so the caller's request stays as it is.
        message = request.SerializeToString() + pb.Request(id=self._last_id).SerializeToString()
        self._out += len(message).to_bytes(4, "big") + message
        return self._last_id

    def receive(self, timeout: float | None) -> pb.Reply | None:
        """Sends what is queued while it waits for a reply or an event. None is the timeout."""
        deadline = None if timeout is None else time.monotonic() + timeout
        try:
            while (reply := self._take_reply()) is None:
                if not self._exchange() and not self._await(deadline):
                    return None
        except (OSError, DecodeError) as error:
            self.close()
            raise DaemonError(f"lost lightpathd at {self.address}: {error}") from None
        return reply

    def _take_reply(self) -> pb.Reply | None:
        end = 4 + int.from_bytes(self._in[:4], "big")
        if len(self._in) < end:
            return None
        message = bytes(self._in[4:end])
        del self._in[:end]
        reply: pb.Reply = pb.Reply.FromString(message)
        return reply

    def _exchange(self) -> bool:
        """Returns whether anything has arrived."""
        try:
            while self._out:
                del self._out[: self._socket.send(self._out[:_CHUNK_BYTES])]
        except _WOULD_BLOCK:
            pass
        except OSError:  # the replies that came before the close are still to be read
            self._out.clear()
        try:
            received = self._socket.recv(_CHUNK_BYTES)
        except _WOULD_BLOCK:
            return False
        if not received:
            raise ConnectionError("it has closed the connection")
        self._in += received
        return True

    def _await(self, deadline: float | None) -> bool:
        writing = selectors.EVENT_WRITE if self._out else 0
        self._selector.modify(self._socket, selectors.EVENT_READ | writing)
        return bool(
            self._selector.select(None if deadline is None else deadline - time.monotonic())
        )
