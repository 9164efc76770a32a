"""A cluster with the other features: every operation, devices, a full disk and what was stored."""
import base64
import json
import os
import random
import shutil
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from cluster import Cluster
from devices import change_inventory, check_history, check_quiet, eventually, wait_for
from etcd import Etcd, wait_until
from harness import BUILD, SOURCE, TEST_PLUGINS, Client, check_spectrum, order, write
from lab import Lab
from test_compat import check_covers
from test_devices import RING
from test_model import SYSTEMS, draw_request, write_network
from world import World, check_step

STORED = SOURCE / "tests/compat/cluster-1.json"


@pytest.fixture(scope="module")
def etcd(tmp_path_factory):
    with Etcd(folder=tmp_path_factory.mktemp("etcd")) as server:
        yield server


def hand_over(cluster, name):
    cluster.lightpath("cluster", "hand-over", name)
    return cluster.client(cluster.leader(name))


def start_all(cluster, names, *options):
    return cluster.start(names, *options).client(cluster.leader())


@pytest.mark.parametrize("system", ["gn-live", "modes", "bands", "equipment"])
def test_the_rules_hold_whatever_happens_and_whoever_leads(etcd, system):
    chance = random.Random(system)
    with Cluster(etcd) as cluster:
        cluster.start("a", "--network", write_network(chance), *SYSTEMS[system]).start("b")
        client = cluster.client(cluster.leader())
        world = World(client)
        for step in range(1, 201):
            request = draw_request(chance, world)
            reply, before = client.call(**request), world
            world = World(client)
            check_step(request, reply, before, world)
            check_spectrum(client)
            if step % 40 == 0:
                cluster.check_copies()
                before, leader = World(client), cluster.leader()
                cluster.stop(leader)
                if step % 80 == 0:
                    cluster.wipe(leader)
                client = cluster.client(cluster.leader())
                cluster.start(leader)
                world = World(client)
                assert before.lightpaths.keys() == world.lightpaths.keys()


def test_an_import_and_a_new_network_reach_every_member(etcd, start):
    start("--network", "nsfnet")
    Client().setup("1", "5", name="x")
    document = Client().call(export_state={}).exported.document
    with Cluster(etcd) as cluster:
        leader = start_all(cluster, "ab")
        assert leader.call(import_state={"text": document}).imported.lightpaths == 1
        wait_until(lambda: json.loads(etcd.read(cluster.name)["head"])["snapshot_sequence"])
        cluster.start("c", "--network", "nsfnet").check_copies()
        assert hand_over(cluster, "c").setup("2", "3").accepted.lightpath.id == 2


def test_a_reconfiguration_reaches_absent_and_new_members_though_the_lead_changes(etcd):
    with Cluster(etcd) as cluster:
        leader = start_all(cluster, "abc", "--slots", 320)
        wait_until(lambda: len(leader.call(cluster={}).cluster.members) == 3)
        cluster.stop("c")
        assert (
            cluster.client("b")
            .call(reconfigure={"slots": "9", "dry_run": True})
            .HasField("reconfigured")
        )
        leader.send(
            pb.Request(id=1, reconfigure={"slots": "400"}),
            pb.Request(id=2, hand_over={"member": "b"}),
        )
        wait_until(lambda: json.loads(etcd.read(cluster.name)["head"])["snapshot_sequence"])
        cluster.start("cd", "--slots", 400).check_copies()
        assert cluster.status("c").slots == 400


def test_a_new_leader_finishes_a_restoration(etcd):
    """The cut is committed, but the old leader's plugin fails to restore anything."""
    with Cluster(etcd, "--network", write("net.csv", RING)) as cluster:
        Path("plugins").mkdir()
        shutil.copy(TEST_PLUGINS / "fickle.so", "plugins")
        leader = start_all(cluster, "ab", "--plugin-dir", "plugins")
        changes = [{"setup": order("A", "B", 10, algorithm="fickle")}] * 3
        assert leader.call(batch={"changes": changes}).batch.applied
        write("broken", "")
        leader.call(fault={"fault": {"link": "A--B"}, "down": True})
        assert leader.status().failed == 3
        cluster.kill("a")
        Path("broken").unlink()
        cluster.client(cluster.leader()).wait_for(lambda status: not status.failed)


def test_only_the_leader_talks_to_devices(etcd):
    with Lab("--network", write("net.csv", RING), "--ports", 4, "--family", "mixed") as lab:
        inventory = change_inventory(lab.inventory)
        with Cluster(etcd, "--network", "net.csv", "--devices", inventory) as cluster:
            leader = start_all(cluster, "ab")
            first = wait_for(leader, leader.setup("A", "B").accepted.lightpath.id)
            check_quiet(lab, leader)
            assert cluster.client("b").call(devices={}).error.code == pb.Error.NOT_LEADER
            assert {each.connections for each in leader.call(devices={}).devices.devices} == {1}

            cluster.stop("b")
            wait_for(cluster.start("b").client("b"), first.id)
            sequence = leader.status().sequence
            for name in "ba":
                leader = hand_over(cluster, name)
                check_quiet(lab, leader)
            assert leader.status().sequence == sequence, "nothing was installed anew"

            # It is frozen with an edit under way, which it must not go on with.
            lab.tell("slow", "A", 0.5)
            second = leader.setup("A", "C").accepted.lightpath
            cluster.freeze("a")
            heir = cluster.client(cluster.leader("b"))
            heir.call(teardown={"id": second.id})
            heir.setup("A", "D")
            lab.tell("normal", "A")
            cluster.freeze("a", False)
            check_quiet(lab, heir)

            # Cut off from etcd, it leaves alone even a device that has lost everything.
            cluster.stop("a")
            cluster.proxies["b"].blocked = True
            heir.wait_for(lambda status: status.role == pb.Member.STANDBY and not status.devices)
            lab.tell("reboot", "A")
            lab.tell("cut", "A--B")
            heir.wait_for(lambda status: status.etcd_error)
            assert not lab.channels()["A"]
            cluster.proxies["b"].blocked = False
            eventually(lambda: assert_route(heir, first.id, "ADCB"))
            check_quiet(lab, heir)
            check_history(lab)


def assert_route(client, key, route):
    assert "".join(client.call(get={"id": key}).lightpath.channel.route) == route


def test_a_leader_whose_disk_is_full_gives_way_and_catches_up_later(etcd):
    environment = {"LD_PRELOAD": str(BUILD / "tests/libfaulty_disk.so"), "FAULT": "full"}
    environment |= {"FAULT_AT": "50", "ASAN_OPTIONS": "exitcode=70:verify_asan_link_order=0"}
    with Cluster(etcd, "--algorithm", "ksp") as cluster:
        cluster.start("a").stop("a")
        write("full", "")
        cluster.start("a", env=os.environ | environment).leader()
        cluster.daemons["a"].expected_warnings = ["the leader cannot store"]
        leader, accepted = cluster.start("b").client("a"), 0
        while (reply := leader.setup(gbps=10)).HasField("accepted"):
            accepted += 1
        assert accepted and reply.error.code == pb.Error.OUTCOME_UNKNOWN
        assert cluster.client(cluster.leader("b")).setup().accepted.lightpath.id == accepted + 2
        assert leader.status().lightpaths == accepted
        Path("full").unlink()
        cluster.check_copies()


def record(etcd):
    """Stores a snapshot, and after it changes of nearly every kind."""
    chance = random.Random("stored")
    with Cluster(etcd, "--max-moves", 2) as cluster:
        cluster.start("a", "--network", write_network(chance), *SYSTEMS["modes"])
        client = cluster.client(cluster.leader())
        for step in range(400):
            request = draw_request(chance, World(client))
            request.get("edit", {}).pop("lease_s", None)
            if step < 200 or "reconfigure" not in request:
                client.call(**request)
        cluster.settle()
        state = json.loads(client.call(export_state={}).exported.document)
        cluster.stop("a")
        cluster.wipe("a")
    keys = etcd.read(cluster.name)
    after = f"log/{json.loads(keys['head'])['log_start']:020}"
    encoded = {
        key: base64.b64encode(value).decode()
        for key, value in keys.items()
        if not key.startswith("members/") and not "log/" <= key <= after
    }
    STORED.write_text(json.dumps({"keys": encoded, "export": state}, indent=0) + "\n")


def test_what_format_1_stored_in_etcd_opens_whole(etcd):
    if os.environ.get("LIGHTPATH_RECORD_CLUSTER"):
        record(etcd)
    stored = json.loads(STORED.read_text())
    with Cluster(etcd) as cluster:
        for key, value in stored["keys"].items():
            etcd.write(cluster.name, key, base64.b64decode(value))
        client = cluster.start("a").client(cluster.leader())
        check_covers(
            json.loads(client.call(export_state={}).exported.document), stored["export"], set()
        )
        check_spectrum(client)
