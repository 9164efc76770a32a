"""Subtree filters (RFC 6241, 6)."""
from .document import NETCONF, Element
from .tree import Node, Place


def select(root: Node, subtree: Element) -> Node:
    """What the element <filter> selects."""
    found = contained(root, "", subtree.children) if subtree.children else None
    return found or root.holding({})


def is_content_match(test: Element) -> bool:
    return not test.children and bool(test.text.strip())


def names(test: Element, node: Node, inherited: str) -> bool:
    """A test that declares no namespace of its own fits any."""
    return test.name == node.name and test.namespace in ("", NETCONF, node.namespace or inherited)


def has_content(node: Node, namespace: str, test: Element) -> bool:
    leaf = node.children.get((test.name, ""))
    if not leaf or not names(test, leaf, namespace):
        return False
    if leaf.identities:
        return test.identity() == (leaf.identities, leaf.text)
    return leaf.text == test.text.strip()


def contained(node: Node, namespace: str, tests: list[Element]) -> Node | None:
    """The part of `node` that a set of siblings in the filter selects, if any."""
    matches = [test for test in tests if is_content_match(test)]
    if not all(has_content(node, namespace, test) for test in matches):
        return None
    if len(matches) == len(tests):
        return node
    kept: dict[Place, Node] = {}
    for place, child in node.children.items():
        for test in tests:
            if names(test, child, namespace):
                if part := contained(child, child.namespace or namespace, test.children):
                    kept[place] = union(kept[place], part) if place in kept else part
    if not kept:
        return None
    # An entry without its key would not be valid.
    key = {(node.key, ""): node.at(node.key)} if node.key else {}
    return node.holding(key | kept)


def union(first: Node, second: Node) -> Node:
    if first is second:
        return first
    children = dict(first.children)
    for place, child in second.children.items():
        children[place] = union(children.get(place, child), child)
    return first.holding(children)
