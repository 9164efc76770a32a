"""What an algorithm in Python works with.

An algorithm is a file in a plugin folder that defines `place(host, request)`, which returns a
Placement, or None to block the request. Nodes, fibres, cores, slots and formats count from 0.
"""
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._options import Options

Route = tuple[int, ...]
"""The fibres from the source to the destination. Link l has the fibres 2l and 2l + 1."""

Order = Literal["km", "hops"]

_ORDERS = {"km": 0, "hops": 1}
_FIBRE = np.dtype([(name, np.uint32) for name in ["from", "to", "length_m", "cores", "slots"]])
_HIGHEST_COST = 2**47


class Request(NamedTuple):
    source: int
    destination: int
    gbps: float
    bidirectional: bool
    dry_run: bool  # a trial or a repeat, so learn nothing from it
    number: int  # of the requests before it, dry runs aside


class Placement(NamedTuple):
    route: Route
    format: int  # a higher one is no wider
    core: int
    first_slot: int


def _placement(found: tuple[Route, int, int, int] | None) -> Placement | None:
    return None if found is None else Placement(*found)


class Host:
    """The network, and the engine's functions for the request that is being decided.

    All of them keep to that request's constraints, to its direction and to the links that are up.
    The arrays are snapshots, so changing them changes nothing.
    """

    def __init__(self, calls: Any, nodes: int, cores: int, slots: int, fibres: bytes) -> None:
        table = np.frombuffer(fibres, _FIBRE)
        self.node_count = nodes
        self.cores = cores  # like `slots`, the most that any fibre has
        self.slots = slots
        self.fibre_source: NDArray[np.intp] = table["from"].astype(np.intp)
        self.fibre_destination: NDArray[np.intp] = table["to"].astype(np.intp)
        self.fibre_km: NDArray[np.float64] = table["length_m"] / 1000
        self.state: dict[str, Any] = {}  # the algorithm's own, from one request to the next
        self._calls = calls
        self._free: NDArray[np.bool_] | None = None
        self._agent: list[str] | None = None

    def routes(self, k: int, order: Order = "km") -> Iterator[Route]:
        """Up to k routes for the request, shortest first."""
        if order not in _ORDERS:
            raise ValueError(f'order is "km" or "hops", not {order!r}')
        for index in range(k):
            route = self._calls.nth_route(_ORDERS[order], index)
            if route is None:
                return
            yield route

    def cheapest_route(self, costs: ArrayLike) -> Route | None:
        """The route with the least sum of `costs`, which has a finite number for each fibre."""
        given = np.asarray(costs, np.float64)
        if not np.all(np.isfinite(given) & (given >= 0)):
            raise ValueError("a cost is negative or not finite")
        whole = 1 + given / (given.max(initial=0) or 1) * _HIGHEST_COST
        route: Route | None = self._calls.cheapest_route(whole.astype(np.uint64).tobytes())
        return route

    def first_fit(self, route: Route | None) -> Placement | None:
        """The highest format that works on the route, then the lowest core and the lowest slot."""
        return None if route is None else _placement(self._calls.first_fit(route))

    def fit_at(self, route: Route, first_slot: int, core: int = 0) -> Placement | None:
        """The highest format that works from this slot on."""
        return _placement(self._calls.fit_at(route, core, first_slot))

    def check(self, placement: Placement) -> bool:
        """Whether the engine would accept it."""
        return bool(self._calls.check(*placement))

    @property
    def free(self) -> NDArray[np.bool_]:
        """By fibre, core and slot: whether the request may take it."""
        if self._free is None:
            rows = self._unpack(self._calls.free_slots())
            self._free = rows.reshape(-1, self.cores, self.slots)
        return self._free

    def free_on(self, route: Route) -> NDArray[np.bool_]:
        """By core and slot: whether it is free on every fibre of the route."""
        return self._unpack(self._calls.route_slots(route, False))

    def first_slots(self, route: Route) -> NDArray[np.bool_]:
        """By core and slot: whether `fit_at` would succeed there."""
        return self._unpack(self._calls.route_slots(route, True))

    @property
    def widths(self) -> NDArray[np.uint32]:
        """By format: the slots that the request needs, guard included."""
        return np.frombuffer(self._calls.widths(), np.uint32)

    def random(self) -> float:
        """Uniform from 0 to 1. It depends only on the seed and on the request's number."""
        return float(self._calls.random())

    def _unpack(self, rows: bytes) -> NDArray[np.bool_]:
        packed = np.frombuffer(rows, np.uint8).reshape(-1, (self.slots + 63) // 64 * 8)
        return np.unpackbits(packed, axis=1, count=self.slots, bitorder="little").view(np.bool_)


class Policy:
    """Makes an algorithm of a function that has learned on Env: `place = Policy(choose, k=5)`.

    `choose` gets the observation and the mask of actions, and returns an action. The keywords are
    those of Env, and must be as they were in training.
    """

    def __init__(
        self,
        choose: Callable[[NDArray[np.float32], NDArray[np.bool_]], SupportsIndex],
        *,
        k: int = 5,
        order: Order = "km",
        actions: Literal["route", "slot"] = "route",
        blocks: int = 1,
        observation: Literal["deeprmsa", "spectrum"] = "deeprmsa",
        reject: bool = False,
    ) -> None:
        self._choose = choose
        self._words = Options.of(
            dict(
                k=k,
                order=order,
                actions=actions,
                blocks=blocks,
                observation=observation,
                reject=reject,
            )
        ).words()

    def __call__(self, host: Host, request: Request) -> Placement | None:
        calls = host._calls
        if host._agent is not self._words:
            calls.configure_agent(*self._words)
            host._agent = self._words
        numbers, mask = calls.observe()
        action = self._choose(np.frombuffer(numbers, np.float32), np.frombuffer(mask, np.bool_))
        return _placement(calls.act(action))
