"""The program lightpath-lab."""
import importlib.util
import signal
import sys
from pathlib import Path

from . import control, files
from .errors import LabError
from .network import profile_cores, read_network
from .options import Options, parse_options


def start(options: Options, lightpath: Path) -> None:
    for number in signal.SIGTERM, signal.SIGINT:
        signal.signal(number, lambda *_: sys.exit(0))
    if not importlib.util.find_spec("paramiko"):
        raise LabError("the Python module paramiko is missing; install python3-paramiko")
    files.claim(options.dir)
    cores = options.cores or (profile_cores(lightpath, options.profile) if options.profile else 1)
    network = read_network(lightpath, options.network, cores, options.default_km)

    # Not at the top: --help and tell do without paramiko, which is also slow to load.
    from . import lab

    lab.run(network, options)


def main(lightpath: Path, version: str) -> int:
    """`lightpath` is the program of that name. Returns the exit status."""
    options = parse_options(version)
    try:
        if options.words:
            control.tell(options.dir, options.words[1:])
        else:
            start(options, lightpath)
    except LabError as error:
        print(f"lightpath-lab: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"lightpath-lab: {place}{error.strerror or error}", file=sys.stderr)
        return 1
    return 0
