"""A wrong plugin is refused by name, and harms nothing."""
import shutil

import lightpath_pb2 as pb
import pytest
from harness import TEST_PLUGINS, Client, lightpath, refused_start, write

REFUSED = {
    "other-abi": "built for plugin ABI 99.",
    "newer-abi": "built for plugin ABI 1.99",
    "short-struct": "LP_PLUGIN_HEADER",
    "bad-default": "parameter k needs a finite range that holds its default",
    "text": "cannot be loaded",
}


@pytest.fixture
def client(start):
    shutil.copytree(TEST_PLUGINS, "plugins")
    write("plugins/text.so", "not a library")
    daemon = start("--profile", "cala", "--plugin-dir", "plugins")
    daemon.expected_warnings = [f"plugins/{name}.so is refused" for name in REFUSED]
    return Client()


def test_a_wrong_file_is_refused(client):
    listed = {each.name: each for each in client.call(algorithms={}).algorithms.algorithms}
    for name, cause in REFUSED.items():
        error = client.setup(algorithm=name).error
        assert error.code == pb.Error.PLUGIN and f"{name}.so" in error.message
        assert cause in error.message and cause in listed[name].refusal
    assert "other-abi.so is refused" in lightpath("algorithms").stderr
    assert "other-abi.so is refused" in refused_start(
        "--check", "--plugin-dir", "plugins", "--algorithm", "other-abi"
    )
    assert client.setup(algorithm="rogue").HasField("accepted")


@pytest.mark.parametrize(
    "fault, cause",
    [
        ("empty", "the route is empty"),
        ("no-such-fibre", "fibre 52, which does not exist"),
        ("gap", "is at Hannover, but goes on from Leipzig"),
        ("short", "ends at Nuernberg"),
        ("loop", "passes Hamburg twice"),
        ("format", "no format 6"),
        ("reach", "869 km long; 64QAM reaches 250 km"),
        ("core", "no core 4"),
        ("slot", "no slot 4294967295"),
        ("edge", "pass the end of the band"),
        ("overlap", "does not have slots 0 to 1 free"),
        ("bad-node", "does not exist"),
        ("bad-link", "does not exist"),
        ("bad-core", "does not exist"),
        ("bad-cost", "a cost outside"),
    ],
)
def test_a_wrong_proposal_is_refused(client, fault, cause):
    client.setup()
    before = client.state()
    error = client.setup(algorithm=f"rogue:fault={fault}").error
    assert error.code == pb.Error.PLUGIN
    assert "plugin rogue" in error.message and cause in error.message
    assert client.state() == before and client.setup().HasField("accepted")


@pytest.mark.parametrize(
    "fault, cause", [("runaway", "steps of work"), ("give-up", "there may be a way")]
)
def test_a_search_that_stops_early_says_so(client, fault, cause):
    blocked = client.setup(algorithm=f"rogue:fault={fault}").blocked
    assert blocked.reason == pb.Blocked.SEARCH_LIMIT and cause in blocked.detail
