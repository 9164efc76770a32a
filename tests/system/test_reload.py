"""Taking new settings and plugins while running, and telling the truth about it."""
import hashlib
import json
import shutil
import signal

import lightpath_pb2 as pb
import pytest
from harness import SOURCE, TEST_PLUGINS, Client, lightpath, lightpath_json, read_until, write


def configure(algorithm="sp", users=(), **more):
    entries = [
        {"name": name, "role": role, "token-sha256": hashlib.sha256(name.encode()).hexdigest()}
        for name, role in users
    ]
    settings = {"algorithm": algorithm, "plugin-dir": ["."], "user": entries, **more}
    return write("c.json", json.dumps({"lightpath-config:daemon": settings}))


def log_in(daemon, token):
    host, port = daemon.api.removeprefix("tcp://").split(":")
    client = Client((host, int(port)))
    return client, client.call(login={"token": token})


def test_a_signal_takes_new_settings_and_a_bad_one_changes_nothing(start, folder):
    def reload(until):
        daemon.process.send_signal(signal.SIGHUP)
        return read_until(daemon.process.stderr, until)

    daemon, client = start("--config", configure("sp")), Client()
    shutil.copy(TEST_PLUGINS / "rogue.so", folder)
    configure("ksp:k=2")
    reload("reloaded:")
    assert client.setup().accepted.lightpath.algorithm == "ksp:k=2"
    plugins = client.call(algorithms={}).algorithms
    assert "rogue" in [each.name for each in plugins.algorithms]
    configure("nonesuch")
    assert "nonesuch" in reload("not reloaded")
    configure("sp")
    write("rogue.so", "half a file")
    assert "rogue.so" in reload("not reloaded")
    assert client.call(algorithms={}).algorithms == plugins
    assert client.status().algorithm == "ksp:k=2" and "rogue.so" in client.status().reload_error


@pytest.mark.parametrize("file", ["rogue.so", "another-name.so"])
def test_a_broken_plugin_fails_the_reload_but_keeps_no_user_alive(start, file):
    shutil.copy(TEST_PLUGINS / "rogue.so", file)
    both = [("ann", "read-write"), ("bob", "read-write")]
    daemon = start("--config", configure(users=both), "--listen", "127.0.0.1:0")
    daemon.expected_warnings = ["not reloaded in full"]
    bob, reply = log_in(daemon, "bob")
    assert reply.logged_in.may_write

    write(file, "half a file")
    configure(users=both[:1])
    said = lightpath("reload", status=1).stderr
    assert file in said and "the users and the certificate are the new ones" in said
    assert bob.setup().error.code == log_in(daemon, "bob")[1].error.code == pb.Error.DENIED
    assert log_in(daemon, "ann")[1].logged_in.may_write
    assert Client().setup(algorithm="rogue").error.code != pb.Error.INVALID
    assert file in lightpath("status").stdout

    shutil.copy(TEST_PLUGINS / "rogue.so", file)
    assert lightpath("reload").stdout == "reloaded\n"
    assert "reload_error" not in lightpath_json("status")


def test_a_wrong_file_fails_the_reload(start):
    start("--config", configure()).expected_warnings = ["not reloaded, so the old users"]
    write("c.json", "{")
    assert "c.json" in lightpath("reload", status=1).stderr


def test_what_needs_a_restart_and_a_new_broken_plugin_are_told(start):
    start("--config", configure()).expected_warnings = ["needs a restart", "new.so"]
    write("new.so", "half a file")
    configure(seed="7")
    refused, seed = lightpath_json("reload")["warnings"]
    assert "new.so" in refused and seed == "the new setting of seed needs a restart"


def test_a_reader_may_not_reload(start):
    daemon = start("--config", configure(users=[("eve", "read-only")]), "--listen", "127.0.0.1:0")
    assert log_in(daemon, "eve")[0].call(reload={}).error.code == pb.Error.DENIED


def test_the_unit_reloads_through_the_socket_that_it_listens_on():
    listening = (SOURCE / "systemd/lightpathd.socket").read_text().split("ListenStream=")[1]
    lines = (SOURCE / "systemd/lightpathd.service").read_text().splitlines()
    assert [line for line in lines if line.startswith("ExecReload")] == [
        f"ExecReload=lightpath reload --socket {listening.splitlines()[0]}"
    ]
