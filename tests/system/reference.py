"""The algorithms once more, as plainly as can be: list every route, and look at every slot."""
import math
import random
from collections import namedtuple
from fractions import Fraction

Fibre = namedtuple("Fibre", "link start end km slots cores")
Request = namedtuple("Request", "time source destination gbps holding bidirectional")

# Gb/s per slot and reach in km of the profile cala, whose guard is one slot.
FORMATS = [(150, 250), (125, 500), (100, 1000), (75, 2000), (50, 4000), (25, 8000)]


def random_case(seed):
    """Links without ties, some parallel and some unequal, and traffic that congests them."""
    chance = random.Random(seed)
    nodes = [f"n{number}" for number in range(7)]
    ends = list(zip(nodes, nodes[1:])) + [sorted(chance.sample(nodes, 2)) for _ in range(6)]
    links = [
        Fibre(f"L{number}", *pair, chance.randrange(50000, 2200000) / 1000, *capacity)
        for number, pair in enumerate(ends)
        for capacity in [chance.choice([(24, 2), (24, 2), (17, 2), (70, 1)])]
    ]
    requests = [
        Request(
            time,
            *chance.sample(nodes, 2),
            chance.randrange(20, 300),
            chance.randrange(160) + 0.5,
            chance.random() < 0.3,
        )
        for time in range(400)
    ]
    return links, requests


def km(route):
    return round(sum(fibre.km for fibre in route), 3)


def reverse(fibre):
    return fibre._replace(start=fibre.end, end=fibre.start)


class Model:
    def __init__(self, links):
        self.fibres = links + [reverse(link) for link in links]
        self.taken = {fibre: set() for fibre in self.fibres}
        self.watched, self.widest = {}, 0

    def routes_from(self, node, visited):
        if node == self.request.destination:
            yield []
            return
        for fibre in self.fibres:
            if fibre.start == node and fibre.end not in visited:
                for rest in self.routes_from(fibre.end, visited | {fibre.end}):
                    yield [fibre, *rest]

    def routes(self, order="km", without=()):
        found = self.routes_from(self.request.source, {self.request.source})
        allowed = [route for route in found if not any(each.link in without for each in route)]
        return sorted(allowed, key=km if order == "km" else lambda route: (len(route), km(route)))

    def occupancy(self, fibre):
        return len(self.taken[fibre]) / (fibre.slots * fibre.cores)

    def held(self, route):
        return route + [reverse(fibre) for fibre in route if self.request.bidirectional]

    def free(self, route, core, slot):
        return all(
            core < fibre.cores and 0 <= slot < fibre.slots and (core, slot) not in self.taken[fibre]
            for fibre in self.held(route)
        )

    def placements(self, route):
        """Every (route, core, first slot, slots with guard) in the best format, by first fit."""
        for rate in [rate for rate, reach in FORMATS if km(route) <= reach][:1]:
            width = math.ceil(self.request.gbps / rate) + 1
            for core in range(2):
                for first in range(70):
                    if all(self.free(route, core, slot) for slot in range(first, first + width)):
                        yield route, core, first, width

    def first_fit(self, routes):
        return next((each for route in routes for each in self.placements(route)), None)

    def sp(self, order="km"):
        return self.ksp(1, order)

    def ksp(self, k=3, order="km"):
        return self.first_fit(self.routes(order)[:k])

    def cala(self, k=3, cache="on"):
        tried, excluded = self.routes()[:1], set()
        for number in range(2, k + 1):
            excluded.add(max(tried[-1], key=self.occupancy).link)
            if number == k:
                excluded |= {fibre.link for fibre in tried[0]}
            tried += self.routes(without=excluded)[:1]
        return self.first_fit(tried)

    def kdp(self, k=3):
        tried = []
        for _ in range(k):
            tried += self.routes(without={fibre.link for route in tried for fibre in route})[:1]
        return self.first_fit(tried)

    def lb(self, alpha=0.5, period=1500):
        longest = max(fibre.km for fibre in self.fibres)
        if self.number % period == 0:
            self.weights = {
                fibre: float(alpha) * fibre.km / longest
                + (1 - float(alpha)) * self.occupancy(fibre)
                for fibre in self.fibres
            }
        return self.first_fit([min(self.routes(), key=lambda r: sum(map(self.weights.get, r)))])

    def breadth_first(self):
        return sorted(self.routes(), key=lambda r: (len(r), [(each.end, each.km) for each in r]))

    def rsacs1(self, k=10):
        slots = [(core, slot) for core in range(2) for slot in range(70)]
        open_routes = [r for r in self.breadth_first() if any(self.free(r, *s) for s in slots)]
        return self.first_fit(open_routes[:k])

    def rsacs2(self):
        return self.first_fit(self.breadth_first())

    def rsacs3(self, k=10):
        fitting = [route for route in self.breadth_first() if self.first_fit([route])]
        return self.first_fit(sorted(fitting[:k], key=km))

    def fitness(self, placement):
        route, core, first, width = placement
        change = sum(
            self.free([fibre], core, first - 1) + self.free([fibre], core, first + width) - 1
            for fibre in route
        )
        return Fraction(change, 2 * len(route)) + width * len(route), first, core, km(route)

    def a3g_exact(self):
        every = [each for route in self.routes() for each in self.placements(route)]
        return min(every, key=self.fitness, default=None)

    def capacity(self, fibres, core, without=()):
        """The ways to place a block of any width that has been asked for, counted one by one."""
        ways = run = 0
        for slot in range(70):
            free = slot not in without and all(
                core < f.cores and slot < f.slots and (core, slot) not in self.taken[f]
                for f in fibres
            )
            run = run + 1 if free else 0
            ways += min(run, self.widest)
        return ways

    def capacity_loss(self, placement):
        route, core, first, width = placement
        held = self.held(route)
        crossing = [
            each for each in self.watched.values() if set(each) & set(held) and each != held
        ]
        return sum(
            self.capacity(each, core) - self.capacity(each, core, range(first, first + width))
            for each in [held, *crossing]
        )

    def mscl(self, k=10, order="hops", route="best"):
        self.widest = max(self.widest, math.ceil(self.request.gbps / 25) + 1)
        routes = self.routes(order)[:k]
        fitting = [each for each in routes if self.first_fit([each])][
            : 1 if route == "first" else k
        ]
        every = [each for one in fitting for each in self.placements(one)]
        best = min(every, key=self.capacity_loss, default=None)
        if km(routes[0]) <= 8000:
            self.watched[self.request[1:3], self.request.bidirectional] = self.held(routes[0])
        return best

    def decide(self, algorithm, requests):
        """Yields what the decisions file should say of each request."""
        name, _, settings = algorithm.partition(":")
        pairs = [setting.split("=") for setting in settings.split(",") if setting]
        parameters = {key: int(value) if value.isdigit() else value for key, value in pairs}
        live = []
        for self.number, self.request in enumerate(requests):
            for leaves, fibres, slots in live:
                for fibre in fibres if leaves <= self.request.time else []:
                    self.taken[fibre] -= slots
            live = [each for each in live if each[0] > self.request.time]

            placement = getattr(self, name.replace("-", "_"))(**parameters)
            if not placement:
                yield {"accepted": False}
                continue
            route, core, first, width = placement
            slots = {(core, slot) for slot in range(first, first + width)}
            for fibre in self.held(route):
                self.taken[fibre] |= slots
            live.append((self.request.time + self.request.holding, self.held(route), slots))
            links = [fibre.link for fibre in route]
            yield {"links": links, "core": core, "first_slot": first, "slots": width - 1}
