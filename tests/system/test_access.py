"""Credentials, TLS, the guards against other sites' pages, and the limits of the two ports."""
import json
import os
import signal
import socket
import ssl
from contextlib import ExitStack, suppress
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from harness import (
    BIN,
    TIMEOUT,
    Client,
    lightpath,
    lightpath_json,
    read_until,
    refused_start,
    run,
    start_lightpath,
    write,
)
from web import ANY_PORT, LIGHTPATHS, Web, entry

BOTH_PORTS = [*ANY_PORT, "--listen", "127.0.0.1:0"]


def configure(**settings):
    return write(
        "c.json",
        json.dumps(
            {
                "lightpath-config:daemon": {
                    key.replace("_", "-"): value for key, value in settings.items()
                }
            }
        ),
    )


@pytest.fixture
def secured():
    """Settings with TLS, the writer ada and a reader, and the reader's token."""
    run(
        "openssl",
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:P-256",
        "-nodes",
        "-subj",
        "/CN=test",
        "-addext",
        "subjectAltName=IP:127.0.0.1",
        "-keyout",
        "key.pem",
        "-out",
        "cert.pem",
    )
    made = [
        lightpath("credential", "ada", input="sesame: ö\n"),
        lightpath("credential", "eye", "--token", "--read-only"),
    ]
    settings = {
        "tls_certificate": "cert.pem",
        "tls_key": "key.pem",
        "user": [json.loads(each.stdout) for each in made],
    }
    token = made[1].stderr.split()[-1]
    assert "sesame" not in str(settings) and token not in str(settings)
    return settings, token


def test_roles_over_https(start, secured):
    settings, token = secured
    web = Web(start(*ANY_PORT, "--config", configure(**settings)), "--cacert", "cert.pem")
    writer, reader = ["-u", "ada:sesame: ö"], ["--oauth2-bearer", token]
    assert web.url.startswith("https://") and web.get("/health").status == 200
    for wrong in [
        [],
        ["-u", "ada:x"],
        ["-u", "eye:sesame: ö"],
        ["--oauth2-bearer", "x"],
        ["-H", "Authorization: Basic !"],
    ]:
        for path in ["/", "/metrics", "/streams/NETCONF/json"][: 1 if "-u" in wrong else 3]:
            answer = web.get(path, *wrong)
            assert answer.status == 401 and answer.headers["WWW-Authenticate"].startswith("Basic")
    assert web.operate("compute-path", entry(), *reader).status == 200
    assert web.operate("setup", entry(), *reader).error[:2] == (403, "access-denied")
    assert web.operate("setup", entry(), *writer, "-H", "Host: any.example").status == 200
    assert web.get(LIGHTPATHS + "/lightpath=x/creator", *reader).value == "ada"
    assert (
        web.ask("PUT", LIGHTPATHS + "/lightpath=x", {"lightpath": [entry(gbps=5)]}, *reader).status
        == 403
    )
    assert [
        web.ask("DELETE", LIGHTPATHS + "/lightpath=x", None, *who).status
        for who in [reader, writer]
    ] == [403, 204]
    with web.connect("GET /health HTTP/1.0\r\n\r\n") as plain, pytest.raises(
        (AssertionError, ConnectionResetError)
    ):
        assert b"HTTP" in plain.recv(100)


def test_wrong_passwords_are_rationed(start, secured):
    settings, token = secured
    web = Web(start(*ANY_PORT, "--config", configure(user=settings["user"])))
    statuses = run(
        "curl",
        "-s",
        "--noproxy",
        "*",
        "-u",
        "ada:x",
        "-o",
        "#1",
        "-w",
        "%{http_code} ",
        web.url + "/[1-40]",
    ).stdout.split()
    assert set(statuses) == {"401", "429"}
    assert web.get("/metrics", "--oauth2-bearer", token).status == 200


def test_the_command_line_over_tls(start, secured):
    settings, token = secured
    daemon = start(*BOTH_PORTS, "--config", configure(**settings))

    def as_user(**names):
        return {
            "env": {**os.environ, "LIGHTPATH_SOCKET": daemon.api, "LIGHTPATH_CA": "cert.pem"}
            | {f"LIGHTPATH_{key}": value for key, value in names.items()}
        }

    write("t.csv", lightpath("trace", "--load", 100, "--requests", 20000).stdout)
    assert (
        lightpath_json("replay", "t.csv", **as_user(USER="ada", PASSWORD="sesame: ö"))["operations"]
        == 40000
    )
    assert lightpath_json("status", **as_user(TOKEN=token))["accepted"] == 20000
    assert (
        "only read"
        in lightpath("setup", "Ulm", "Essen", 1, status=1, **as_user(TOKEN=token)).stderr
    )
    assert "log in first" in lightpath("list", status=1, **as_user()).stderr
    assert "wrong" in lightpath("list", status=1, **as_user(USER="ada", PASSWORD="x")).stderr
    other_name = daemon.api.replace("127.0.0.1", "localhost")
    assert (
        "mismatch" in lightpath("list", status=1, **as_user(TOKEN=token, SOCKET=other_name)).stderr
    )
    assert "self-signed" in lightpath("list", "--socket", daemon.api, status=1).stderr


def certify(name, issuer=None, names=None):
    """Makes NAME.pem and NAME.key: for a server called `names`, or else for an authority."""
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split()
    command += ["-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"]
    if issuer:
        command += ["-CA", f"{issuer}.pem", "-CAkey", f"{issuer}.key"]
    if names:
        command += ["-addext", f"subjectAltName={names}", "-addext", "basicConstraints=CA:FALSE"]
    run(*command)


@pytest.mark.parametrize("trusted", ["root", "intermediate", "server"])
def test_any_certificate_of_the_chain_can_be_trusted_and_no_other(start, monkeypatch, trusted):
    certify("root")
    certify("intermediate", "root")
    certify("other-intermediate", "root")
    for name in ["server", "other-server"]:
        certify(name, "intermediate", "IP:127.0.0.1")
    write("chain.pem", Path("server.pem").read_text() + Path("intermediate.pem").read_text())
    api = start(*BOTH_PORTS, "--tls-certificate", "chain.pem", "--tls-key", "server.key").api
    monkeypatch.setenv("LIGHTPATH_CA", f"{trusted}.pem")
    assert lightpath_json("status", "--socket", api)["nodes"] == 17
    other_name = api.replace("127.0.0.1", "localhost")
    assert "hostname mismatch" in lightpath("status", "--socket", other_name, status=1).stderr
    for other in ["other-intermediate", "other-server"]:
        monkeypatch.setenv("LIGHTPATH_CA", f"{other}.pem")
        assert "issuer certificate" in lightpath("status", "--socket", api, status=1).stderr


@pytest.mark.parametrize(
    "host, announced",
    [
        ("localhost", "localhost"),
        ("127.0.0.1", None),
        ("127.1", None),
        ("[::ffff:127.0.0.1]", None),
    ],
)
def test_the_client_announces_a_name_but_no_address(host, announced):
    certify("server", names="DNS:localhost")
    heard = []
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("server.pem", "server.key")
    context.sni_callback = lambda connection, name, context: heard.append(name)
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(TIMEOUT)
        client = start_lightpath("status", "--socket", f"tls://{host}:{server.getsockname()[1]}")
        with suppress(ssl.SSLError, ConnectionError):  # the client does not trust it
            context.wrap_socket(server.accept()[0], server_side=True).close()
        client.communicate(timeout=TIMEOUT)
    assert heard == [announced]


def test_a_login_ends_when_its_user_is_removed(start, secured):
    settings, token = secured
    daemon = start(*BOTH_PORTS, "--config", configure(user=settings["user"]))
    address = ("127.0.0.1", int(daemon.api.split(":")[-1]))
    stranger, greedy, client = Client(address), Client(address), Client(address)
    assert stranger.call(status={}).error.code == pb.Error.DENIED and stranger.receive() is None
    greedy.socket.sendall(b"\0\1\0\0")
    assert "4 KiB" in greedy.receive().error.message
    assert client.call(login={"token": token}).HasField("logged_in") and client.status().nodes == 17
    configure(user=settings["user"][:1])
    daemon.process.send_signal(signal.SIGHUP)
    read_until(daemon.process.stderr, "reloaded:")
    assert client.call(status={}).error.code == pb.Error.DENIED


@pytest.mark.parametrize("option", ["--http", "--listen"])
def test_beyond_loopback_needs_tls_and_users_or_consent(secured, option):
    """A check opens no port."""
    settings, _ = secured
    check = ["--check", option, "0.0.0.0:0"]
    for given, missing in [
        ([], "TLS and credentials"),
        (["user"], "TLS"),
        (["tls_certificate", "tls_key"], "credentials"),
    ]:
        assert f"without {missing};" in refused_start(
            *check, "--config", configure(**{key: settings[key] for key in given}), status=2
        )
    run(BIN / "lightpathd", *check, "--insecure")
    run(BIN / "lightpathd", *check, "--config", configure(**settings))


def test_mistakes_in_the_settings_leave_no_database(web, folder):
    taken = web.url.removeprefix("http://")
    mine = ["--db", "other.db", "--socket", "other.sock"]
    assert "choose another --http" in refused_start(*mine, "--http", taken)
    assert "like 127.0.0.1:8480" in refused_start(*mine, "--http", "8480", status=2)
    assert "No such file" in refused_start(*mine, "--tls-certificate", "none.pem")
    plain = configure(user=[{"name": "a", "role": "read-only", "password-hash": "hunter2"}])
    assert "not the password" in refused_start(*mine, "--config", plain)
    assert not list(folder.glob("other*"))


def test_pages_of_other_sites_get_403(start):
    web = Web(start(*ANY_PORT, "--allow-host", "controller.example"))
    for origin in ["http://evil.example", "null", "http://127.0.0.1:1", web.url + ".evil.example"]:
        assert web.operate("setup", entry(), "-H", f"Origin: {origin}").status == 403
    assert Client().status().lightpaths == 0
    assert web.operate("setup", entry(), "-H", f"Origin: {web.url}").status == 200
    hosts = {
        "evil.example": 403,
        "127.0.0.1.evil.example": 403,
        "10.0.0.1": 403,
        "localhost:9": 200,
        "[::1]:9": 200,
        "Controller.example": 200,
    }
    assert {host: web.get("/metrics", "-H", f"Host: {host}").status for host in hosts} == hosts


def test_bodies_headers_and_connections_have_limits(web):
    assert web.ask("POST", LIGHTPATHS, " " * 300000).status == 413
    assert web.get("/health", "-H", "X: " + "x" * 20000).status in (400, 413)
    with ExitStack() as stack:
        connections = [stack.enter_context(web.connect()) for _ in range(513)]
        assert connections[-1].recv(1) == b""
        connections[0].sendall(b"GET /health HTTP/1.0\r\n\r\n")
        assert b" 200 " in connections[0].recv(100)


def test_a_subscriber_that_does_not_read_is_dropped(start):
    daemon = start(*ANY_PORT)
    daemon.expected_warnings = ["dropped a subscriber"]
    with Web(daemon).connect(
        "GET /streams/NETCONF/json HTTP/1.1\r\nHost: localhost\r\n\r\n"
    ) as idle:
        idle.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
        assert b" 200 " in idle.recv(100)
        setup = {
            "setup": {
                "source": "Ulm",
                "destination": "Essen",
                "gbps": 1,
                "name": "x",
                "note": "n" * 4000,
            }
        }
        for _ in range(4):
            changes = [setup, {"teardown": {"name": "x"}}] * 1500
            assert Client().call(batch={"changes": changes}).batch.applied
