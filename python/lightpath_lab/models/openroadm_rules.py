"""What an OpenROADM node demands of its interfaces and connections."""
from decimal import Decimal
from typing import NamedTuple

from ..errors import RpcError, invalid
from ..tree import Node
from .model import Claim, check_no_overlap
from .openroadm_equipment import LEAST_WIDTH_MHZ, SRG, Port
from .openroadm_schema import MC, NMC, OMS

ENDS = ("source/src-if", "destination/dst-if")


class Interface(NamedTuple):
    name: str
    kind: str
    port: Port
    support: str
    label: str
    in_service: bool
    low_mhz: int
    high_mhz: int


Interfaces = dict[str, Interface]


def number(node: Node, path: str) -> Decimal:
    if not node.value(path):
        raise invalid(f'interface "{node.id}" lacks {path}')
    return Decimal(node.value(path))


def range_mhz(node: Node, kind: str) -> tuple[int, int]:
    if kind == MC:
        low, high = number(node, "mc-ttp/min-freq"), number(node, "mc-ttp/max-freq")
        return round(low * 10**6), round(high * 10**6)
    if kind == NMC:
        centre = number(node, "nmc-ctp/frequency") * 10**6
        half = number(node, "nmc-ctp/width") * 500
        return round(centre - half), round(centre + half)
    return 0, 0


def read_interface(node: Node, ports: dict[tuple[str, str], Port]) -> Interface:
    kind = node.value("type")
    if not kind:
        raise invalid(f'interface "{node.id}" lacks its type')
    for part, owner in ("mc-ttp", MC), ("nmc-ctp", NMC):
        if node.at(part).children and kind != owner:
            raise invalid(f'interface "{node.id}" has {part}, but is no {owner}')
    pack, port = node.value("supporting-circuit-pack-name"), node.value("supporting-port")
    if (pack, port) not in ports:
        raise invalid(f'interface "{node.id}": unknown port "{port}" of circuit pack "{pack}"')
    support, label = node.value("supporting-interface"), node.value("circuit-id")
    in_service = node.value("administrative-state") == "inService"
    low, high = range_mhz(node, kind)
    return Interface(node.id, kind, ports[pack, port], support, label, in_service, low, high)


def check_reference(user: str, name: str, before: Interfaces, after: Interfaces) -> None:
    if name not in before:
        message = f'{user} needs interface "{name}", which did not exist before this edit'
        raise RpcError("data-missing", message)
    if name not in after:
        raise RpcError("in-use", f'interface "{name}" cannot be removed: {user} still rests on it')


def check_mc(mc: Interface, support: Interface | None) -> None:
    if mc.high_mhz - mc.low_mhz < LEAST_WIDTH_MHZ:
        raise invalid(f'interface "{mc.name}" is narrower than {LEAST_WIDTH_MHZ / 1000} GHz')
    if mc.port.link and not (support and support.kind == OMS):
        raise invalid(f'interface "{mc.name}" must rest on the OMS interface of {mc.port.name}')


def check_nmc(nmc: Interface, support: Interface | None) -> None:
    if nmc.low_mhz >= nmc.high_mhz:
        raise invalid(f'interface "{nmc.name}" needs a width above 0')
    if not support and not nmc.port.link:
        return
    if not support or support.kind != MC:
        raise invalid(f'interface "{nmc.name}" must rest on an mc interface')
    if nmc.low_mhz < support.low_mhz or nmc.high_mhz > support.high_mhz:
        raise invalid(f'interface "{nmc.name}" does not lie within "{support.name}"')


def check_interface(each: Interface, before: Interfaces, after: Interfaces) -> None:
    if each.support:
        check_reference(f'interface "{each.name}"', each.support, before, after)
    support = after.get(each.support) if each.support else None
    if support and support.port is not each.port:
        raise invalid(f'interface "{each.name}" rests on "{support.name}", of another port')
    if each.kind == MC:
        check_mc(each, support)
    elif each.kind == NMC:
        check_nmc(each, support)


def check_connection(connection: Node, before: Interfaces, after: Interfaces) -> None:
    user = f'connection "{connection.id}"'
    for end in ENDS:
        name = connection.value(end)
        if not name:
            raise invalid(f"{user} lacks {end}")
        check_reference(user, name, before, after)
        if after[name].kind != NMC:
            raise invalid(f'{user} ends at "{name}", which is no nmc interface')


def claim(each: Interface) -> Claim:
    place = SRG if each.kind == NMC and not each.port.link else each.port.name
    return Claim(place, each.low_mhz, each.high_mhz, f'interface "{each.name}"')


def check_services(before: Interfaces, after: Interfaces, connections: list[Node]) -> None:
    for connection in connections:
        check_connection(connection, before, after)
    for each in after.values():
        check_interface(each, before, after)
    for name, each in before.items():
        if each.in_service and name not in after:
            raise RpcError("in-use", f'interface "{name}" cannot be removed: it is still inService')
    for kind in MC, NMC:
        check_no_overlap(claim(each) for each in after.values() if each.kind == kind)
