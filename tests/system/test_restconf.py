"""RESTCONF, its events and the metrics, with curl, yanglint and promtool."""
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote
from xml.etree import ElementTree

import lightpath_pb2 as pb
import pytest
from harness import Client, lightpath, lightpath_json, order, read_until, run, shared, write
from web import ANY_PORT, LIGHTPATHS, Web, entry, validate

DATA = "/restconf/data/"
AWKWARD = '<b>"a"/b,c=d&é %41 😀'


@pytest.fixture
def busy(web):
    """A daemon that has something of everything."""
    client = Client()
    client.setup(name=AWKWARD, protect=True, note="tab\t, bell\a, line\n\uffff", priority=-3)
    client.setup(
        constraints={
            "avoid_nodes": ["Ulm", "Ulm"],
            "via": ["Berlin"],
            "core": 0,
            "max_km": 2000,
            "disjoint_from": None,
        }
    )
    client.setup("Norden", "Essen", constraints={"disjoint_from": {"id": 2}})
    lightpath("link", "reserve", "Ulm", "Muenchen", "--first-slot", 100, "--slots", 8)
    lightpath("node", "down", "Norden")
    return web


@pytest.mark.parametrize(
    "top",
    [
        "ietf-network:networks",
        *[
            f"lightpath:{name}"
            for name in "lightpaths algorithms faults reservations statistics".split()
        ],
    ],
)
def test_both_encodings_are_valid_and_say_the_same(busy, top):
    as_json, as_xml = (
        validate(busy.get(DATA + top, media=media).text) for media in ["json", "xml"]
    )
    as_json[top].pop("uptime-s", None), as_xml[top].pop("uptime-s", None)
    assert as_json == as_xml and as_json[top]


def test_discovery_leads_to_every_module(web):
    link = ElementTree.fromstring(web.get("/.well-known/host-meta", media=None).text)[0]
    assert web.get(link.get("href")).value == {
        "data": {},
        "operations": {},
        "yang-library-version": "2019-01-04",
    }
    assert web.get("/restconf/operations").value["lightpath:compute-path"] == [None]
    for media in ["json", "xml"]:
        both = [
            web.get(f"{DATA}ietf-yang-library:{top}", media=media).text
            for top in ["yang-library", "modules-state"]
        ]
        validate(
            "".join(both)
            if media == "xml"
            else json.dumps(json.loads(both[0]) | json.loads(both[1])),
            "get",
            "-y",
        )
    modules = [
        each
        for each in web.get(DATA + "ietf-yang-library:modules-state").value["module"]
        if "schema" in each and "tapi" not in each["name"]  # that is in test_tapi.py
    ]
    files = [
        write(each["schema"].split("/")[-1], web.get(each["schema"].removeprefix(web.url)).text)
        for each in modules
    ]
    assert (
        "+--rw lightpaths"
        in run(
            "yanglint", "-f", "tree", *[name for name in files if name.startswith("lightpath")]
        ).stdout
    )


def test_capabilities_follow_their_module(web):
    folder = shared("yang/ietf")
    for media in ["json", "xml"]:
        text = web.get(DATA + "ietf-restconf-monitoring:restconf-state", media=media).text
        state = validate(text, "get", *folder.glob("*monitoring*"))[
            "ietf-restconf-monitoring:restconf-state"
        ]
        assert (
            "urn:ietf:params:restconf:capability:fields:1.0" in state["capabilities"]["capability"]
        )


def test_subtrees_and_filters(busy):
    network = DATA + "ietf-network:networks/network=germany/"
    fibre = network + "ietf-network-topology:link=Muenchen--Ulm%2F2/"
    assert busy.get(fibre + "source/source-node").json == {
        "ietf-network-topology:source-node": "Ulm"
    }
    assert busy.get(fibre + "lightpath-topology:core=0/free").value.endswith("-99,108-383")
    assert busy.get(network + "node=Norden/lightpath-topology:state").value == "down"
    one = f"{LIGHTPATHS}/lightpath={quote(AWKWARD, safe='')}"
    assert busy.get(one + "/channel/route=Hamburg").json == {"lightpath:route": ["Hamburg"]}
    assert busy.get(LIGHTPATHS + "?depth=1").value == {}
    assert busy.get(one + "?depth=2").value[0]["channel"] == {}
    picked = busy.get(
        one + "?fields=state;channel/core;backup(slots;quality/margin-db)&depth=1"
    ).value[0]
    assert list(picked) == ["name", "state", "channel", "backup"] and list(
        picked["backup"]["quality"]
    ) == ["margin-db"]
    config = busy.get(LIGHTPATHS + "?content=config")
    assert len(validate(config.text, "config")["lightpath:lightpaths"]["lightpath"]) == 3
    assert list(busy.get(one + "?content=nonconfig").value[0]) == [
        "name",
        "id",
        "state",
        "created-ms",
        "origin",
        "channel",
        "backup",
    ]
    assert list(busy.get(DATA + "?content=config").value) == [
        "ietf-network:networks",
        "lightpath:lightpaths",
        "tapi-common:context",
    ]


def test_a_lightpath_of_one_interface_is_one_of_all(web):
    made = web.ask(
        "POST", LIGHTPATHS, {"lightpath:lightpath": [entry(AWKWARD, gbps=400, protect=True)]}
    )
    assert made.status == 201
    assert web.get(made.headers["Location"].removeprefix(web.url)).value[0]["name"] == AWKWARD
    assert lightpath_json("teardown", AWKWARD)["gbps"] == 400
    lightpath("setup", "Ulm", "Essen", 100)
    assert web.get(LIGHTPATHS).value["lightpath"][0]["name"] == "2"
    assert [web.ask("DELETE", LIGHTPATHS + "/lightpath=2").status for _ in range(2)] == [204, 404]
    assert Client().status().used_slots == 0


def test_put_creates_keeps_or_edits(web):
    def put(*options, **fields):
        return web.ask(
            "PUT", LIGHTPATHS + "/lightpath=x", {"lightpath:lightpath": [entry(**fields)]}, *options
        ).status

    assert [put(), put(), put(gbps=200), put(gbps=900000), put(name="y")] == [
        201,
        204,
        204,
        409,
        400,
    ]
    assert [(each.id, each.gbps) for each in Client().lightpaths()] == [(1, 200)]
    tag = web.ask("HEAD", LIGHTPATHS).headers["ETag"]
    assert [put("-H", f"If-Match: {tag}", gbps=300), put("-H", f"If-Match: {tag}")] == [204, 412]


def test_xml_input(web):
    fields = "<source>Hamburg</source><destination>Ulm</destination><gbps>100</gbps>"
    fields += "<constraints><via>Berlin</via></constraints>"
    body = '<?xml version="1.0"?><lightpath xmlns="urn:lightpath:controller">'
    body += f"<name>a&amp;b</name>{fields}</lightpath>"
    assert web.ask("POST", LIGHTPATHS, body, media="xml").status == 201
    assert "Berlin" in lightpath_json("show", "a&b")["route"]
    compute = "/restconf/operations/lightpath:compute-path"
    output = web.ask(
        "POST", compute, f'<input xmlns="urn:lightpath:controller">{fields}</input>', media="xml"
    ).text
    validate(output.replace("output", "compute-path"), "reply")
    for bad in ["<input", '<!DOCTYPE input [<!ENTITY a "b">]><input/>']:
        errors = ElementTree.fromstring(web.ask("POST", compute, bad, media="xml").text)
        assert (
            errors.findtext("{*}error/{urn:ietf:params:xml:ns:yang:ietf-restconf}error-tag")
            == "malformed-message"
        )


def test_every_operation_gives_a_valid_output(web):
    steps = [
        ("export", {}, "document"),
        ("import", {"text": lightpath("export").stdout}, "lightpaths"),
        ("compute-path", entry(), "lightpath"),
        (
            "setup",
            entry(placement={"route": ["Hamburg", "Berlin", "Leipzig", "Nuernberg", "Muenchen"]}),
            "lightpath",
        ),
        ("setup", entry("y", gbps=900000), "blocked"),
        ("resize", {"lightpath": {"name": "x"}, "gbps": 200}, "lightpath"),
        ("setup", entry("z", constraints={"low-thz": "194"}), "lightpath"),
        (
            "edit",
            {"lightpath": {"name": "x"}, "drop-constraints": ["max-km"], "note": "n"},
            "lightpath",
        ),
        ("defragment", {"max-moves": 5}, "fragmentation-before"),
        ("reconfigure", {"slots": "1", "dry-run": True}, "affected"),
        ("set-fault", {"fault": {"node": "Muenchen"}, "down": True}, "links"),
        ("cut", {"link": "Hamburg--Bremen"}, "links"),
        ("repair", {"link": "Hamburg--Bremen"}, "links"),
        ("get-free-slots", {"route": ["Hamburg", "Bremen"]}, "ranges"),
        ("add-node", {"name": "Kiel", "location": {"latitude": 54.3, "longitude": 10.1}}, "name"),
        ("add-link", {"a": "Kiel", "b": "Hamburg", "km": 97, "risk-groups": ["canal"]}, "name"),
        ("reserve", {"link": "Kiel--Hamburg", "slots": 4}, "name"),
        ("unreserve", {"link": "Kiel--Hamburg"}, "name"),
        ("remove-link", {"name": "Kiel--Hamburg"}, "name"),
        ("remove-node", {"name": "Kiel"}, "name"),
        ("teardown", {"id": 1}, "lightpath"),
        ("get-history", {"lightpath": {"id": "1"}}, "entries"),
    ]
    tried = {name for name, _, _ in steps} | {
        "get-devices",
        "get-cluster",
        "hand-over",
    }  # elsewhere
    listed = web.get("/restconf/operations").value
    assert {f"lightpath:{name}" for name in tried} == {
        each for each in listed if "tapi" not in each
    }
    for name, given, expected in steps:
        output = web.operate(name, given).json["lightpath:output"]
        assert (
            expected
            in validate(json.dumps({f"lightpath:{name}": output}), "reply")[f"lightpath:{name}"]
        )
    assert [each["kind"] for each in output["entries"]] == [
        "created",
        "resized",
        "edited",
        "failed",
        "not-restored",
        "deleted",
    ]


def test_errors_have_the_status_and_tag_of_the_rfc(web):
    def post(**fields):
        return web.ask("POST", LIGHTPATHS, {"lightpath:lightpath": [entry(**fields)]})

    assert post().status == 201
    cases = [
        (post(), 409, "resource-denied", "exists"),
        (post(gbps=200), 409, "resource-denied", "another rate"),
        (post(name="y", gbps=900000), 409, "resource-denied", "slots"),
        (post(source="Hamburk"), 400, "invalid-value", 'did you mean "Hamburg"'),
        (post(gbps="much"), 400, "invalid-value", "gbps"),
        (post(colour="red"), 400, "unknown-element", "colour"),
        (post(id="5"), 400, "unknown-element", "id"),
        (
            web.ask("POST", LIGHTPATHS, {"lightpath:lightpath": [{"name": "y"}]}),
            400,
            "invalid-value",
            "source",
        ),
        (
            web.ask("POST", LIGHTPATHS, {"lightpath:lightpath": [entry(), entry()]}),
            400,
            "malformed-message",
            "one",
        ),
        (web.ask("POST", LIGHTPATHS, "{"), 400, "malformed-message", "not JSON"),
        (web.ask("POST", LIGHTPATHS, "{}", media=None), 415, "invalid-value", "Content-Type"),
        (web.ask("PUT", LIGHTPATHS, "{}"), 405, "operation-not-supported", "POST"),
        (web.ask("DELETE", LIGHTPATHS + "/lightpath=x/gbps"), 400, "invalid-value", "needs gbps"),
        (web.ask("DELETE", LIGHTPATHS + "/lightpath=x/id"), 405, "operation-not-supported", "GET"),
        (web.ask("DELETE", LIGHTPATHS + "/lightpath=x?depth=1"), 400, "invalid-value", "depth"),
        (web.get("/restconf/operations/lightpath:setup"), 405, "operation-not-supported", "POST"),
        (web.operate("explode", {}), 404, "invalid-value", "no operation"),
        (web.get(LIGHTPATHS, media="cbor"), 406, "invalid-value", "replies are"),
        (web.get(LIGHTPATHS + "/lightpath=y"), 404, "invalid-value", 'no lightpath "y"'),
        (web.get(LIGHTPATHS + "/lightpath=x,y"), 400, "invalid-value", "1 key"),
        (web.get(LIGHTPATHS + "/lightpath=%00"), 400, "invalid-value", "UTF-8"),
        (web.get(LIGHTPATHS + "/lightpath/gbps"), 400, "invalid-value", "1 key"),
        (web.get(DATA + "lightpaths"), 404, "invalid-value", "lightpath:lightpaths"),
        (web.get("/../lightpath.proto"), 404, "invalid-value", "nothing at"),
    ]
    for query in [
        "depth=0",
        "depth=1&depth=2",
        "content=some",
        "fields=a(",
        "fields=nonesuch",
        "insert=first",
    ]:
        cases.append((web.get(f"{LIGHTPATHS}?{query}"), 400, "invalid-value", query.split("=")[0]))
    for answer, status, tag, cause in cases:
        assert answer.error[:2] == (status, tag) and cause in answer.error[2], answer
    assert Client().status().sequence == 1


def test_head_and_options(web):
    assert web.ask("OPTIONS", LIGHTPATHS).headers["Allow"] == "GET, HEAD, POST, PATCH, OPTIONS"
    for path, status in [(LIGHTPATHS, 200), ("/", 200), ("/nothing", 404)]:
        with web.connect(f"HEAD {path} HTTP/1.0\r\n\r\n") as connection:
            head, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
        assert int(head.split()[1]) == status and b"Content-Type" in head and not body


def test_a_long_list_comes_whole_in_pieces(start):
    web = Web(start(*ANY_PORT, "--cores", 7))
    write(
        "t.csv", lightpath("trace", "--load", 1, "--requests", 3000, "--holding", "infinite").stdout
    )
    lightpath("replay", "t.csv", "--keep")
    with web.connect(f"GET {LIGHTPATHS} HTTP/1.1\r\nHost: localhost\r\n\r\n") as quitter:
        assert quitter.recv(100)
    answer = web.get(LIGHTPATHS)
    assert answer.headers["Transfer-Encoding"] == "chunked"
    assert [int(each["id"]) for each in answer.value["lightpath"]] == list(range(1, 3001))


@pytest.mark.parametrize("media", ["json", "xml"])
def test_events_are_numbered_and_valid(web, media):
    client = Client()
    client.setup()
    stream = DATA + "ietf-restconf-monitoring:restconf-state/streams/stream=NETCONF"
    access = web.get(f"{stream}/access={media}/location").value
    with subprocess.Popen(
        ["curl", "-sN", "--noproxy", "*", access], stdout=subprocess.PIPE
    ) as curl:
        try:
            assert "after 1" in read_until(curl.stdout, "follow")
            client.call(
                batch={"changes": [{"teardown": {"id": 1}}, {"teardown": {"id": 9}}]}
            )  # undone
            lightpath("node", "down", "Muenchen")
            client.call(teardown={"id": 1})
            lines = read_until(curl.stdout, "deleted").splitlines()
        finally:
            curl.kill()
    assert [line for line in lines if line.startswith("id")] == [
        f"id: {number}" for number in range(2, 6)
    ]
    kinds = []
    for text in [line.removeprefix("data: ") for line in lines if line.startswith("data")]:
        if media == "json":
            text = json.dumps(
                {
                    "lightpath:event": json.loads(text)["ietf-restconf:notification"][
                        "lightpath:event"
                    ]
                }
            )
        kinds.append(
            validate(text, "notif" if media == "json" else "nc-notif")["lightpath:event"]["kind"]
        )
    assert kinds == ["down", "failed", "not-restored", "deleted"]


def test_metrics_pass_promtool_and_count_right(busy):
    lightpath("link", "add", "Ulm", "Essen", 500, "--name", 'quote"\\')
    lightpath("setup", "Ulm", "Essen", 900000, "--algorithm", "sp", status=3)
    text = busy.get("/metrics", media=None).text
    run("promtool", "check", "metrics", input=text)
    values = {
        key: float(value)
        for key, value in (line.rsplit(" ", 1) for line in text.splitlines() if line[0] != "#")
    }
    status = Client().status()
    assert values['lightpath_requests_total{algorithm="sp",outcome="no_spectrum"}'] == 1
    assert values['lightpath_decision_seconds_bucket{le="1.073741824"}'] == 4
    assert values["lightpath_commit_seconds_count"] == status.commits
    assert values["lightpath_occupancy_ratio"] == pytest.approx(
        status.used_slots / status.total_slots
    )
    assert (values["lightpath_failed_lightpaths"], busy.get("/health").text) == (1, "ok\n")


def test_conditions_on_existence_and_on_operations(web):
    def put(header, **fields):
        body = {"lightpath:lightpath": [entry(**fields)]}
        return web.ask("PUT", f"{LIGHTPATHS}/lightpath=x", body, "-H", header).status

    assert (
        web.ask("OPTIONS", f"{LIGHTPATHS}/lightpath=x")
        .headers["Allow"]
        .startswith("GET, HEAD, POST, PUT")
    )
    assert [put("If-Match: *"), put("If-None-Match: *")] == [412, 201]
    assert [put(each, gbps=7) for each in ["If-None-Match: *", 'If-Match: W/"1"']] == [412, 412]
    resize = {"lightpath": {"name": "x"}, "gbps": 7}
    assert web.operate("resize", resize, "-H", 'If-Match: "0"').status == 412
    assert Client().status().sequence == 1
    assert web.operate("resize", resize, "-H", 'If-Match: "0", "1"').status == 200


def test_putting_back_what_was_read_moves_nothing(web):
    Client().setup(
        "Hamburg", "Bremen", name="x", placement={"route": ["Hamburg", "Hannover", "Bremen"]}
    )
    read = web.get(f"{LIGHTPATHS}/lightpath=x?content=config").json
    assert web.ask("PUT", f"{LIGHTPATHS}/lightpath=x", read).status == 204
    assert Client().status().sequence == 1


def test_odd_but_lawful_bodies(web):
    assert web.operate("setup", entry(gbps="not found")).error[:2] == (400, "invalid-value")
    assert web.operate("setup", entry(constraints={"max-km": 0.0004})).status == 400
    fields = "<source>Ul<!-- c -->m</source><destination>Essen</destination><gbps>1</gbps>"
    space = re.search('xmlns="(.*?)"', web.get(LIGHTPATHS, media="xml").text)[1]
    body = f'<lightpath xmlns="{space}">{fields}</lightpath>'
    assert web.ask("POST", LIGHTPATHS, body, media="xml").status == 201


def test_replies_are_framed_rightly_for_odd_requests(web):
    def hear(request):
        with web.connect(request) as connection:
            return connection.makefile("rb").read().decode()

    Client().call(batch={"changes": [{"setup": order(gbps=1, note="n" * 4000)}] * 200})
    head, body = hear(f"GET {LIGHTPATHS} HTTP/1.0\r\nConnection: keep-alive\r\n\r\n").split(
        "\r\n\r\n"
    )
    assert "Content-Length: 0" not in head and json.loads(body)
    hidden = "GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n"
    head = f"HEAD /health HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(hidden)}\r\n\r\n"
    assert hear(head + hidden).count("HTTP/1.1 ") == 1


def test_a_line_without_end_closes_the_connection(web):
    head = f"POST {LIGHTPATHS} HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n"
    with web.connect(head) as connection, pytest.raises(ConnectionError):
        connection.settimeout(20)  # less than the server's patience
        connection.sendall(b"1" * 2**26)


def test_reservations_come_once_while_others_change(start):
    web, client = (
        Web(start(*ANY_PORT, "--slots", 4000, "--cores", 2, "--profile", "cala")),
        Client(),
    )
    kept = [
        {"link": "Essen--Dortmund", "core": n % 2, "first_slot": 1 + n // 2, "slots": 1}
        for n in range(3000)
    ]
    client.send(*[pb.Request(reserve=each) for each in kept])
    assert all(client.receive().HasField("changed") for _ in kept)
    first = {"link": "Essen--Dortmund", "first_slot": 0, "slots": 1}
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(web.get, "/restconf/data/lightpath:reservations")
        while not reading.done():
            client.call(reserve=first)
            client.call(unreserve=first)
    found = [
        (each["first-slot"], each["core"])
        for each in reading.result().value["reservation"]
        if "core" in each
    ]
    assert found == [(each["first_slot"], each["core"]) for each in kept]


def test_one_large_commit_does_not_drop_a_subscriber(web):
    with web.connect("GET /streams/NETCONF/json HTTP/1.1\r\nHost: localhost\r\n\r\n") as connection:
        stream = connection.makefile("rb")
        assert b" 200 " in stream.readline()
        changes = [{"setup": order(name="x", note="n" * 4000)}, {"teardown": {"name": "x"}}] * 2200
        assert Client().call(batch={"changes": changes}).batch.applied
        assert any(line.startswith(b"id: 4400") for line in stream)
