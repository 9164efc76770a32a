"""What was acknowledged stays, and what was not committed leaves no trace."""
import random
import resource
import signal
import sqlite3
import threading
from contextlib import suppress

import lightpath_pb2 as pb
import pytest
from harness import Client, check_spectrum, order, query, run

NODES = ["Hamburg", "Berlin", "Muenchen", "Koeln", "Ulm", "Leipzig", "Norden", "Frankfurt"]


def random_load(chance, names, tag):
    """Setups, teardowns and batches of two, each with the changes that it asks for."""
    names = list(names)
    for number in range(4000):
        changes = []
        for part in range(chance.choice([1, 1, 2])):
            if len(names) > chance.randrange(400):
                changes.append({"teardown": {"name": names.pop(chance.randrange(len(names)))}})
            else:
                names.append(f"{tag}-{number}-{part}")
                ends, both = chance.sample(NODES, 2), chance.random() < 0.3
                changes.append({"setup": order(*ends, 100, name=names[-1], bidirectional=both)})
        operation = {"batch": {"changes": changes}} if len(changes) > 1 else changes[0]
        yield pb.Request(id=number + 1, **operation), changes


def apply(live, changes, lightpaths):
    for change, lightpath in zip(changes, lightpaths):
        if "setup" in change:
            live[change["setup"].name] = lightpath
        else:
            del live[change["teardown"]["name"]]


def lightpaths_of(reply):
    if reply.HasField("batch"):
        assert reply.batch.applied
        return reply.batch.lightpaths
    assert reply.WhichOneof("result") in ["accepted", "lightpath"]
    return [reply.lightpath if reply.HasField("lightpath") else reply.accepted.lightpath]


def send_all(client, requests):
    with suppress(OSError):
        for at in range(0, len(requests), 25):
            client.send(*requests[at : at + 25])


def run_until_stopped(daemon, load, stop_after, how):
    """Returns the replies that came, having stopped the daemon after some of them."""
    client = Client()
    sender = threading.Thread(target=send_all, args=(client, [request for request, _ in load]))
    sender.start()
    replies = [client.receive() for _ in range(stop_after)]
    daemon.process.send_signal(how)
    replies += iter(client.receive, None)
    sender.join()
    daemon.stop(how)
    return replies


def test_sigkill_at_many_moments_loses_nothing_acknowledged(start):
    chance, live, cut_short = random.Random(1), {}, 0
    daemon = start("--profile", "cala")
    for turn in range(30):
        load = list(random_load(chance, live, f"turn{turn}"))
        replies = run_until_stopped(daemon, load, chance.randrange(1200), signal.SIGKILL)
        for (_, changes), reply in zip(load, replies):
            apply(live, changes, lightpaths_of(reply))
        cut_short += len(replies) < len(load)

        # The state is that after all that was answered, and perhaps a few whole requests more.
        daemon = start()
        client = Client()
        stored = {each.name: each for each in client.lightpaths()}
        for _, changes in load[len(replies) :]:
            if live.keys() == stored.keys():
                break
            apply(live, changes, [None, None])
        assert live.keys() == stored.keys()
        assert all(stored[name] == each for name, each in live.items() if each)
        check_spectrum(client)
        assert query("PRAGMA integrity_check") == [("ok",)]
        live = stored
    assert cut_short >= 10


def test_sigterm_answers_all_that_it_committed(start, folder):
    live, load = {}, list(random_load(random.Random(2), [], "x"))
    replies = run_until_stopped(start("--profile", "cala"), load, 100, signal.SIGTERM)
    for (_, changes), reply in zip(load, replies):
        apply(live, changes, lightpaths_of(reply))
    assert sorted(path.name for path in folder.iterdir()) == ["state.db"]
    start()
    assert {each.name: each for each in Client().lightpaths()} == live


def test_ids_and_event_numbers_are_not_reused(start):
    daemon = start()
    Client().setup()
    Client().call(teardown={"id": 1})
    daemon.stop(signal.SIGKILL)
    start()
    assert Client().setup().accepted.lightpath.id == 2
    assert Client().status().sequence == 3


def test_a_failed_commit_is_undone_and_reveals_nothing(daemon, client):
    daemon.expected_warnings = ["the commit failed"]
    client.setup(name="old")
    before, watcher = client.state(), Client()
    watcher.call(subscribe={})

    writer = sqlite3.connect("state.db", isolation_level=None)
    writer.execute("BEGIN IMMEDIATE")
    changes = [{"teardown": {"name": "old"}}, {"setup": order(name="new")}]
    client.send(pb.Request(id=1, batch={"changes": changes}), pb.Request(id=2, get={"name": "new"}))
    batch, read = client.receive(), client.receive()
    assert batch.error.code == pb.Error.STORAGE and "locked" in batch.error.message
    assert read.id == 2 and read.HasField("error")
    assert client.state() == before
    writer.close()

    made = client.setup(name="new").accepted.lightpath
    assert watcher.receive().event.lightpath == made
    check_spectrum(client)


def test_a_full_disk_refuses_changes_and_keeps_the_rest(start):
    daemon = start("--profile", "cala")
    daemon.expected_warnings = ["the commit failed"]
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (300000, 300000))
    client = Client()
    replies = [client.setup() for _ in range(60)]
    accepted = [reply.accepted.lightpath for reply in replies if reply.HasField("accepted")]
    assert accepted and replies[-1].error.code == pb.Error.STORAGE
    assert client.lightpaths() == accepted
    daemon.stop(signal.SIGKILL)
    start()
    assert Client().lightpaths() == accepted


@pytest.mark.parametrize(
    "sql, expected",
    [
        ("SELECT name, route, km FROM lightpaths", "it's|Hamburg > Hannover > Leipzig|415.0"),
        ("SELECT count(*), min(first_slot), max(last_slot) FROM spectrum", "4|0|4"),
        ("SELECT sum(used_slots), max(total_slots) FROM occupancy", "20|1280"),
        ("SELECT * FROM settings", "germany|cala|4|320|1|reach"),
    ],
)
def test_views_in_the_sqlite3_shell_while_running(client, sql, expected):
    client.setup("Hamburg", "Leipzig", 400, name="it's", bidirectional=True)
    assert run("sqlite3", "state.db", sql).stdout.strip() == expected
