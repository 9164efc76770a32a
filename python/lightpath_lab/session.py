"""One NETCONF session. It has a thread of its own, so its RPCs run in order."""
from collections.abc import Callable
from contextlib import suppress

from . import messages, operations
from .device import Device
from .document import NETCONF, Element, malformed, parse
from .errors import RpcError
from .framing import Reader, StreamEnded, frame


def request_in(rpc: Element) -> Element:
    if (rpc.namespace, rpc.name) != (NETCONF, "rpc") or len(rpc.children) != 1:
        raise malformed("expected an rpc with one operation")
    if "message-id" not in rpc.attributes:
        info = {"bad_attribute": "message-id", "bad_element": "rpc"}
        raise RpcError("missing-attribute", "the rpc lacks a message-id", "rpc", **info)
    return rpc.children[0]


def offered_bases(hello: Element) -> set[str]:
    offered = hello.find("capabilities")
    if (hello.namespace, hello.name) != (NETCONF, "hello") or hello.find("session-id"):
        return set()
    names = [each.text.strip() for each in offered.children] if offered else []
    return {name.removeprefix(messages.BASE) for name in names if name.startswith(messages.BASE)}


class Session:
    def __init__(
        self, device: Device, boot: int, reader: Reader, send: Callable[[bytes], None]
    ) -> None:
        """`boot` is what `device.boots` was when the client connected."""
        self.device = device
        self.boot = boot
        self.reader = reader
        self.send = send
        self.id = next(device.session_ids)
        self.chunked = False
        self.closed = False

    def run(self) -> None:
        try:
            with suppress(StreamEnded, RpcError):
                self.greet()
                while not self.closed:
                    self.send(self.answer(self.reader.message(self.chunked)))
        finally:
            with self.device.guard:
                self.device.stores.release(self.id)

    def greet(self) -> None:
        with self.device.guard:
            self.wait_while_stalled()
        self.send(frame(messages.hello(self.device.capabilities(), self.id), False))
        common = offered_bases(parse(self.reader.message(False))) & set(self.device.bases)
        if not common:
            raise StreamEnded
        self.chunked = "1.1" in common

    def is_dropped(self) -> bool:
        return self.boot != self.device.boots

    def wait_while_stalled(self) -> None:
        self.device.guard.wait_for(lambda: self.is_dropped() or not self.device.stalled)
        if self.is_dropped():
            raise StreamEnded

    def delay_edit(self) -> None:
        device = self.device
        device.guard.wait_for(lambda: self.is_dropped() or not device.delay_s, device.delay_s)
        self.wait_while_stalled()

    def answer(self, message: bytes) -> bytes:
        """Returns the framed reply. By then the effect is in the file and in the log."""
        attributes: dict[str, str] = {}
        request, problem = None, None
        with self.device.guard:
            self.wait_while_stalled()
            try:
                rpc = parse(message)
                attributes = rpc.attributes
                request = request_in(rpc)
                body, changed = self.perform(request)
            except RpcError as error:
                body, changed, problem = messages.rpc_error(error), False, str(error)
            if not request or request.name != "get":
                text = message.decode(errors="replace")
                self.device.log.write(device=self.device.name, rpc=text, error=problem)
            if changed:
                self.device.running_changed()
            return self.framed(attributes, body)

    def perform(self, request: Element) -> tuple[str, bool]:
        """Returns the content of the reply, and whether the running configuration has changed."""
        if request.name == "edit-config":
            self.delay_edit()
        before = self.device.stores.running
        body = operations.perform(self.device, self.id, request)
        self.closed = request.name == "close-session"
        return body, self.device.stores.running is not before

    def framed(self, attributes: dict[str, str], body: str) -> bytes:
        if not self.device.garbling:
            return frame(messages.reply(attributes, body), self.chunked)
        self.device.garbled_replies += 1
        return messages.garbled(attributes, body, self.chunked, self.device.garbled_replies - 1)
