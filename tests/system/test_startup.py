"""Settings, and the starts that must be refused."""
import json
import os
import shutil
from pathlib import Path

import pytest
from harness import BIN, SOURCE, Client, lightpath_json, query, refused_start, run, shared, write

NETWORKS = {"nsfnet": 14, "usnet": 24, "cost239": 11, "germany": 17, "europe": 28}


def test_without_arguments_it_uses_the_xdg_folders(start, folder, monkeypatch):
    monkeypatch.delenv("LIGHTPATH_SOCKET")
    start(db=None)
    status = lightpath_json("status")
    assert [status[key] for key in ["network", "profile", "algorithm"]] == [
        "germany",
        "default",
        "auto",
    ]
    assert status["database"] == str(folder / ".local/state/lightpath/lightpathd.db")


@pytest.mark.parametrize("name", NETWORKS)
def test_built_in_networks_are_connected_and_located(start, name):
    start("--network", name)
    client = Client()
    nodes = client.call(network={}).network.nodes
    assert len(nodes) == NETWORKS[name] and all(node.HasField("location") for node in nodes)
    for node in nodes[1:]:
        assert client.setup(nodes[0].name, node.name).HasField("accepted")


@pytest.mark.parametrize("name", NETWORKS)
def test_built_in_networks_agree_with_their_references(start, name):
    found = []
    for number, network in enumerate([name, shared(f"networks/{name}.csv")]):
        daemon = start("--network", network, db=f"{number}.db")
        reply = Client().call(network={}).network
        found.append((sorted(reply.nodes, key=lambda node: node.name), list(reply.fibres)))
        daemon.stop()
    assert found[0] == found[1]


@pytest.mark.parametrize("path", sorted((SOURCE / "data").glob("*/*.json")), ids=lambda p: p.stem)
def test_built_in_files_are_strictly_valid(path):
    yang = SOURCE / "yang"
    kind = path.parent.name[:-1]
    run("yanglint", "-p", yang, "-t", "config", yang / f"lightpath-{kind}.yang", path)
    assert path.stem in run(BIN / "lightpathd", "--check", f"--{kind}", path.stem).stderr


def test_the_configuration_file_and_options_that_override_it(start, folder):
    (folder / "etc").mkdir()
    write("etc/lab.csv", "a,b,km\nA,B,100\n")
    settings = {"network": "lab.csv", "profile": "a3g", "slots": 40, "cores": 2, "seed": 5}
    settings |= {"algorithm": "ksp:k=5", "db": "var/lab.db", "socket": "lab.sock"}
    write("etc/lab.json", json.dumps({"lightpath-config:daemon": settings}))
    start("--config", "etc/lab.json", "--cores", "3", db=None)
    status = Client("etc/lab.sock").status()
    assert (status.network, status.profile, status.algorithm) == ("lab", "a3g", "ksp:k=5")
    assert (status.slots, status.cores, status.database) == (
        40,
        3,
        os.path.abspath("etc/var/lab.db"),
    )


def test_a_profile_file_may_have_plain_numbers_in_any_order(start):
    formats = [
        {"name": "fast", "gbps-per-slot": 62.5, "reach-km": 200},
        {"name": "slow", "gbps-per-slot": "1.5"},
    ]
    profile = {"start-thz": 186.0, "guard-slots": 0.0, "format": formats}
    start("--profile", write("l-band.json", json.dumps({"lightpath-profile:profile": profile})))
    channel = Client().setup("Hamburg", "Bremen", 125).accepted.lightpath.channel
    assert (channel.modulation, channel.slots, channel.center_thz) == ("fast", 2, 186.0125)


FORMAT = '"format": [{"name": "x", "gbps-per-slot": 1}]'
NODES = '"node": [{"name": "Bonn"}, {"name": "Ulm"}]'


@pytest.mark.parametrize(
    "kind, body, cause",
    [
        ("config", '\n"slots": 0', "bad.json:2: Unsatisfied range"),
        ("config", '\n\n"netwrok": "europe"', 'bad.json:3: Node "netwrok" not found'),
        ("config", '"slots": 1,\n', "bad.json:2: this is not valid JSON"),
        ("config", '"slots": 1, "slots": 2', "duplicate object key"),
        ("config", '"network": "nowhere"', "built in are cost239, europe"),
        ("profile", '"slots": 4', "Give at least one format or mode"),
        ("profile", f'"start-thz": 191.301, {FORMAT}', "off the grid"),
        ("profile", f'{FORMAT}, "traffic": {{"least-gbps": 9, "most-gbps": 5}}', "at least"),
        ("network", NODES, "bad.json has no links"),
        ("network", NODES + ', "link": [{"name": "x", "a": "Bonn", "b": "Ulm"}]', '"km"'),
        (
            "network",
            NODES + ', "link": [{"name": "x", "a": "Bon", "b": "Ulm", "km": 3}]',
            'bad.json: link "x": no node "Bon" in bad; did you mean "Bonn"?',
        ),
    ],
)
def test_a_broken_file_names_the_cause_and_creates_nothing(folder, kind, body, cause):
    top = f"lightpath-{kind}:{'daemon' if kind == 'config' else kind}"
    write("bad.json", f'{{"{top}": {{{body}}}}}')
    assert cause in refused_start(f"--{kind}", "bad.json", "--db", "state.db")
    assert [path.name for path in folder.iterdir()] == ["bad.json"]


@pytest.mark.parametrize(
    "arguments, status, cause",
    [
        (["--algorithm", "kps"], 1, "there are "),
        (["--plugin-dir", "nowhere"], 1, "cannot read the plugin folder"),
        (["--socket", "x" * 200], 1, "longer than the limit of 107 bytes"),
        (["--config", "nowhere"], 1, "cannot open nowhere"),
        (["--slots", "many"], 2, "--slots must be a whole number from 1 to 8192"),
        (["--netwrok", "europe"], 2, 'did you mean "--network"?'),
    ],
)
def test_a_wrong_option_creates_nothing(folder, arguments, status, cause):
    assert cause in refused_start("--db", "state.db", *arguments, status=status)
    assert not list(folder.iterdir())


def test_a_second_daemon_is_refused(client):
    Path("alias.db").symlink_to("state.db")
    for database in ["state.db", "alias.db"]:
        assert "in use by another lightpathd" in refused_start("--db", database, "--socket", "b")
    assert "socket api.sock is in use" in refused_start("--db", "other.db")
    assert client.setup().HasField("accepted") and Client().status().lightpaths == 1


def test_other_files_are_left_alone():
    write("notes.txt", "precious " * 100)
    query("CREATE TABLE theirs (x)", "theirs.db")
    before = Path("theirs.db").read_bytes()
    assert "is not a lightpathd database" in refused_start("--db", "notes.txt")
    assert "is not a lightpathd database" in refused_start("--db", "theirs.db")
    assert "is not a socket" in refused_start("--db", "new.db", "--socket", "notes.txt")
    assert Path("notes.txt").read_text() == "precious " * 100
    assert Path("theirs.db").read_bytes() == before


def test_a_newer_database_is_refused(start):
    start().stop()
    query("PRAGMA user_version = 999")
    message = refused_start("--db", "state.db")
    assert "version 999, which is newer" in message and "upgrade lightpathd" in message


def test_a_database_brings_its_network_and_refuses_another(start):
    named = ["--network", write("lab.csv", "a,b,km\nA,B,100\n"), "--profile", "a3g", "--slots", 40]
    start(*named).stop()
    start(*named).stop()
    write("lab.csv", "a,b,km\nA,B,101\n")
    for arguments, cause in [
        (["--network", "germany"], "lab against germany"),
        (["--network", "lab.csv"], 'link "A--B" differs'),
        (["--profile", "a3g"], "slots 40 against 320"),
        (["--cores", "2"], "cores 1 against 2"),
    ]:
        message = refused_start("--db", "state.db", *arguments)
        assert cause in message and "choose another --db" in message
    Path("lab.csv").unlink()
    start()
    status = Client().status()
    assert (status.network, status.profile, status.slots) == ("lab", "a3g", 40)


@pytest.mark.parametrize(
    "damage, cause",
    [
        ("first_slot = 1", "does not have slots 1 to 2 free"),
        ("first_slot = -1", "there is no slot"),
        ("route = '[9,10]'", "ends at Leipzig"),
        ("route = 'north'", "not a list of fibres"),
        ("name = 'a'", 'also called "a"'),
        ("gbps = 400", "slots, but its rate takes"),
        ("modulation = 'OOK'", 'no modulation "OOK"'),
        ("source = 99", "does not exist"),
    ],
)
def test_a_damaged_database_is_refused(daemon, client, damage, cause):
    client.setup(name="a")
    client.setup(name="b")
    daemon.stop()
    query(f"UPDATE lightpath SET {damage} WHERE id = 2")
    for check in [[], ["--check"]]:
        message = refused_start("--db", "state.db", *check)
        assert "is damaged: lightpath 2: " in message and cause in message


def test_check_changes_nothing(start, folder):
    assert "holds no database yet" in run(BIN / "lightpathd", "--check").stderr
    assert "state.db: No such file" in refused_start("--check", "--db", "state.db")
    assert not list(folder.iterdir())
    daemon = start()
    Client().setup()
    assert "1 lightpath" in run(BIN / "lightpathd", "--check", "--db", "state.db").stderr
    daemon.stop()
    shutil.copy("state.db", "copy.db")
    run(BIN / "lightpathd", "--check", "--db", "state.db")
    assert Path("state.db").read_bytes() == Path("copy.db").read_bytes()


@pytest.mark.parametrize("model", ["reach", "gn", "gn-live"])
def test_a_stored_signal_that_cannot_work_is_named(start, model):
    daemon = start("--qot", model)
    for _ in range(2):
        Client().setup("Norden", "Muenchen", 10)
    daemon.stop()
    assert "warning" not in run(BIN / "lightpathd", "--check", "--db", "state.db").stderr
    query("UPDATE lightpath SET modulation = '64QAM' WHERE id = 2")
    said = run(BIN / "lightpathd", "--check", "--db", "state.db").stderr
    assert "lightpath 2 is too poor for its format (1 in all)" in said


def test_an_empty_file_does_not_pass_for_a_database():
    said = run(BIN / "lightpathd", "--check", "--db", write("empty.db", "")).stderr
    assert "holds no database yet" in said and "all is sound" not in said
    assert "is empty" in run(BIN / "lightpath", "backup", "--db", "empty.db", "b", status=1).stderr
