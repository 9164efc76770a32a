"""On the first route with room, the slots that are used most in the rest of the network."""
import numpy as np
from lightpath import Host, Placement, Request


def place(host: Host, request: Request, k: int = 5) -> Placement | None:
    for route in host.routes(k):
        fits = host.first_slots(route)  # by core and slot
        if fits.any():
            used = (~host.free).sum(axis=0)  # on how many fibres
            core, slot = np.unravel_index(np.where(fits, used, -1).argmax(), fits.shape)
            return host.fit_at(route, int(slot), int(core))
    return None
