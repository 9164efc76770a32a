"""Which devices a network gets."""
from .datastores import Datastores
from .device import Device
from .errors import LabError
from .files import configuration_file
from .log import Log
from .models.model import AddDropPort, LinePort, Model
from .models.openconfig_roadm import OpenConfigRoadm
from .models.openroadm_roadm import OpenRoadm
from .models.transponder import Transponder
from .network import Network
from .options import BASES, DATASTORES, FAMILIES, Options

REGENERATOR_PORTS = 8


def pick(choice: str, among: tuple[str, str], position: int) -> str:
    return among[position % 2] if choice == "mixed" else choice


def transponder_name(node: str) -> str:
    return f"{node}-transponder"


def line_ports(network: Network, node: str) -> list[LinePort]:
    links = [link for link in network.links if node in link.ends]
    cores = [(link.name, core) for link in links for core in range(link.cores)]
    return [LinePort(number, *each) for number, each in enumerate(cores, 1)]


def roadm_model(network: Network, position: int, options: Options) -> Model:
    node = network.nodes[position]
    numbers = range(1, options.ports + REGENERATOR_PORTS + 1)
    add_drops = [AddDropPort(n, transponder_name(node), n > options.ports) for n in numbers]
    if pick(options.family, FAMILIES, position) == "openroadm":
        return OpenRoadm(position + 1, line_ports(network, node), add_drops)
    return OpenConfigRoadm(line_ports(network, node), add_drops)


def make_devices(network: Network, options: Options, log: Log) -> list[Device]:
    if clashes := set(network.nodes) & set(map(transponder_name, network.nodes)):
        raise LabError(f'node "{min(clashes)}" has the name of a transponder; rename it')
    transponder = Transponder(options.ports + REGENERATOR_PORTS)
    devices = []
    for position, node in enumerate(network.nodes):
        has_candidate = pick(options.datastore, DATASTORES, position) == "candidate"
        base = pick(options.base, BASES, position)
        roadm = roadm_model(network, position, options)
        for name, model in (node, roadm), (transponder_name(node), transponder):
            stores = Datastores(model, configuration_file(options.dir, name), has_candidate)
            devices.append(Device(name, node, stores, base, log))
    return devices
