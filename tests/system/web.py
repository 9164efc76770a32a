"""Real HTTP clients: curl for requests, and yanglint to judge the replies."""
import json
import re
import socket
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path

from harness import BUILD, TIMEOUT, run, write

YANG = BUILD / "share/lightpath/yang"
MODULES = [
    *YANG.glob("ietf-network*.yang"),
    YANG / "lightpath.yang",
    YANG / "lightpath-topology.yang",
]
LIGHTPATHS = "/restconf/data/lightpath:lightpaths"
ANY_PORT = ["--http", "127.0.0.1:0"]


@dataclass
class Answer:
    status: int
    headers: dict
    text: str

    @property
    def json(self):
        return json.loads(self.text)

    @property
    def value(self):
        """What is inside the one top-level member."""
        (value,) = self.json.values()
        return value

    @property
    def error(self):
        (error,) = self.json["ietf-restconf:errors"]["error"]
        return self.status, error["error-tag"], error["error-message"]


class Web:
    def __init__(self, daemon, *options):
        self.url, self.options = daemon.url, options

    def ask(self, method, path, body=None, *options, media="json"):
        command = [
            "curl",
            "--silent",
            "--show-error",
            "--noproxy",
            "*",
            "--globoff",
            "--path-as-is",
            "-D",
            "headers",
            "-o",
            "body",
        ]
        command += ["--head"] if method == "HEAD" else ["-X", method]
        if media:
            command += ["-H", f"Accept: application/yang-data+{media}"]
        if body is not None:
            write("sent", body if isinstance(body, str) else json.dumps(body))
            command += ["--data-binary", "@sent"] + [
                "-H",
                f"Content-Type: application/yang-data+{media}",
            ] * bool(media)
        write("body", "")
        run(*command, *self.options, *options, self.url + path)
        first, *lines = Path("headers").read_text().strip().split("\n\n")[-1].splitlines()
        return Answer(
            int(first.split()[1]),
            dict(line.split(": ", 1) for line in lines),
            Path("body").read_text(),
        )

    def get(self, path, *options, **media):
        return self.ask("GET", path, None, *options, **media)

    def operate(self, name, given, *options):
        return self.ask(
            "POST", f"/restconf/operations/lightpath:{name}", {"lightpath:input": given}, *options
        )

    def replay(self, stream, query, *options):
        """The notifications up to now, by their ids."""
        now = datetime.now(timezone.utc).isoformat().replace("+00:00", "Z")
        answer = self.get(f"/streams/{stream}/json?{query}&stop-time={now}", *options)
        assert answer.status == 200, answer.text
        found = re.findall(r"^id: (\d+)\ndata: (.*)", answer.text, re.M)
        return {int(key): json.loads(text)["ietf-restconf:notification"] for key, text in found}

    def connect(self, request=""):
        host, port = self.url.split("//")[1].split(":")
        connection = socket.create_connection((host, int(port)), TIMEOUT)
        connection.sendall(request.encode())
        return connection


def validate(text, kind="data", *more):
    """Returns the data as libyang has understood it."""
    name = write("reply.xml" if text.startswith("<") else "reply.json", text)
    done = run("yanglint", "-Q", "-i", "-p", YANG, "-t", kind, "-f", "json", *more, *MODULES, name)
    return json.loads(done.stdout)


def entry(name="x", **fields):
    return {"name": name, "source": "Hamburg", "destination": "Muenchen", "gbps": "100.0", **fields}
