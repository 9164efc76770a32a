"""Configuration and state. A node never changes, so an edit shares all that it leaves alone."""
from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

# A child's name and, if it is an entry of a list, the value of its key.
Place = tuple[str, str]


@dataclass(eq=False, slots=True)
class Node:
    name: str
    namespace: str = ""  # if it is not the parent's
    key: str = ""  # of a list entry: the name of its key leaf
    children: dict[Place, "Node"] = field(default_factory=dict)
    text: str = ""
    identities: str = ""  # the namespace of the text, if that is an identity
    rendered: str = ""

    @property
    def id(self) -> str:
        return self.children[self.key, ""].text if self.key else ""

    def at(self, path: str) -> "Node":
        """The descendant at a path like "config/name", or an empty node."""
        node = self
        for name in path.split("/"):
            node = node.children.get((name, ""), EMPTY)
        return node

    def value(self, path: str) -> str:
        return self.at(path).text

    def entries(self, name: str) -> dict[str, "Node"]:
        return {key: child for (kind, key), child in self.children.items() if kind == name}

    def holding(self, children: dict[Place, "Node"]) -> "Node":
        return Node(self.name, self.namespace, self.key, children)

    def plus(self, *children: "Node", **leaves: object) -> "Node":
        """A copy with more children, or other ones. In the names of leaves, _ stands for -."""
        added = [Node(name.replace("_", "-"), text=str(text)) for name, text in leaves.items()]
        return self.holding(self.children | by_place([*added, *children]))

    def content(self) -> str:
        return escape(self.text) + "".join(child.xml() for child in self.children.values())

    def xml(self) -> str:
        if not self.rendered:
            start = f'{self.name} xmlns="{self.namespace}"' if self.namespace else self.name
            opening = (
                f'<{start} xmlns:t="{self.identities}">t:' if self.identities else f"<{start}>"
            )
            self.rendered = f"{opening}{self.content()}</{self.name}>"
        return self.rendered


EMPTY = Node("")


def by_place(nodes: Iterable[Node]) -> dict[Place, Node]:
    return {(node.name, node.id): node for node in nodes}


def branch(name: str, /, *children: Node, **leaves: object) -> Node:
    return Node(name).plus(*children, **leaves)


def entry(name: str, key: str, value: object, /, *children: Node, **leaves: object) -> Node:
    return Node(name, key=key).plus(Node(key, text=str(value))).plus(*children, **leaves)


def identity(name: str, namespace: str, value: str) -> Node:
    return Node(name, text=value, identities=namespace)
