"""The operations of the socket API."""
import math
import stat

import lightpath_pb2 as pb
import pytest
from harness import Client, check_spectrum, order, write

ROUTE = ["Hamburg", "Hannover", "Leipzig", "Nuernberg", "Muenchen"]


def test_setup_get_and_teardown(client):
    made = client.setup(gbps=400, name="north-south").accepted.lightpath
    channel = made.channel
    assert (made.id, made.state, made.algorithm) == (1, pb.Lightpath.ACTIVE, "cala")
    assert (list(channel.route), channel.km) == (ROUTE, 157 + 258 + 275 + 179)
    assert (channel.modulation, channel.slots, channel.guard_slots) == ("16QAM", 4, 1)
    assert (channel.center_thz, channel.width_ghz) == (191.325, 50)
    assert client.status().used_slots == 4 * 5

    assert client.call(get={"id": 1}).lightpath == made
    assert client.call(teardown={"name": "north-south"}).lightpath == made
    assert client.call(get={"name": "north-south"}).error.code == pb.Error.NOT_FOUND
    assert client.call(teardown={"id": 1}).error.code == pb.Error.NOT_FOUND
    assert client.status().used_slots == 0


def test_the_socket_is_for_owner_and_group(daemon, folder):
    assert stat.S_IMODE((folder / "api.sock").stat().st_mode) == 0o660


def test_a_bidirectional_lightpath_needs_the_same_slots_both_ways(client):
    client.setup("Hannover", "Hamburg")
    assert client.setup(dry_run=True).accepted.lightpath.channel.first_slot == 0
    assert client.setup(bidirectional=True).accepted.lightpath.channel.first_slot == 2
    check_spectrum(client)


def test_a_dry_run_predicts_and_changes_nothing(client):
    client.setup()
    before = client.state()
    predicted = client.setup(name="x", dry_run=True).accepted.lightpath
    assert predicted.id == 0 and client.state() == before
    assert client.setup(name="x").accepted.lightpath.channel == predicted.channel


@pytest.mark.parametrize(
    "fields, cause",
    [
        ({"source": "Munchen"}, 'no node "Munchen" in germany; did you mean "Muenchen"?'),
        ({"destination": ""}, 'no node ""'),
        ({"destination": "Hamburg"}, "are both"),
        ({"gbps": 0}, "above 0"),
        ({"gbps": -100}, "above 0"),
        ({"gbps": math.nan}, "finite"),
        ({"gbps": math.inf}, "finite"),
        ({"gbps": 1e300}, "above the limit"),
        ({"name": "42"}, "taken for an id"),
        ({"name": "a\nb"}, "control character"),
        ({"name": "x" * 256}, "limit of 255 bytes"),
        ({"algorithm": "best"}, 'no algorithm "best"; there are '),
        ({"algorithm": "ksp:n=1"}, 'no parameter "n"; it has k, order'),
        ({"algorithm": "ksp:k=0"}, "k must be from 1 to 1000"),
        ({"algorithm": "ksp:k=1.5"}, "whole number"),
        ({"algorithm": "ksp:k"}, "needs a value"),
        ({"algorithm": "ksp:k=1,k=2"}, "given twice"),
        ({"algorithm": "ksp:order=best"}, "one of km, hops"),
        ({"placement": {}}, "at least two nodes"),
        ({"placement": {"route": ["Hamburg", "Muenchen"]}}, "no link leads"),
        ({"placement": {"route": ROUTE[1:]}}, "must start at Hamburg"),
        ({"placement": {"route": ROUTE[:-1]}}, "ends at Nuernberg"),
        ({"placement": {"route": ROUTE[:2] + ROUTE}}, "passes Hamburg twice"),
        ({"placement": {"links": ["Muenchen--Ulm"]}}, "does not touch"),
        ({"placement": {"route": ROUTE, "core": 4}}, "no core 4"),
        ({"placement": {"route": ROUTE, "core": 2**32 - 1}}, "no core"),
        ({"placement": {"route": ROUTE, "first_slot": 320}}, "no slot 320"),
        ({"placement": {"route": ROUTE, "modulation": "OOK"}}, "it has BPSK, QPSK"),
    ],
)
def test_a_bad_setup_names_the_cause_and_changes_nothing(client, fields, cause):
    before = client.state()
    assert cause in client.setup(**fields).error.message
    assert client.state() == before


def test_a_name_makes_setup_safe_to_repeat(client):
    first = client.setup(name="x", algorithm="ksp:k=5").accepted
    before = client.state()
    again = client.setup(name="x", algorithm="ksp:order=km,k=5").accepted
    assert (first.existed, again.existed, again.lightpath) == (False, True, first.lightpath)
    for change in [
        {"gbps": 200},
        {"destination": "Ulm"},
        {"bidirectional": True},
        {"algorithm": "ksp"},
        {"algorithm": None},
        {"algorithm": None, "placement": {"route": ROUTE, "first_slot": 9}},
    ]:
        reply = client.setup(**{"name": "x", "algorithm": "ksp:k=5", **change})
        assert reply.error.code == pb.Error.CONFLICT
    assert client.state() == before


def test_a_repeat_is_known_after_a_restart_with_another_default(start):
    first = start()
    made = Client().setup(name="x").accepted.lightpath
    first.stop()
    start("--algorithm", "sp")
    assert Client().setup(name="x").accepted.lightpath == made


def test_explicit_placement(client):
    place = {"route": ROUTE, "core": 2, "first_slot": 63, "modulation": "QPSK"}
    made = client.setup(name="x", placement=place).accepted.lightpath
    channel = made.channel
    assert (channel.core, channel.first_slot, channel.slots, made.algorithm) == (2, 63, 2, "")
    assert client.setup(name="x", placement=place).accepted.existed

    for slot in [61, 65]:  # its own guard, and the other's
        blocked = client.setup(placement={**place, "first_slot": slot}).blocked
        assert blocked.reason == pb.Blocked.NO_SPECTRUM
        assert "on core 2 from Hamburg to Hannover" in blocked.detail
    for slot in [60, 66]:
        assert client.setup(placement={**place, "first_slot": slot}).HasField("accepted")
    assert client.setup(placement={"route": ROUTE, "first_slot": 319}).HasField("blocked")
    assert client.setup(placement={**place, "modulation": "64QAM"}).blocked.reason == pb.Blocked.QOT
    check_spectrum(client)


def test_parallel_links_are_told_apart_by_name(start):
    start("--network", write("two.csv", "a,b,km\nA,B,100\nA,B,200\n"))
    client = Client()
    assert "A--B, A--B.2" in client.setup("A", "B", placement={"route": "AB"}).error.message
    made = client.setup("B", "A", placement={"links": ["A--B.2"]}).accepted.lightpath
    assert (made.channel.km, list(made.channel.route)) == (200, ["B", "A"])


def test_pages_miss_nothing_that_stays(client):
    for _ in range(25):
        client.setup()
    page = client.call(list={"limit": 10}).page
    assert [each.id for each in page.lightpaths] == list(range(1, 11))
    for gone in range(1, 16):
        client.call(teardown={"id": gone})
    page = client.call(list={"limit": 10, "after_id": page.next_after_id}).page
    assert [each.id for each in page.lightpaths] == list(range(16, 26))
    assert page.next_after_id == 0


def test_a_batch_can_move_a_lightpath(client):
    client.setup(name="x")
    moved = order(name="x", placement={"route": ROUTE, "first_slot": 1})
    batch = client.call(batch={"changes": [{"teardown": {"name": "x"}}, {"setup": moved}]}).batch
    assert batch.applied
    assert [each.channel.first_slot for each in batch.lightpaths] == [0, 1]
    assert client.lightpaths() == [batch.lightpaths[1]]


@pytest.mark.parametrize(
    "last, cause",
    [
        ({"setup": order(gbps=90000)}, "blocked"),
        ({"setup": order("Atlantis")}, "error"),
        ({"setup": order(dry_run=True)}, "error"),
        ({"teardown": {"name": "x"}}, "error"),
        ({}, "error"),
    ],
)
def test_a_batch_is_all_or_nothing(client, last, cause):
    client.setup(name="x")
    before = client.state()
    changes = [{"teardown": {"name": "x"}}, {"setup": order(name="y")}, {"setup": order()}, last]
    batch = client.call(batch={"changes": changes}).batch
    assert (batch.applied, batch.failed_index, batch.WhichOneof("cause")) == (False, 3, cause)
    assert client.state() == before and client.status().accepted == 1
    assert client.call(get={"name": "x"}).lightpath.id == 1
    assert client.setup(name="y", gbps=25).HasField("accepted")


def test_pipelined_requests_keep_their_order_and_share_commits(client):
    requests = []
    for number in range(500):
        requests.append(pb.Request(id=2 * number + 1, setup=order(name="x")))
        requests.append(pb.Request(id=2 * number + 2, teardown={"name": "x"}))
    client.send(*requests)
    replies = [client.receive() for _ in requests]
    assert [reply.id for reply in replies] == list(range(1, 1001))
    assert [reply.lightpath.id for reply in replies[1::2]] == list(range(1, 501))
    assert client.status().commits < 250


def test_events_are_numbered_and_only_for_what_happened(client):
    client.setup()
    watcher = Client()
    watcher.send(pb.Request(id=1, setup=order()), pb.Request(id=9, subscribe={}))
    assert [watcher.receive().subscribed.sequence for _ in range(2)] == [0, 2]

    client.setup(dry_run=True)
    client.setup(gbps=90000)
    client.call(batch={"changes": [{"setup": order()}, {}]})
    made = client.setup(name="x").accepted.lightpath
    client.setup(name="x")
    client.call(teardown={"name": "x"})
    for sequence, kind in [(3, pb.Event.CREATED), (4, pb.Event.DELETED)]:
        reply = watcher.receive()
        assert (reply.id, reply.event.sequence, reply.event.kind) == (9, sequence, kind)
        assert reply.event.lightpath == made
    assert "already subscribed" in watcher.call(subscribe={}).error.message


def test_each_request_may_have_its_own_algorithm(client):
    for k in [*range(4, 200), 4]:  # more than the daemon keeps
        made = client.setup(algorithm=f"ksp:k={k}", dry_run=True).accepted.lightpath
        assert made.algorithm == f"ksp:k={k}"
