"""The emulated devices, driven by a NETCONF client that shares no code with them."""
import base64
import hashlib
import re
import signal
import socket
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import paramiko
import pytest
from harness import BIN, SOURCE, TIMEOUT, run, shared, write
from lab import Lab

NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0"
PLATFORM = 'xmlns="http://openconfig.net/yang/platform"'
TERMINAL = 'xmlns="http://openconfig.net/yang/terminal-device"'
OPENROADM = "http://org/openroadm"
OK = "<ok/>"
# A and C/1 are OpenConfig, with running and NETCONF 1.0; B is OpenROADM, with candidate and 1.1.
MIXED = ["--network", "net.csv", "--family", "mixed", "--base", "mixed", "--ports", 2]
MODULES = {
    "openconfig": "platform platform-types wavelength-router terminal-device transport-types",
    "openroadm": "device interfaces media-channel-interfaces network-media-channel-interfaces",
}


class Netconf:
    def __init__(self, lab, name, password=None):
        device = lab.devices()[name]
        host, port = device["address"].split(":")
        connection = socket.create_connection((host, int(port)))
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.transport = paramiko.Transport(connection)
        key = None if password else paramiko.ECDSAKey(filename=lab.folder / device["key-file"])
        self.transport.connect(username=device["user"], pkey=key, password=password)
        digest = hashlib.sha256(self.transport.get_remote_server_key().asbytes()).digest()
        assert device["host-key"] == ["SHA256:" + base64.b64encode(digest).decode()[:43]]
        self.channel = self.transport.open_session()
        self.channel.settimeout(TIMEOUT)
        self.channel.invoke_subsystem("netconf")
        self.buffer = b""
        self.greet()

    def greet(self):
        hello = self.read_until(b"]]>]]>")
        self.id = re.search(r"<session-id>(\d+)<", hello)[1]
        self.chunked = "base:1.1<" in hello
        self.store = "candidate" if ":candidate:" in hello else "running"
        self.channel.sendall(re.sub("<session-id>.*</session-id>", "", hello) + "]]>]]>")

    def read_until(self, end):
        while end not in self.buffer:
            data = self.channel.recv(65536)
            if not data:
                raise EOFError
            self.buffer += data
        message, _, self.buffer = self.buffer.partition(end)
        return message.decode()

    def send(self, request):
        rpc = f'<rpc xmlns="{NETCONF}" xmlns:nc="{NETCONF}" message-id="7">{request}</rpc>'
        chunks = "".join(f"\n#{len(part)}\n{part}" for part in (rpc[:9], rpc[9:]))
        self.channel.sendall(chunks + "\n##\n" if self.chunked else rpc + "]]>]]>")

    def receive(self):
        """The content of the next reply."""
        reply = self.read_until(b"\n##\n" if self.chunked else b"]]>]]>")
        if self.chunked:
            length, reply = re.fullmatch(r"\n#(\d+)\n(.*)", reply, re.S).groups()
            assert int(length) == len(reply.encode())
        assert ElementTree.fromstring(reply).get("message-id") == "7"
        return re.fullmatch("<rpc-reply[^>]*>(.*)</rpc-reply>", reply, re.S)[1]

    def call(self, request):
        self.send(request)
        return self.receive()

    def on_store(self, operation, content=""):
        return f"<{operation}><target><{self.store}/></target>{content}</{operation}>"

    def lock(self):
        return self.call(self.on_store("lock"))

    def edit(self, config, commit=True):
        reply = self.call(self.on_store("edit-config", f"<config>{config}</config>"))
        if reply == OK and commit and self.store == "candidate":
            return self.call("<commit/>")
        return reply

    def get(self, subtree=None, store=None):
        wanted = "" if subtree is None else f'<filter type="subtree">{subtree}</filter>'
        request = f"<get-config><source><{store}/></source>{wanted}</get-config>"
        reply = self.call(request if store else f"<get>{wanted}</get>")
        return re.fullmatch("<data>(.*)</data>", reply, re.S)[1]


def leaves(values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())


def router(*channels):
    top = 'wavelength-router xmlns="http://openconfig.net/yang/wavelength-router"'
    return f"<{top}><media-channels>{''.join(channels)}</media-channels></wavelength-router>"


def channel(index, low_ghz=193000, source="ADD1", dest="DEG1-OUT", operation="replace"):
    config = {"index": index, "name": f"path-{index}", "admin-status": "ENABLED"}
    config |= {"lower-frequency": low_ghz * 1000, "upper-frequency": (low_ghz + 50) * 1000}
    parts = {"index": index, "config": leaves(config)}
    for end, port in ("source", source), ("dest", dest):
        parts[end] = f"<config><port-name>{port}</port-name></config>"
    return f'<channel nc:operation="{operation}">{leaves(parts)}</channel>'


def switch(state):
    config = leaves({"index": 1, "description": "path-1", "admin-state": state})
    return (
        f"<components {PLATFORM}><component><name>OCH1</name><optical-channel {TERMINAL}><config>"
        "<frequency>193025000</frequency><target-output-power>-1.50</target-output-power>"
        f"</config></optical-channel></component></components><terminal-device {TERMINAL}>"
        f"<logical-channels><channel><index>1</index><config>{config}</config></channel>"
        "</logical-channels></terminal-device>"
    )


def device(*parts):
    content = "".join(parts)
    return f'<org-openroadm-device xmlns="{OPENROADM}/device">{content}</org-openroadm-device>'


def interface(name, kind, pack, port, support, detail):
    values = {"name": name, "administrative-state": "inService", "circuit-id": "path-1"}
    values |= {"supporting-circuit-pack-name": pack, "supporting-port": port}
    values |= {"supporting-interface": support} if support else {}
    kind = f'<type xmlns:i="{OPENROADM}/interfaces">i:{kind}</type>'
    return f"<interface>{leaves(values)}{kind}{detail}</interface>"


def mc(name, low=193.0, high=193.05, pack="degree-1"):
    edges = leaves({"min-freq": low, "max-freq": high})
    detail = f'<mc-ttp xmlns="{OPENROADM}/media-channel-interfaces">{edges}</mc-ttp>'
    kind = "mediaChannelTrailTerminationPoint"
    return interface(name, kind, pack, "L1", "OMS-DEG1-TTP-TXRX", detail)


def nmc(name, pack, port, support=None):
    shape = leaves({"frequency": 193.025, "width": 40})
    detail = f'<nmc-ctp xmlns="{OPENROADM}/network-media-channel-interfaces">{shape}</nmc-ctp>'
    kind = "networkMediaChannelConnectionTerminationPoint"
    return interface(name, kind, pack, port, support, detail)


def removal(name):
    return f'<interface nc:operation="remove"><name>{name}</name></interface>'


def out_of_service(name):
    values = {"name": name, "administrative-state": "outOfService"}
    return f"<interface>{leaves(values)}</interface>"


CONNECTION = (
    "<roadm-connections><connection-name>c</connection-name>"
    "<opticalControlMode>power</opticalControlMode><target-output-power>0</target-output-power>"
    "<source><src-if>add</src-if></source><destination><dst-if>nmc</dst-if></destination>"
    "</roadm-connections>"
)
NMCS = nmc("nmc", "degree-1", "L1", "mc") + nmc("add", "srg-1", "C1")


def carried(source, destination, low=193_000_000, high=193_050_000):
    return [dict(label="path-1", to=destination, low_mhz=low, high_mhz=high) | {"from": source}]


def light_openroadm(client):
    for step in mc("mc"), NMCS, CONNECTION:
        assert client.edit(device(step)) == OK


def validate(family, kind, content):
    folder = shared(f"yang/{family}")
    prefix = "org-openroadm" if family == "openroadm" else family
    modules = [folder / f"{prefix}-{name}.yang" for name in MODULES[family].split()]
    run("yanglint", "-Q", "-p", folder, "-t", kind, *modules, write("reply.xml", content))


@pytest.fixture(autouse=True)
def network(folder):
    write("net.csv", "a,b,km,cores\nA,B,100,\nB,C/1,100,2\n")


@pytest.fixture
def lab():
    with Lab(*MIXED) as started:
        yield started


def test_the_inventory_and_the_replies_are_valid(lab):
    run("yanglint", "-t", "config", SOURCE / "yang/lightpath-devices.yang", lab.inventory)
    ports = lab.devices()["B"]["port"]
    assert [(port["link"], port["core"]) for port in ports[:3]] == [
        ("A--B", 0),
        ("B--C/1", 0),
        ("B--C/1", 1),
    ]
    assert [port.get("regenerator", False) for port in ports[3:]] == [False] * 2 + [True] * 8
    roadm, transponder, other = (Netconf(lab, name) for name in ["A", "A-transponder", "B"])
    assert roadm.edit(router(channel(1))) == transponder.edit(switch("ENABLED")) == OK
    light_openroadm(other)
    for family, client in ("openconfig", roadm), ("openconfig", transponder), ("openroadm", other):
        validate(family, "get", client.get())
        validate(family, "getconfig", client.get(store="running"))


def test_openconfig_channels(lab):
    client = Netconf(lab, "A")
    assert client.edit(router(channel(1))) == OK
    for edit, error in [
        (channel(2, 193025, source="ADD2"), "overlap on DEG1-OUT"),
        (channel(2, 193025, dest="DROP1"), "overlap on ADD1"),
        (channel(2, source="ADD99"), "unknown source port"),
        (channel(1, operation="create"), "data-exists"),
        (channel(2, operation="delete"), "data-missing"),
        (channel(-2), "invalid-value"),
        ("<colour/>", "unknown-element"),
    ]:
        assert error in client.edit(router(channel(3, 194000), edit))
        assert lab.log()[-1]["error"]
    assert lab.channels()["A"] == carried("AD1", "DEG1")
    assert client.edit(router(channel(2, 193050), channel(3, 193000, "DEG1-IN", "DROP1"))) == OK
    assert client.edit(router(*(channel(n, operation="remove") for n in range(5)))) == OK
    assert client.get(router(), "running") == ""

    transponder = Netconf(lab, "A-transponder")
    assert transponder.edit(switch("ENABLED")) == OK and "<esnr>" in transponder.get()
    assert lab.channels()["A-transponder"] == carried("OCH1", "OCH1", 193_025_000, 193_025_000)
    assert "unknown component" in transponder.edit(switch("ENABLED").replace("OCH1", "OCH99"))
    lab.tell("refuse", "all")
    assert transponder.edit(switch("DISABLED")) == OK and "<esnr>" not in transponder.get()
    assert "refuse" in transponder.edit(switch("ENABLED"))
    assert "refuse" in client.edit(router(channel(1)))


def test_openroadm_keeps_to_its_order(lab):
    client = Netconf(lab, "B")
    assert "did not exist before" in client.edit(device(mc("mc"), NMCS))
    light_openroadm(client)
    assert lab.channels()["B"] == carried("SRG1-PP1-TXRX", "DEG1-TTP-TXRX")
    for edit, error in [
        (mc("other", 193.0375, 193.1), "overlap on DEG1"),
        (nmc("other", "srg-1", "C2"), "overlap on SRG1"),
        (mc("other", 194, 194.025), "narrower"),
        (mc("other", pack="degree-9"), "unknown port"),
        (removal("mc"), "still rests"),
        (removal("add"), "still rests"),
    ]:
        assert error in client.edit(device(edit))
    lab.tell("refuse", "B")
    assert "refuse" in client.edit(device(mc("other", 194, 194.05)))
    assert client.edit(device(CONNECTION.replace(">", ' nc:operation="delete">', 1))) == OK
    assert "still inService" in client.edit(device(removal("nmc")))
    assert client.edit(device(*map(out_of_service, ["mc", "nmc", "add"]))) == OK
    assert client.edit(device(removal("nmc"), removal("add"))) == OK
    assert client.edit(device(removal("mc"))) == OK
    assert "path-1" not in Path("lab/B.xml").read_text()


def test_filters_show_a_cut(lab):
    def oms(name, state):
        values = {"name": f"OMS-{name}-TTP-TXRX", "operational-state": state}
        return f"<interface>{leaves(values)}</interface>"

    a, b = Netconf(lab, "A"), Netconf(lab, "B")
    status = f"<components {PLATFORM}><component><state><oper-status/></state></component>"
    for verb, state, dark in [("cut", "outOfService", 2), ("repair", "inService", 0)]:
        run(BIN / "lightpath-lab", "--dir", "lab", "tell", verb, "B", "A")
        found = b.get(device(oms("DEG1", ""), oms("DEG2", "")))
        assert found == device(oms("DEG1", state), oms("DEG2", "inService"))
        found = a.get(status + "</components>")
        assert (found.count("INACTIVE"), found.count("<name>")) == (dark, 22)
    assert a.get("") == a.get('<components xmlns="urn:other"/>') == ""
    assert not any("rpc" in record for record in lab.log())


def test_a_lock_outlasts_the_delayed_edit_of_a_lost_session(lab):
    first, second = Netconf(lab, "A"), Netconf(lab, "A")
    assert first.lock() == OK
    assert f"<session-id>{first.id}<" in second.lock()
    assert "in-use" in second.edit(router(channel(2)))
    lab.tell("slow", "A", 0.2)
    started = time.monotonic()
    first.send(first.on_store("edit-config", f"<config>{router(channel(1))}</config>"))
    first.channel.close()
    while second.lock() != OK:
        assert time.monotonic() < started + TIMEOUT
    assert time.monotonic() >= started + 0.2 and "path-1" in second.get()

    first, second = Netconf(lab, "B"), Netconf(lab, "B")
    assert first.lock() == first.edit(device(mc("mc")), commit=False) == OK
    assert "path-1" in second.get(store="candidate") and "path-1" not in second.get()
    assert first.call("<close-session/>") == second.lock() == OK
    assert "path-1" not in second.get(store="candidate")


def test_stall_garble_and_reboot(lab):
    client = Netconf(lab, "A")
    lab.tell("stall", "A")
    client.send(client.on_store("edit-config", f"<config>{router(channel(1))}</config>"))
    assert Netconf(lab, "B").lock() == OK and not client.channel.recv_ready()
    lab.tell("normal", "A")
    assert client.receive() == OK
    lab.tell("reboot", "A")
    with pytest.raises(EOFError):
        client.receive()
    assert lab.channels()["A"] == [] and "path-1" not in Path("lab/A.xml").read_text()
    lab.tell("garble", "A")
    for error in ElementTree.ParseError, ElementTree.ParseError, AssertionError:
        with pytest.raises(error):
            Netconf(lab, "A").get()


def test_a_restart_keeps_keys_ports_and_channels(lab):
    assert Netconf(lab, "C/1").edit(router(channel(1))) == OK
    light_openroadm(Netconf(lab, "B"))
    before = lab.devices(), lab.channels()
    lab.stop(signal.SIGKILL)
    lab.log_file.unlink()
    with Lab(*MIXED) as again:
        assert (again.devices(), again.channels()) == before
        again.stop(signal.SIGINT)
    assert Path("lab/C%2F1.xml").exists()
    assert {key.stat().st_mode & 0o777 for key in lab.folder.glob("*.key")} == {0o600}


def test_a_password_and_a_profile():
    with Lab("--network", "net.csv", "--password", "--profile", "cala") as lab:
        entry = lab.devices()["A"]
        assert sum("link" in port for port in entry["port"]) == 4
        password = (lab.folder / entry["password-file"]).read_text().strip()
        assert Netconf(lab, "A", password).lock() == OK
        with pytest.raises(paramiko.AuthenticationException):
            Netconf(lab, "A", "wrong")


def test_mistakes_are_explained(lab):
    def refused(*arguments, status=1):
        return run(BIN / "lightpath-lab", "--dir", *arguments, status=status).stderr

    assert "running in lab already" in refused("lab", *MIXED) and lab.inventory.exists()
    assert 'did you mean "A--B"' in refused("lab", "tell", "cut", "A-B")
    assert "no number of seconds" in refused("lab", "tell", "slow", "A", "nan")
    assert "no lab is running" in refused("other", "tell", "normal", "all")
    assert "atlantis" in refused("other", "--network", "atlantis")
    assert "--network is needed" in refused("other", status=2)
    write("other/A.xml", "<config>")
    assert "other/A.xml: broken XML" in refused("other", *MIXED)
    bare = [sys.executable, "-BIS", BIN / "lightpath-lab", "--dir", "other", *MIXED]
    assert "install python3-paramiko" in run(*bare, status=1).stderr
