"""The NETCONF operations. Each returns the content of its reply, or raises RpcError."""
from collections.abc import Callable

from . import subtree
from .device import Device
from .document import NETCONF, Element
from .errors import RpcError, invalid
from .messages import OK
from .tree import Node

MOST_CACHED_ANSWERS = 16
# The parameters of edit-config that are a choice. The first value is the default.
EDIT_CHOICES = {
    "default-operation": ("merge", "replace", "none"),
    "error-option": ("stop-on-error", "rollback-on-error"),
    "test-option": ("test-then-set",),
}


def required(request: Element, name: str) -> Element:
    found = request.find(name)
    if not found:
        message = f"{request.name} lacks {name}"
        raise RpcError("missing-element", message, "protocol", bad_element=name)
    return found


def datastore(request: Element, parameter: str) -> str:
    named = required(request, parameter).children
    if len(named) != 1:
        raise invalid(f"{parameter} must name one datastore")
    return named[0].name


def choice(request: Element, name: str) -> str:
    found, allowed = request.find(name), EDIT_CHOICES[name]
    if found and found.text.strip() not in allowed:
        raise invalid(f"{name} must be one of {', '.join(allowed)}")
    return found.text.strip() if found else allowed[0]


def data(root: Node, request: Element) -> str:
    if wanted := request.find("filter"):
        if wanted.attributes.get("type", "subtree") != "subtree":
            message = "only subtree filters are supported"
            raise RpcError("bad-attribute", message, bad_attribute="type", bad_element="filter")
        root = subtree.select(root, wanted)
    return f"<data>{root.content()}</data>"


def get(device: Device, _session: int, request: Element) -> str:
    """Clients poll with the same few filters, so the answers are kept until something changes."""
    answers, question = device.cached_answers, repr(request)
    if question not in answers:
        if len(answers) == MOST_CACHED_ANSWERS:
            answers.clear()
        answers[question] = data(device.state(), request)
    return answers[question]


def get_config(device: Device, _session: int, request: Element) -> str:
    return data(device.stores.read(datastore(request, "source")), request)


def edit_config(device: Device, session: int, request: Element) -> str:
    choices = {name: choice(request, name) for name in EDIT_CHOICES}
    store, config = datastore(request, "target"), required(request, "config")
    device.stores.edit(session, store, config, choices["default-operation"])
    return OK


def lock(device: Device, session: int, request: Element) -> str:
    device.stores.lock(session, datastore(request, "target"))
    return OK


def unlock(device: Device, session: int, request: Element) -> str:
    device.stores.unlock(session, datastore(request, "target"))
    return OK


def commit(device: Device, session: int, _request: Element) -> str:
    device.stores.commit(session)
    return OK


def discard_changes(device: Device, session: int, _request: Element) -> str:
    device.stores.discard(session)
    return OK


def close_session(device: Device, session: int, _request: Element) -> str:
    device.stores.release(session)
    return OK


# Each operation, with its parameters.
OPERATIONS: dict[str, tuple[Callable[[Device, int, Element], str], list[str]]] = {
    "get": (get, ["filter"]),
    "get-config": (get_config, ["source", "filter"]),
    "edit-config": (edit_config, ["target", "config", *EDIT_CHOICES]),
    "lock": (lock, ["target"]),
    "unlock": (unlock, ["target"]),
    "commit": (commit, []),
    "discard-changes": (discard_changes, []),
    "close-session": (close_session, []),
}


def perform(device: Device, session: int, request: Element) -> str:
    if request.namespace != NETCONF or request.name not in OPERATIONS:
        raise RpcError("operation-not-supported", f"{request.name} is not supported", "protocol")
    operation, parameters = OPERATIONS[request.name]
    for child in request.children:
        if child.name not in parameters:
            message = f"{request.name} takes no {child.name}"
            raise RpcError("unknown-element", message, "protocol", bad_element=child.name)
    try:
        return operation(device, session, request)
    except OSError as error:
        raise RpcError("operation-failed", f"cannot save the configuration: {error}") from None
