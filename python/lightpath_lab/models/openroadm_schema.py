"""The part of OpenROADM 2.2.1 that the lab's ROADMs have."""
from ..schema import container, decimal, keyed, one_of, string, unsigned

DEVICE = "http://org/openroadm/device"
INTERFACES = "http://org/openroadm/interfaces"
MEDIA_CHANNEL = "http://org/openroadm/media-channel-interfaces"
NETWORK_MEDIA_CHANNEL = "http://org/openroadm/network-media-channel-interfaces"
MODULES = {
    "org-openroadm-device": DEVICE,
    "org-openroadm-interfaces": INTERFACES,
    "org-openroadm-media-channel-interfaces": MEDIA_CHANNEL,
    "org-openroadm-network-media-channel-interfaces": NETWORK_MEDIA_CHANNEL,
}

# The types of interface.
OTS = "opticalTransport"
OMS = "openROADMOpticalMultiplex"
MC = "mediaChannelTrailTerminationPoint"
NMC = "networkMediaChannelConnectionTerminationPoint"

ADMIN_STATE = one_of("inService", "outOfService", "maintenance")
THZ = decimal(8)
GHZ = decimal(5)

INTERFACE = {
    "name": string(),
    "description": string(),
    "type": one_of(OTS, OMS, MC, NMC, identities=INTERFACES),
    "administrative-state": ADMIN_STATE,
    "circuit-id": string(45),
    "supporting-interface": string(),
    "supporting-circuit-pack-name": string(),
    "supporting-port": string(),
    "mc-ttp": container({"min-freq": THZ, "max-freq": THZ}, MEDIA_CHANNEL),
    "nmc-ctp": container({"frequency": THZ, "width": GHZ}, NETWORK_MEDIA_CHANNEL),
}
CONNECTION = {
    "connection-name": string(),
    "opticalControlMode": one_of("power", "gainLoss", "off"),
    "target-output-power": decimal(2),
    "source": container({"src-if": string()}),
    "destination": container({"dst-if": string()}),
}
PORT = {
    "port-name": string(),
    "port-qual": one_of("roadm-external"),
    "administrative-state": ADMIN_STATE,
    "logical-connection-point": string(),
}
PACK = {
    "circuit-pack-name": string(),
    "circuit-pack-type": string(),
    "administrative-state": ADMIN_STATE,
    "shelf": string(),
    "slot": string(),
    "ports": keyed(PORT),
}
MEMBER = {"index": unsigned(32), "circuit-pack-name": string()}
DEGREE = {
    "degree-number": unsigned(16),
    "circuit-packs": keyed(MEMBER),
    "connection-ports": keyed(MEMBER | {"port-name": string()}),
}
EQUIPMENT = {
    "info": container({"node-id": string(), "node-type": one_of("rdm")}),
    "shelves": keyed({"shelf-name": string(), "shelf-type": string()}),
    "circuit-packs": keyed(PACK),
    "degree": keyed(DEGREE),
    "shared-risk-group": keyed({"srg-number": unsigned(16), "circuit-packs": keyed(MEMBER)}),
}
SERVICES = {"interface": keyed(INTERFACE), "roadm-connections": keyed(CONNECTION)}
SCHEMA = container({"org-openroadm-device": container(EQUIPMENT | SERVICES, DEVICE)})
