"""Asks the program lightpath for the nodes and links of a network."""
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import LabError


@dataclass(frozen=True)
class Link:
    name: str
    ends: tuple[str, str]
    cores: int


@dataclass(frozen=True)
class Network:
    nodes: list[str]
    links: list[Link]


def ask(program: Path, *arguments: str) -> Any:
    try:
        done = subprocess.run([program, *arguments], capture_output=True)
    except OSError as error:
        raise LabError(f"cannot run {program}, which reads the network: {error.strerror}") from None
    if done.returncode != 0:
        said = done.stderr.decode(errors="replace").strip().removeprefix("lightpath: ")
        raise LabError(said or f"{program} ended with status {done.returncode}")
    return json.loads(done.stdout)


def profile_cores(program: Path, profile: str) -> int:
    """The shortest simulation is the one command that shows any kind of profile."""
    options = ["--profile", profile, "--qot", "reach", "--requests", "1", "--load", "1"]
    return int(ask(program, "simulate", *options, "--json")["settings"]["cores"])


def read_link(link: dict[str, Any], default_cores: int) -> Link:
    forward = link.get("cores", default_cores)
    reverse = link.get("reverse", {})
    backward = reverse.get("cores", default_cores if reverse.get("standalone") else forward)
    return Link(link["name"], (link["a"], link["b"]), max(forward, backward))


def read_network(program: Path, name: str, default_cores: int, default_km: str | None) -> Network:
    options = ["--default-km", default_km] if default_km else []
    found = ask(program, "network", "convert", name, *options)["lightpath-network:network"]
    links = [read_link(link, default_cores) for link in found.get("link", [])]
    return Network([node["name"] for node in found.get("node", [])], links)
