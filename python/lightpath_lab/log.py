"""The file of --log."""
import json
import threading
from pathlib import Path


class Log:
    def __init__(self, path: Path | None) -> None:
        self.file = path.open("a", encoding="utf-8") if path else None
        self.mutex = threading.Lock()

    def write(self, **record: object) -> None:
        if self.file:
            with self.mutex:
                print(json.dumps(record), file=self.file, flush=True)
