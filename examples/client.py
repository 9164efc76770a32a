#!/usr/bin/python3
"""Sets up a lightpath through the socket API, prints it, and tears it down.

    sudo apt-get install protobuf-compiler python3-protobuf
    protoc --proto_path=proto --python_out=examples lightpath.proto
    examples/client.py SOCKET Hamburg Muenchen 400
"""
import socket
import struct
import sys

from lightpath_pb2 import Reply, Request, Selector, Setup


def call(connection: socket.socket, request: Request) -> Reply:
    """Sends one frame and reads one: a big-endian length, then the message."""
    message = request.SerializeToString()
    connection.sendall(struct.pack(">I", len(message)) + message)
    (length,) = struct.unpack(">I", connection.recv(4, socket.MSG_WAITALL))
    reply: Reply = Reply.FromString(connection.recv(length, socket.MSG_WAITALL))
    if reply.HasField("error"):
        sys.exit(reply.error.message)
    return reply


def main(path: str, source: str, destination: str, gbps: str) -> None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(path)

        # With a name, the request is safe to send again after a lost connection.
        setup = Setup(source=source, destination=destination, gbps=float(gbps), name="example")
        reply = call(connection, Request(id=1, setup=setup))
        if reply.HasField("blocked"):
            sys.exit(f"blocked: {reply.blocked.detail}")
        channel = reply.accepted.lightpath.channel
        print(f"{' > '.join(channel.route)}: {channel.modulation} at {channel.center_thz} THz")

        call(connection, Request(id=2, teardown=Selector(name="example")))


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
