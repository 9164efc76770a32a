"""The lab's folder."""
import fcntl
import os
import re
from pathlib import Path

from .errors import LabError

INVENTORY = "devices.json"


def write_atomically(path: Path, text: str, mode: int = 0o666) -> None:
    draft = path.with_name(path.name + ".new")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    with open(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
    draft.replace(path)


def configuration_file(folder: Path, device: str) -> Path:
    name = re.sub(r"[/%\0]", lambda found: f"%{ord(found[0]):02X}", device)
    return folder / f"{name}.xml"


def claim(folder: Path) -> None:
    """Makes the folder ours until the process ends, and removes an earlier lab's inventory."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(folder, os.O_RDONLY), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise LabError(f"a lab is running in {folder} already; stop it first") from None
    (folder / INVENTORY).unlink(missing_ok=True)
