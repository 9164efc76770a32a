"""lightpath-lab, in the test's folder."""
import json
import signal
import socket
import subprocess
from pathlib import Path

from harness import BIN, TIMEOUT, read_until


class Lab:
    """It is ready once it is made. As a context manager, it stops at the end."""

    def __init__(self, *arguments, folder="lab", program=BIN / "lightpath-lab"):
        self.folder = Path(folder)
        self.inventory = self.folder / "devices.json"
        self.log_file = self.folder / "log.jsonl"
        command = [program, "--dir", folder, "--log", self.log_file, *arguments]
        self.process = subprocess.Popen(list(map(str, command)), stderr=subprocess.PIPE)
        try:
            read_until(self.process.stderr, "ready:")
        except BaseException:
            self.process.kill()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def devices(self):
        """The entries of the inventory, by name."""
        found = json.loads(self.inventory.read_text())["lightpath-devices:devices"]["device"]
        return {each["name"]: each for each in found}

    def tell(self, *words):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(TIMEOUT)
            connection.connect(str(self.folder / "control.sock"))
            connection.sendall(json.dumps({"words": list(map(str, words))}).encode() + b"\n")
            with connection.makefile() as stream:
                reply = json.loads(stream.readline())
        assert reply == {"ok": True}, reply

    def log(self):
        """The records so far, without one that is just being written."""
        return [json.loads(line) for line in self.log_file.read_text().split("\n")[:-1]]

    def channels(self):
        """What each device carries now, by its name."""
        return {each["device"]: each["channels"] for each in self.log() if "channels" in each}

    def stop(self, how=signal.SIGTERM):
        """Checks that the lab ends as it should, and had nothing more to say."""
        if self.process.stderr.closed:
            return
        self.process.send_signal(how)
        try:
            said = self.process.communicate(timeout=TIMEOUT)[1].decode()
        finally:
            self.process.kill()
        assert (self.process.returncode, said) == (-how if how == signal.SIGKILL else 0, "")
