"""The keys and the password. They are made once, and all devices share them."""
import base64
import hashlib
import io
import secrets
from pathlib import Path

import paramiko

from .errors import LabError
from .files import write_atomically

USER = "lab"


def private_key(path: Path) -> paramiko.PKey:
    if not path.exists():
        text = io.StringIO()
        paramiko.ECDSAKey.generate().write_private_key(text)
        write_atomically(path, text.getvalue(), 0o600)
    try:
        return paramiko.ECDSAKey.from_private_key_file(str(path))
    except (paramiko.SSHException, ValueError, IndexError):
        raise LabError(f"{path} is no ECDSA key; remove it to get a new one") from None


def password(path: Path) -> bytes:
    if not path.exists():
        write_atomically(path, secrets.token_urlsafe(18) + "\n", 0o600)
    return path.read_bytes().partition(b"\n")[0]


class Credentials:
    def __init__(self, folder: Path, use_password: bool) -> None:
        self.host_key = private_key(folder / "host.key")
        self.password = password(folder / "password") if use_password else None
        self.client_key = None if use_password else private_key(folder / "client.key")

    def inventory(self) -> dict[str, object]:
        digest = hashlib.sha256(self.host_key.asbytes()).digest()
        fingerprint = "SHA256:" + base64.b64encode(digest).decode().rstrip("=")
        secret = {"key-file": "client.key"} if self.client_key else {"password-file": "password"}
        return {"user": USER, **secret, "host-key": [fingerprint]}
