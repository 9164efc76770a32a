"""Both ends of the control socket: one line of JSON each way."""
import json
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import LabError

NAME = "control.sock"
MOST_BYTES = 65536
Obey = Callable[[list[str]], None]


@contextmanager
def address(folder: Path) -> Iterator[str]:
    """An address has room for about 100 bytes, so it names the folder by a descriptor."""
    descriptor = os.open(folder, os.O_PATH)
    try:
        yield f"/proc/self/fd/{descriptor}/{NAME}"
    finally:
        os.close(descriptor)


def listen(folder: Path) -> socket.socket:
    (folder / NAME).unlink(missing_ok=True)
    listener = socket.socket(socket.AF_UNIX)
    with address(folder) as path:
        listener.bind(path)
    (folder / NAME).chmod(0o600)
    listener.listen()
    return listener


def words_in(line: bytes) -> list[str]:
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        words = json.loads(line)["words"]
        if isinstance(words, list) and all(isinstance(word, str) for word in words):
            return words
    raise LabError('a request is a line like {"words": ["normal", "all"]}')


def answer(obey: Obey, line: bytes) -> dict[str, object]:
    try:
        obey(words_in(line))
    except (LabError, OSError) as error:
        return {"error": str(error)}
    return {"ok": True}


def serve(obey: Obey, connection: socket.socket) -> None:
    with suppress(OSError), connection, connection.makefile("rb") as stream:
        while line := stream.readline(MOST_BYTES):
            connection.sendall(json.dumps(answer(obey, line)).encode() + b"\n")


def tell(folder: Path, words: list[str]) -> None:
    try:
        with socket.socket(socket.AF_UNIX) as connection, address(folder) as path:
            connection.settimeout(30)
            connection.connect(path)
            connection.sendall(json.dumps({"words": words}).encode() + b"\n")
            reply = json.loads(connection.makefile("rb").readline())
    except (FileNotFoundError, ConnectionRefusedError):
        raise LabError(f"no lab is running in {folder}") from None
    except (OSError, ValueError) as error:
        raise LabError(f"the lab in {folder} does not answer: {error}") from None
    if "error" in reply:
        raise LabError(reply["error"])
