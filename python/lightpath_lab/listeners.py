"""The listening sockets."""
import json
import selectors
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .files import write_atomically

HOST = "127.0.0.1"
Handler = Callable[[socket.socket], None]


def earlier_ports(path: Path) -> dict[str, int]:
    try:
        return {name: int(port) for name, port in json.loads(path.read_text()).items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def listen(names: list[str], path: Path) -> dict[str, socket.socket]:
    """Opens a TCP port for each name: the one noted in `path` if that is free, else any."""
    sockets = {}
    for name, port in earlier_ports(path).items():
        if name in names:
            with suppress(OSError, OverflowError):
                sockets[name] = socket.create_server((HOST, port))
    for name in names:
        if name not in sockets:
            sockets[name] = socket.create_server((HOST, 0))
    ports = {name: sockets[name].getsockname()[1] for name in names}
    write_atomically(path, json.dumps(ports, indent=2) + "\n")
    return sockets


def accept_forever(handlers: dict[socket.socket, Handler]) -> None:
    """Gives each connection a thread, which runs the handler of its listener."""
    selector = selectors.DefaultSelector()
    for listener in handlers:
        listener.setblocking(False)
        selector.register(listener, selectors.EVENT_READ, listener)
    while True:
        for key, _ in selector.select():
            try:
                connection, _ = key.data.accept()
            except OSError:
                time.sleep(0.05)  # Descriptors may have run out.
                continue
            threading.Thread(target=handlers[key.data], args=[connection], daemon=True).start()
