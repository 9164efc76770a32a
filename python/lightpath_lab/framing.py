"""The two framings of NETCONF over SSH (RFC 6242)."""
import re
from collections.abc import Callable

END = b"]]>]]>"
MOST_BYTES = 16 << 20
CHUNK_HEADER = re.compile(rb"\n#(#|[1-9][0-9]{0,9})\n")
PARTIAL_HEADER = re.compile(rb"(\n(#(#|[1-9][0-9]{0,9})?)?)?")


class StreamEnded(Exception):
    """The peer has closed the stream, or has broken the framing."""


def frame(message: bytes, chunked: bool) -> bytes:
    return b"\n#%d\n%s\n##\n" % (len(message), message) if chunked else message + END


class Reader:
    def __init__(self, receive: Callable[[int], bytes]) -> None:
        self.receive = receive
        self.buffer = bytearray()

    def message(self, chunked: bool) -> bytes:
        return self.chunks() if chunked else self.delimited()

    def delimited(self) -> bytes:
        searched = 0
        while (length := self.buffer.find(END, searched)) < 0:
            searched = max(0, len(self.buffer) - len(END))
            self.fill()
        return self.take(length + len(END))[:length]

    def chunks(self) -> bytes:
        message = bytearray()
        while length := self.chunk_length():
            if len(message) + length > MOST_BYTES:
                raise StreamEnded
            message += self.take(length)
        return bytes(message)

    def chunk_length(self) -> int:
        """Reads the header of a chunk. The end of the message counts as 0."""
        while not (header := CHUNK_HEADER.match(self.buffer)):
            if not PARTIAL_HEADER.fullmatch(self.buffer):
                raise StreamEnded
            self.fill()
        return int(self.take(header.end()).strip(b"\n#") or 0)

    def take(self, length: int) -> bytes:
        while len(self.buffer) < length:
            self.fill()
        taken = bytes(self.buffer[:length])
        del self.buffer[:length]
        return taken

    def fill(self) -> None:
        data = self.receive(65536)
        if not data or len(self.buffer) > MOST_BYTES:
            raise StreamEnded
        self.buffer += data
