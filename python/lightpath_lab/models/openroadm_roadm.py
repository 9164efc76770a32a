"""A ROADM with the interfaces and connections of OpenROADM 2.2.1."""
from collections.abc import Hashable
from decimal import Decimal

from ..errors import invalid
from ..schema import decimal_text
from ..tree import Node, Place
from . import openroadm_equipment as equipment
from .model import AddDropPort, Channel, Json, LinePort, Model
from .openroadm_rules import ENDS, Interface, Interfaces, check_services, read_interface
from .openroadm_schema import EQUIPMENT, MC, MODULES, SCHEMA

TOP = "org-openroadm-device"


def connections(config: Node) -> list[Node]:
    return list(config.at(TOP).entries("roadm-connections").values())


def hardware(device: Node) -> dict[Place, str]:
    return {place: node.xml() for place, node in device.children.items() if place[0] in EQUIPMENT}


def interface_with_state(node: Node, interface: Interface, cut_links: set[str]) -> Node:
    up = interface.in_service and interface.port.link not in cut_links
    node = node.plus(operational_state="inService" if up else "outOfService")
    if interface.kind != MC:
        return node
    centre_thz = decimal_text(Decimal(interface.low_mhz + interface.high_mhz) / 2_000_000)
    width_ghz = decimal_text(Decimal(interface.high_mhz - interface.low_mhz) / 1000)
    return node.plus(node.at("mc-ttp").plus(center_freq=centre_thz, slot_width=width_ghz))


def describe(connection: Node, interfaces: Interfaces) -> Channel:
    """Between two add/drop ports there is no mc, and the range is that of the nmc."""
    ends = [interfaces[connection.value(end)] for end in ENDS]
    mcs = [interfaces[end.support] for end in ends if end.support]
    label = next((each.label for each in ends + mcs if each.label), "")
    low = min(each.low_mhz for each in mcs or ends)
    high = max(each.high_mhz for each in mcs or ends)
    return Channel(label, ends[0].port.name, ends[1].port.name, low, high)


class OpenRoadm(Model):
    driver = "openroadm-roadm"
    modules = MODULES
    schema = SCHEMA

    def __init__(self, number: int, lines: list[LinePort], add_drops: list[AddDropPort]) -> None:
        ports = [*map(equipment.line_port, lines), *map(equipment.add_drop_port, add_drops)]
        self.ports = {(port.pack, port.name_on_pack): port for port in ports}
        self.idle = equipment.idle_device(number, ports)
        self.known: dict[Node, Interface] = {}

    def inventory(self) -> Json:
        ports = [port.inventory() for port in self.ports.values()]
        return {"least-width-ghz": str(equipment.LEAST_WIDTH_MHZ / 1000), "port": ports}

    def startup(self) -> Node:
        return Node("config").plus(self.idle)

    def interfaces(self, config: Node) -> Interfaces:
        """An edit leaves most nodes as they are, so those of the last call are not read again."""
        nodes = config.at(TOP).entries("interface").values()
        self.known = {n: self.known.get(n) or read_interface(n, self.ports) for n in nodes}
        return {each.name: each for each in self.known.values()}

    def check(self, before: Node, after: Node) -> None:
        changed = hardware(after.at(TOP)).items() ^ hardware(self.idle).items()
        if changed:
            what = " ".join(min(changed)[0]).strip()
            raise invalid(f"{what}: unknown or changed equipment; the device's own is fixed")
        check_services(self.interfaces(before), self.interfaces(after), connections(after))

    def with_state(self, config: Node, cut_links: set[str]) -> Node:
        device, interfaces = config.at(TOP), self.interfaces(config)
        dark_packs = {port.pack for port in self.ports.values() if port.link in cut_links}
        in_use = {each.port.name for each in interfaces.values() if not each.port.link}
        parts = equipment.equipment_with_state(device, dark_packs, len(in_use))
        for name, node in device.entries("interface").items():
            parts.append(interface_with_state(node, interfaces[name], cut_links))
        return config.plus(device.plus(*parts))

    def channels(self, config: Node) -> list[Channel]:
        interfaces = self.interfaces(config)
        return [describe(connection, interfaces) for connection in connections(config)]

    def provisions(self, config: Node) -> set[Hashable]:
        found: set[Hashable] = set(self.channels(config))
        for each in self.interfaces(config).values():
            found |= {each, each._replace(in_service=False)}
        for connection in connections(config):
            found.add(connection.id)
            if connection.value("opticalControlMode") not in ("", "off"):
                found.add((connection.id, "on"))
        return found
