"""Tables of measured figures, for the terminal and for the pages under docs/."""
import re
from pathlib import Path
from typing import Iterable, Sequence

SOURCE = Path(__file__).resolve().parents[2]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def update(page: str, name: str, text: str) -> None:
    """The same as `replace`, for a page of the manual."""
    (path,) = (SOURCE / "docs").glob(f"*/{page}")
    replace(path, name, text)


def replace(path: Path, name: str, text: str) -> None:
    """Replaces what stands between <!-- NAME --> and <!-- end -->."""
    start, end = f"<!-- {name} -->", "<!-- end -->"
    block = re.compile(f"{re.escape(start)}.*?{end}", re.DOTALL)
    updated, count = block.subn(lambda _: f"{start}\n\n{text}\n{end}", path.read_text())
    if count != 1:
        raise SystemExit(f"{path} has no place for {name}")
    path.write_text(updated)
