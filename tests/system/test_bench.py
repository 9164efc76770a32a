"""The benchmark runs, and its baseline does the same job as the simulator."""
import json
import sys
from pathlib import Path

import pytest
from harness import BUILD, DATA, SANITIZED, SOURCE, lightpath, lightpath_json, run


def test_the_bare_loop_blocks_as_much_as_ksp():
    lightpath("network", "convert", "nsfnet", "net.csv")
    links = [line.split(",")[:3] for line in Path("net.csv").read_text().splitlines()[1:]]
    number = sorted({name for link in links for name in link[:2]}).index
    fibres = "".join(
        f"{number(a)} {number(b)} {km}\n{number(b)} {number(a)} {km}\n" for a, b, km in links
    )
    bare = json.loads(run(BUILD / "tests/bare_loop", 250, 200000, input=fibres).stdout)
    options = "--network nsfnet --profile deeprmsa --load 250 --algorithm ksp:k=5 --requests 200000"
    (ours,) = lightpath_json("simulate", *options.split())["results"]
    assert bare["blocking"] == pytest.approx(ours["blocking"], abs=0.004)


@pytest.mark.skipif(SANITIZED, reason="the benchmark is for the optimised build")
def test_a_quick_run_makes_every_table_of_the_page():
    script = SOURCE / "scripts/python/bench.py"
    output = run(
        sys.executable,
        script,
        "--build",
        BUILD,
        "--quick",
        "--coronet",
        SOURCE / "data/networks/europe.json",
        f"--equipment={DATA / 'equipment.json'}",
        "--transceiver=coherent",
        f"--released={BUILD}",
    ).stdout
    page = (SOURCE / "docs/reference/performance.md").read_text()
    assert output.count("\n| ") == page.count("\n| ") > 30
