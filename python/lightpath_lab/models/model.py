"""What the kinds of device have in common."""
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..errors import invalid
from ..schema import Schema
from ..tree import Node

Json = dict[str, object]


@dataclass(frozen=True)
class LinePort:
    number: int
    link: str
    core: int

    def inventory(self) -> Json:
        return {"link": self.link, "core": self.core}


@dataclass(frozen=True)
class AddDropPort:
    """It faces the port of the same number on a transponder."""

    number: int
    transponder: str
    regenerator: bool

    def inventory(self) -> Json:
        facing: Json = {"transponder": self.transponder, "transponder-port": f"OCH{self.number}"}
        return facing | {"regenerator": True} if self.regenerator else facing


class Channel(NamedTuple):
    """Its ports have the names of the inventory."""

    label: str
    source: str
    destination: str
    low_mhz: int
    high_mhz: int


class Claim(NamedTuple):
    """Spectrum that `owner` takes at `place`."""

    place: str
    low_mhz: int
    high_mhz: int
    owner: str


class Model(ABC):
    driver: str
    schema: Schema
    modules: dict[str, str]  # the namespace of each, by name

    @abstractmethod
    def inventory(self) -> Json:
        """Its ports and limits, for its entry in the inventory."""

    @abstractmethod
    def startup(self) -> Node:
        """The configuration of the idle device."""

    @abstractmethod
    def check(self, before: Node, after: Node) -> None:
        """Raises RpcError unless one edit may lead from `before` to `after`."""

    @abstractmethod
    def with_state(self, config: Node, cut_links: set[str]) -> Node:
        """The configuration together with the state."""

    @abstractmethod
    def channels(self, config: Node) -> list[Channel]:
        """What it carries."""

    @abstractmethod
    def provisions(self, config: Node) -> set[Hashable]:
        """A set that gains a member whenever something is added or enabled."""


def check_no_overlap(claims: Iterable[Claim]) -> None:
    for lower, upper in pairwise(sorted(claims)):
        if lower.place == upper.place and upper.low_mhz < lower.high_mhz:
            shared = f"from {upper.low_mhz} to {min(lower.high_mhz, upper.high_mhz)} MHz"
            raise invalid(f"{lower.owner} and {upper.owner} overlap on {lower.place}, {shared}")


def check_equipment(kind: str, configured: Iterable[str], present: Iterable[str]) -> None:
    """Hardware is neither made nor removed by an edit."""
    wanted, real = set(configured), set(present)
    if wanted - real:
        raise invalid(f'unknown {kind} "{min(wanted - real)}"')
    if real - wanted:
        raise invalid(f'{kind} "{min(real - wanted)}" is part of the device, and cannot be removed')
