"""What the OpenConfig ROADM and transponder share."""
from ..errors import invalid
from ..schema import Schema, container, keyed, one_of, string
from ..tree import Node, branch, entry, identity

PLATFORM = "http://openconfig.net/yang/platform"
PLATFORM_TYPES = "http://openconfig.net/yang/platform-types"
PLATFORM_MODULES = {"openconfig-platform": PLATFORM, "openconfig-platform-types": PLATFORM_TYPES}
ADMIN_STATE = one_of("ENABLED", "DISABLED", "MAINT")


def components_schema(more: dict[str, Schema]) -> Schema:
    component = keyed({"name": string(), "config": container({"name": string()})} | more)
    return container({"component": component}, PLATFORM)


def idle_components(names: list[str]) -> Node:
    entries = [entry("component", "name", name, branch("config", name=name)) for name in names]
    return Node("components", PLATFORM).plus(*entries)


def components(config: Node) -> dict[str, Node]:
    return config.at("components").entries("component")


def component_state(name: str, active: bool) -> Node:
    status = identity("oper-status", PLATFORM_TYPES, "ACTIVE" if active else "INACTIVE")
    return branch("state", status, name=name)


def mirrored(node: Node, *children: Node, **leaves: object) -> Node:
    """Gives a node the state that repeats its config, and says more."""
    return node.plus(Node("state", children=node.at("config").children).plus(*children, **leaves))


def check_keys(entries: dict[str, Node]) -> None:
    for key, node in entries.items():
        if node.at("config").value(node.key) != key:
            raise invalid(f"{node.name} {key} must have the same {node.key} in its config")
