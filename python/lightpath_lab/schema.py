"""The shape of what a device lets a client configure."""
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

# Returns the canonical form of a leaf's text, or raises ValueError with what it should be.
Type = Callable[[str], str]


@dataclass
class Schema:
    children: dict[str, "Schema"] = field(default_factory=dict)
    namespace: str = ""  # if it is not the parent's
    key: str = ""  # of a list
    type: Type | None = None  # of a leaf
    identities: str = ""  # the namespace of a leaf's values, if they are identities


def container(children: dict[str, Schema], namespace: str = "") -> Schema:
    return Schema(children, namespace)


def keyed(children: dict[str, Schema]) -> Schema:
    """A list whose key is its first child."""
    return Schema(children, key=next(iter(children)))


def string(longest: int = 65535) -> Schema:
    def check(text: str) -> str:
        if len(text) > longest:
            raise ValueError(f"at most {longest} characters")
        return text

    return Schema(type=check)


def unsigned(bits: int) -> Schema:
    def check(text: str) -> str:
        if not re.fullmatch(r"\+?[0-9]{1,20}", text.strip()) or int(text) >> bits:
            raise ValueError(f"an unsigned integer of {bits} bits")
        return str(int(text))

    return Schema(type=check)


def decimal(digits: int) -> Schema:
    pattern = re.compile(rf"[+-]?[0-9]{{1,{18 - digits}}}(\.[0-9]{{1,{digits}}}0*)?")

    def check(text: str) -> str:
        if not pattern.fullmatch(text.strip()):
            raise ValueError(f"a decimal number with at most {digits} digits after the point")
        return decimal_text(Decimal(text))

    return Schema(type=check)


def decimal_text(number: Decimal) -> str:
    text = f"{number.normalize():f}"
    return text if "." in text else text + ".0"


def one_of(*names: str, identities: str = "") -> Schema:
    def check(text: str) -> str:
        if text.strip() not in names:
            raise ValueError("one of " + ", ".join(names))
        return text.strip()

    return Schema(type=check, identities=identities)
