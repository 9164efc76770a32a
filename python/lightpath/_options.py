"""From keyword arguments to the words of a command line."""
import csv
import io
import json
import numbers
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InvalidError

_REPEATED = {"algorithm", "plugin_dir"}  # other lists have commas between their items
_FLAGS = {"bidirectional", "unidirectional", "protect", "regenerate", "reject"}
_INPUTS = {"network", "profile", "equipment", "matrix", "plugin_dir"}


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def text_of(value: object, name: str) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        text = os.fsdecode(value)
    elif isinstance(value, (bool, np.bool_)):
        text = "on" if value else "off"
    elif isinstance(value, numbers.Integral):
        text = str(int(value))
    elif isinstance(value, numbers.Real):
        text = repr(float(value)).removesuffix(".0")
    else:
        raise TypeError(f"{name} takes text, a path or a number, not {type(value).__name__}")
    if "\0" in text:
        raise InvalidError(f"{name} has a NUL character")
    return text


def _plain(value: object) -> object:
    """For JSON: NumPy's values as Python's, and all else as text."""
    return value.tolist() if isinstance(value, (np.generic, np.ndarray)) else str(value)


def _without_gaps(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """pandas writes a missing value as NaN."""
    return {
        str(key): value
        for key, value in attributes.items()
        if not (isinstance(value, numbers.Real) and value != value)
    }


def graph_document(graph: Any) -> str:
    """A NetworkX graph as node-link JSON. A node is called what the graph calls it."""
    nodes = [
        _without_gaps(data) | {"id": str(node), "label": str(node)}
        for node, data in graph.nodes(data=True)
    ]
    links = [
        _without_gaps(data) | {"source": str(a), "target": str(b)}
        for a, b, data in graph.edges(data=True)
    ]
    document = {
        "directed": graph.is_directed(),
        "multigraph": graph.is_multigraph(),
        "graph": _without_gaps(graph.graph),
        "nodes": nodes,
        "links": links,
    }
    return json.dumps(document, default=_plain)


def _table(rows: Any, name: str) -> str:
    """Demands as CSV, from a DataFrame, a square array, a mapping of pairs to Gb/s, or rows."""
    if hasattr(rows, "to_csv"):
        is_matrix = set(rows.index) == set(rows.columns)
        if is_matrix or any(isinstance(column, str) for column in rows.columns):
            return str(rows.to_csv(index=is_matrix))
        rows = rows.itertuples(index=False)
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2 or rows.shape[0] != rows.shape[1]:
            raise InvalidError(f"an array as {name} is a square matrix; give rows as a list")
        return "".join(",".join(text_of(cell, name) for cell in row) + "\n" for row in rows)
    if isinstance(rows, Mapping):
        rows = [(*pair, gbps) for pair, gbps in rows.items()]
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_ALL)
    writer.writerow(["source", "destination", "gbps"])
    for row in rows:
        if is_path(row) or isinstance(row, Mapping) or len(row) != 3:
            raise InvalidError(f"a row of {name} is (source, destination, gbps), not {row!r}")
        writer.writerow([str(row[0]), str(row[1]), text_of(row[2], f"a rate in {name}")])
    return out.getvalue()


def _as_file(name: str, value: Any) -> tuple[str, str] | None:
    """The name and the text of a file that stands for `value`, if that is data."""
    if is_path(value):
        return None
    if name == "network" and hasattr(value, "is_directed"):
        return "graph.json", graph_document(value)
    if name in ["network", "profile", "equipment", "line"] and isinstance(value, Mapping):
        return f"{name}.json", json.dumps(dict(value), default=_plain)
    if name in ["demands", "matrix"] and isinstance(value, Iterable):
        return f"{name}.csv", _table(value, name)
    if name == "trace" and hasattr(value, "to_csv"):
        return "trace.csv", value.to_csv(index=False)
    return None


def _texts(name: str, value: object) -> list[str]:
    if is_path(value) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return [text_of(value, name)]
    texts = [text_of(item, name) for item in value]
    if not texts and name != "plugin_dir":
        raise InvalidError(f"{name} is empty")
    return texts if name in _REPEATED else [",".join(texts)]


@dataclass
class Options:
    """Can be pickled, and holds the data that was given in place of files."""

    values: list[tuple[str, str | None]] = field(default_factory=list)  # a flag has None
    files: dict[str, tuple[str, str]] = field(default_factory=dict)

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Options":
        options = cls()
        for name, value in arguments.items():
            if value is not None:
                options._add(name, value)
        return options

    def _add(self, name: str, value: Any) -> None:
        if file := _as_file(name, value):
            self.files[name] = file
        elif name not in _FLAGS:
            self.values += [(name, text) for text in _texts(name, value)]
        elif not isinstance(value, (bool, np.bool_)):
            raise TypeError(f"{name} is True or False, not {value!r}")
        elif value:
            self.values.append((name, None))
        elif name == "bidirectional":  # the profile may say otherwise
            self.values.append(("unidirectional", None))

    def anchored(self) -> "Options":
        """The same with absolute paths, for a worker in another folder."""

        def anchor(name: str, text: str | None) -> str | None:
            is_file = text is not None and name in _INPUTS and os.path.exists(text)
            # A bare word may be a built-in name, which comes before a file of that name.
            is_word = name in ["network", "profile"] and not set(text or "") & set("./")
            return os.path.abspath(text) if text and is_file and not is_word else text

        return Options([(name, anchor(name, text)) for name, text in self.values], self.files)

    def words(self) -> list[str]:
        """Those that need no file."""
        return [_word(name, text) for name, text in self.values]

    @contextmanager
    def with_files(self) -> Iterator[list[bytes]]:
        """All words. The files last as long as the context."""
        with tempfile.TemporaryDirectory(prefix="lightpath-data-") as folder:
            words = self.words()
            for name, (file, text) in self.files.items():
                Path(folder, file).write_text(text, encoding="utf-8")
                words.append(_word(name, f"{folder}/{file}"))
            yield [os.fsencode(word) for word in words]


def _word(name: str, text: str | None) -> str:
    option = "--" + name.replace("_", "-")
    return option if text is None else f"{option}={text}"
