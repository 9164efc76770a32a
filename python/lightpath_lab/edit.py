"""The operations of edit-config (RFC 6241, 7.2)."""
from .document import NETCONF, Element
from .errors import RpcError, invalid
from .schema import Schema
from .tree import Node, by_place

OPERATIONS = ("merge", "replace", "create", "delete", "remove")


def apply(root: Node, config: Element, schema: Schema, default: str = "merge") -> Node:
    """Returns `root` as it is after the edit `config`."""
    start = root.holding({}) if default == "replace" else root
    return edit_children(start, config, schema, default)


def edit_children(node: Node, edit: Element, schema: Schema, inherited: str) -> Node:
    children = dict(node.children)
    for element in edit.children:
        shape = child_schema(schema, edit, element)
        if element.name == schema.key:
            continue
        blank = blank_node(element, shape)
        place = blank.name, blank.id
        result = edit_node(children.get(place), blank, element, shape, inherited)
        if result is None:
            children.pop(place, None)
        else:
            children[place] = result
    return node.holding(children)


def edit_node(
    old: Node | None, blank: Node, edit: Element, schema: Schema, inherited: str
) -> Node | None:
    operation = operation_of(edit) or inherited
    what = f"{blank.name} {blank.id}".strip()
    if operation == "create" and old:
        raise RpcError("data-exists", f"{what} exists already")
    if not old and (operation == "delete" or (operation == "none" and schema.key)):
        raise RpcError("data-missing", f"there is no {what}")
    if operation in ("delete", "remove"):
        return None
    if schema.type:
        return old if operation == "none" else leaf(edit, schema)
    start = old if old and operation != "replace" else blank
    node = edit_children(start, edit, schema, operation)
    return node if node.children else None


def operation_of(edit: Element) -> str | None:
    operation = edit.attributes.get(f"{NETCONF} operation")
    if "operation" in edit.attributes:
        problem = "the attribute operation lacks the namespace of NETCONF"
    elif operation is not None and operation not in OPERATIONS:
        problem = f'there is no operation "{operation}"'
    else:
        return operation
    raise RpcError("bad-attribute", problem, bad_attribute="operation", bad_element=edit.name)


def child_schema(schema: Schema, parent: Element, child: Element) -> Schema:
    found = schema.children.get(child.name)
    if not found or child.namespace != (found.namespace or parent.namespace):
        message = f'{parent.name} has no {child.name} of the namespace "{child.namespace}"'
        raise RpcError("unknown-element", message, bad_element=child.name)
    return found


def blank_node(edit: Element, schema: Schema) -> Node:
    """The node that `edit` names, with nothing but its key."""
    if not schema.key:
        return Node(edit.name, schema.namespace)
    key = edit.find(schema.key)
    if not key:
        message = f"{edit.name} lacks its key {schema.key}"
        raise RpcError("missing-element", message, bad_element=schema.key)
    children = by_place([leaf(key, schema.children[schema.key])])
    return Node(edit.name, schema.namespace, schema.key, children)


def leaf(edit: Element, schema: Schema) -> Node:
    assert schema.type
    if edit.children:
        raise invalid(f"{edit.name} is a leaf, and cannot hold {edit.children[0].name}")
    text = edit.text
    if schema.identities:
        namespace, text = edit.identity()
        if namespace != schema.identities:
            raise invalid(f'{edit.name} "{edit.text}" is no identity of {schema.identities}')
    try:
        return Node(edit.name, text=schema.type(text), identities=schema.identities)
    except ValueError as error:
        raise invalid(f'{edit.name} is "{edit.text}", but must be {error}') from None
