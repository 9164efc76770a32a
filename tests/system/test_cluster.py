"""Replication on a real etcd: one feature or one failure at a time."""
import json
import os
import random
import re
import shutil
import signal
import ssl
import subprocess
from contextlib import ExitStack
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from cluster import Cluster, dump
from etcd import Etcd, free_ports, wait_until
from harness import (
    BIN,
    SOURCE,
    TIMEOUT,
    Client,
    lightpath,
    lightpath_json,
    order,
    query,
    read_until,
    refused_start,
    run,
    start_lightpath,
    write,
)
from web import ANY_PORT, LIGHTPATHS, Web

QUICK = ["--algorithm", "ksp"]
OPERATIONS = "/restconf/operations/lightpath:"


@pytest.fixture(scope="module")
def etcd(tmp_path_factory):
    with Etcd(folder=tmp_path_factory.mktemp("etcd")) as server:
        yield server


@pytest.fixture
def cluster(etcd):
    with Cluster(etcd, *QUICK) as daemons:
        yield daemons


def leading(cluster, names="ab", *options):
    """Starts the members, and returns a client of the first, which leads."""
    cluster.start(names, *options).settle()
    assert cluster.leader() == names[0]
    return cluster.client(names[0])


def names_of(client):
    return [each.name for each in client.lightpaths()]


def churn(client, megabytes):
    """Adds so much to the log, in commits of several parts, and leaves the state as it was."""
    chance = random.Random(1)
    for _ in range(megabytes):
        changes = []
        for i in range(500):
            changes += [{"setup": order(name=f"t{i}", note=chance.randbytes(500).hex())}]
            changes += [{"teardown": {"name": f"t{i}"}}]
        assert client.call(batch={"changes": changes}).batch.applied


def test_standbys_serve_the_same_reads_events_and_history(cluster):
    leader = leading(cluster, "abc", "--profile", "cala")
    watchers = [cluster.client(name) for name in "abc"]
    for each in watchers:
        each.call(subscribe={})
    first = leader.setup(name="x", protect=True).accepted.lightpath
    leader.call(fault={"fault": {"link": first.channel.links[0]}, "down": True})
    leader.call(resize={"lightpath": {"name": "x"}, "gbps": 200})
    cluster.check_copies()
    count = leader.status().sequence
    events = [[each.receive().event for _ in range(count)] for each in watchers]
    assert [each.sequence for each in events[0]] == list(range(1, count + 1))
    assert events[0] == events[1] == events[2]
    assert cluster.client("c").call(history={}) == leader.call(history={})


def test_a_standby_names_the_leader(cluster):
    leading(cluster, "ab", *ANY_PORT, "--listen", "127.0.0.1:0")
    a, b = cluster.daemons.values()
    standby = cluster.client("b")
    error = standby.setup().error
    assert (error.code, error.leader) == (pb.Error.NOT_LEADER, a.api)
    assert f"led by a, at {a.api}" in error.message
    assert standby.setup(dry_run=True).HasField("accepted")
    assert standby.call(reload={}).HasField("reloaded")
    assert "led by a" in lightpath("teardown", 1, "--socket", "b.sock", status=1).stderr
    assert [lightpath_json("status", "--socket", f"{n}.sock")["role"] for n in "ab"] == [
        "leader",
        "standby",
    ]
    lightpath("setup", "Hamburg", "Berlin", 100, "--socket", f"{b.api},{a.api}")

    request = {"lightpath:input": {"source": "Hamburg", "destination": "Berlin", "gbps": "100"}}
    for method, path, body in [
        ("POST", OPERATIONS + "setup", request),
        ("DELETE", LIGHTPATHS + "/lightpath=nothing%20here", None),
    ]:
        answer = Web(b).ask(method, path, body)
        assert (answer.status, answer.headers["Location"]) == (307, a.url + path)
    assert Web(b).ask("POST", OPERATIONS + "setup", request, "--location").status == 200
    assert cluster.status("a").lightpaths == 2

    for daemon, role in [(a, "leader"), (b, "standby")]:
        web = Web(daemon)
        assert web.ask("GET", "/health").text == role + "\n"
        for wanted in "leader", "standby":
            assert web.ask("GET", f"/health/{wanted}").status == (200 if role == wanted else 503)
        metrics = web.ask("GET", "/metrics").text
        assert f"\nlightpath_leader {int(role == 'leader')}\n" in metrics
        run("promtool", "check", "metrics", input=metrics)
        assert web.ask("GET", "/restconf/data/lightpath:statistics").value["role"] == role
        members = web.ask("POST", OPERATIONS + "get-cluster").value["members"]
        assert {"name": daemon is a and "a" or "b", "role": role}.items() <= next(
            each for each in members if each["http"] == daemon.url
        ).items()


def test_a_daemon_that_runs_alone_says_so(web):
    assert "role" not in lightpath_json("status")
    assert "runs alone" in lightpath("cluster", status=1).stderr
    assert [web.ask("GET", f"/health/{each}").status for each in ["leader", "standby"]] == [
        200,
        503,
    ]


@pytest.mark.parametrize("how", ["kill", "freeze"])
def test_clients_follow_a_new_leader_which_finishes_leases(cluster, how):
    leader = leading(cluster, "abc")
    watch = start_lightpath("watch", "--json", "--socket", "a.sock,b.sock,c.sock")
    read_until(watch.stderr, "watching")
    leader.setup(name="kept")
    leader.setup(name="leased", lease_s=1)
    getattr(cluster, how)("a")
    cluster.lightpath("setup", "Hamburg", "Berlin", 100, "--name", "later")
    heir = cluster.client(cluster.leader("bc"))
    wait_until(lambda: names_of(heir) == ["kept", "later"])
    read_until(watch.stderr, "reconnect")
    heir.setup(name="last")
    assert '"sequence": 5' in read_until(watch.stdout, '"last"').replace('":5', '": 5')
    watch.terminate()
    watch.communicate()
    if how == "kill":
        cluster.start("a")
    else:
        leader.send(pb.Request(id=1, setup=order(name="stale")))
        cluster.freeze("a", False)
        assert leader.receive().error.code in [pb.Error.NOT_LEADER, pb.Error.UNAVAILABLE]
    cluster.check_copies()
    assert names_of(cluster.client("a")) == ["kept", "later", "last"]


def test_the_lead_is_handed_over_under_load_without_a_doubt(cluster):
    leader = leading(cluster, "abc")
    wait_until(lambda: len(leader.call(cluster={}).cluster.members) == 3)
    assert "no member" in cluster.lightpath("cluster", "hand-over", "d", status=1).stderr
    requests = [pb.Request(id=1, setup=order(name=f"n{i}", gbps=10)) for i in range(40)]
    leader.send(*requests[:20], pb.Request(id=1, hand_over={"member": "c"}), *requests[20:])
    kinds = [leader.receive().WhichOneof("result") for _ in range(41)]
    assert kinds == ["accepted"] * 20 + ["handing_over"] + ["error"] * 20
    assert cluster.leader() == "c"
    assert cluster.lightpath("cluster", "hand-over", "b").stdout == "b leads\n"
    cluster.check_copies()
    shown = json.loads(cluster.lightpath("cluster", "--json").stdout)
    assert (shown["leader"], shown["term"], shown["sequence"]) == ("b", 3, 20)
    assert re.search(r"^b +leader +0 ", cluster.lightpath("cluster").stdout, re.M)

    assert "handed the lead over" in cluster.stop("b")
    assert cluster.status(cluster.leader()).lightpaths == 20


@pytest.mark.parametrize("trap", ["lose request", "lose reply", "hold request"])
def test_it_finds_out_what_became_of_a_transaction(cluster, trap):
    leader = leading(cluster)
    proxy = cluster.proxies["a"]
    proxy.set_trap(trap)
    assert leader.setup(name="x").HasField("accepted")
    proxy.release.set()
    assert proxy.delivered.wait(TIMEOUT)
    cluster.check_copies()
    assert cluster.status("b").sequence == 1


@pytest.mark.parametrize("trap, happened", [("lose reply", True), ("hold request", False)])
def test_a_deposed_leader_finds_out_too_and_its_late_transaction_fails(cluster, trap, happened):
    leader = leading(cluster)
    proxy = cluster.proxies["a"]
    proxy.set_trap(trap, block=True)
    leader.send(pb.Request(id=1, setup=order(name="x")))
    assert proxy.sprung.wait(TIMEOUT)
    cluster.freeze("a")
    assert cluster.client(cluster.leader("b")).setup(name="y").HasField("accepted")
    proxy.blocked = False
    proxy.release.set()
    assert proxy.delivered.wait(TIMEOUT)
    cluster.freeze("a", False)
    reply = leader.receive()
    assert reply.HasField("accepted") if happened else reply.error.code == pb.Error.UNAVAILABLE
    cluster.check_copies()
    assert names_of(leader) == ["x"] * happened + ["y"]


def test_without_etcd_writes_are_refused_reads_go_on_and_all_recovers(cluster):
    leader = leading(cluster, "ab", *ANY_PORT)
    leader.setup(name="before")
    cluster.settle()
    cluster.proxies["b"].blocked = True
    cluster.proxies["a"].set_trap("lose reply", block=True)
    assert leader.setup(name="in doubt").error.code == pb.Error.OUTCOME_UNKNOWN
    cluster.kill("b")
    cluster.start("b")
    for name in "ab":
        client = cluster.client(name)
        client.wait_for(lambda status: status.etcd_error)
        error = client.setup(name="refused").error
        assert error.code == pb.Error.UNAVAILABLE and "no answer in time" in error.message
        assert names_of(client) == ["before"]
    assert "before" in cluster.lightpath("list").stdout
    answer = Web(cluster.daemons["a"]).ask("DELETE", LIGHTPATHS + "/lightpath=before")
    assert (answer.status, answer.headers["Retry-After"]) == (503, "1")

    for proxy in cluster.proxies.values():
        proxy.blocked = False
    cluster.lightpath("setup", "Hamburg", "Berlin", 100, "--name", "after")
    cluster.check_copies()
    assert names_of(leader) == ["before", "in doubt", "after"]


@pytest.mark.parametrize("named", [True, False])
def test_the_command_line_repeats_only_what_is_safe(cluster, named):
    leading(cluster)
    cluster.proxies["a"].set_trap("lose reply", block=True)
    command = ["setup", "Hamburg", "Berlin", 100, *["--name", "x"] * named]
    setup = start_lightpath(*command, "--socket", "a.sock,b.sock")
    assert cluster.proxies["a"].delivered.wait(TIMEOUT)
    cluster.kill("a")
    said = setup.communicate(timeout=TIMEOUT)[1]
    assert ("already has lightpath 1" if named else "may or may not have taken effect") in said
    assert setup.returncode == (0 if named else 1)
    assert cluster.status(cluster.leader()).lightpaths == 1


def test_a_commit_of_many_transactions_is_all_or_nothing(cluster):
    leader = leading(cluster, "ab", "--profile", "cala", "--cores", 19, "--crosstalk", "off")
    chance = random.Random(1)
    changes = [
        {"setup": order("Hamburg", "Bremen", 25, note=chance.randbytes(500).hex())}
        for _ in range(3000)
    ]
    cluster.proxies["a"].set_trap("lose request", block=True)
    leader.send(pb.Request(id=1, batch={"changes": changes}))
    assert cluster.proxies["a"].sprung.wait(TIMEOUT)
    cluster.kill("a")
    parts = [value for key, value in cluster.etcd.read(cluster.name).items() if "parts/" in key]
    assert sum(map(len, parts)) > 1.5 * 2**20
    cluster.proxies["a"].blocked = False

    heir = cluster.client(cluster.leader())
    assert heir.status().sequence == 0
    assert heir.call(batch={"changes": changes[1000:]}).batch.applied
    cluster.start("a").check_copies()
    assert cluster.status("a").lightpaths == 2000


def test_etcd_stays_bounded_and_absent_and_new_members_catch_up(cluster):
    leader = leading(cluster, "abc", "--profile", "cala")
    leader.setup(name="old")
    cluster.settle()
    watcher = cluster.client("c")
    watcher.call(subscribe={})
    cluster.stop("b")
    cluster.freeze("c")
    leader.call(teardown={"name": "old"})
    link = leader.setup(name="new", protect=True).accepted.lightpath.channel.links[0]
    leader.call(fault={"fault": {"link": link}, "down": True})
    leader.call(reserve={"link": link, "first_slot": 100, "slots": 4})
    churn(leader, 40)
    stored = cluster.etcd.read(cluster.name)
    assert len([key for key in stored if key.startswith("log/")]) < 20
    assert len({key.split("/")[1] for key in stored if key.startswith("snapshots/")}) <= 2
    with pytest.raises(OSError) as refusal:
        cluster.etcd.post("kv/range", {"key": "eA==", "revision": 2})
    assert b"compacted" in refusal.value.read()

    cluster.freeze("c", False)
    cluster.start("bd").check_copies()
    assert watcher.receive() is None, "a subscriber must not miss events unawares"
    assert "caught up by a snapshot" in cluster.stop("b")
    cluster.lightpath("cluster", "hand-over", "c")
    assert cluster.client("c").setup().accepted.lightpath.id == 2 + 40 * 500 + 1


def test_a_database_founds_a_cluster_and_runs_alone_again(cluster, start):
    alone = start("--network", "nsfnet", *QUICK, db="a.db")
    Client().setup("1", "2", name="x")
    alone.stop()
    shutil.copy("a.db", "b.db")
    leader = leading(cluster, "abc")
    leader.setup("1", "3", name="y")
    cluster.check_copies()
    cluster.stop("c")

    def run_alone():
        daemon = start(*QUICK, db="c.db")
        daemon.expected_warnings = ["runs alone"]
        assert names_of(Client()) == ["x", "y"]
        return daemon

    run_alone().stop()
    cluster.start("c").stop("c")
    alone = run_alone()
    assert Client().setup("1", "4", name="own").accepted.lightpath.id == 3
    alone.stop()
    before = dump("c.db"), dump("a.db")
    assert "has changes of its own" in refused_start(*cluster.arguments("c"))
    assert (dump("c.db"), dump("a.db")) == before


def test_strangers_are_refused_by_name_and_overwrite_nothing(cluster, start):
    leading(cluster, "a").setup(name="x")
    joining = cluster.arguments("b")
    said = refused_start(*joining, "--network", "nsfnet")
    assert f"cluster {cluster.name} belongs to another network" in said and "nsfnet" in said
    assert "another profile" in refused_start(*joining, "--slots", 100)
    assert not Path("b.db").exists()

    start("--network", "nsfnet", db="b.db").stop()
    before = dump("b.db")
    assert "its network is nsfnet, and the cluster's is germany" in refused_start(*joining)
    assert dump("b.db") == before
    cluster.wipe("b")
    start(db="b.db").stop()
    cluster.start("b").check_copies()

    cluster.stop("b")
    cluster.stop("a")
    head = json.loads(cluster.etcd.read(cluster.name)["head"])
    before = dump("b.db")
    for change, cause in [
        ({"id": "0" * 64}, "a copy of another cluster"),
        ({"sequence": 0}, "gone back in time"),
        ({"format": 2}, "stored in format 2"),
        ({"term": "x"}, "its head is damaged"),
    ]:
        cluster.etcd.write(cluster.name, "head", json.dumps(head | change))
        assert cause in refused_start(*joining)
        assert json.loads(cluster.etcd.read(cluster.name)["head"]) == head | change
    with Etcd() as empty, Cluster(empty, name=cluster.name) as other:
        assert "which this etcd does not have" in refused_start(*other.arguments("b"))
        assert dump("b.db") == before and not empty.read(cluster.name)
        other.name = "anew"
        other.start("b").daemons["b"].expected_warnings = ["has left cluster"]
        assert names_of(other.client(other.leader())) == ["x"]


def test_a_damaged_entry_stops_a_standby(cluster):
    leader = leading(cluster)
    cluster.freeze("b")
    leader.setup()
    key = f"log/{1:020}"
    value = cluster.etcd.read(cluster.name)[key]
    cluster.etcd.write(cluster.name, key, value[:-9] + bytes([value[-9] ^ 1]) + value[-8:])
    cluster.freeze("b", False)
    process = cluster.daemons.pop("b").process
    assert f"{key} in etcd: a value is damaged" in process.communicate(timeout=TIMEOUT)[1].decode()
    assert process.returncode == 1 and query("SELECT count(*) FROM lightpath", "b.db") == [(0,)]


def test_members_stop_when_the_head_is_of_a_later_format(cluster):
    leading(cluster)
    head = json.loads(cluster.etcd.read(cluster.name)["head"])
    cluster.etcd.write(cluster.name, "head", json.dumps(head | {"format": 2}))
    for name in "ab":
        process = cluster.daemons.pop(name).process
        assert "upgrade it" in process.communicate(timeout=TIMEOUT)[1].decode()
        assert process.returncode == 1


def test_daemons_that_start_together_found_one_cluster(cluster):
    for daemon in [cluster.launch(name) for name in "abc"]:
        daemon.wait_until_ready()
    cluster.lightpath("setup", "Hamburg", "Berlin", 100)
    cluster.check_copies()


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("--etcd http://127.0.0.1:1", "needs --cluster"),
        ("--cluster x", "need --etcd"),
        ("--cluster a/b --etcd http://127.0.0.1:1", "letters, digits"),
        ("--cluster x --etcd 127.0.0.1:1", "is not a URL"),
        ("--cluster x --etcd http://127.0.0.1", "not an address and a port"),
        ("--cluster x --etcd http://127.0.0.1:1,", "is not a URL"),
        ("--cluster x --etcd http://0.0.0.0:1 --check", "use https, or give --insecure"),
        ("--cluster x --etcd http://127.0.0.1:1 --etcd-ca ca.pem", "is not https"),
        ("--cluster x --etcd http://127.0.0.1:1 --advertise a:1", "without a port"),
    ],
)
def test_wrong_settings_are_named(arguments, cause):
    assert cause in refused_start(*arguments.split(), status=2)
    assert not list(Path().iterdir())


def make_certificate(name, *options):
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
    command += ["-nodes", "-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    run(*command, *options)


def test_tls_with_client_certificates(start):
    signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    make_certificate("ca")
    make_certificate("other")
    make_certificate("server", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    make_certificate("client", *signed)
    context = ssl.create_default_context(cafile="ca.pem")
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # our authority has no key usage
    context.load_cert_chain("client.pem", "client.key")
    options = "--cert-file server.pem --key-file server.key --trusted-ca-file ca.pem"
    with Etcd(1, *options.split(), "--client-cert-auth", tls=context) as etcd:
        settings = {"etcd": etcd.urls, "cluster": "safe", "etcd-ca": "ca.pem"}
        settings |= {"etcd-certificate": "client.pem", "etcd-key": "client.key"}

        def start_with(changes):
            chosen = {key: value for key, value in (settings | changes).items() if value}
            write("daemon.json", json.dumps({"lightpath-config:daemon": chosen}))
            daemon = start("--config", "daemon.json", *QUICK)
            daemon.tolerated_warnings = ["etcd at"]
            return daemon

        daemon = start_with({})
        Client().wait_for(lambda status: status.role == pb.Member.LEADER)
        assert Client().setup().HasField("accepted")
        daemon.stop()
        for changes, cause in [
            ({"etcd-ca": "other.pem"}, "certificate verify failed"),
            ({"etcd-certificate": None, "etcd-key": None}, "certificate"),
        ]:
            daemon = start_with(changes)
            Client().wait_for(lambda status: cause in status.etcd_error)
            assert Client().setup().error.code == pb.Error.UNAVAILABLE
            daemon.stop()


def test_the_script_starts_a_cluster_and_leaves_nothing(folder):
    environment = {"LIGHTPATH_FIRST_PORT": str(free_ports(9)[0]), "TMPDIR": "."}
    with open("log", "w") as log, ExitStack() as stack:
        script = subprocess.Popen(
            [SOURCE / "scripts/cluster", BIN, "--", *QUICK],
            stdout=subprocess.PIPE,
            stderr=log,
            env=os.environ | environment,
        )
        stack.callback(script.communicate, timeout=TIMEOUT)
        stack.callback(script.send_signal, signal.SIGTERM)
        advice = read_until(script.stdout, "Ctrl-C")
        shown = run("bash", "-ec", "\n".join(re.findall(r"^    (.*)", advice, re.M))).stdout
    assert re.search(r"^a +leader.*Hamburg > .*^[bc] +leader", shown, re.S | re.M)
    assert not list(folder.glob("tmp.*"))
