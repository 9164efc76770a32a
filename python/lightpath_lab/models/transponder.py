"""A transponder with the optical channels of openconfig-terminal-device."""
from collections.abc import Hashable
from functools import cache

from ..errors import invalid
from ..schema import container, decimal, keyed, one_of, string, unsigned
from ..tree import Node, branch, entry, identity
from . import openconfig
from .model import Channel, Json, Model, check_equipment

TERMINAL = "http://openconfig.net/yang/terminal-device"
TRANSPORT_TYPES = "http://openconfig.net/yang/transport-types"
TUNING = {
    "frequency": unsigned(64),
    "target-output-power": decimal(2),
    "operational-mode": unsigned(16),
}
ASSIGNMENT = {
    "index": unsigned(32),
    "assignment-type": one_of("OPTICAL_CHANNEL"),
    "optical-channel": string(),
    "allocation": decimal(3),
}
LOGICAL_CONFIG = {
    "index": unsigned(32),
    "description": string(),
    "admin-state": openconfig.ADMIN_STATE,
    "logical-channel-type": one_of("PROT_OTN", "PROT_ETHERNET", identities=TRANSPORT_TYPES),
}
LOGICAL_CHANNEL = {
    "index": unsigned(32),
    "config": container(LOGICAL_CONFIG),
    "logical-channel-assignments": container(
        {"assignment": keyed({"index": unsigned(32), "config": container(ASSIGNMENT)})}
    ),
}


def logical_channels(config: Node) -> dict[str, Node]:
    return config.at("terminal-device/logical-channels").entries("channel")


def is_enabled(channel: Node) -> bool:
    return channel.value("config/admin-state") == "ENABLED"


@cache
def idle_channel(number: int) -> Node:
    kind = identity("logical-channel-type", TRANSPORT_TYPES, "PROT_OTN")
    config = branch("config", kind, index=number, admin_state="DISABLED")
    target = branch(
        "config", index=1, assignment_type="OPTICAL_CHANNEL", optical_channel=f"OCH{number}"
    )
    assignments = branch("logical-channel-assignments", entry("assignment", "index", 1, target))
    return entry("channel", "index", number, config, assignments)


def check_assignments(channel: Node) -> None:
    assignments = channel.at("logical-channel-assignments").entries("assignment")
    openconfig.check_keys(assignments)
    for each in assignments.values():
        if each.value("config/optical-channel") != f"OCH{channel.id}":
            raise invalid(f"logical channel {channel.id} is wired to OCH{channel.id}")


def measurements(frequency_mhz: int) -> list[Node]:
    """Made up: an ESNR of 15 to 18 dB that depends on the frequency, and a BER to suit it."""
    esnr_db = 15 + frequency_mhz // 6250 * 7 % 31 / 10
    ber = 10 ** (-2.4 - (esnr_db - 15) / 2)
    return [branch("pre-fec-ber", instant=f"{ber:.8f}"), branch("esnr", instant=f"{esnr_db:.2f}")]


def frequency_mhz(component: Node) -> int:
    return int(component.value("optical-channel/config/frequency") or 0)


def component_with_state(component: Node, enabled: bool) -> Node:
    result = component.plus(openconfig.component_state(component.id, enabled))
    optical = Node("optical-channel", TERMINAL, children=component.at("optical-channel").children)
    if enabled:
        return result.plus(openconfig.mirrored(optical, *measurements(frequency_mhz(component))))
    return result.plus(openconfig.mirrored(optical)) if optical.children else result


class Transponder(Model):
    driver = "openconfig-transponder"
    modules = openconfig.PLATFORM_MODULES | {
        "openconfig-terminal-device": TERMINAL,
        "openconfig-transport-types": TRANSPORT_TYPES,
    }
    schema = container(
        {
            "components": openconfig.components_schema(
                {"optical-channel": container({"config": container(TUNING)}, TERMINAL)}
            ),
            "terminal-device": container(
                {"logical-channels": container({"channel": keyed(LOGICAL_CHANNEL)})}, TERMINAL
            ),
        }
    )

    def __init__(self, ports: int) -> None:
        self.ports = {f"OCH{number}": number for number in range(1, ports + 1)}

    def inventory(self) -> Json:
        return {"port": [{"name": name, "logical-channel": n} for name, n in self.ports.items()]}

    def startup(self) -> Node:
        channels = branch("logical-channels", *map(idle_channel, self.ports.values()))
        terminal = Node("terminal-device", TERMINAL).plus(channels)
        return Node("config").plus(openconfig.idle_components(list(self.ports)), terminal)

    def check(self, before: Node, after: Node) -> None:
        components, channels = openconfig.components(after), logical_channels(after)
        check_equipment("component", components, self.ports)
        check_equipment("logical channel", channels, map(str, self.ports.values()))
        openconfig.check_keys(components)
        openconfig.check_keys(channels)
        for channel in channels.values():
            check_assignments(channel)

    def with_state(self, config: Node, cut_links: set[str]) -> Node:
        channels = logical_channels(config)
        components = [
            component_with_state(node, is_enabled(channels[str(self.ports[name])]))
            for name, node in openconfig.components(config).items()
        ]
        logical = branch("logical-channels", *map(openconfig.mirrored, channels.values()))
        terminal = config.at("terminal-device").plus(logical)
        return config.plus(config.at("components").plus(*components), terminal)

    def channels(self, config: Node) -> list[Channel]:
        components, found = openconfig.components(config), []
        for channel in filter(is_enabled, logical_channels(config).values()):
            port, label = f"OCH{channel.id}", channel.value("config/description")
            frequency = frequency_mhz(components[port])
            found.append(Channel(label, port, port, frequency, frequency))
        return found

    def provisions(self, config: Node) -> set[Hashable]:
        return set(self.channels(config))
