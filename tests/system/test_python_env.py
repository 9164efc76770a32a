"""The environments, against the simulator and against a spectrum that the test keeps itself."""
import itertools
import os
import pickle
import re
from pathlib import Path

import lightpath
import networkx as nx
import numpy as np
import pytest
from harness import DATA, read_lines, write

NSFNET = {"network": "nsfnet", "profile": "deeprmsa", "load": 300}
SYSTEMS = [
    NSFNET,
    NSFNET | {"mtbf": 3, "mttr": 0.5, "bidirectional": True, "load": 150},
    {"profile": "cala", "slots": 20, "cores": 2, "load": 400},
    {"qot": "gn-live", "slots": 40, "load": 200},
    {"profile": DATA / "modes.json", "load": 300},
    {"profile": DATA / "grid.json", "load": 200},
    {"profile": DATA / "bands.json", "load": 600},
    {"equipment": DATA / "equipment.json", "qot": "equipment", "slots": 40, "load": 200},
]
PLACE = ["accepted", "route", "modulation", "mode", "core", "first_slot", "slots"]


def simulate(algorithm, requests, seed=3, **system):
    lightpath.simulate(
        algorithm=algorithm, requests=requests, warmup=0, seed=seed, decisions="d.jsonl", **system
    )
    return [[each.get(key) for key in PLACE] for each in read_lines("d.jsonl")]


def play(env, choose, requests, may_reject=False):
    observation, _ = env.reset(seed=3)
    decisions = []
    for _ in range(requests):
        mask = env.action_masks()
        action = choose(observation, mask)
        observation, reward, terminated, truncated, info = env.step(action)
        rejects = may_reject and action == len(mask) - 1
        assert info["accepted"] == (mask[action] and not rejects) == (reward == 1)
        assert not terminated
        assert env.observation_space.contains(observation)
        decisions.append([env.decision.get(key) for key in PLACE])
        if truncated:
            observation, _ = env.reset()
    return decisions


@pytest.mark.filterwarnings("ignore::lightpath.Notice")
@pytest.mark.parametrize("system", SYSTEMS)
def test_first_fit_decides_as_ksp(system):
    ours = play(lightpath.Env(k=5, episode_length=100, **system), lambda _, m: m.argmax(), 1200)
    assert ours == simulate("ksp:k=5", 1200, **system)
    assert not all(each[0] for each in ours)


CHOOSE = """
import zlib
import numpy as np

def choose(observation, mask):
    allowed = np.flatnonzero(mask)
    return allowed[zlib.crc32(observation.tobytes()) % len(allowed)] if len(allowed) else 0
"""
AGENTS = [
    {"k": 3, "blocks": 3, "order": "hops"},
    {"k": 2, "actions": "slot", "observation": "spectrum", "reject": True},
]


@pytest.mark.filterwarnings("ignore::lightpath.Notice")
@pytest.mark.parametrize("agent", AGENTS)
@pytest.mark.parametrize("system", SYSTEMS[:1] + SYSTEMS[2:])
def test_a_policy_does_in_the_engine_what_it_did_in_the_environment(system, agent):
    """Its choice depends on every bit of the observation."""
    os.mkdir("mine")
    write("mine/p.py", f"import lightpath\n{CHOOSE}\nplace = lightpath.Policy(choose, **{agent})")
    names = {}
    exec(CHOOSE, names)
    ours = play(lightpath.Env(**system, **agent), names["choose"], 300, "reject" in agent)
    assert ours == simulate("p", 300, plugin_dir="mine", **system)


class Books:
    """Follows the decisions of an environment on a small network with one format."""

    SLOTS, WIDTH = 70, 3

    def __init__(self):
        self.graph = nx.Graph()
        self.graph.add_nodes_from("ABCD")
        for a, b, km in ["AB1", "BC2", "CD4", "AD8", "AC5"]:
            self.graph.add_edge(a, b, km=int(km))
        self.lit = []
        self.system = {"network": self.graph, "profile": "deeprmsa", "slots": self.SLOTS}
        self.system |= {"rates": 100, "load": 220, "k": 3}

    def routes(self, request):
        ends = request["source"], request["destination"]
        return list(itertools.islice(nx.shortest_simple_paths(self.graph, *ends, "km"), 3))

    def free(self, route, time):
        slots = ["1"] * self.SLOTS
        for until, other, first in self.lit:
            if until > time and set(zip(other, other[1:])) & set(zip(route, route[1:])):
                slots[first : first + self.WIDTH] = "0" * self.WIDTH
        return "".join(slots)

    def step(self, env, action):
        request = env.request
        observation = env.step(action)[0]
        self.lit = [each for each in self.lit if each[0] > request["time"]]
        if (decision := env.decision)["accepted"]:
            until = request["time"] + request["holding"]
            self.lit.append((until, decision["route"], decision["first_slot"]))
        return observation


def test_the_observation_and_the_blocks_are_those_of_deeprmsa():
    books, random = Books(), np.random.default_rng(1)
    env = lightpath.Env(blocks=2, **books.system)
    observation, _ = env.reset(seed=1)
    for _ in range(500):
        request, starts = env.request, []
        wanted = [1] + [
            node == request[end] for end in ["source", "destination"] for node in "ABCD"
        ]
        for route in books.routes(request):
            free = books.free(route, request["time"])
            blocks = [each.span() for each in re.finditer("1{3,}", free)][:2]
            for start, end in blocks:
                wanted += [2 * (start - 35) / 70, (end - start - 8) / 8]
            runs = [len(each) for each in re.findall("1+", free)]
            wanted += [-1, -1] * (2 - len(blocks)) + [(3 - 5.5) / 3.5, 2 * (sum(runs) - 35) / 70]
            wanted += [(np.mean(runs) - 4) / 4 if runs else -1]
            starts += [(route, start) for start, _ in blocks] + [None] * (2 - len(blocks))
        assert observation == pytest.approx(np.array(wanted, float), abs=1e-6)
        assert env.action_masks().tolist() == [each is not None for each in starts]
        action = random.integers(6)
        observation = books.step(env, action)
        decision = env.decision
        assert starts[action] == (
            (decision["route"], decision["first_slot"]) if decision["accepted"] else None
        )


def test_the_mask_of_slots_has_just_those_with_room():
    books = Books()
    env = lightpath.Env(actions="slot", observation="spectrum", **books.system)
    env.action_space.seed(1)
    observation, _ = env.reset(seed=1)
    fibres = [way for a, b in books.graph.edges for way in [(a, b), (b, a)]]
    for _ in range(300):
        time, mask = env.request["time"], env.action_masks()
        rows = [books.free(route, time) for route in books.routes(env.request)]
        assert mask.tolist() == [row[s : s + 3] == "111" for row in rows for s in range(70)]
        free = "".join(books.free(fibre, time) for fibre in fibres)
        assert "".join(str(int(each)) for each in observation[9:]) == free
        observation = books.step(env, env.action_space.sample(mask.astype(np.int8)))


@pytest.mark.parametrize("system", SYSTEMS[:2])
def test_a_vector_has_the_runs_of_the_simulator(system):
    envs = lightpath.VectorEnv(4, k=5, warmup=500, episode_length=700, **system)
    for _ in range(2):
        envs.reset(seed=9)
        blocked, ends = 0, []
        for step in range(1, 1501):
            _, rewards, _, truncated, info = envs.step(envs.action_masks().argmax(axis=1))
            assert (rewards == np.where(info["accepted"], 1, -1)).all()
            blocked += (~info["accepted"]).sum()
            ends += [step] * bool(truncated.all() and "final_obs" in info)
        options = {"algorithm": "ksp:k=5", "warmup": 500, "requests": 1500, "runs": 4, "seed": 9}
        assert blocked == lightpath.simulate(**options, **system)[0]["blocked"]
        assert ends == [700, 1400]


def test_a_wrong_step_raises_and_changes_nothing():
    env, envs = lightpath.Env(**NSFNET), lightpath.VectorEnv(2, **NSFNET)
    with pytest.raises(lightpath.InvalidError, match="reset the environment first"):
        env.step(0)
    env.reset()
    envs.reset()
    request, masks = env.request, envs.action_masks()
    for action in [-1, 5, 2**64, 1.0, None, "1", [0]]:
        with pytest.raises((lightpath.InvalidError, TypeError)):
            env.step(action)
        with pytest.raises(ValueError):
            envs.step([0, action])
    assert env.request == request and env.decision is None and (envs.action_masks() == masks).all()
    with pytest.raises(TypeError, match="cannot be copied"):
        pickle.dumps(env)
    env.close()
    env.close()
    for use in [lambda: env.step(0), env.reset, lambda: env.reset(seed=1), lambda: env.request]:
        with pytest.raises(lightpath.InvalidError, match="closed"):
            use()


@pytest.mark.parametrize(
    "options, message",
    [
        ({"load": None}, "needs load"),
        ({"k": 0}, "^k must be"),
        ({"actions": "path"}, "route"),
        ({"protect": True}, "no protect"),
        ({"episode_length": 0}, "episode_length"),
        ({"seed": -1}, "seed"),
        ({"k": 1000, "actions": "slot", "cores": 64, "slots": 8192}, "limit"),
        ({"network": Path("none.csv")}, "none.csv"),
    ],
)
def test_wrong_options_are_named(options, message):
    with pytest.raises(lightpath.Error, match=message):
        lightpath.Env(**NSFNET | options)
