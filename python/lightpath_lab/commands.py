"""What `tell` can say."""
import difflib
from collections.abc import Callable, Iterable
from contextlib import suppress

from .device import Device
from .errors import LabError
from .network import Link, Network

MOST_DELAY_S = 3600


def slow(device: Device, delay_s: float) -> None:
    device.delay_s = delay_s


def refuse(device: Device) -> None:
    device.stores.refusing = True


def stall(device: Device) -> None:
    device.stalled = True


def garble(device: Device) -> None:
    device.garbling = True


def normal(device: Device) -> None:
    device.delay_s = 0
    device.stores.refusing = device.stalled = device.garbling = False


def set_cut(device: Device, link: str, is_cut: bool) -> None:
    if is_cut:
        device.cut_links.add(link)
    else:
        device.cut_links.discard(link)
    device.state_changed()


DEVICE_COMMANDS: dict[str, Callable[[Device], None]] = {
    "refuse": refuse,
    "stall": stall,
    "garble": garble,
    "normal": normal,
    "reboot": Device.reboot,
}
USAGES = {
    "slow": "DEVICE SECONDS",
    **dict.fromkeys(DEVICE_COMMANDS, "DEVICE"),
    **dict.fromkeys(["cut", "repair"], "LINK|NODE NODE"),
}


def unknown(kind: str, name: str, known: Iterable[str]) -> LabError:
    close = difflib.get_close_matches(name, list(known), 1)
    return LabError(f'no {kind} "{name}"' + (f'; did you mean "{close[0]}"?' if close else ""))


def seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) <= MOST_DELAY_S:
            return float(text)
    raise LabError(f'"{text}" is no number of seconds from 0 to {MOST_DELAY_S}')


def change(devices: Iterable[Device], action: Callable[[Device], None]) -> None:
    for device in devices:
        with device.guard:
            action(device)
            device.guard.notify_all()


class Commands:
    def __init__(self, network: Network, devices: list[Device]) -> None:
        self.network = network
        self.devices = {device.name: device for device in devices}

    def obey(self, words: list[str]) -> None:
        match words:
            case ["slow", name, text]:
                delay_s = seconds(text)
                change(self.named(name), lambda device: slow(device, delay_s))
            case [verb, name] if verb in DEVICE_COMMANDS:
                change(self.named(name), DEVICE_COMMANDS[verb])
            case ["cut" | "repair" as verb, *names] if len(names) in (1, 2):
                for link in self.links(names):
                    ends = [self.devices[node] for node in link.ends]
                    change(ends, lambda device: set_cut(device, link.name, verb == "cut"))
            case [verb, *_] if verb in USAGES:
                raise LabError(f"usage: {verb} {USAGES[verb]}")
            case _:
                raise LabError("the first word must be one of " + ", ".join(USAGES))

    def named(self, name: str) -> list[Device]:
        if name == "all":
            return list(self.devices.values())
        if name not in self.devices:
            raise unknown("device", name, self.devices)
        return [self.devices[name]]

    def links(self, names: list[str]) -> list[Link]:
        """The link of one name, or all those between two nodes."""
        if len(names) == 1:
            by_name = {link.name: link for link in self.network.links}
            if names[0] not in by_name:
                raise unknown("link", names[0], by_name)
            return [by_name[names[0]]]
        for name in names:
            if name not in self.network.nodes:
                raise unknown("node", name, self.network.nodes)
        found = [link for link in self.network.links if set(link.ends) == set(names)]
        if not found:
            raise LabError(f"no link joins {names[0]} and {names[1]}")
        return found
