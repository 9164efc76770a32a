"""Broken frames, and clients that behave badly."""
import resource
import select
import socket
import struct

import lightpath_pb2 as pb
import pytest
from harness import Client, frame, order

SETUP = pb.Request(id=5, setup=order()).SerializeToString()


def with_name(name):
    setup = order().SerializeToString() + b"\x22" + bytes([len(name)]) + name
    return b"\x08\x05\x12" + bytes([len(setup)]) + setup


@pytest.mark.parametrize(
    "message, code, cause",
    [
        (b"", pb.Error.INVALID, "no operation"),
        (b"\xff" * 20, pb.Error.MALFORMED, "not protobuf"),
        (SETUP[:-3], pb.Error.MALFORMED, "cut short"),
        (b"\x10\x01", pb.Error.MALFORMED, "Request.setup has the wrong wire type"),
        (SETUP + SETUP, pb.Error.MALFORMED, "comes twice"),
        (with_name(b"a\0b"), pb.Error.MALFORMED, "Setup.name has a NUL"),
        (with_name(b"a\xffb"), pb.Error.MALFORMED, "not UTF-8"),
        (SETUP + b"\xf8\x07\x01", pb.Error.UNSUPPORTED, "field number 127"),
        (pb.Request(teardown={}), pb.Error.INVALID, "id or name"),
        (pb.Request(batch={"changes": [{}] * 100001}), pb.Error.LIMIT, "100000 changes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_message_gets_an_error_and_the_connection_lives(client, message, code, cause):
    client.send(message)
    error = client.receive().error
    assert error.code == code and cause in error.message
    assert client.status().lightpaths == 0


@pytest.mark.parametrize("start_of_frame", [struct.pack(">I", 2**24 + 1), b"GET / HTTP/1.1\r\n"])
def test_an_oversized_frame_ends_the_connection(client, start_of_frame):
    client.socket.sendall(frame(SETUP) + start_of_frame)
    assert client.receive().HasField("accepted")
    assert "larger than the limit of 16 MiB" in client.receive().error.message
    assert client.receive() is None


@pytest.mark.parametrize("size", [2, 4, 10])
def test_a_cut_frame_is_named(client, size):
    client.socket.sendall(frame(SETUP)[:size])
    client.socket.shutdown(socket.SHUT_WR)
    assert f"cut short after {size} bytes" in client.receive().error.message
    assert client.receive() is None and Client().status().lightpaths == 0


def test_a_frame_may_come_byte_by_byte_while_others_are_served(client):
    other = Client()
    for byte in frame(SETUP):
        assert other.status().lightpaths == 0
        client.socket.send(bytes([byte]))
    assert client.receive().HasField("accepted")


def test_a_client_that_has_stopped_sending_gets_all_replies(client):
    client.send(*[pb.Request(network={})] * 3000)
    client.socket.shutdown(socket.SHUT_WR)
    assert len(list(iter(client.receive, None))) == 3000


def test_a_client_that_never_reads_is_throttled_and_loses_nothing(client):
    other, burst, sent = Client(), frame(pb.Request(id=1, network={})) * 1000, 0
    client.socket.setblocking(False)
    idle_turns = 0
    while idle_turns < 200:
        writable = select.select([], [client.socket], [], 0)[1]
        sent += client.socket.send(burst[sent % len(burst) :]) if writable else 0
        idle_turns = 0 if writable else idle_turns + 1
        assert other.setup(dry_run=True).HasField("accepted")
        assert sent < 2**21, "the daemon reads on, so its replies pile up"
    client.socket.setblocking(True)
    for _ in range(sent // (len(burst) // 1000)):
        assert client.receive().network.name == "germany"


def test_a_subscriber_that_never_reads_is_dropped(daemon, client):
    daemon.expected_warnings = ["dropped a subscriber"]
    deaf = Client()
    deaf.call(subscribe={})
    changes = [{"setup": order(name="x" * 255)}, {"teardown": {"name": "x" * 255}}] * 5000
    for _ in range(6):
        assert client.call(batch={"changes": changes}).batch.applied
    heard = [reply.event.sequence for reply in iter(deaf.receive, None)]
    assert heard == list(range(1, len(heard) + 1)) and len(heard) < 60000


def test_clients_that_vanish_harm_no_one(client):
    for _ in range(50):
        gone = Client()
        gone.send(pb.Request(subscribe={}), SETUP, SETUP)
        gone.close()
    # Once a reply cannot be delivered, the rest of that client's requests are dropped.
    client.wait_for(lambda status: status.lightpaths >= 50)
    assert client.setup().HasField("accepted")


def test_running_out_of_descriptors_only_delays_clients(start):
    daemon = start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32)))
    daemon.expected_warnings = ["cannot accept a client"]
    clients = [Client() for _ in range(40)]
    for each in clients:
        assert each.setup(gbps=25).HasField("accepted")
        each.close()
