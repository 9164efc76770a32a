"""The command line. The manual page and the completion are made from the texts of --help."""
import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

# With "mixed", the first node has the first of each pair.
FAMILIES = ("openconfig", "openroadm")
DATASTORES = ("running", "candidate")
BASES = ("1.0", "1.1")

HELP = """\
usage: lightpath-lab --network NAME|FILE --dir DIR [OPTION]..., or --dir DIR tell WORD...

Emulates a ROADM and a transponder for each node, as NETCONF servers on 127.0.0.1, until
SIGTERM or SIGINT. Once they listen, it writes DIR/devices.json for lightpathd --devices.

  --network NAME|FILE      germany, europe, nsfnet, cost239, usnet or a file
  --dir DIR                for the inventory, the keys and each device's configuration
  --family FAMILY          of the ROADMs: openconfig (default), openroadm or mixed
  --ports N                add/drop ports of a node, beside 8 for regenerators (default: 24)
  --cores N                of the links that do not say (default: the profile's, or 1)
  --profile NAME|FILE      the profile to take the cores from
  --default-km KM          the length of links that have neither a length nor coordinates
  --datastore STORE        what clients edit: running, candidate or mixed (default)
  --base VERSION           the highest version of NETCONF: 1.0, 1.1 (default) or mixed
  --password               have clients log in with a password, not with a key
  --log FILE               append each RPC and each change of channels, as lines of JSON
  --version                show the version

With a running lab:
  tell  make devices misbehave, or cut and repair links
"""

TELL_HELP = """\
usage: lightpath-lab --dir DIR tell WORD...

Changes the lab that runs in DIR. A DEVICE is NODE, NODE-transponder or all.

  slow DEVICE SECONDS      delay each edit-config
  refuse DEVICE            refuse edits that add or enable something
  stall DEVICE             accept connections, but handle nothing
  garble DEVICE            reply with garbage
  normal DEVICE            end those four
  reboot DEVICE            drop its sessions and its channels
  cut LINK|NODE NODE       darken the line ports at both ends
  repair LINK|NODE NODE    light them again
"""


class Options(argparse.Namespace):
    network: str
    dir: Path
    family: str
    ports: int
    cores: int | None
    profile: str | None
    default_km: str | None
    datastore: str
    base: str
    password: bool
    log: Path | None
    words: list[str]


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"lightpath-lab: {message}; see lightpath-lab --help\n")


def count(most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or not 1 <= int(text) <= most:
            raise argparse.ArgumentTypeError(f'"{text}" is no number from 1 to {most}')
        return int(text)

    return convert


def make_parser(version: str) -> Parser:
    parser = Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("--network")
    parser.add_argument("--dir", type=Path)
    parser.add_argument("--family", choices=[*FAMILIES, "mixed"], default="openconfig")
    parser.add_argument("--ports", type=count(1000), default=24)
    parser.add_argument("--cores", type=count(64))
    parser.add_argument("--profile")
    parser.add_argument("--default-km")
    parser.add_argument("--datastore", choices=[*DATASTORES, "mixed"], default="mixed")
    parser.add_argument("--base", choices=[*BASES, "mixed"], default="1.1")
    parser.add_argument("--password", action="store_true")
    parser.add_argument("--log", type=Path)
    parser.add_argument("--version", action="version", version=f"lightpath-lab {version}")
    parser.add_argument("--help", "-h", action="store_true")
    parser.add_argument("words", nargs="*")
    return parser


def parse_options(version: str) -> Options:
    """Exits after --help and --version, and on wrong usage."""
    parser, options = make_parser(version), Options()
    parser.parse_intermixed_args(namespace=options)
    if options.help:
        print(TELL_HELP if options.words[:1] == ["tell"] else HELP, end="")
        sys.exit(0)
    if options.words and options.words[0] != "tell":
        parser.error(f'there is no command "{options.words[0]}"')
    if options.words == ["tell"]:
        parser.error("tell needs words, like: tell cut Hamburg Berlin")
    if not options.dir:
        parser.error("--dir is needed")
    if not options.words and not options.network:
        parser.error("--network is needed")
    return options
