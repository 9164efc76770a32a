"""A ROADM with the media channels of openconfig-wavelength-router."""
from collections.abc import Hashable

from ..errors import invalid
from ..schema import container, keyed, string, unsigned
from ..tree import Node
from . import openconfig
from .model import AddDropPort, Channel, Claim, Json, LinePort, Model
from .model import check_equipment, check_no_overlap

ROUTER = "http://openconfig.net/yang/wavelength-router"
END = container({"config": container({"port-name": string()})})
CONFIG = {
    "index": unsigned(32),
    "name": string(),
    "lower-frequency": unsigned(64),
    "upper-frequency": unsigned(64),
    "admin-status": openconfig.ADMIN_STATE,
}
CHANNEL = keyed({"index": unsigned(32), "config": container(CONFIG), "source": END, "dest": END})


def media_channels(config: Node) -> dict[str, Node]:
    return config.at("wavelength-router/media-channels").entries("channel")


def component_at(channel: Node, end: str) -> str:
    return channel.value(f"{end}/config/port-name")


def range_mhz(channel: Node) -> tuple[int, int]:
    low, high = channel.value("config/lower-frequency"), channel.value("config/upper-frequency")
    if not low or not high or int(low) >= int(high):
        raise invalid(f"channel {channel.id} needs a lower-frequency below its upper-frequency")
    return int(low), int(high)


def is_enabled(channel: Node) -> bool:
    return channel.value("config/admin-status") == "ENABLED"


def channel_with_state(channel: Node, dark: set[str]) -> Node:
    up = is_enabled(channel) and component_at(channel, "source") not in dark
    ends = [openconfig.mirrored(channel.at(end)) for end in ("source", "dest")]
    return openconfig.mirrored(channel, oper_status="UP" if up else "DOWN").plus(*ends)


def line_port(port: LinePort) -> Json:
    name = f"DEG{port.number}"
    return {"name": name, "in": f"{name}-IN", "out": f"{name}-OUT"} | port.inventory()


def add_drop_port(port: AddDropPort) -> Json:
    number = port.number
    return {"name": f"AD{number}", "in": f"ADD{number}", "out": f"DROP{number}"} | port.inventory()


class OpenConfigRoadm(Model):
    driver = "openconfig-roadm"
    modules = openconfig.PLATFORM_MODULES | {"openconfig-wavelength-router": ROUTER}
    schema = container(
        {
            "components": openconfig.components_schema({}),
            "wavelength-router": container(
                {"media-channels": container({"channel": CHANNEL})}, ROUTER
            ),
        }
    )

    def __init__(self, lines: list[LinePort], add_drops: list[AddDropPort]) -> None:
        self.ports = [*map(line_port, lines), *map(add_drop_port, add_drops)]
        self.inputs = {str(port["in"]): str(port["name"]) for port in self.ports}
        self.outputs = {str(port["out"]): str(port["name"]) for port in self.ports}
        # Each component, with the link that it faces, if any.
        self.links = {
            str(port[side]): port.get("link") for port in self.ports for side in ("in", "out")
        }

    def inventory(self) -> Json:
        return {"port": self.ports}

    def startup(self) -> Node:
        return Node("config").plus(openconfig.idle_components(list(self.links)))

    def check(self, before: Node, after: Node) -> None:
        check_equipment("component", openconfig.components(after), self.links)
        openconfig.check_keys(openconfig.components(after))
        channels = media_channels(after)
        openconfig.check_keys(channels)
        check_no_overlap(claim for each in channels.values() for claim in self.claims(each))

    def claims(self, channel: Node) -> list[Claim]:
        owner = f"channel {channel.id}"
        if label := channel.value("config/name"):
            owner += f" ({label})"
        claims = []
        for end, known in ("source", self.inputs), ("dest", self.outputs):
            component = component_at(channel, end)
            if component not in known:
                raise invalid(f'{owner} has the unknown {end} port "{component}"')
            claims.append(Claim(component, *range_mhz(channel), owner))
        return claims

    def with_state(self, config: Node, cut_links: set[str]) -> Node:
        dark = {name for name, link in self.links.items() if link in cut_links}
        components = [
            node.plus(openconfig.component_state(name, name not in dark))
            for name, node in openconfig.components(config).items()
        ]
        result = config.plus(config.at("components").plus(*components))
        if channels := [channel_with_state(each, dark) for each in media_channels(config).values()]:
            router = config.at("wavelength-router")
            result = result.plus(router.plus(router.at("media-channels").plus(*channels)))
        return result

    def describe(self, channel: Node) -> Channel:
        source = self.inputs[component_at(channel, "source")]
        destination = self.outputs[component_at(channel, "dest")]
        return Channel(channel.value("config/name"), source, destination, *range_mhz(channel))

    def channels(self, config: Node) -> list[Channel]:
        return [self.describe(channel) for channel in media_channels(config).values()]

    def provisions(self, config: Node) -> set[Hashable]:
        channels = media_channels(config)
        enabled = [index for index, channel in channels.items() if is_enabled(channel)]
        return {*self.channels(config), *enabled}
