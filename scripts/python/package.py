"""The part of the benchmark for the Python package. It runs the package of this build."""
import os
import sys
import time
from functools import partial
from typing import Any, Iterator

import pages
from figures import Row, judge, plain, ratio, side_by_side
from rig import Rig, resident_megabytes

SETTING: dict[str, Any] = {"network": "nsfnet", "profile": "deeprmsa", "load": 250}
FAILURES: dict[str, Any] = {"mtbf": 20, "mttr": 0.5}
VECTOR = 32


def first_fit_rate(env: Any, steps: int) -> float:
    """Steps a second, each with its observation and its mask."""
    count = getattr(env, "num_envs", 1)
    env.reset(seed=1)
    start = time.perf_counter()
    for _ in range(steps // count):
        env.step(env.action_masks().argmax(-1))
    return steps // count * count / (time.perf_counter() - start)


def package(rig: Rig) -> Iterator[Row]:
    sys.path.insert(0, str(rig.build / "lib/python3/dist-packages"))
    import lightpath

    def simulate(algorithm: str, requests: int) -> float:
        folder = pages.SOURCE / "examples/algorithms"
        (result,) = lightpath.simulate(
            algorithm=algorithm, requests=rig.size(requests), plugin_dir=folder, **SETTING
        )
        return float(result["timing"]["requests_per_second"])

    def memory() -> float:
        return resident_megabytes(os.getpid(), "VmRSS")

    one = lightpath.Env(k=5, **SETTING)
    failing = lightpath.Env(k=5, **SETTING, **FAILURES)
    many = lightpath.VectorEnv(VECTOR, k=5, **SETTING)
    simulator, single, degraded, vector = side_by_side(
        rig,
        partial(simulate, "ksp:k=5", 4_000_000),
        partial(first_fit_rate, one, rig.size(500_000)),
        partial(first_fit_rate, failing, rig.size(500_000)),
        partial(first_fit_rate, many, rig.size(2_000_000)),
    )
    yield ratio("one `Env` against the simulator", single, simulator, "steps/s", "≥ 0.025")
    yield plain("the same while links fail and are repaired", degraded, "steps/s")
    yield ratio(
        f"`VectorEnv` of {VECTOR} against the simulator", vector, simulator, "steps/s", "≥ 0.25"
    )
    for name in ["first-fit", "most-used"]:
        (rate,) = side_by_side(rig, partial(simulate, f"{name}:k=5", 200_000))
        yield judge(f"the algorithm `{name}.py`", "", rate, "≥ 50,000", "decisions/s")

    before = memory()
    first_fit_rate(one, rig.size(5_000_000))
    first_fit_rate(many, rig.size(20_000_000))
    simulate("most-used:k=5", 2_000_000)
    yield ratio("memory after ten times as much of all three", memory(), before, "MB", "≤ 1.1")
