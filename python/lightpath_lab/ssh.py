"""The SSH server of a device, with the one subsystem netconf."""
import hmac
import logging
import socket
import threading
from contextlib import suppress

import paramiko
from paramiko import common

from .credentials import USER, Credentials
from .device import Device
from .framing import Reader
from .session import Session

# Clients that hang up are nothing to report.
logging.getLogger("paramiko").addHandler(logging.NullHandler())
GONE = (OSError, EOFError, paramiko.SSHException)


class Server(paramiko.ServerInterface):
    def __init__(self, device: Device, credentials: Credentials) -> None:
        self.device = device
        self.boot = device.boots
        self.credentials = credentials

    def get_allowed_auths(self, username: str) -> str:
        return "publickey" if self.credentials.client_key else "password"

    def check_auth_publickey(self, username: str, key: paramiko.PKey) -> int:
        known = self.credentials.client_key
        return verdict(username, key.asbytes(), known.asbytes() if known else None)

    def check_auth_password(self, username: str, password: str | bytes) -> int:
        given = password.encode() if isinstance(password, str) else password
        return verdict(username, given, self.credentials.password)

    def check_channel_request(self, kind: str, chanid: int) -> int:
        if kind != "session":
            return common.OPEN_FAILED_ADMINISTRATIVELY_PROHIBITED
        return common.OPEN_SUCCEEDED

    def check_channel_subsystem_request(self, channel: paramiko.Channel, name: str) -> bool:
        if name == "netconf":
            threading.Thread(target=self.run_session, args=[channel], daemon=True).start()
        return name == "netconf"

    def run_session(self, channel: paramiko.Channel) -> None:
        def send(data: bytes) -> None:
            # What a client has sent is carried out even if it does not wait for the replies.
            with suppress(*GONE):
                channel.sendall(data)

        with suppress(*GONE), channel:
            Session(self.device, self.boot, Reader(channel.recv), send).run()


def verdict(user: str, given: bytes, secret: bytes | None) -> int:
    if user == USER and secret and hmac.compare_digest(given, secret):
        return common.AUTH_SUCCESSFUL
    return common.AUTH_FAILED


def serve(device: Device, credentials: Credentials, connection: socket.socket) -> None:
    """Returns when the connection has ended."""
    with device.guard:
        server = Server(device, credentials)
        device.connections.add(connection)
    with suppress(*GONE), connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        transport = paramiko.Transport(connection)
        # Paramiko would have each idle connection wake ten times a second.
        connection.settimeout(5)
        transport.add_server_key(credentials.host_key)
        transport.start_server(threading.Event(), server)
        transport.join()
    with device.guard:
        device.connections.remove(connection)
