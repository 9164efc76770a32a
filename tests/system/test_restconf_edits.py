"""Editing in place, conditions and replay in RESTCONF; and Ansible, as the manual shows it."""
import json
import os
import re
import time
from email.utils import formatdate

import lightpath_pb2 as pb
import pytest
from harness import SANITIZED, SOURCE, Client, lightpath, order, run, write
from web import ANY_PORT, LIGHTPATHS, Web, entry, validate

X = LIGHTPATHS + "/lightpath=x"
LONG_AGO = "start-time=2000-01-01T00:00:00Z"


def body(**fields):
    return {
        "lightpath:lightpath": [{key.replace("_", "-"): value for key, value in fields.items()}]
    }


def test_a_put_that_adds_a_note_moves_nothing(web):
    client = Client()
    client.setup()
    before = client.setup(name="x").accepted.lightpath
    client.call(teardown={"id": 1})
    assert web.ask("PUT", X, body(**entry(note="n"))).status == 204
    before.note = "n"
    assert client.lightpaths() == [before]


@pytest.mark.parametrize("media", ["json", "xml"])
@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"name": "", "gbps": 100 / 3},
        {"algorithm": "ksp:k=3", "protect": True, "priority": -2, "lease_s": 1000, "pinned": True},
        {"placement": {"route": ["Hamburg", "Berlin", "Leipzig", "Nuernberg", "Muenchen"]}},
        {"constraints": {"max_km": 2000 / 1.7, "via": ["Berlin"], "disjoint_from": {"id": 1}}},
        {"width_ghz": 50, "note": ' <a>\n&"b" ', "no_restore": True, "regenerate": True},
    ],
)
def test_a_get_and_a_put_change_nothing(web, fields, media):
    client = Client()
    client.setup("Ulm", "Stuttgart")
    made = client.call(setup=order(**{"name": "x"} | fields)).accepted.lightpath
    path = f"{LIGHTPATHS}/lightpath={made.name or made.id}"
    for query in "?content=config", "?content=config&with-defaults=trim":
        read = web.get(path + query, media=media).text
        assert ("algorithm" in read) == ("algorithm" in fields)
        assert ("false" in read) == ("trim" not in query)
        assert web.ask("PUT", path, read, media=media).status == 204
    assert client.status().sequence == 2
    validate(web.get(LIGHTPATHS + "?content=config", media=media).text, "config")


def test_patch_merges_and_put_replaces(web):
    client = Client()
    client.setup(name="x", note="kept", constraints={"max_hops": 9, "avoid_nodes": ["Ulm"]})
    patch = body(gbps=400, algorithm="ksp", constraints={"avoid-nodes": ["Essen"], "max-km": 2000})
    assert web.ask("PATCH", X, patch).status == 204
    (now,) = client.lightpaths()
    assert (now.id, now.gbps, now.note, now.algorithm[:3]) == (1, 400, "kept", "ksp")
    now.constraints.avoid_nodes.sort()  # their order is libyang's to choose
    assert now.constraints == pb.Constraints(max_hops=9, avoid_nodes=["Essen", "Ulm"], max_km=2000)
    assert client.status().sequence == 2

    before = client.state()
    assert web.ask("PATCH", X, body(note="lost", gbps=900000)).status == 409
    assert web.ask("PATCH", X, body(name="y")).status == 400
    assert web.ask("PATCH", X, body(id="5")).status == 400
    assert web.ask("PATCH", LIGHTPATHS + "/lightpath=y", body(**entry("y"))).status == 404
    assert client.state() == before

    assert web.ask("PUT", X, body(**entry())).status == 204
    (now,) = client.lightpaths()
    assert (now.id, now.gbps, now.note, now.algorithm) == (1, 100, "", "auto")
    assert not now.HasField("constraints")
    assert web.ask("PATCH", X, body(destination="Ulm")).status == 204
    assert [(each.id, each.destination, each.origin) for each in client.lightpaths()] == [
        (2, "Ulm", "api")
    ]
    assert "application/yang-data+json" in web.ask("OPTIONS", X).headers["Accept-Patch"]


def test_any_node_of_an_entry_can_be_written(web):
    web.ask("PUT", X, body(**entry()))
    for method, path, given, status in [
        ("PATCH", "/note", {"note": "a"}, 404),
        ("PUT", "/note", {"lightpath:note": "a"}, 201),
        ("PUT", "/note", {"note": "b"}, 204),
        ("POST", "", {"note": "c"}, 409),
        ("POST", "/constraints", {"avoid-nodes": ["Ulm"]}, 201),
        ("PUT", "/constraints/avoid-nodes=Essen", {"avoid-nodes": ["Essen"]}, 201),
        ("PUT", "/constraints/avoid-nodes=Essen", {"avoid-nodes": ["Koeln"]}, 400),
        ("DELETE", "/constraints/avoid-nodes=Ulm", None, 204),
        ("DELETE", "/constraints/avoid-nodes=Ulm", None, 404),
        ("PATCH", "/priority", {"priority": 4}, 204),
        ("DELETE", "/gbps", None, 400),
        ("DELETE", "/source", None, 400),
        ("PUT", "/name", {"name": "y"}, 400),
        ("PUT", "/state", {"state": "failed"}, 405),
        ("PUT", "/constraints/via", {"via": ["Ulm"]}, 405),
    ]:
        assert web.ask(method, X + path, given).status == status, (method, path)
    (now,) = Client().lightpaths()
    assert (now.id, now.note, now.priority, now.origin) == (1, "b", 4, "restconf")
    assert now.constraints == pb.Constraints(avoid_nodes=["Essen"])


def test_a_patch_of_several_entries_is_all_or_nothing(web):
    def patch(*entries):
        return web.ask("PATCH", LIGHTPATHS, {"lightpath:lightpaths": {"lightpath": entries}})

    assert patch(entry("a"), entry("b")).status == 204
    before = Client().state()
    answer = patch({"name": "a", "note": "n"}, entry("c"), entry("d", gbps=900000))
    assert answer.status == 409 and 'lightpath "d"' in answer.error[2]
    assert Client().state() == before


def test_conditional_reads_and_times(web):
    def status(path, header):
        return web.get(path, "-H", header).status

    Client().setup(name="x")
    early = web.get(X).headers
    time.sleep(1.05)
    headers = web.get(X).headers
    tag, date = (
        f"If-None-Match: {headers['ETag']}",
        f"If-Modified-Since: {headers['Last-Modified']}",
    )
    assert [status(X, tag), status(X, date), status(X, "If-Modified-Since: soon")] == [
        304,
        304,
        200,
    ]
    assert status("/restconf/data/lightpath:statistics", tag) == 200
    assert web.get(X, "-H", tag, media="xml").status == 200
    guard = ["-H", f"If-Unmodified-Since: {headers['Last-Modified']}"]
    assert [web.ask("PATCH", X, body(note=each), *guard).status for each in "ab"] == [204, 412]
    assert [status(X, tag), status(X, date), status(X, f"If-Match: {early['ETag']}")] == [
        200,
        200,
        412,
    ]
    assert web.get(X + "?with-defaults=explicit").status == 400
    assert status(X, f"If-Modified-Since: {formatdate(time.time() + 5, usegmt=True)}") == 304


def test_events_resume_from_an_id_or_a_time(web):
    client = Client()
    client.setup(name="gone")
    client.call(teardown={"name": "gone"})
    time.sleep(0.01)
    client.setup(name="x")
    client.call(cut={"node": "Ulm"})
    events = web.replay("NETCONF", LONG_AGO)
    assert [each["lightpath:event"]["kind"] for each in events.values()] == [
        "created",
        "deleted",
        "created",
        "down",
    ]
    assert events[2]["lightpath:event"]["lightpath"] == {"name": "gone", "id": "1", "origin": "api"}
    for each in events.values():
        validate(json.dumps({"lightpath:event": each["lightpath:event"]}), "notif")
    assert list(web.replay("NETCONF", f"start-time={events[3]['eventTime']}")) == [3, 4]
    assert list(web.replay("NETCONF", LONG_AGO, "-H", "Last-Event-ID: 3")) == [4]
    for query in [
        "stop-time=2000-01-01T00:00:00Z",
        "start-time=9000-01-01T00:00:00Z",
        "start-time=x",
        "filter=x",
    ]:
        assert web.get(f"/streams/NETCONF/json?{query}").status == 400

    request = "GET /streams/NETCONF/json HTTP/1.1\r\nHost: localhost\r\nLast-Event-ID: 2\r\n\r\n"
    with web.connect(request) as connection:
        ids = (int(line[4:]) for line in connection.makefile() if line.startswith("id: "))
        assert [next(ids), next(ids)] == [3, 4]
        client.setup()
        assert next(ids) == 5


@pytest.mark.skipif(SANITIZED, reason="Ansible is slow, and sends what the other tests send")
def test_the_playbook_of_the_manual_changes_nothing_the_second_time(web):
    page = (SOURCE / "docs/guides/orchestrators.md").read_text()
    (playbook,) = re.findall(r"```yaml\n(.*?)```", page, re.S)
    write("playbook.yml", playbook.replace("8480", web.url.rsplit(":", 1)[1]))
    environment = {"LC_ALL": "C.UTF-8", "no_proxy": "*", "ANSIBLE_PERSISTENT_CONTROL_PATH_DIR": "."}

    def changes():
        done = run(
            "ansible-playbook",
            "-i",
            "127.0.0.1,",
            "playbook.yml",
            env=os.environ | environment,
            input="",
        )
        return int(re.search(r"changed=(\d+)", done.stdout)[1])

    assert [changes(), changes()] == [2, 0]
    lightpath("resize", "north-south", 100)
    assert changes() == 1
    assert [(each.id, each.gbps, each.protect) for each in Client().lightpaths()] == [
        (1, 400, True),
        (2, 100, False),
    ]


def test_a_placement_is_narrowed_dropped_and_fixed_in_place(start):
    daemon = start(*ANY_PORT)
    web = Web(daemon)
    route = ["Hamburg", "Berlin", "Leipzig", "Nuernberg", "Muenchen"]
    made = Client().setup(name="x", placement={"route": route, "first_slot": 40}).accepted.lightpath

    def given():
        (now,) = Client().lightpaths()
        assert (now.id, now.channel) == (made.id, made.channel)
        return list(now.placement.route), now.placement.first_slot, now.algorithm

    assert web.ask("DELETE", X + "/placement/first-slot").status == 204
    assert given() == (route, 0, "")
    assert web.ask("PUT", X, body(**entry())).status == 204
    assert given() == ([], 0, "auto")
    assert web.ask("PATCH", X, body(placement={"route": route, "first-slot": 40})).status == 204
    daemon.stop()
    start()
    assert given() == (route, 40, "")
    elsewhere = {"lightpath": {"id": 1}, "placement": {"route": route, "first_slot": 50}}
    assert Client().call(edit=elsewhere).error.field == "placement"


def test_a_lightpath_that_another_keeps_apart_from_is_not_replaced(web):
    client = Client()
    client.setup(name="x")
    client.setup(constraints={"disjoint_from": {"name": "x"}})
    before = client.state()
    assert "lightpath 2 must be disjoint" in web.ask("PATCH", X, body(source="Bremen")).error[2]
    assert client.state() == before


def test_a_lease_is_renewed_by_a_patch_but_not_by_a_repeated_put(web):
    def end():
        return Client().lightpaths()[0].expires_ms

    web.ask("PUT", X, body(**entry(), lease_s=1000))
    first = end()
    time.sleep(0.02)
    assert web.ask("PUT", X, body(**entry(), lease_s=1000)).status == 204 and end() == first
    now_ms = time.time() * 1000
    assert web.ask("PATCH", X, body(lease_s=1000)).status == 204
    assert end() >= now_ms + 1_000_000 - 1 > first


def test_a_failed_lightpath_takes_no_rate_that_cannot_fit(web):
    client = Client()
    client.setup(name="x", constraints={"slots": 2})
    client.call(cut={"node": "Hamburg"})
    assert "do not fit" in web.ask("PATCH", X, body(gbps=6000, note="n")).error[2]
    assert client.call(repair={"node": "Hamburg"}).fault.restored == 1
