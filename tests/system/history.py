"""A checker of what the clients of a cluster were told. It knows nothing of how that works."""
import math
from collections import defaultdict
from dataclasses import dataclass, field

DONE, REFUSED, UNKNOWN, NOT_FOUND = "done", "refused", "unknown", "not found"


@dataclass
class Call:
    """Sets up all of `names` in one request, or tears one down. Each name is set up only once."""

    kind: str  # "setup" or "teardown"
    names: list
    sent: float
    answered: float = math.inf
    outcome: str = UNKNOWN
    lightpaths: list = field(default_factory=list)  # in the reply


def spectrum(lightpath):
    channel = lightpath.channel
    slots = range(channel.first_slot, channel.first_slot + channel.slots + channel.guard_slots)
    return {(*fibre, slot) for fibre in zip(channel.links, channel.route) for slot in slots}


def check_each_name(setups, teardowns, final):
    for name, setup in setups.items():
        later = teardowns[name]
        outcomes = [each.outcome for each in later]
        if setup.outcome == REFUSED:
            assert name not in final and DONE not in outcomes, f"refused, but applied: {name}"
        if DONE in outcomes or NOT_FOUND in outcomes:
            assert name not in final, f"acknowledged as gone, but there: {name}"
        assert outcomes.count(DONE) <= 1, f"torn down twice: {name}"
        if setup.outcome == DONE:
            # Unless a teardown may have taken it, each finds it, and so does the end.
            ends = [each for each in outcomes if each != REFUSED]
            assert (
                ends[0] != NOT_FOUND if ends else name in final
            ), f"acknowledged, but lost: {name}"
    assert final.keys() <= setups.keys(), "a lightpath that nobody asked for"


def check_batches(calls, teardowns, final):
    for call in calls:
        if call.kind == "setup" and not any(teardowns[name] for name in call.names):
            assert len({name in final for name in call.names}) == 1, f"in part: {call.names}"


def check_ids(sightings):
    by_id, by_name = {}, {}
    for each in sightings:
        assert by_id.setdefault(each.id, each.name) == each.name, f"id given twice: {each.id}"
        place = each.id, spectrum(each)
        assert by_name.setdefault(each.name, place) == place, f"changed: {each.name}"


def check_slots(calls, teardowns, final):
    """A lightpath is sure to hold its slots from its reply until a teardown is sent that is not
    refused. One that is there at the end holds them from then on, too."""
    holders = defaultdict(list)
    acknowledged = {each.name for call in calls if call.kind == "setup" for each in call.lightpaths}
    known = [
        (each, call.answered) for call in calls if call.kind == "setup" for each in call.lightpaths
    ]
    end = max(call.answered for call in calls if call.answered < math.inf)
    known += [(each, end) for name, each in final.items() if name not in acknowledged]
    for lightpath, start in known:
        tried = [each.sent for each in teardowns[lightpath.name] if each.outcome != REFUSED]
        stop = math.inf if lightpath.name in final else min(tried, default=math.inf)
        for slot in spectrum(lightpath):
            holders[slot].append((start, stop, lightpath.name))
    for slot, times in holders.items():
        times.sort()
        for (_, stop, first), (start, _, second) in zip(times, times[1:]):
            assert stop <= start, f"slot given twice: {slot} to {first} and {second}"


def check_history(calls, lightpaths):
    """`calls` has those of each name in their order. `lightpaths` is the state at the end."""
    final = {each.name: each for each in lightpaths}
    setups = {name: call for call in calls if call.kind == "setup" for name in call.names}
    teardowns = defaultdict(list)
    for call in calls:
        if call.kind == "teardown":
            teardowns[call.names[0]].append(call)
    check_each_name(setups, teardowns, final)
    check_batches(calls, teardowns, final)
    check_ids([*lightpaths, *(each for call in calls for each in call.lightpaths)])
    check_slots(calls, teardowns, final)
