"""Starts the devices, and runs until a signal comes."""
import json
import resource
import signal
import socket
import sys
import threading
from functools import partial

from . import control, listeners, ssh
from .commands import Commands, change
from .credentials import Credentials
from .device import Device
from .files import INVENTORY, write_atomically
from .layout import make_devices
from .log import Log
from .network import Network
from .options import Options

STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT}


def inventory(
    devices: list[Device], sockets: dict[str, socket.socket], credentials: Credentials
) -> str:
    entries: list[dict[str, object]] = [
        {
            "name": device.name,
            "node": device.node,
            "driver": device.stores.model.driver,
            "address": "%s:%d" % sockets[device.name].getsockname(),
            **credentials.inventory(),
            **device.stores.model.inventory(),
        }
        for device in devices
    ]
    document = {"lightpath-devices:devices": {"device": entries}}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def allow_many_descriptors() -> None:
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def run(network: Network, options: Options) -> None:
    allow_many_descriptors()
    folder = options.dir
    credentials = Credentials(folder, options.password)
    devices = make_devices(network, options, Log(options.log))
    change(devices, Device.running_changed)
    sockets = listeners.listen([device.name for device in devices], folder / "ports.json")
    handlers: dict[socket.socket, listeners.Handler] = {
        sockets[device.name]: partial(ssh.serve, device, credentials) for device in devices
    }
    handlers[control.listen(folder)] = partial(control.serve, Commands(network, devices).obey)

    # Threads inherit the mask, so that only sigwait sees these signals.
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    threading.Thread(target=listeners.accept_forever, args=[handlers], daemon=True).start()
    write_atomically(folder / INVENTORY, inventory(devices, sockets, credentials))
    print(f"lightpath-lab: ready: {len(devices)} devices in {folder / INVENTORY}", file=sys.stderr)
    signal.sigwait(STOP_SIGNALS)

    for device in devices:
        # Never released, so that nothing is half done when the process ends.
        device.guard.acquire()
        device.drop_sessions()
    (folder / control.NAME).unlink(missing_ok=True)
