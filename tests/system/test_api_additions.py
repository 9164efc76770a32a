"""Resuming, filters, free slots, widths, dry batches, fields in errors, and cuts."""
import random

import lightpath_pb2 as pb
import pytest
from harness import SOURCE, Client, lightpath, lightpath_json, order, query, run, write


def test_a_mirror_that_resumes_under_load_ends_up_right(daemon, client):
    chance = random.Random(1)

    def churn(count):
        requests = []
        for _ in range(count):
            name = f"n{chance.randrange(150)}"
            requests += [chance.choice([{"setup": order(name=name)}, {"teardown": {"name": name}}])]
        client.send(*(pb.Request(id=1, **each) for each in requests))
        return count

    for _ in range(churn(3000)):
        client.receive()
    watcher, mirror = Client(), {}
    waiting = churn(1500)
    assert watcher.call(subscribe={"after_sequence": 0}).subscribed.sequence == 0
    for _ in range(waiting + churn(1500)):
        client.receive()
    events = [watcher.receive().event for _ in range(client.status().sequence)]
    client.setup(name="last")
    events.append(watcher.receive().event)
    assert [each.sequence for each in events] == list(range(1, len(events) + 1))
    assert events[0].replayed and not events[-1].replayed
    for event in events:
        mirror[event.lightpath.id] = event.lightpath
        if event.kind == pb.Event.DELETED:
            del mirror[event.lightpath.id]
    assert list(mirror.values()) == client.lightpaths()


def test_it_resumes_only_as_far_as_the_log_reaches(start, daemon, client):
    for _ in range(4):
        client.setup()
    daemon.stop()
    query("DELETE FROM log WHERE last_event <= 2")
    start()
    for after, cause in [(1, "only the events after 2"), (5, "no event 5 yet")]:
        error = Client().call(subscribe={"after_sequence": after}).error
        assert (error.code, error.field) == (
            pb.Error.NOT_FOUND,
            "after_sequence",
        ) and cause in error.message
    watcher = Client()
    watcher.call(subscribe={"after_sequence": 2})
    assert [watcher.receive().event.lightpath.id for _ in range(2)] == [3, 4]


def test_filters_of_a_list(client):
    client.setup("Ulm", "Essen", name="ab")
    client.setup("Essen", "Ulm", name="b")
    client.setup("Ulm", "Berlin")
    for fields, ids in [
        ({"source": "Ulm"}, [1, 3]),
        ({"source": "Ulm", "destination": "Essen"}, [1]),
        ({"name_prefix": "b"}, [2]),
        ({"origin": "api", "after_id": 1}, [2, 3]),
        ({"origin": "tapi"}, []),
        ({"creator": "x"}, []),
        ({"deployment": pb.INSTALLED}, []),
    ]:
        assert [each.id for each in client.call(list=fields).page.lightpaths] == ids
    assert lightpath_json("list", "--origin", "netconf") == []


def test_free_slots_are_those_that_a_setup_can_take(start):
    start("--profile", "deeprmsa", "--cores", 2, "--slots", 24, "--crosstalk", "off")
    client, chance, route = Client(), random.Random(1), ["Hamburg", "Hannover", "Leipzig"]
    for _ in range(14):
        nodes = chance.choice([route[:2], route[1:], route[:0:-1]])
        placement = {
            "route": nodes,
            "core": chance.randrange(2),
            "first_slot": chance.randrange(22),
        }
        client.setup(nodes[0], nodes[-1], 1, placement=placement)
    for both in False, True:
        ranges = client.call(free_slots={"route": route, "bidirectional": both}).free_slots.ranges
        free = {(each.core, each.first_slot + i) for each in ranges for i in range(each.slots)}
        assert len(ranges) > 4 and 1000 * (ranges[0].high_thz - ranges[0].low_thz) == pytest.approx(
            12.5 * ranges[0].slots
        )
        for core, slot in [(core, slot) for core in range(2) for slot in range(23)]:
            placement = {"route": route, "core": core, "first_slot": slot}
            reply = client.setup(
                "Hamburg", "Leipzig", 1, placement=placement, bidirectional=both, dry_run=True
            )
            assert reply.HasField("accepted") == (
                {(core, slot), (core, slot + 1)} <= free
            )  # with its guard
    client.call(cut={"node": "Hannover"})
    assert client.call(
        free_slots={"source": "Hannover", "links": ["Hannover--Hamburg"]}
    ).free_slots.down


def test_a_request_by_width(start):
    start()
    made = lightpath_json("setup", "Hamburg", "Bremen", "--width", 60)
    assert (made["slots"], made["constraints"]) == (5, {"slots": 5})
    assert (
        lightpath_json("setup", "Hamburg", "Muenchen", made["gbps"], "--modulation", "BPSK")[
            "slots"
        ]
        == 5
    )
    assert lightpath_json("setup", "Hamburg", "Bremen", 10, "--width", 25)["gbps"] == 10
    assert (
        "either a width or"
        in lightpath("setup", "Ulm", "Essen", "--width", 50, "--slots", 4, status=1).stderr
    )


@pytest.mark.parametrize("algorithm", ["cala", "a3g"])
def test_a_dry_batch_changes_nothing_and_no_later_decision(start, algorithm):
    changes = [{"setup": order(name="a")}, {"teardown": {"id": 1}}, {"setup": order(name="b")}]
    results = []
    for dry_runs in 0, 2:
        daemon = start("--algorithm", algorithm, db=f"{dry_runs}.db")
        client = Client()
        client.setup()
        before = client.state()
        for _ in range(dry_runs):
            tried = client.call(batch={"changes": changes, "dry_run": True}).batch
            assert tried.applied and [each.id for each in tried.lightpaths] == [0, 1, 0]
            assert client.state() == before and client.status().accepted == 1
        made = client.call(batch={"changes": changes}).batch.lightpaths
        results.append([(each.id, each.channel) for each in made])
        daemon.stop()
    assert results[0] == results[1]
    assert algorithm == "a3g" or [each.channel for each in tried.lightpaths] == [
        each.channel for each in made
    ]


def test_errors_name_the_field(client):
    client.setup(name="x")
    for request, field in [
        ({"setup": order(source="Atlantis")}, "source"),
        ({"setup": order(destination="Hamburg")}, "destination"),
        ({"setup": order(gbps=-1)}, "gbps"),
        ({"setup": order(name="12")}, "name"),
        ({"setup": order(name="x", gbps=5)}, "name"),
        ({"setup": order(note="n" * 5000)}, "note"),
        ({"setup": order(algorithm="none")}, "algorithm"),
        ({"setup": order(placement={"route": ["Hamburg", "Muenchen"]})}, "placement"),
        ({"setup": order(constraints={"via": ["Atlantis"]})}, "constraints.via"),
        ({"setup": order(constraints={"avoid_links": ["x"]})}, "constraints.avoid_links"),
        ({"setup": order(constraints={"core": 60})}, "constraints.core"),
        (
            {"setup": order(constraints={"disjoint_from": {"name": "y"}})},
            "constraints.disjoint_from",
        ),
        ({"setup": order(lease_s=-1)}, "lease_s"),
        ({"setup": order(width_ghz=-1)}, "width_ghz"),
        ({"resize": {"lightpath": {"id": 9}, "gbps": 1}}, "lightpath"),
        ({"edit": {"lightpath": {"id": 1}, "algorithm": "none"}}, "algorithm"),
        ({"list": {"source": "Atlantis"}}, "source"),
        ({"fault": {"fault": {"node": "Atlantis"}}}, "fault"),
        ({"free_slots": {}}, "route"),
        ({"get": {"id": 9}}, ""),
    ]:
        error = client.call(**request).error
        assert error.code and error.field == field, (request, error)
    assert client.call(batch={"changes": [{"setup": order(gbps=0)}]}).batch.error.field == "gbps"


def test_cut_and_repair_say_which_they_are(client):
    link = {"link": "Hamburg--Bremen"}
    for operation, down in [("cut", 1), ("cut", 1), ("repair", 0)]:
        assert client.call(**{operation: link}).HasField("fault")
        assert client.status().links_down == down


def test_java_keeps_the_names_that_it_had_without_options(folder):
    text = (SOURCE / "proto/lightpath.proto").read_text()
    bare = "\n".join(line for line in text.splitlines() if not line.startswith("option "))
    for name, source in [("with", text), ("without", bare)]:
        (folder / name).mkdir()
        write(f"{name}/lightpath.proto", source)
        run("protoc", f"--proto_path={name}", f"--java_out={name}", "lightpath.proto")
        assert (folder / name / "lightpath/LightpathOuterClass.java").exists()
