"""The hardware of an OpenROADM node: a circuit pack for each degree, and one for its SRG."""
from dataclasses import dataclass

from ..tree import Node, branch, entry, identity
from .model import AddDropPort, Json, LinePort
from .openroadm_schema import DEVICE, INTERFACES, OMS, OTS

SRG = "SRG1"
SRG_PACK = "srg-1"
LEAST_WIDTH_MHZ = 37_500
MAKER = {"vendor": "lightpath", "model": "lab", "serial_id": "0"}
MC_CAPABILITIES = branch(
    "mc-capabilities",
    slot_width_granularity="12.5",
    center_freq_granularity="6.25",
    min_slots=LEAST_WIDTH_MHZ // 12_500,
    max_slots=8192,
)


@dataclass(frozen=True)
class Port:
    name: str  # the logical connection point
    pack: str
    name_on_pack: str
    facing: LinePort | AddDropPort

    @property
    def link(self) -> str | None:
        return self.facing.link if isinstance(self.facing, LinePort) else None

    def inventory(self) -> Json:
        place: Json = {"name": self.name, "circuit-pack": self.pack, "port-name": self.name_on_pack}
        role = {"oms": f"OMS-{self.name}"} if self.link else {"group": SRG}
        return place | role | self.facing.inventory()


def line_port(port: LinePort) -> Port:
    return Port(f"DEG{port.number}-TTP-TXRX", f"degree-{port.number}", "L1", port)


def add_drop_port(port: AddDropPort) -> Port:
    return Port(f"{SRG}-PP{port.number}-TXRX", SRG_PACK, f"C{port.number}", port)


def circuit_pack(name: str, slot: int, ports: list[Port]) -> Node:
    pack = entry("circuit-packs", "circuit-pack-name", name, circuit_pack_type="wss", shelf=1)
    entries = [
        entry("ports", "port-name", port.name_on_pack, port_qual="roadm-external").plus(
            administrative_state="inService", logical_connection_point=port.name
        )
        for port in ports
    ]
    return pack.plus(*entries, slot=slot, administrative_state="inService")


def line_interface(port: Port, prefix: str, kind: str) -> Node:
    node = entry("interface", "name", f"{prefix}-{port.name}", identity("type", INTERFACES, kind))
    return node.plus(
        administrative_state="inService",
        supporting_circuit_pack_name=port.pack,
        supporting_port=port.name_on_pack,
    )


def degree_parts(port: Port) -> list[Node]:
    number = port.facing.number
    member = entry("circuit-packs", "index", 1, circuit_pack_name=port.pack)
    end = entry("connection-ports", "index", 1, circuit_pack_name=port.pack)
    return [
        circuit_pack(port.pack, number, [port]),
        line_interface(port, "OTS", OTS),
        line_interface(port, "OMS", OMS).plus(supporting_interface=f"OTS-{port.name}"),
        entry("degree", "degree-number", number, member, end.plus(port_name=port.name_on_pack)),
    ]


def idle_device(number: int, ports: list[Port]) -> Node:
    """Few names of nodes would do as a node-id, so it has the node's `number`."""
    member = entry("circuit-packs", "index", 1, circuit_pack_name=SRG_PACK)
    parts = [
        branch("info", node_id=f"roadm-{number}", node_type="rdm"),
        entry("shelves", "shelf-name", 1, shelf_type="lab"),
        circuit_pack(SRG_PACK, 0, [port for port in ports if not port.link]),
        entry("shared-risk-group", "srg-number", 1, member),
        *(part for port in ports if port.link for part in degree_parts(port)),
    ]
    return Node("org-openroadm-device", DEVICE).plus(*sorted(parts, key=lambda part: part.name))


def pack_with_state(pack: Node, dark: bool) -> Node:
    state = "outOfService" if dark else "inService"
    ports = [
        port.plus(port_direction="bidirectional", operational_state=state)
        for port in pack.entries("ports").values()
    ]
    category = branch("circuit-pack-category", type="circuitPack")
    return pack.plus(category, *ports, is_pluggable_optics="false", **MAKER)


def equipment_with_state(device: Node, dark_packs: set[str], ports_in_use: int) -> list[Node]:
    packs, degrees = device.entries("circuit-packs"), device.entries("degree").values()
    group = device.entries("shared-risk-group")["1"].plus(
        MC_CAPABILITIES,
        max_add_drop_ports=len(packs[SRG_PACK].entries("ports")),
        current_provisioned_add_drop_ports=ports_in_use,
        wavelength_duplication="one-per-srg",
    )
    return [
        device.at("info").plus(max_degrees=len(degrees), max_srgs=1, **MAKER),
        device.entries("shelves")["1"].plus(**MAKER),
        *(pack_with_state(pack, name in dark_packs) for name, pack in packs.items()),
        *(degree.plus(MC_CAPABILITIES, max_wavelengths=96) for degree in degrees),
        group,
    ]
