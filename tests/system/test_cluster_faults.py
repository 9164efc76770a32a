"""Clients at work, while daemons, members of etcd and connections fail at random.

LIGHTPATH_FAULTS gives the number of faults, and LIGHTPATH_SEED the seed. That fixes the faults and
their times, but not what they happen to hit.
"""
import hashlib
import itertools
import os
import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from copy import deepcopy

import lightpath_pb2 as pb
import pytest
from cluster import Cluster
from etcd import Etcd
from harness import SANITIZED, check_spectrum, order
from history import DONE, NOT_FOUND, REFUSED, UNKNOWN, Call, check_history

FAULTS = int(os.environ.get("LIGHTPATH_FAULTS", 16))
SEED = int(os.environ.get("LIGHTPATH_SEED", 1 + SANITIZED))
MEMBERS = "abc"


class Caller:
    """It sends nothing twice, so that each reply says what became of one attempt."""

    def __init__(self, cluster, number):
        self.cluster, self.chance = cluster, random.Random(f"{SEED} {number}")
        self.names = (f"c{number}-{count}" for count in itertools.count())
        self.calls, self.live = [], []  # the names that may be set up

    def draw_setup(self):
        ends = map(str, self.chance.sample(range(1, 15), 2))
        return order(*ends, 100, name=next(self.names), note="x" * 1000)  # for many snapshots

    def draw(self):
        if len(self.live) > self.chance.randrange(40, 90):
            name = self.live.pop(self.chance.randrange(len(self.live)))
            return pb.Request(teardown={"name": name}), Call("teardown", [name], time.monotonic())
        setups = [self.draw_setup() for _ in range(self.chance.choice([1, 1, 3]))]
        request = pb.Request(batch={"changes": [{"setup": each} for each in setups]})
        call = Call("setup", [each.name for each in setups], time.monotonic())
        return request if len(setups) > 1 else pb.Request(setup=setups[0]), call

    @staticmethod
    def take(call, reply):
        kind = reply.WhichOneof("result")
        call.answered, call.outcome = time.monotonic(), DONE
        if kind == "accepted":
            call.lightpaths = [reply.accepted.lightpath]
        elif kind == "lightpath":
            call.lightpaths = [reply.lightpath]
        elif kind == "batch" and reply.batch.applied:
            call.lightpaths = list(reply.batch.lightpaths)
        else:
            special = {pb.Error.OUTCOME_UNKNOWN: UNKNOWN, pb.Error.NOT_FOUND: NOT_FOUND}
            call.outcome = special.get(reply.error.code, REFUSED)
        for each in call.lightpaths:
            each.ClearField("note")
        return reply.error.code not in [pb.Error.NOT_LEADER, pb.Error.UNAVAILABLE]

    def send_some(self, client):
        """Returns whether to stay with this daemon."""
        requests, calls = zip(*(self.draw() for _ in range(self.chance.choice([1, 1, 8]))))
        self.calls += calls
        try:
            client.send(*requests)
            stay = True
            for call in calls:
                reply = client.receive()
                if reply is None:
                    return False
                stay &= self.take(call, reply)
            return stay
        finally:
            for call in calls:
                keep = [REFUSED, UNKNOWN] if call.kind == "teardown" else [DONE, UNKNOWN]
                # A batch in doubt is left for the end, to see that it is all or nothing.
                if call.outcome in keep and (call.outcome == DONE or len(call.names) == 1):
                    self.live += call.names

    def run(self, done):
        for name in itertools.cycle(MEMBERS):
            with suppress(OSError), closing(self.cluster.client(name)) as client:
                client.socket.settimeout(5)
                while not done.wait(0.004) and self.send_some(client):
                    continue
            if done.wait(0.03):
                return


def watch(cluster, name, events, done):
    """Whichever member announces an event, it must be the same; and a stream has no gaps."""
    while not done.wait(0.05):
        with suppress(OSError), closing(cluster.client(name)) as client:
            client.socket.settimeout(1)
            client.send(pb.Request(id=1, subscribe={}))
            reply = client.receive()
            if not reply or not reply.HasField("subscribed"):
                continue
            for sequence in itertools.count(reply.subscribed.sequence + 1):
                reply = client.receive()
                if not reply or done.is_set():
                    break
                assert reply.event.sequence == sequence
                digest = hashlib.sha1(reply.event.SerializeToString()).digest()
                assert events.setdefault(sequence, digest) == digest, reply


class Saboteur:
    """Each fault returns what mends it."""

    def __init__(self, cluster):
        self.cluster, self.etcd, self.chance = cluster, cluster.etcd, random.Random(SEED)
        self.hit = set()  # what is not mended yet

    def choose(self, leader):
        free = [name for name in MEMBERS if name not in self.hit]
        leading = self.cluster.find_leader(free)
        wanted = [name for name in free if (name == leading) == leader] or free
        name = wanted[int(self.chance.random() * len(wanted))]
        self.hit.add(name)
        return name

    def stop(self, leader, how, wipe=False):
        name = self.choose(leader)
        self.cluster.stop(name, how)

        def mend():
            # A daemon without a database cannot start while etcd is down.
            if wipe and self.hit == {name} and not self.cluster.proxies[name].blocked:
                self.cluster.wipe(name)
            self.cluster.start(name)

        return name, mend

    def freeze(self, leader):
        name = self.choose(leader)
        self.cluster.freeze(name)
        return name, lambda: self.cluster.freeze(name, False)

    def cut(self, trap, block):
        name = self.choose(True)
        proxy = self.cluster.proxies[name]
        proxy.set_trap(trap, block)
        proxy.blocked = not trap

        def mend():
            proxy.trap, proxy.blocked = None, False
            proxy.release.set()

        return name, mend

    def hand_over(self):
        name = self.choose(True)
        with closing(self.cluster.client(name)) as client:
            client.call(hand_over={})
        return name, lambda: None

    def hit_etcd(self, kill, leader):
        free = [index for index in range(3) if index not in self.hit]
        index, leading = free[int(self.chance.random() * len(free))], self.etcd.find_leader()
        index = leading if leader and leading in free else index
        self.hit.add(index)
        (self.etcd.kill if kill else self.etcd.freeze)(index)
        return index, lambda: self.etcd.start(index) if kill else self.etcd.freeze(index, False)

    def kinds(self):
        return {
            "leader killed": lambda: self.stop(True, signal.SIGKILL),
            "leader stopped": lambda: self.stop(True, signal.SIGTERM),
            "leader frozen": lambda: self.freeze(True),
            "lead handed over": self.hand_over,
            "standby killed": lambda: self.stop(False, signal.SIGKILL),
            "standby wiped": lambda: self.stop(False, signal.SIGKILL, wipe=True),
            "standby frozen": lambda: self.freeze(False),
            "etcd's leader killed": lambda: self.hit_etcd(True, True),
            "etcd's leader frozen": lambda: self.hit_etcd(False, True),
            "etcd member killed": lambda: self.hit_etcd(True, False),
            "etcd member frozen": lambda: self.hit_etcd(False, False),
            "leader cut off": lambda: self.cut(None, True),
            "request lost": lambda: self.cut("lose request", False),
            "reply lost": lambda: self.cut("lose reply", False),
            "reply lost, and cut off": lambda: self.cut("lose reply", True),
            "request held, and cut off": lambda: self.cut("hold request", True),
        }

    def run(self):
        """Goes through all kinds in a random order, again and again, one or two at a time."""
        kinds, plan = self.kinds(), []
        while len(plan) < FAULTS:
            plan += self.chance.sample(sorted(kinds), len(kinds))
        del plan[FAULTS:]
        while plan:
            struck = []
            for _ in range(min(len(plan), self.chance.choice([1, 2]))):
                time.sleep(self.chance.uniform(0, 0.2))
                struck.append(kinds[plan.pop()]())
            time.sleep(self.chance.choice([0.1, 0.1, 0.5, 1.5, 1.7, 3.3 if FAULTS > 99 else 0.8]))
            for victim, mend in struck:
                mend()
                self.hit.remove(victim)
            self.cluster.leader()


def test_no_history_is_wrong():
    done, events = threading.Event(), {}
    with ExitStack() as stack:
        etcd = stack.enter_context(Etcd(3))
        system = ["--network", "nsfnet", "--slots", 100, "--algorithm", "ksp"]
        cluster = stack.enter_context(Cluster(etcd, *system)).start(MEMBERS)
        callers, saboteur = [Caller(cluster, number) for number in range(4)], Saboteur(cluster)
        with ThreadPoolExecutor(7) as pool:
            jobs = [pool.submit(each.run, done) for each in callers]
            jobs += [pool.submit(watch, cluster, name, events, done) for name in MEMBERS]
            try:
                saboteur.run()
            finally:
                done.set()
        for job in jobs:
            job.result()
        cluster.check_copies()
        client = cluster.client(cluster.leader())
        calls = [call for each in callers for call in each.calls]
        check_history(calls, client.lightpaths())
        check_spectrum(client)
        outcomes = Counter(each.outcome for each in calls)
        assert outcomes[DONE] > 10 * FAULTS and events
        terms = client.call(cluster={}).cluster.term
        print(f"\n{FAULTS} faults, {terms} terms, {len(events)} events, {dict(outcomes)}")


def lightpath(key, name, first_slot):
    channel = {"links": ["l"], "route": ["a", "b"], "first_slot": first_slot, "slots": 2}
    return pb.Lightpath(id=key, name=name, channel=channel)


X, Y, Z = lightpath(1, "x", 0), lightpath(2, "y", 0), lightpath(3, "z", 4)
SOUND = [
    Call("setup", ["x"], 0, 1, DONE, [X]),
    Call("teardown", ["x"], 2, 3, DONE, [X]),
    Call("setup", ["y"], 2, 4, DONE, [Y]),
    Call("setup", ["z"], 5, 6, REFUSED),
    Call("setup", ["v", "w"], 7),
]


@pytest.mark.parametrize(
    "final, change, fault",
    [
        ([], {}, "acknowledged, but lost"),
        ([Y], {1: {"outcome": NOT_FOUND}}, "acknowledged, but lost"),
        ([Y, Z], {}, "refused, but applied"),
        ([X, Y], {}, "acknowledged as gone"),
        ([Y, lightpath(4, "v", 8)], {}, "in part"),
        ([Y, lightpath(1, "z", 4)], {3: {"outcome": UNKNOWN}}, "id given twice"),
        ([Y], {1: {"sent": 4.5}}, "slot given twice"),
        ([Y, lightpath(3, "z", 1)], {3: {"outcome": UNKNOWN}}, "slot given twice"),
    ],
)
def test_the_checker_finds_each_kind_of_fault(final, change, fault):
    check_history(SOUND, [Y])
    calls = deepcopy(SOUND)
    for index, values in change.items():
        vars(calls[index]).update(values)
    with pytest.raises(AssertionError, match=fault):
        check_history(calls, final)
