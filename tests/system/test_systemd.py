"""The units, and the daemon's side of systemd's protocols."""
import json
import os
import re
import signal
import socket
import subprocess
import sys

import pytest
from harness import BIN, SOURCE, TIMEOUT, Client, read_until, run, write
from web import Web

UNITS = SOURCE / "systemd"


@pytest.fixture
def manager(monkeypatch, folder):
    """Hears what the daemon tells systemd."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as ear:
        ear.bind("notify")
        ear.settimeout(TIMEOUT)
        monkeypatch.setenv("NOTIFY_SOCKET", str(folder / "notify"))
        yield ear


def test_the_units_are_sound_and_tight():
    unit = (UNITS / "lightpathd.service").read_text()
    write("lightpathd.service", re.sub(r"^(Exec\w+)=", rf"\1={BIN}/", unit, flags=re.M))
    write("lightpathd.socket", (UNITS / "lightpathd.socket").read_text())
    assert not run(
        "systemd-analyze", "verify", "--man=no", "./lightpathd.service", "./lightpathd.socket"
    ).stderr
    run("systemd-analyze", "security", "--offline=true", "--threshold=15", "./lightpathd.service")
    run(BIN / "lightpathd", "--check", "--config", UNITS / "lightpathd.json")


def test_it_tells_when_it_is_ready_reloads_and_stops(manager, start):
    daemon = start()
    assert manager.recv(100) == b"READY=1"
    daemon.process.send_signal(signal.SIGHUP)
    assert [manager.recv(100), manager.recv(100)] == [b"RELOADING=1", b"READY=1"]
    daemon.stop()
    assert manager.recv(100) == b"STOPPING=1"


def test_the_watchdog_is_fed(manager, start, monkeypatch):
    monkeypatch.setenv("WATCHDOG_USEC", "30000")
    start()
    assert [manager.recv(100) for _ in range(4)] == [b"READY=1"] + [b"WATCHDOG=1"] * 3


def test_a_client_activates_it(folder):
    path = str(folder / "activated.sock")
    command = ["systemd-socket-activate", "-l", path, "--fdname=socket", BIN / "lightpathd"]
    with subprocess.Popen(
        [*command, "--db=state.db", "--http=off", f"--config={UNITS}/lightpathd.json"],
        stderr=subprocess.PIPE,
    ) as process:
        try:
            read_until(process.stderr, "Listening on")
            assert not os.path.exists("state.db")
            assert Client(path).setup().HasField("accepted")
        finally:
            process.terminate()
    assert process.returncode == 0 and os.path.exists(path)


def test_it_takes_its_ports_by_name(start):
    launcher = write(
        "launch",
        f"""#!{sys.executable}
import os, socket, sys
ports = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
for port in ports:
    port.set_inheritable(True)
os.environ.update(LISTEN_PID=str(os.getpid()), LISTEN_FDS="2", LISTEN_FDNAMES="listen:http")
os.execv({json.dumps(str(BIN / "lightpathd"))}, sys.argv)
""",
    )
    os.chmod(launcher, 0o755)
    daemon = start(program="./launch")
    assert Web(daemon).get("/health").status == 200
    assert Client(("127.0.0.1", int(daemon.api.split(":")[2]))).status().network == "germany"
