"""When the disk, the database or a plugin fails, nothing acknowledged is lost, memory agrees with
the disk, and the daemon recovers or says why it cannot."""
import itertools
import os
import resource
import shutil
import signal
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from harness import BIN, BUILD, SANITIZED, SOURCE, TEST_PLUGINS, TIMEOUT, Client, Daemon
from harness import check_spectrum, frame, lightpath, order, query, refused_start, run, write
from web import ANY_PORT, Web

SYSTEM = ["--network", "net.csv", "--profile", "cala", "--algorithm", "cala"]
NETWORK = "a,b,km\nA,B,100\nB,C,100\nA,C,300\nC,D,100\nB,D,300\n"
# A daemon that is told SYSTEM still starts with it.
RENAMED = (SOURCE / "data/profiles/cala.json").read_text().replace('"cala"', '"renamed"')
STEPS = [
    {"setup": order("A", "C", name="one", protect=True)},
    {"batch": {"changes": [{"setup": order("A", "D", name=n, note=n * 3000)} for n in "xyz"]}},
    {"fault": {"fault": {"link": "A--B"}, "down": True}},
    {"add_link": {"a": "A", "b": "D", "km": 50}},
    {"reserve": {"link": "C--D", "first_slot": 100, "slots": 4}},
    {"reconfigure": {"profile_document": RENAMED}},
    {"teardown": {"name": "y"}},
]


def state(client):
    lightpaths, network, sequence = client.state()
    for each in lightpaths:
        each.ClearField("created_ms")
    return lightpaths, network, sequence


def start_faulty(fault, at):
    for file in [*Path().glob("state.db*"), *Path().glob("struck")]:
        file.unlink()
    environment = {"LD_PRELOAD": str(BUILD / "tests/libfaulty_disk.so"), "FAULT": fault}
    environment |= {"FAULT_AT": str(at), "ASAN_OPTIONS": "exitcode=70:verify_asan_link_order=0"}
    return Daemon(*SYSTEM, env=os.environ | environment)


def finish(daemon, how):
    daemon.process.send_signal(how)
    daemon.log += daemon.process.communicate(timeout=TIMEOUT)[1].decode()
    return daemon.process.returncode


def each_fault(fault):
    """Yields daemons whose first, second, third ... write or sync is to fail, until none does."""
    write("net.csv", NETWORK)
    for at in itertools.count(1, 7 if SANITIZED else 1):
        write("full", "")
        daemon = start_faulty(fault, at)
        try:
            yield daemon
        finally:
            daemon.process.kill()
        if not Path("struck").exists():
            assert at > 60
            return


def came_up(daemon):
    """If it has not, it must have said why, or lost its power."""
    try:
        return daemon.wait_until_ready()
    except AssertionError as complaint:
        status = daemon.process.wait(TIMEOUT)
        daemon.process.stderr.close()
        assert status == 9 or (status == 1 and "database state.db: " in str(complaint))


def stored_state(start):
    daemon = start(*SYSTEM)
    with closing(Client()) as client:
        check_spectrum(client)
        found = state(client)
    assert query("PRAGMA integrity_check") == [("ok",)]
    daemon.stop()
    return found


def after_a_crash(start):
    """What a new daemon would find if this one were killed now."""
    for name in ["", "-wal"]:
        shutil.copy(f"state.db{name}", f"copy.db{name}")
    daemon = start("--socket", "copy.sock", db="copy.db")
    with closing(Client("copy.sock")) as client:
        found = state(client)
    daemon.stop()
    return found


@pytest.mark.parametrize("fault", ["error", "full"])
def test_each_write_and_sync_fails_in_turn(start, fault):
    for daemon in each_fault(fault):
        if not came_up(daemon):
            assert stored_state(start)[2] == 0
            continue
        with closing(Client()) as client:
            for step in STEPS:
                before = state(client)
                reply = client.call(**step)
                if reply.HasField("error"):
                    assert reply.error.code == pb.Error.STORAGE and "disk" in reply.error.message
                    assert state(client) == before
                    # A disk that stays full may keep a transaction whose sync it has refused.
                    assert fault == "full" or after_a_crash(start) == before
                    os.remove("full")
                    assert not client.call(**step).HasField("error")
            last = state(client)
        assert finish(daemon, signal.SIGTERM) == 0, daemon.log
        assert stored_state(start) == last and len(last[0]) == 3


@pytest.mark.parametrize("fault", ["cut", "torn"])
def test_the_power_goes_at_each_write_and_sync(start, fault):
    write("net.csv", NETWORK)
    daemon = start(*SYSTEM)
    client = Client()
    states = [state(client), *[client.call(**step) and state(client) for step in STEPS]]
    daemon.stop()
    for daemon in each_fault(fault):
        answered = 0
        if came_up(daemon):
            with closing(Client()) as client, suppress(BrokenPipeError):
                for step in STEPS:
                    client.send(pb.Request(**step))
                    answered += client.receive() is not None
            assert finish(daemon, signal.SIGTERM) in (0, 9)
        assert stored_state(start) in states[answered : answered + 2]


def test_a_large_commit_fails_while_later_requests_are_decided(start):
    """Such a commit is written by a thread. What was decided meanwhile rests on it."""
    requests = [
        pb.Request(id=number, batch={"changes": [{"setup": order("A", "B", 25)}] * 130})
        if number % 40 == 1
        else pb.Request(id=number, setup=order("C", "D", 25))
        for number in range(1, 160)
    ]
    refusals = 0
    for daemon in each_fault("error"):
        if not came_up(daemon):
            continue
        with closing(Client()) as client, closing(Client()) as subscriber:
            subscriber.call(subscribe={})
            for at in range(0, len(requests), 20):
                client.send(*requests[at : at + 20])
            replies = [client.receive() for _ in requests]
            assert [each.id for each in replies] == [each.id for each in requests]
            assert {each.error.code for each in replies} <= {0, pb.Error.STORAGE}
            refusals += sum(each.HasField("error") for each in replies)
            made = []
            for each in replies:
                made += [each.accepted.lightpath] if each.HasField("accepted") else []
                made += each.batch.lightpaths
            assert client.lightpaths() == made
            events = [subscriber.receive().event for _ in made]
            assert [(each.sequence, each.lightpath) for each in events] == [*enumerate(made, 1)]
            last = state(client)
        assert finish(daemon, signal.SIGTERM) == 0, daemon.log
        assert stored_state(start) == last
    assert refusals > 130


def test_a_database_that_another_program_has_locked(start):
    start().stop()
    with closing(sqlite3.connect("state.db", isolation_level=None)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        assert "is locked; another program" in refused_start("--db", "state.db")
    start()


def test_each_page_of_a_database_is_spoilt_in_turn(start):
    daemon = start("--network", write("net.csv", NETWORK))
    client = Client()
    for step in [STEPS[0], *STEPS[2:]]:  # SQLite has no checksums for the pages of a long note
        client.call(**step)
    daemon.stop()
    whole = Path("state.db").read_bytes()
    spoilt = [whole[:at] + b"\x55" * 4096 + whole[at + 4096 :] for at in range(0, len(whole), 4096)]
    for damaged in [*spoilt, whole[: len(whole) // 2]]:
        Path("state.db").write_bytes(damaged)
        assert "state.db" in refused_start("--db", "state.db", "--check")
        assert "state.db" in refused_start("--db", "state.db")
        assert "state.db" in lightpath("backup", "--db", "state.db", "b.db", status=1).stderr
        assert Path("state.db").read_bytes() == damaged and not list(Path().glob("b.db*"))


def test_with_no_descriptors_left_commits_go_on_and_http_returns(start):
    daemon = start(
        *ANY_PORT, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48))
    )
    daemon.expected_warnings = ["cannot accept a client", "not reloaded"]
    client, web = Client(), Web(daemon)
    crowd = [web.connect() for _ in range(60)]
    client.wait_for(lambda _: len(os.listdir(f"/proc/{daemon.process.pid}/fd")) == 48)
    daemon.process.send_signal(signal.SIGHUP)
    changes = [{"setup": order(name="x", note="n" * 4000)}, {"teardown": {"name": "x"}}] * 2000
    assert client.call(batch={"changes": [*changes, {"setup": order()}]}).batch.applied
    for each in crowd:
        each.close()
    assert web.get("/health").status == 200 and query("SELECT count(*) FROM lightpaths") == [(1,)]


def test_a_thousand_clients_of_which_some_vanish_mid_frame(start):
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    daemon = start("--profile", "cala", "--cores", 7)
    clients, made = [Client() for _ in range(1000)], {}
    for number, client in enumerate(clients):
        whole = frame(pb.Request(setup=order(gbps=25, name=f"c{number}")))
        client.socket.sendall(whole if number % 4 else whole[: number // 4 % len(whole)])
    for number, client in enumerate(clients):
        if number % 4:
            made[f"c{number}"] = client.receive().accepted.lightpath
        client.close()
    assert {each.name: each for each in Client().lightpaths()} == made
    daemon.stop(signal.SIGKILL)
    start()
    assert {each.name: each for each in Client().lightpaths()} == made


def test_a_plugin_that_crashes_is_named(start, folder):
    shutil.copy(TEST_PLUGINS / "rogue.so", folder)
    daemon = start(
        "--plugin-dir", ".", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    )
    client = Client()
    kept = client.setup().accepted.lightpath
    client.send(pb.Request(setup=order(algorithm="rogue:fault=crash")))
    assert client.receive() is None
    assert "SIGSEGV inside plugin rogue (./rogue.so)" in daemon.process.communicate()[1].decode()
    start()
    assert Client().lightpaths() == [kept]


def test_a_backup_under_load_restores(start):
    daemon = start("--profile", "cala", "--algorithm", "cala")
    client = Client()
    client.send(*[pb.Request(setup=order(gbps=25))] * 300)
    made = [client.receive().accepted.lightpath for _ in range(300)]
    client.send(
        *[
            pb.Request(
                batch={"changes": [{"setup": order(name="x")}, {"teardown": {"name": "x"}}] * 20}
            )
        ]
        * 300
    )
    lightpath("backup", "copy.db")
    assert "exists" in lightpath("backup", "copy.db", status=1).stderr
    assert "cannot write" in lightpath("backup", "nowhere/copy.db", status=1).stderr
    client.close()
    daemon.stop(signal.SIGKILL)

    assert "300 lightpaths" in run(BIN / "lightpathd", "--check", "--db", "copy.db").stderr
    for file in Path().glob("state.db*"):
        file.unlink()
    shutil.copy("copy.db", "state.db")
    start()
    client = Client()
    assert client.lightpaths() == made and client.status().sequence % 40 == 300 % 40
    assert client.setup().HasField("accepted")
    check_spectrum(client)
