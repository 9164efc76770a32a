"""A private OpenSSH on loopback, whose subsystem netconf is `lightpath netconf`."""
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

from harness import BIN, TIMEOUT
from ncclient import manager
from netconfd import USER, make_key


class Sshd(ExitStack):
    """It invents its user, and as root runs as nobody, who may not see the build folder."""

    def __init__(self, api):
        super().__init__()
        self.api = api
        self.home = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="ssh")))
        shutil.copy(BIN / "lightpath", self.home)
        make_key(self.home / "host-key")
        make_key(self.home / "user-key")
        self.uid, gid = (
            pwd.getpwnam("nobody")[2:4] if os.getuid() == 0 else (os.getuid(), os.getgid())
        )
        self.account = (
            {"user": self.uid, "group": gid, "extra_groups": []} if os.getuid() == 0 else {}
        )
        (self.home / "passwd").write_text(f"{USER}:x:{self.uid}:{gid}::{self.home}:/bin/sh\n")
        (self.home / "group").write_text(f"{USER}:x:{gid}:\n")
        (self.home / "sshd_config").touch()
        for path in [*self.home.iterdir(), self.home]:
            os.chown(path, self.uid, gid)

    def connect(self, *options):
        """Returns a session of ncclient. Each gets an sshd of its own, as from inetd."""
        (self.home / "sshd_config").write_text(
            f"""
            HostKey {self.home}/host-key
            AuthorizedKeysFile {self.home}/user-key.pub
            AuthenticationMethods publickey
            DisableForwarding yes
            StrictModes no
            UsePAM no
            Subsystem netconf {self.home}/lightpath netconf --socket {self.api} {" ".join(options)}
            """
        )
        with socket.create_server(("127.0.0.1", 0)) as listener:
            near = self.enter_context(socket.create_connection(listener.getsockname()))
            far = listener.accept()[0]
        environment = {"LD_PRELOAD": "libnss_wrapper.so"}
        environment |= {
            f"NSS_WRAPPER_{each.upper()}": self.home / each for each in ["passwd", "group"]
        }
        with far, open("sshd.log", "ab") as log:
            for each in near, far:
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            command = ["/usr/sbin/sshd", "-i", "-e", "-f", self.home / "sshd_config"]
            process = subprocess.Popen(
                command, stdin=far, stdout=far, stderr=log, env=environment, **self.account
            )
        self.callback(process.wait, TIMEOUT)
        session = manager.connect(
            host="127.0.0.1",
            sock=near,
            username=USER,
            key_filename=str(self.home / "user-key"),
            password="",  # ncclient 0.6.17 fails on None
            hostkey_verify=False,
            allow_agent=False,
            look_for_keys=False,
            timeout=TIMEOUT,
        )
        self.callback(session._session.close)
        return session
