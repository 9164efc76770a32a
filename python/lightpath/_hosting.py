"""Runs the file of an algorithm for the engine. python/bridge/ is the other half."""
import inspect
import itertools
import os
import sys
import traceback
import types
import typing
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .algorithm import Host, Placement, Request

_INTEGER, _REAL, _CHOICE = range(3)  # enum lp_parameter_type
_LARGEST = 1e15
_MOST_FRAMES = 6
_MOST_CAUSE_CHARACTERS = 400
_numbers = itertools.count()


class Failure(Exception):
    """Its text becomes the engine's error."""


def _explain(exception: BaseException) -> Failure:
    """The traceback on one line. The innermost call is first, since a long text loses its end."""
    frames = [
        f"{Path(frame.filename).name}:{frame.lineno} in {frame.name}"
        for frame in reversed(traceback.extract_tb(exception.__traceback__))
        if frame.filename != __file__
    ]
    lines = traceback.format_exception_only(type(exception), exception)
    cause = " ".join("".join(lines).split())[:_MOST_CAUSE_CHARACTERS]
    where = ", called from ".join(frames[:_MOST_FRAMES])
    if len(frames) > _MOST_FRAMES:
        where += f", and {len(frames) - _MOST_FRAMES} more, the first of them {frames[-1]}"
    text = f"{cause} (at {where})" if frames else cause
    return Failure(text.encode(errors="backslashreplace").decode())


class Parameter(NamedTuple):
    """An argument of `place` that has a default, and so can be set as NAME:KEY=VALUE."""

    name: str
    default: int | float
    choices: dict[str, object]  # from their words; empty for a number

    @classmethod
    def of(cls, argument: inspect.Parameter) -> "Parameter":
        default, annotation = argument.default, argument.annotation
        if isinstance(default, bool):
            return cls(argument.name, int(default), {"off": False, "on": True})
        if isinstance(default, (int, float)):
            return cls(argument.name, float(default) if annotation is float else default, {})
        words = typing.get_args(annotation)
        if typing.get_origin(annotation) is typing.Literal and default in words:
            return cls(argument.name, words.index(default), {str(word): word for word in words})
        raise TypeError(
            f"the argument {argument.name} of place needs a default that is a number, True, False"
            " or one of the words of its Literal"
        )

    def declare(self) -> tuple[object, ...]:
        """The fields of struct lp_parameter."""
        kind = _CHOICE if self.choices else _INTEGER if isinstance(self.default, int) else _REAL
        limits = (-_LARGEST, _LARGEST)
        return (self.name, "an argument of place", kind, self.default, *limits, (*self.choices,))

    def value(self, number: float) -> object:
        if self.choices:
            return list(self.choices.values())[int(number)]
        return type(self.default)(number)


class Algorithm:
    def __init__(self, file: bytes, source: bytes) -> None:
        path = Path(os.fsdecode(file)).absolute()
        # Each version is a module of its own, since the daemon holds two during a reload.
        module = types.ModuleType(f"lightpath_algorithm_{next(_numbers)}")
        module.__file__ = str(path)
        sys.modules[module.__name__] = module
        weakref.finalize(self, lambda name: sys.modules.pop(name, None), module.__name__)
        if str(path.parent) not in sys.path:
            sys.path.append(str(path.parent))  # for its helpers
        try:
            exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
            self._place: Callable[..., object] = module.place
            signature = inspect.signature(self._place, eval_str=True)
            arguments = list(signature.parameters.values())
            if len(arguments) < 2:
                raise TypeError("place must take the arguments host and request")
            self._parameters = [Parameter.of(argument) for argument in arguments[2:]]
        except BaseException as exception:
            raise _explain(exception) from None
        self._summary = " ".join(str(module.__doc__ or "").strip().split("\n")[0].split())

    def declare(self) -> tuple[str, tuple[object, ...]]:
        summary = self._summary.encode(errors="replace")[:255].decode(errors="ignore")
        return summary or "an algorithm in Python", (*(p.declare() for p in self._parameters),)

    def start(
        self, calls: Any, nodes: int, cores: int, slots: int, fibres: bytes, numbers: bytes
    ) -> Callable[..., Placement | None]:
        """Returns the function that decides the requests of one instance."""
        host, place = Host(calls, nodes, cores, slots, fibres), self._place
        values = {
            parameter.name: parameter.value(number)
            for parameter, number in zip(self._parameters, np.frombuffer(numbers))
        }

        def decide(*fields: Any) -> Placement | None:
            host._free = None
            try:
                placement = place(host, Request(*fields), **values)
            except BaseException as exception:
                raise _explain(exception) from None
            if placement is None or isinstance(placement, Placement):
                return placement
            raise Failure(f"place returned {type(placement).__name__}, not a Placement or None")

        return decide
