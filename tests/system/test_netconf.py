"""The NETCONF northbound: with ncclient through OpenSSH, and with bytes on a pipe."""
import pwd
import re
import subprocess
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from cluster import Cluster
from etcd import Etcd, wait_until
from harness import BIN, TIMEOUT, Client, lightpath, lightpath_json, order, run, write
from lxml import etree
from ncclient.operations import RPCError
from sshd import Sshd
from test_tapi import SERVICES, points, tapi_modules
from web import ANY_PORT, LIGHTPATHS, Web, validate

BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
OURS = 'xmlns="urn:lightpath:controller"'
TAPI = 'xmlns="urn:onf:otcc:yang:tapi-%s"'
IETF = Path("/usr/share/yuma/modules/ietf")


@pytest.fixture
def web(start):
    daemon = start(*ANY_PORT, "--listen", "127.0.0.1:0", "--algorithm", "ksp")
    web = Web(daemon)
    web.api = daemon.api
    return web


@pytest.fixture
def sshd(web):
    with Sshd(web.api) as server:
        yield server


def entry(name, more="", operation="merge", whole=True):
    ends = "<source>Hamburg</source><destination>Muenchen</destination>" * whole
    rate = "<gbps>100</gbps>" * (whole and "gbps" not in more)
    return (
        f'<lightpath nc:operation="{operation}"><name>{name}</name>{ends}{rate}{more}</lightpath>'
    )


def config(*entries, attribute=""):
    inner = f"<lightpaths {OURS} {attribute}>{''.join(entries)}</lightpaths>"
    return f'<config xmlns="{BASE}" xmlns:nc="{BASE}">{inner}</config>'


def edit(session, *entries, **options):
    session.edit_config(config(*entries), target="running", **options)


def refusal(call, *arguments, **options):
    with pytest.raises(RPCError) as raised:
        call(*arguments, **options)
    return raised.value


def children(element):
    return "".join(etree.tostring(each).decode() for each in element)


def names():
    return [each.name for each in Client().lightpaths()]


def test_get_gives_what_restconf_gives_and_it_is_valid(web, sshd):
    lightpath(
        "setup", "Hamburg", "Ulm", 100, "--name", "<a>]]>]]>", "--protect", "--via", "Leipzig"
    )
    session = sshd.connect()
    modules = [*tapi_modules(web), "-y", "-p", IETF, next(IETF.glob("ietf-netconf-monitoring@*"))]
    data = session.get().data_ele
    (streams,) = data.findall("{*}netconf")
    assert [each.text for each in streams.iterfind(".//{*}name")] == [
        "NETCONF",
        "tapi-notification",
    ]
    data.remove(streams)
    everything = validate(children(data), "get", *modules)
    for top in "lightpath:lightpaths", "tapi-common:context", "ietf-network:networks":
        assert (
            everything[top] == validate(web.get(f"/restconf/data/{top}").text, "get", *modules)[top]
        )
    (own,) = everything["ietf-netconf-monitoring:netconf-state"]["sessions"]["session"]
    assert own["session-id"] == int(session.session_id)

    configuration = children(session.get_config("running").data_ele)
    assert "channel" not in str(
        validate(configuration, "getconfig", *modules)["lightpath:lightpaths"]
    )
    assert "false" not in children(session.get_config("running", with_defaults="trim").data_ele)
    for each in everything["ietf-netconf-monitoring:netconf-state"]["schemas"]["schema"]:
        assert (
            f"module {each['identifier']} "
            in session.get_schema(each["identifier"], each["version"]).data
        )
    write("lightpath.yang", session.get_schema("lightpath").data)
    run("yanglint", "lightpath.yang")
    assert refusal(session.get_schema, "nothing").tag == "invalid-value"


def test_subtree_filters(sshd):
    client = Client()
    client.setup(name="a", constraints={"via": ["Berlin", "Leipzig"]})
    client.setup("Ulm", "Essen", 200, name="b")
    client.setup("Ulm", "Bremen", name="c", protect=True)
    session = sshd.connect()

    def select(text):
        data = session.get(("subtree", text)).data_ele
        return " ".join(each.text for each in data.iter() if each.text and not len(each))

    for inner, expected in [
        ("<lightpath><name/></lightpath>", "a b c"),
        ("<lightpath><name>b</name><source/></lightpath>", "b Ulm"),
        ("<lightpath><source>Ulm</source><id/></lightpath>", "b Ulm 2 c Ulm 3"),
        ("<lightpath><gbps>200</gbps><protect>false</protect><id/></lightpath>", "b 200.0 false 2"),
        (
            "<lightpath><name>c</name><id/></lightpath>"
            "<lightpath><name>a</name><source/></lightpath>",
            "a Hamburg c 3",
        ),
        (
            "<lightpath><name>a</name><id/></lightpath><lightpath><source/></lightpath>",
            "a Hamburg 1 b Ulm c Ulm",
        ),
        ("<lightpath><constraints><via/></constraints></lightpath>", "a Berlin Leipzig"),
        ("<lightpath><constraints><via>Berlin</via></constraints></lightpath>", "a Berlin Leipzig"),
        ("<lightpath><name>1</name></lightpath>", ""),
        ("<lightpath><name>a</name><source>Ulm</source></lightpath>", ""),
        ('<lightpath xmlns="urn:other"/>', ""),
    ]:
        assert select(f"<lightpaths {OURS}>{inner}</lightpaths>") == expected, inner
    assert "Ulm Essen 200.0" in select(
        "<lightpaths><lightpath><name>b</name></lightpath></lightpaths>"
    )
    topology = f"""<topology-context {TAPI % 'topology'}><topology><node>
        <name><value>Essen</value></name>
        <owned-node-edge-point><cep-list {TAPI % 'connectivity'}>
        <connection-end-point><connection-port-direction/></connection-end-point>
        </cep-list></owned-node-edge-point></node></topology></topology-context>"""
    assert "OUTPUT" in select(f"<context {TAPI % 'common'}>{topology}</context>")


def test_edit_config_edits_in_place_and_rolls_back(web, sshd):
    session, client = sshd.connect(), Client()
    edit(session, entry("a", "<note>n</note>", "create"), entry("b"), entry("c"))
    assert {(each.origin, each.creator) for each in client.lightpaths()} == {
        ("netconf", pwd.getpwuid(sshd.uid).pw_name)
    }
    constraints = "<constraints><max-hops>8</max-hops></constraints>"
    edit(
        session,
        entry("a", f'<gbps>200</gbps><note nc:operation="delete"/>{constraints}', whole=False),
    )
    first = client.lightpaths()[0]
    assert (first.id, first.gbps, first.note, first.constraints.max_hops) == (1, 200, "", 8)

    before = client.state()
    for last, tag in [
        (entry("b", operation="create"), "data-exists"),
        (entry("z", operation="delete"), "data-missing"),
        (entry("b", '<note nc:operation="delete"/>'), "data-missing"),
        (entry("z", "<gbps>900000</gbps>"), "resource-denied"),
        (entry("z", "<gbps>many</gbps>"), "invalid-value"),
        (entry("z", "<colour>red</colour>"), "unknown-element"),
        (entry("z", whole=False), "invalid-value"),
    ]:
        error = refusal(
            edit,
            session,
            entry("c", operation="delete"),
            entry("a", "<gbps>5</gbps>"),
            entry("d"),
            last,
            error_option="rollback-on-error",
        )
        assert error.tag == tag and client.state() == before, error.message
    assert refusal(edit, session, entry("z", "<gbps>900000</gbps>")).app_tag == "no-spectrum"
    assert (
        ">via<"
        in refusal(edit, session, entry("z", "<constraints><via>Atlantis</via></constraints>")).info
    )

    plain = "<lightpath><name>%s</name><priority>5</priority>%s</lightpath>"
    edit(session, plain % ("b", '<note nc:operation="merge">only</note>'), default_operation="none")
    assert [(each.priority, each.note) for each in client.lightpaths()][1] == (0, "only")
    assert refusal(edit, session, plain % ("z", ""), default_operation="none").tag == "data-missing"
    session.edit_config(
        config(entry("b"), entry("e"), attribute='nc:operation="replace"'), target="running"
    )
    assert [(each.id, each.name) for each in client.lightpaths()] == [(2, "b"), (4, "e")]
    edit(session, entry("z", operation="remove"), entry("e", operation="remove", whole=False))
    assert names() == ["b"]


@pytest.mark.parametrize("maker", ["api", "restconf", "tapi", "netconf"])
def test_what_one_interface_has_made_the_others_read_edit_and_remove(web, sshd, maker):
    session, client, known = sshd.connect(), Client(), points(web)
    ends = [
        {"local-id": node, "service-interface-point": {"service-interface-point-uuid": known[node]}}
        for node in ["Hamburg", "Muenchen"]
    ]
    whole = {"source": "Hamburg", "destination": "Muenchen", "gbps": 100}
    size = {"total-size": {"value": "100", "unit": "GBPS"}}
    make = {
        "api": lambda name: client.setup(name=name),
        "restconf": lambda name: web.ask(
            "POST", LIGHTPATHS, {"lightpath": {"name": name, **whole}}
        ),
        "tapi": lambda name: web.ask(
            "POST",
            SERVICES,
            {"connectivity-service": {"uuid": name, "end-point": ends, "requested-capacity": size}},
        ),
        "netconf": lambda name: edit(session, entry(name)),
    }[maker]
    for name in "abcd":
        make(name)
    services = [
        f"{SERVICES}/connectivity-service={each['uuid']}"
        for each in web.get(SERVICES).value["connectivity-service"]
    ]

    client.call(resize={"lightpath": {"name": "a"}, "gbps": 201})
    web.ask("PATCH", f"{LIGHTPATHS}/lightpath=b", {"lightpath": {"gbps": 202}})
    web.ask(
        "PATCH",
        services[2],
        {"connectivity-service": {"requested-capacity": {"total-size": {"value": 203}}}},
    )
    edit(session, entry("d", "<gbps>204</gbps>", whole=False))
    rates = [201, 202, 203, 204]
    assert [(each.id, each.gbps, each.origin) for each in client.lightpaths()] == [
        (1 + i, rates[i], maker) for i in range(4)
    ]
    assert [float(each["gbps"]) for each in web.get(LIGHTPATHS).value["lightpath"]] == rates
    assert [
        int(web.get(each + "/requested-capacity/total-size/value").value) for each in services
    ] == rates
    assert [
        float(each.text) for each in session.get_config("running").data_ele.iterfind(".//{*}gbps")
    ] == rates

    edit(session, entry("a", operation="delete", whole=False))
    web.ask("DELETE", services[1])
    web.ask("DELETE", f"{LIGHTPATHS}/lightpath=c")
    client.call(teardown={"name": "d"})
    assert client.status().used_slots == 0


def test_tapi_is_written_through_netconf_too(web, sshd):
    session = sshd.connect()
    ends = "".join(
        f"<end-point><local-id>{node}</local-id><service-interface-point>"
        f"<service-interface-point-uuid>{uuid}"
        "</service-interface-point-uuid></service-interface-point></end-point>"
        for node, uuid in list(points(web).items())[:2]
    )

    def edit_service(inner, operation="merge"):
        service = f'<connectivity-service operation="{operation}"><uuid>s</uuid>{inner}'
        service += "</connectivity-service>"
        context = f"<connectivity-context {TAPI % 'connectivity'}>{service}</connectivity-context>"
        session.edit_config(
            f'<config xmlns="{BASE}"><context {TAPI % "common"}>{context}</context></config>',
            target="running",
        )

    edit_service(ends)
    edit_service("<max-allowed-hops><value>7</value></max-allowed-hops>")
    assert lightpath_json("show", "s")["constraints"] == {"max_hops": 7, "slots": 4}
    reply = session.dispatch(
        etree.fromstring(f"<get-connectivity-service-list {TAPI % 'connectivity'}/>")
    )
    assert (
        etree.fromstring(reply.xml.encode()).findtext(
            "{urn:onf:otcc:yang:tapi-connectivity}service/{*}uuid"
        )
        == "s"
    )
    edit_service("", "delete")
    assert not names()


def test_the_lock_keeps_every_other_writer_out_but_not_faults(web, sshd):
    holder, other, client = sshd.connect(), sshd.connect(), Client()
    holder.lock("running")
    edit(holder, entry("a"))
    error = refusal(other.lock, "running")
    assert error.tag == "lock-denied" and f">{holder.session_id}<" in error.info
    assert refusal(edit, other, entry("b")).tag == "in-use"
    assert refusal(other.unlock, "running").tag == "operation-failed"
    assert client.setup().error.code == pb.Error.LOCKED
    assert web.ask("DELETE", LIGHTPATHS + "/lightpath=a").error[:2] == (409, "in-use")
    assert client.setup(dry_run=True).HasField("accepted")
    assert client.call(cut={"node": "Leipzig"}).fault.restored == 1
    holder.unlock("running")

    holder.lock("running")
    other.kill_session(holder.session_id)
    other.lock("running")
    other._session.close()
    wait_until(lambda: client.setup().HasField("accepted"))


def test_operations_and_read_only(sshd):
    def operate(session, name, inner):
        reply = session.dispatch(etree.fromstring(f"<{name} {OURS}>{inner}</{name}>"))
        output = children(etree.fromstring(reply.xml.encode()))
        return validate(f"<{name} {OURS}>{output}</{name}>", "reply")[f"lightpath:{name}"]

    request = "<source>Ulm</source><destination>Essen</destination><width-ghz>50</width-ghz>"
    writer, reader = sshd.connect(), sshd.connect("--read-only")
    assert operate(writer, "setup", request)["lightpath"]["channel"]["slots"] == 4
    assert operate(writer, "cut", "<node>Ulm</node>")["hit"] == "1"
    assert operate(reader, "compute-path", request)["blocked"]["reason"] == "no-route"
    assert len(operate(reader, "get-history", "")["entries"]) == 4
    for call in [
        lambda: operate(reader, "repair", "<node>Ulm</node>"),
        lambda: edit(reader, entry("a")),
        lambda: reader.lock("running"),
        lambda: reader.kill_session(writer.session_id),
    ]:
        assert refusal(call).tag == "access-denied"
    assert refusal(operate, writer, "explode", "").tag == "operation-not-supported"


def test_notifications_are_replayed_filtered_and_come_between_replies(sshd):
    def take(session):
        content = session.take_notification(timeout=TIMEOUT).notification_ele[1]
        return etree.QName(content).localname, content

    client = Client()
    client.setup(name="past")
    session, choosy = sshd.connect(), sshd.connect()
    session.create_subscription(start_time="2000-01-01T00:00:00Z")
    choosy.create_subscription(
        ("subtree", f"<event {OURS}><kind>deleted</kind><sequence/></event>")
    )
    assert [take(session)[0] for _ in range(2)] == ["event", "replayComplete"]
    edit(session, entry("past", operation="delete", whole=False))
    event = validate(etree.tostring(take(session)[1]).decode(), "notif")["lightpath:event"]
    assert (event["kind"], event["lightpath"]["source"]) == ("deleted", "Hamburg")
    assert [each.text for each in take(choosy)[1]] == ["2", "deleted"]
    assert refusal(session.create_subscription).tag == "operation-failed"

    bounded = sshd.connect()
    bounded.create_subscription(
        stream_name="tapi-notification",
        start_time="2000-01-01T00:00:00Z",
        stop_time="2001-01-01T00:00:00Z",
    )
    assert [take(bounded)[0] for _ in range(2)] == ["replayComplete", "notificationComplete"]


def hello(version):
    capability = f"<capability>urn:ietf:params:netconf:base:{version}</capability>"
    return f'<hello xmlns="{BASE}"><capabilities>{capability}</capabilities></hello>]]>]]>'


def rpc(operation, attributes='message-id="1"'):
    return f'<rpc xmlns="{BASE}" {attributes}>{operation}</rpc>'


def chunked(*messages):
    return hello("1.1") + "".join(f"\n#{len(each.encode())}\n{each}\n##\n" for each in messages)


def converse(text, *options, status=0):
    done = lightpath("netconf", *options, input=text, status=status)
    return done.stdout.partition("]]>]]>")[2], done.stderr


def test_a_hello_in_chunks_is_taken_as_ncclient_may_send_it(daemon):
    greeting = hello("1.1")
    text = chunked(greeting.removesuffix("]]>]]>"), rpc("<close-session/>")).removeprefix(greeting)
    assert "<ok/>" in converse(text)[0]


def test_base_1_0_with_requests_that_come_all_at_once(daemon):
    requests = [
        f"<edit-config><target><running/></target>{config(entry(f'n{i}'))}</edit-config>"
        for i in range(200)
    ]
    attributes = 'message-id="&lt;&quot;" xmlns:x="urn:x" x:mine="é"'
    text = hello("1.0") + "".join(
        rpc(each, attributes) + "]]>]]>"
        for each in [*requests, "<get/>", "<close-session/>", "<get/>"]
    )
    replies = [etree.fromstring(each.encode()) for each in converse(text)[0].split("]]>]]>")[:-1]]
    assert [etree.QName(each[0]).localname for each in replies] == ["ok"] * 200 + ["data", "ok"]
    assert dict(replies[0].attrib) == {"message-id": '<"', "{urn:x}mine": "é"}
    assert len(replies[200].findall(".//{urn:lightpath:controller}lightpath")) == 200


@pytest.mark.parametrize(
    "message, tag",
    [
        ("<rpc", "malformed-message"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + rpc("<get/>"), "malformed-message"),
        (rpc("<get>" * 300 + "</get>" * 300), "malformed-message"),
        (rpc("<get/>", " ".join(f'a{i}=""' for i in range(300))), "too-big"),
        (rpc(f"<get><filter>{'<a/>' * 2001}</filter></get>"), "too-big"),
        (
            rpc(
                "<edit-config><target><running/></target>"
                f"{config(*[entry('a', whole=False)] * 10001)}</edit-config>"
            ),
            "too-big",
        ),
        (
            rpc(
                f"<edit-config><target><running/></target><config><lightpaths {OURS}/>"
                f"<context {TAPI % 'common'}/></config></edit-config>"
            ),
            "operation-not-supported",
        ),
        (rpc("<get/>", ""), "missing-attribute"),
        (rpc("<get/><get/>"), "bad-element"),
        (rpc('<get><filter type="xpath" select="/"/></get>'), "operation-not-supported"),
        (rpc("<get-config><source><candidate/></source></get-config>"), "invalid-value"),
        (rpc("<get-config/>"), "missing-element"),
        (rpc("<get><depth/></get>"), "unknown-element"),
        (
            rpc(
                "<edit-config><target><running/></target><config><networks/></config></edit-config>"
            ),
            "unknown-element",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_request_gets_its_error_and_the_session_goes_on(daemon, message, tag):
    output = converse(chunked(message, rpc("<close-session/>")))[0]
    assert re.findall(r"<error-tag>(.*?)<|(<ok/>)", output) == [(tag, ""), ("", "<ok/>")]


@pytest.mark.parametrize(
    "text, cause",
    [
        (rpc("<get/>") + "]]>]]>", "must begin with a <hello>"),
        (hello("2.0"), "base 1.0 or 1.1"),
        (hello("1.0") + "<rpc]]>]]>", "not well-formed"),
        (hello("1.1") + "\n#x\n", "chunk"),
        (hello("1.0") + " " * (3 << 20), "limit"),
    ],
    ids=range(5),
)
def test_a_broken_stream_ends_the_session_with_its_cause(daemon, text, cause):
    assert cause in converse(text, status=1)[1]


def test_a_reply_waits_for_a_slow_client_and_others_go_on(daemon, client):
    client.call(batch={"changes": [{"setup": order("Ulm", "Stuttgart", 1, note="n" * 4000)}] * 600})
    slow = subprocess.Popen(
        [BIN / "lightpath", "netconf"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    slow.stdin.write(chunked(rpc("<get-config><source><running/></source></get-config>")).encode())
    slow.stdin.flush()
    start = slow.stdout.read(20000)
    assert client.call(teardown={"id": 600}).HasField("lightpath")
    text = (start + slow.stdout.read(1 << 20)).decode()
    slow.stdin.close()
    text += slow.stdout.read().decode()
    assert slow.wait() == 0 and text.count("<note>") == 599


def test_in_a_cluster_it_finds_the_leader():
    request = rpc(f"<edit-config><target><running/></target>{config(entry('a'))}</edit-config>")
    with Etcd() as etcd, Cluster(etcd) as cluster:
        cluster.start("ab").settle()
        assert "<error-app-tag>not-leader<" in converse(chunked(request), "--socket", "b.sock")[0]
        assert "<ok/>" in converse(chunked(request), "--socket", "b.sock,a.sock")[0]
        cluster.check_copies()
