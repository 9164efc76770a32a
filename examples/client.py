#!/usr/bin/env python3
"""Sets up a lightpath, prints it and the event that it causes, and tears it down.

    examples/client.py SOCKET Hamburg Muenchen 400
"""
import sys

import lightpath


def main(socket: str, source: str, destination: str, gbps: str) -> None:
    with lightpath.Client(socket) as client, client.events() as events:
        # With a name, the request is safe to send again after a lost connection.
        channel = client.setup(source, destination, float(gbps), name="example").channel
        print(f"{' > '.join(channel.route)}: {channel.modulation} at {channel.center_thz} THz")
        print("event:", lightpath.as_dict(next(events))["kind"])
        client.teardown("example")


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except lightpath.Blocked as blocked:
        sys.exit(f"blocked: {blocked}")
    except lightpath.Error as error:
        sys.exit(str(error))
