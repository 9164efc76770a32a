"""First fit on the first of the k shortest routes that has room, as ksp does it."""
from lightpath import Host, Placement, Request


def place(host: Host, request: Request, k: int = 3) -> Placement | None:
    for route in host.routes(k):
        if placement := host.first_fit(route):
            return placement
    return None
