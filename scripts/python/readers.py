"""Clients that read everything, while another one provisions."""
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Iterator

from figures import Row, judge, number
from rig import LARGE, Daemon, Rig, write_mesh

BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
NETCONF_GET = (
    f'<hello xmlns="{BASE}"><capabilities>'
    "<capability>urn:ietf:params:netconf:base:1.0</capability></capabilities></hello>]]>]]>"
    f'<rpc xmlns="{BASE}" message-id="1"><get/></rpc>]]>]]>'
)


def read_all(rig: Rig, daemon: Daemon, what: str, command: list[str]) -> Iterator[Row]:
    before = most = daemon.megabytes("RssAnon")
    slowest_ms = 0.0
    # The reply is only counted: writing gigabytes would stall the daemon's disk.
    with open("request") as request, Popen(command, stdin=request, stdout=PIPE) as reader:
        with Popen(["wc", "-c"], stdin=reader.stdout, stdout=PIPE) as counter:
            while not slowest_ms or reader.poll() is None:
                slowest_ms = max(slowest_ms, rig.ask("callers", "1 200 n1 n2")["most_us"] / 1000)
                most = max(most, daemon.megabytes("RssAnon"))
            size = f"a reply of {number(int(counter.communicate()[0]) / 1e6)} MB"
    if reader.returncode:
        raise SystemExit(f"{command[0]} failed")
    yield judge(f"longest wait of a setup while {what}", size, slowest_ms, "≤ 50", "ms")
    yield judge("the daemon's memory grows meanwhile by", "", most - before, "≤ 10", "MB")


def readers(rig: Rig) -> Iterator[Row]:
    mesh = write_mesh(1000)
    Path("request").write_text(NETCONF_GET)
    with rig.daemon(f"--network {mesh} {LARGE}") as daemon:
        rig.fill(mesh, rig.size(100_000))
        curl = ["curl", "-sSf", "--noproxy", "*"]
        data = f"http://{daemon.address}/restconf/data"
        for what, command in [
            ("RESTCONF reads all lightpaths", [*curl, f"{data}/lightpath:lightpaths"]),
            ("TAPI reads its context", [*curl, f"{data}/tapi-common:context"]),
            ("NETCONF gets everything", rig.command("lightpath", "netconf")),
        ]:
            yield from read_all(rig, daemon, what, command)
