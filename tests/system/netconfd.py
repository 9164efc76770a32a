"""Optical devices played by programs that are not ours: Debian's netconfd behind OpenSSH."""
import base64
import hashlib
import json
import os
import pwd
import re
import select
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import paramiko
from harness import TIMEOUT, run, shared

USER = "lab"
BASE = "urn:ietf:params:xml:ns:netconf:base:1.0"
OPENCONFIG = "http://openconfig.net/yang/"
OPENROADM = "http://org/openroadm/"
MODULES = {
    "openconfig-roadm": ["platform", "wavelength-router"],
    "openconfig-transponder": ["platform", "terminal-device"],
    "openroadm-roadm": [
        "device",
        "media-channel-interfaces",
        "network-media-channel-interfaces",
        "optical-transport-interfaces",
    ],
}


def copy_modules(family, folder):
    """Copies a family's YANG modules, and rewrites what netconfd cannot compile."""
    texts = {file.stem: file.read_text() for file in shared(f"yang/{family}").glob("*.yang")}

    def replace(module, old, new):
        assert old in texts[module], f"{module} no longer has {old}"
        texts[module] = texts[module].replace(old, new)

    if family == "openconfig":
        submodule = texts.pop("openconfig-platform-common")
        groupings = submodule[submodule.index("\n  grouping ") : submodule.rindex("}")]
        replace("openconfig-platform", "include openconfig-platform-common;", "")
        texts["openconfig-platform"] = texts["openconfig-platform"].rpartition("}")[0]
        texts["openconfig-platform"] += groupings + "}\n"
        for module in ["openconfig-lldp", "openconfig-terminal-device"]:
            replace(module, "oc-if:base-interface-ref", "string")
    else:
        module = "org-openroadm-device"
        leaf = re.search(r"grouping circuit-pack-name \{(.*?)\n  \}", texts[module], re.S)[1]
        use = re.search(r"grouping port-name \{\s*uses circuit-pack-name;", texts[module])[0]
        replace(module, use, "grouping port-name {" + leaf)
        del texts["ietf-netconf"]  # It has its own.
    folder.mkdir()
    for name, text in texts.items():
        (folder / f"{name}.yang").write_text(text)


def element(tag, /, *children, xmlns=None, **leaves):
    """XML text: the leaves, with hyphens for underscores, and then the children."""
    body = [element(name.replace("_", "-"), escape(str(value))) for name, value in leaves.items()]
    declaration = f' xmlns="{xmlns}"' if xmlns else ""
    return f"<{tag}{declaration}>{''.join([*body, *children])}</{tag}>"


def identity(tag, namespace, name):
    return f'<{tag} xmlns:id="{namespace}">id:{name}</{tag}>'


def component(name, *children):
    return element("component", element("config", name=name), *children, name=name)


def openconfig_roadm(links, count):
    """The ports for the inventory, degrees first, and the startup configuration."""
    ports = [
        {"name": f"DEG{n}", "link": link, "in": f"DEG{n}-IN", "out": f"DEG{n}-OUT"}
        for n, link in enumerate(links, 1)
    ]
    ports += [{"name": f"AD{n}", "in": f"ADD{n}", "out": f"DROP{n}"} for n in range(1, count + 1)]
    components = [component(port[way]) for port in ports for way in ["in", "out"]]
    return ports, element("components", *components, xmlns=OPENCONFIG + "platform")


def openconfig_transponder(count):
    terminal = OPENCONFIG + "terminal-device"
    kind = identity("logical-channel-type", OPENCONFIG + "transport-types", "PROT_OTN")
    ports, components, channels = [], [], []
    for n in range(1, count + 1):
        ports.append({"name": f"OCH{n}", "logical-channel": n})
        line = element("optical-channel", element("config", line_port=f"LINE{n}"), xmlns=terminal)
        components += [component(f"LINE{n}"), component(f"OCH{n}", line)]
        carrier = element(
            "config", index=1, assignment_type="OPTICAL_CHANNEL", optical_channel=f"OCH{n}"
        )
        carriers = element("logical-channel-assignments", element("assignment", carrier, index=1))
        config = element("config", kind, index=n, admin_state="DISABLED")
        channels.append(element("channel", config, carriers, index=n))
    startup = element("components", *components, xmlns=OPENCONFIG + "platform")
    startup += element("terminal-device", element("logical-channels", *channels), xmlns=terminal)
    return ports, startup


def openroadm_roadm(links, count):
    """Degree N is port L1 of pack N/0. The pack after the last has the SRG's ports, from C1."""
    on = {"administrative_state": "inService"}

    def pack(slot, ports):
        entries = [
            element(
                "ports",
                port_name=port["port-name"],
                port_qual="roadm-external",
                **on,
                logical_connection_point=port["name"],
            )
            for port in ports
        ]
        leaves = {"circuit_pack_name": f"{slot}/0", "circuit_pack_type": "test", **on}
        return element("circuit-packs", *entries, **leaves, shelf=1, slot=slot)

    def interface(name, kind, port, **leaves):
        return element(
            "interface",
            identity("type", OPENROADM + "interfaces", kind),
            name=name,
            **on,
            **leaves,
            supporting_circuit_pack_name=port["circuit-pack"],
            supporting_port=port["port-name"],
        )

    degrees = []
    parts = [
        element("info", node_id="test-roadm", node_type="rdm"),
        element("shelves", shelf_name=1, shelf_type="test", **on),
    ]
    for n, link in enumerate(links, 1):
        name = f"DEG{n}-TTP-TXRX"
        ots, oms = f"OTS-{name}", f"OMS-{name}"
        port = {"name": name, "link": link, "circuit-pack": f"{n}/0", "port-name": "L1", "oms": oms}
        degrees.append(port)
        member = {"index": 1, "circuit_pack_name": f"{n}/0"}
        outlet = element("connection-ports", **member, port_name="L1")
        parts += [
            pack(n, [port]),
            interface(ots, "opticalTransport", port),
            interface(oms, "openROADMOpticalMultiplex", port, supporting_interface=ots),
            element("degree", element("circuit-packs", **member), outlet, degree_number=n),
        ]
    slot = len(links) + 1
    local = [
        {"name": f"SRG1-PP{n}-TXRX", "circuit-pack": f"{slot}/0", "port-name": f"C{n}"}
        for n in range(1, count + 1)
    ]
    srg = element("circuit-packs", index=1, circuit_pack_name=f"{slot}/0")
    parts += [pack(slot, local), element("shared-risk-group", srg, srg_number=1)]
    return degrees + local, element("org-openroadm-device", *parts, xmlns=OPENROADM + "device")


def make_key(path):
    """Returns the fingerprint."""
    run("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path)
    digest = hashlib.sha256(base64.b64decode(Path(f"{path}.pub").read_text().split()[1])).digest()
    return "SHA256:" + base64.b64encode(digest).decode().rstrip("=")


class Session:
    """A NETCONF session of base 1.1."""

    def __init__(self, address, key):
        connection = socket.create_connection(address, TIMEOUT)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.transport = paramiko.Transport(connection)
        try:
            self.transport.connect(username=USER, pkey=key)
            self.channel = self.transport.open_session(timeout=TIMEOUT)
            self.channel.settimeout(TIMEOUT)
            self.channel.invoke_subsystem("netconf")
            self.hello = self.read_through(b"]]>]]>").decode()
            offer = element("capabilities", capability="urn:ietf:params:netconf:base:1.1")
            self.channel.sendall(element("hello", offer, xmlns=BASE).encode() + b"]]>]]>")
            time.sleep(0.1)  # It overlooks a request that it reads together with the hello.
        except BaseException:
            self.close()
            raise

    def close(self):
        self.transport.close()

    def read_through(self, end):
        data = b""
        while end not in data:
            more = self.channel.recv(65536)
            assert more, f"the session ended after {data[-2000:]}"
            data += more
        return data.partition(end)[0]

    def send(self, operation):
        """Returns the text of the reply, be it an error."""
        request = f'<rpc xmlns="{BASE}" message-id="1">{operation}</rpc>'.encode()
        self.channel.sendall(b"\n#%d\n%s\n##\n" % (len(request), request))
        return re.sub(rb"\n#\d+\n", b"", self.read_through(b"\n##\n")).decode()

    def call(self, operation):
        """Returns the reply, which must not be an error."""
        text = self.send(operation)
        reply = ElementTree.fromstring(text)
        assert reply.find(f"{{{BASE}}}rpc-error") is None, text
        return reply


class Netconfd:
    """A ROADM for each node of the links, and NODE-transponder at the first and the last.

    Each ROADM adds and drops on `ports` ports, and each transponder has as many. The current folder
    gets devices.json, the key that it names, and a NAME.log for each device. The servers' own files
    are in a private temporary folder: a socket needs a short path, and when the tests run as root
    the servers run as nobody, who cannot enter a test's folder.
    """

    def __init__(self, family, target, links, ports=2):
        self.target = target
        self.devices = {}  # the entries of devices.json, by name
        self.startups = {}
        roadm = {"openconfig": openconfig_roadm, "openroadm": openroadm_roadm}[family]
        nodes = list(dict.fromkeys(node for link in links for node in link))
        for node in nodes:
            degrees = ["--".join(link) for link in links if node in link]
            self.add(node, node, f"{family}-roadm", *roadm(degrees, ports))
        for node in [nodes[0], nodes[-1]]:
            name = f"{node}-transponder"
            self.add(name, node, "openconfig-transponder", *openconfig_transponder(ports))
            local = [port for port in self.devices[node]["port"] if "link" not in port]
            for port, channel in zip(local, self.devices[name]["port"]):
                port.update({"transponder": name, "transponder-port": channel["name"]})

    def add(self, name, node, driver, ports, startup):
        self.devices[name] = {"name": name, "node": node, "driver": driver, "port": ports}
        self.startups[name] = element("config", startup, xmlns=BASE)

    def __enter__(self):
        with ExitStack() as self.cleanup:
            self.start()
            self.cleanup = self.cleanup.pop_all()
        return self

    def __exit__(self, *_):
        self.cleanup.close()

    def start(self):
        self.folder = Path.cwd()
        self.private = Path(self.cleanup.enter_context(tempfile.TemporaryDirectory(prefix="nc")))
        for family in {device["driver"].split("-")[0] for device in self.devices.values()}:
            copy_modules(family, self.private / family)
        fingerprint = make_key(self.private / "host-key")
        make_key(self.private / "user-key")
        shutil.copy(self.private / "user-key", "devices.key")
        self.key = paramiko.Ed25519Key.from_private_key_file("devices.key")

        self.listeners = {}
        for name, device in self.devices.items():
            listener = self.cleanup.enter_context(socket.create_server(("127.0.0.1", 0)))
            self.listeners[name] = listener
            device["address"] = "%s:%d" % listener.getsockname()
            device.update({"user": USER, "key-file": "devices.key", "host-key": [fingerprint]})
            Path(f"{name}.log").write_text("")
            self.home(name).mkdir()
            (self.home(name) / "startup.xml").write_text(self.startups[name])
            (self.home(name) / "sshd_config").write_text(self.sshd_config(name))
        self.make_account()

        self.processes = []
        self.cleanup.callback(self.end_processes)
        servers = {name: self.start_netconfd(name) for name in self.devices}
        deadline = time.monotonic() + TIMEOUT
        for name, server in servers.items():
            while not (self.home(name) / "socket").exists():
                alive = server.poll() is None and time.monotonic() < deadline
                assert alive, Path(f"{name}.log").read_text()[-4000:]
                time.sleep(0.01)

        wake, woken = socket.socketpair()
        thread = threading.Thread(target=self.accept, args=[woken], daemon=True)
        thread.start()
        self.cleanup.callback(thread.join)
        self.cleanup.callback(wake.close)
        inventory = {"lightpath-devices:devices": {"device": list(self.devices.values())}}
        Path("devices.json").write_text(json.dumps(inventory, indent=2) + "\n")

    def port(self, name):
        return self.listeners[name].getsockname()[1]

    def home(self, name):
        """One each, or they would race for the file in which netconfd counts transactions."""
        return self.private / str(self.port(name))

    def sshd_config(self, name):
        where = f"{self.port(name)}@{self.home(name) / 'socket'}"
        return f"""
            HostKey {self.private}/host-key
            AuthorizedKeysFile {self.private}/user-key.pub
            AllowUsers {USER}
            AuthenticationMethods publickey
            DisableForwarding yes
            StrictModes no
            UsePAM no
            Subsystem netconf exec /usr/sbin/netconf-subsystem --ncxserver-sockname={where}
        """

    def make_account(self):
        """Invents the user, for the servers alone, so that they keep out of any real home."""
        uid, gid = os.getuid(), os.getgid()
        self.account = {}
        if uid == 0:
            uid, gid = pwd.getpwnam("nobody")[2:4]
            self.account = {"user": uid, "group": gid, "extra_groups": []}
        for home in map(self.home, self.devices):
            (home / "passwd").write_text(f"{USER}:x:{uid}:{gid}::{home}:/bin/sh\n")
            (home / "group").write_text(f"{USER}:x:{gid}:\n")
        for path in [*self.private.rglob("*"), self.private]:
            os.chown(path, uid, gid)

    def spawn(self, name, command, connection=None):
        home = self.home(name)
        environment = {
            "HOME": home,
            "USER": USER,
            "LD_PRELOAD": "libnss_wrapper.so",
            "NSS_WRAPPER_PASSWD": home / "passwd",
            "NSS_WRAPPER_GROUP": home / "group",
        }
        with open(self.folder / f"{name}.log", "ab") as log:
            process = subprocess.Popen(
                command,
                stdin=connection or subprocess.DEVNULL,
                stdout=connection or log,
                stderr=log,
                cwd=home,
                env=environment,
                start_new_session=True,
                **self.account,
            )
        self.processes.append(process)
        return process

    def start_netconfd(self, name):
        driver = self.devices[name]["driver"]
        family = driver.split("-")[0]
        prefix = "openconfig" if family == "openconfig" else "org-openroadm"
        command = [
            "/usr/sbin/netconfd",
            f"--modpath={self.private / family}:/usr/share/yuma/modules",
            *(f"--module={prefix}-{module}" for module in MODULES[driver]),
            f"--port={self.port(name)}",  # Not to listen on: the one that sessions must come from.
            f"--ncxserver-sockname={self.home(name) / 'socket'}",
            f"--startup={self.home(name) / 'startup.xml'}",
            f"--superuser={USER}",
            f"--target={self.target}",
            "--running-error=continue",
        ]
        return self.spawn(name, command)

    def accept(self, woken):
        """Gives each connection an sshd, as inetd would, so that no free port is guessed."""
        names = {listener: name for name, listener in self.listeners.items()}
        while woken not in (ready := select.select([woken, *names], [], [])[0]):
            name = names[ready[0]]
            with ready[0].accept()[0] as connection:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                command = ["/usr/sbin/sshd", "-i", "-e", "-f", self.home(name) / "sshd_config"]
                self.spawn(name, command, connection)
        woken.close()

    def end_processes(self):
        """A subsystem is in no group of ours, but ends with its netconfd."""
        for process in self.processes:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def session(self, device):
        """For a with statement. Its locks end with it."""
        return closing(Session(self.listeners[device].getsockname(), self.key))

    def config(self, device):
        """The running configuration, as the reply's data element."""
        with self.session(device) as session:
            reply = session.call("<get-config><source><running/></source></get-config>")
        return reply.find(f"{{{BASE}}}data")

    def edit(self, device, xml):
        """Merges top-level elements into the running configuration. It takes no lock."""
        target = element("target", f"<{self.target}/>")
        with self.session(device) as session:
            session.call(element("edit-config", target, element("config", xml)))
            if self.target == "candidate":
                session.call("<commit/>")
