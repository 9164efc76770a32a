"""Reads XML. Unlike ElementTree, it keeps the prefixes, which identities need."""
from dataclasses import dataclass, field
from xml.parsers import expat

from .errors import RpcError

NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0"
MOST_DEPTH = 64


@dataclass
class Element:
    namespace: str
    name: str
    attributes: dict[str, str]  # by "NAME" or "NAMESPACE NAME"
    prefixes: dict[str | None, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def find(self, name: str) -> "Element | None":
        return next((child for child in self.children if child.name == name), None)

    def identity(self) -> tuple[str, str]:
        """The namespace and the name that its text stands for."""
        prefix, _, name = self.text.strip().rpartition(":")
        return self.prefixes.get(prefix or None, ""), name


def malformed(message: str) -> RpcError:
    return RpcError("malformed-message", message, "rpc")


class Builder:
    def __init__(self) -> None:
        self.open = [Element("", "", {}, {})]
        self.declared: dict[str | None, str] = {}

    def declare(self, prefix: str | None, namespace: str | None) -> None:
        self.declared[prefix] = namespace or ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) > MOST_DEPTH:
            raise malformed(f"the XML is more than {MOST_DEPTH} levels deep")
        parent = self.open[-1]
        namespace, _, name = tag.rpartition(" ")
        element = Element(namespace, name, attributes, parent.prefixes | self.declared)
        self.declared = {}
        parent.children.append(element)
        self.open.append(element)

    def end(self, _tag: str) -> None:
        self.open.pop()

    def text(self, text: str) -> None:
        self.open[-1].text += text

    def doctype(self, *_: object) -> None:
        raise malformed("a document type is not allowed")


def parse(data: bytes) -> Element:
    builder = Builder()
    parser = expat.ParserCreate("utf-8", " ")
    parser.buffer_text = True
    parser.StartNamespaceDeclHandler = builder.declare
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.text
    parser.StartDoctypeDeclHandler = builder.doctype
    try:
        parser.Parse(data.lstrip(), True)
    except expat.ExpatError as error:
        raise malformed(f"broken XML: {error}") from None
    return builder.open[0].children[0]
