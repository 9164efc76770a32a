"""lightpath.Client, beside the client of the harness."""
import os
import signal
import threading

import lightpath
import lightpath_pb2 as pb
import pytest
from cluster import Cluster
from etcd import Etcd
from harness import TIMEOUT
from test_access import BOTH_PORTS, configure, secured  # noqa: F401


@pytest.fixture
def ours(daemon):
    with lightpath.Client(timeout=TIMEOUT) as client:
        yield client


def setups(count, **fields):
    common = {"source": "Ulm", "destination": "Stuttgart", "gbps": 10}
    return [{"setup": common | {"name": f"n{i}"} | fields} for i in range(count)]


def test_every_operation(ours, start, monkeypatch):
    sent, send = set(), lightpath._connection.Connection.send
    monkeypatch.setattr(
        lightpath._connection.Connection,
        "send",
        lambda self, request: sent.add(request.WhichOneof("operation")) or send(self, request),
    )
    first = ours.setup("Hamburg", "Berlin", 100, name="a", constraints={"via": ["Hannover"]})
    assert first.channel.route == ["Hamburg", "Hannover", "Berlin"] and ours.get("a") == first
    assert ours.resize(first, 200).gbps == 200 and ours.edit(first.id, note="x").note == "x"
    assert ours.cut("Hamburg", "Hannover").hit == 1 and ours.status().links_down == 1
    assert ours.repair(ours.cut(node="Ulm").links[0]).hit == 0
    ours.repair(node="Ulm"), ours.repair("Hamburg", "Hannover"), ours.add_node("Kiel")
    link = ours.add_link("Kiel", "Hamburg", 90).name
    ours.reserve(link, first_slot=0, slots=4)
    assert ours.free_slots(["Kiel", "Hamburg"]).ranges[0].first_slot == 4
    ours.unreserve(link, first_slot=0), ours.remove_link(link), ours.remove_node("Kiel")
    assert len(ours.network().nodes) == 17 and not ours.defragment(dry_run=True).cut_short
    assert ours.reconfigure(slots="100", dry_run=True).possible and not ours.reload().warnings
    assert "cala" in [each.name for each in ours.algorithms()] and ours.devices() == []
    assert [each.name for each in ours.batch(setups(2))] == ["n0", "n1"]
    assert ours.teardown("n0").name == "n0" and len(ours.history("n0")) == 2
    for alone in [ours.cluster, ours.hand_over]:
        with pytest.raises(lightpath.DaemonError, match="cluster"):
            alone()
    with ours.netconf() as session, ours.events() as events:
        assert b"<hello" in session.receive(TIMEOUT) and events.get(0) is None

    monkeypatch.setattr(lightpath.client, "_IMPORT_PART", 1000)
    start("--socket", "other.sock", db="other.db")
    with lightpath.Client("other.sock") as other:
        assert other.import_state(ours.export_state()).lightpaths == 2
        assert [each.name for each in other.list()] == ["a", "n1"]
    operations = {each.name for each in pb.Request.DESCRIPTOR.oneofs_by_name["operation"].fields}
    assert operations - sent == {"login", "fault"}  # for TCP, and the old form of cut and repair


def test_refusals_are_exceptions(ours):
    with pytest.raises(lightpath.Blocked) as blocked:
        ours.setup("Ulm", "Essen", 900000)
    assert blocked.value.reason == "no_spectrum"
    with pytest.raises(lightpath.DaemonError, match="did you mean") as error:
        ours.setup("Hamburg", "Munchen", 100)
    assert error.value.code == "INVALID"
    with pytest.raises(lightpath.DaemonError, match="^change 1: ") as error:
        ours.batch([*setups(1), {"teardown": {"name": "none"}}])
    assert error.value.code == "NOT_FOUND" and ours.list() == []
    with pytest.raises(ValueError, match="colour"):
        ours.setup("Ulm", "Essen", 1, colour="red")
    with pytest.raises(lightpath.InvalidError, match="16 MiB"):
        ours.setup("Ulm", "Essen", 1, note="x" * (16 << 20))
    with pytest.raises(lightpath.DaemonError, match="cannot reach lightpathd at none.sock"):
        lightpath.Client("none.sock").status()


def test_a_pipeline_is_answered_in_order_and_events_stay_apart(ours):
    requests = []
    for each in setups(3000):
        requests += [each, {"teardown": {"name": each["setup"]["name"]}}]
    with ours.events() as events:
        replies = ours.pipeline([*requests, {"get": {"id": 1}}])
        assert [next(events).sequence for _ in requests] == list(range(1, 6001))
    assert [each.lightpath.name for each in replies[1::2]] == [f"n{i}" for i in range(3000)]
    assert replies[-1].error.code == pb.Error.NOT_FOUND and ours.status().commits < 3000


def test_a_listing_has_all_pages_as_rows(ours):
    ours.pipeline(setups(5))
    rows = [lightpath.as_dict(each) for each in ours.list(limit=2)]
    assert [(row["id"], row["state"], row["backup"]) for row in rows] == [
        (number, "active", None) for number in range(1, 6)
    ]
    assert rows[0]["channel"]["route"] == ["Ulm", "Stuttgart"]


def test_a_restart_costs_no_event(start):
    daemon, client = start(), lightpath.Client()
    with client, client.events() as events:
        client.setup("Ulm", "Essen", 100, name="a")
        daemon.stop()
        start()
        client.teardown("a")
        assert [next(events).kind for _ in range(2)] == [pb.Event.CREATED, pb.Event.DELETED]


def test_a_change_without_an_answer_is_in_doubt(daemon):
    with lightpath.Client(timeout=0.2) as client:
        daemon.process.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(lightpath.DaemonError) as error:
                client.setup("Ulm", "Essen", 100)
            replies = client.pipeline([{"status": {}}, *setups(1000, dry_run=False)])
        finally:
            daemon.process.send_signal(signal.SIGCONT)
    assert error.value.code == "OUTCOME_UNKNOWN"
    codes = [pb.Error.UNAVAILABLE] + [pb.Error.OUTCOME_UNKNOWN] * 999 + [pb.Error.UNAVAILABLE]
    assert [each.error.code for each in replies] == codes


def test_a_client_outlives_ctrl_c(ours, daemon):
    daemon.process.send_signal(signal.SIGSTOP)
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ours.algorithms()
    daemon.process.send_signal(signal.SIGCONT)
    assert ours.status().nodes == 17


def test_tls_and_credentials(start, secured):  # noqa: F811
    settings, token = secured
    api = start(*BOTH_PORTS, "--config", configure(**settings)).api
    with lightpath.Client(api, ca="cert.pem", user="ada", password="sesame: ö") as writer:
        replies = writer.pipeline(setups(2000, dry_run=True, note="x" * 4000))
        assert all(each.HasField("accepted") for each in replies)
    for address, options, message in [
        (api, {"ca": "cert.pem", "token": token}, "only read"),
        (api, {"ca": "cert.pem", "user": "ada", "password": "x"}, "wrong"),
        (api, {"token": token}, "certificate verify failed"),
        (api.replace("127.0.0.1", "localhost"), {"ca": "cert.pem"}, "mismatch"),
    ]:
        with lightpath.Client(address, **options) as client:
            with pytest.raises(lightpath.DaemonError, match=message):
                client.setup("Ulm", "Essen", 100)


def test_it_follows_the_leader_of_a_cluster(folder):
    with Etcd(folder=folder) as etcd, Cluster(etcd, "--algorithm", "ksp") as cluster:
        cluster.start("abc").settle()
        client = lightpath.Client(["c.sock", "b.sock", "a.sock"], patience=TIMEOUT)
        with client, client.events() as events:
            client.setup("Ulm", "Essen", 100, name="first")
            cluster.freeze("a")
            client.setup("Ulm", "Essen", 100, name="second")
            assert [next(events).lightpath.name for _ in range(2)] == ["first", "second"]
            cluster.kill("a")
            cluster.kill(cluster.leader())
            assert client.pipeline(setups(1))[0].HasField("accepted")
            assert next(events).lightpath.name == "n0" and len(client.list()) == 3
