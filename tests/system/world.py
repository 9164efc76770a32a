"""The rules that hold for a daemon's state, and for each step from one state to the next."""
import json
from collections import Counter

import lightpath_pb2 as pb
from harness import segments


def place(channel):
    return list(channel.links), [(each.core, each.first_slot) for each in segments(channel)]


class World:
    """What the daemon says of itself."""

    def __init__(self, client):
        self.lightpaths = {each.id: each for each in client.lightpaths()}
        self.network = client.call(network={"documents": True}).network
        self.status = client.status()
        self.links = {fibre.link: fibre for fibre in self.network.fibres}
        self.nodes = [node.name for node in self.network.nodes]

    def with_links(self, change):
        """The network's document, after `change` has been given its list of links."""
        document = json.loads(self.network.network_document)
        change(document["lightpath-network:network"]["link"])
        return json.dumps(document)

    def risks(self, *channels):
        links = [link for channel in channels for link in channel.links]
        return set(links) | {group for link in links for group in self.links[link].risk_groups}

    def check_faults(self):
        for name, fibre in self.links.items():
            covered = any(
                each.link == name
                or each.node in (fibre.source, fibre.destination)
                or each.risk_group in fibre.risk_groups
                for each in self.network.faults
            )
            assert fibre.down == covered

    def check_channel(self, lightpath, channel):
        constraints, route = lightpath.constraints, list(channel.route)
        assert (route[0], route[-1]) == (lightpath.source, lightpath.destination)
        assert not any(self.links[link].down for link in channel.links)
        assert not set(constraints.avoid_nodes) & set(route)
        assert not self.risks(channel) & {*constraints.avoid_links, *constraints.avoid_risk_groups}
        assert [node for node in route if node in constraints.via] == list(constraints.via)
        assert channel.km <= (constraints.max_km or 1e9) and len(channel.links) <= (
            constraints.max_hops or 99
        )
        assert channel.km * 0.0049 <= (constraints.max_latency_ms or 1e9)
        assert lightpath.regenerate or not channel.segments
        assert [link for each in segments(channel) for link in each.links] == list(channel.links)
        for each in segments(channel):
            self.check_segment(lightpath, each)

    def check_segment(self, lightpath, channel):
        constraints = lightpath.constraints
        assert constraints.modulation in ("", channel.modulation)
        assert constraints.mode in ("", channel.mode) and constraints.slots in (0, channel.slots)
        assert not channel.mode or channel.carriers.count * channel.carriers.gbps >= lightpath.gbps
        for fibre in self.links.values():
            if fibre.link in channel.links and fibre.HasField("usable"):
                assert any(
                    each.band == channel.band
                    and 0 <= channel.first_slot - each.first_slot <= each.slots - channel.slots
                    for each in fibre.usable.ranges
                )
        assert not constraints.HasField("core") or channel.core == constraints.core
        assert channel.center_thz - channel.width_ghz / 2000 >= constraints.low_thz - 1e-9
        assert channel.center_thz + channel.width_ghz / 2000 <= (constraints.high_thz or 1e9) + 1e-9
        assert channel.quality.margin_db >= constraints.min_margin_db - 1e-6

    def unprotected(self):
        return {
            key
            for key, each in self.lightpaths.items()
            if each.protect and each.state == pb.Lightpath.ACTIVE and not each.HasField("backup")
        }

    def check_transceivers(self):
        """Each carrier takes one at both ends."""
        used = Counter()
        for each in self.lightpaths.values():
            for parts in filter(None, [segments(each.channel), segments(each.backup)]):
                used[each.source] += parts[0].carriers.count or 1
                used[each.destination] += parts[-1].carriers.count or 1
        for node in self.network.nodes:
            assert node.regenerators.used <= node.regenerators.count
            if node.HasField("transceivers"):
                assert used[node.name] == node.transceivers.used <= node.transceivers.count

    def check(self):
        self.check_faults()
        self.check_transceivers()
        assert self.status.unprotected == len(self.unprotected())
        for each in self.lightpaths.values():
            if each.state == pb.Lightpath.ACTIVE:
                self.check_channel(each, each.channel)
            else:
                assert each.HasField("channel") == each.no_restore and not each.HasField("backup")
            if each.HasField("backup"):
                self.check_channel(each, each.backup)
                assert each.protect and not self.risks(each.channel) & self.risks(each.backup)
            other = self.lightpaths.get(each.constraints.disjoint_from.id)
            if other:
                assert not self.risks(each.channel, each.backup) & self.risks(
                    other.channel, other.backup
                )

    def places(self):
        return {
            key: place(each.channel)
            for key, each in self.lightpaths.items()
            if each.state == pb.Lightpath.ACTIVE
        }


def check_resize(resize, old, new):
    """It leaves a given route or slot only if it is told that it may."""
    given = old.placement
    assert new.HasField("backup") or not old.HasField("backup") or not new.protect
    if old.state == pb.Lightpath.FAILED and new.no_restore and not resize.get("allow_move"):
        assert new.channel.links == old.channel.links
    if given.links and given.links == old.channel.links and not resize.get("allow_move"):
        assert new.channel.links == given.links
        if given.HasField("first_slot") and given.first_slot == old.channel.first_slot:
            assert new.channel.first_slot == given.first_slot


def check_edit(edit, old, new):
    """Only a new rate or new constraints may move it."""
    for key in {"note", "priority", "protect", "no_restore", "gbps", "regenerate"}:
        assert getattr(new, key) == edit.get(key, getattr(old, key))
    for field, value in pb.Constraints(**edit.get("constraints", {})).ListFields():
        assert field.name == "disjoint_from" or getattr(new.constraints, field.name) == value
    if (new.gbps, new.constraints) == (
        old.gbps,
        old.constraints,
    ) and old.state == pb.Lightpath.ACTIVE:
        assert place(new.channel) == place(old.channel)
    if old.state == pb.Lightpath.ACTIVE or new.no_restore:
        check_resize(edit, old, new)


def check_reconfigure(result, before, after):
    assert before.lightpaths.keys() == after.lightpaths.keys()
    assert result.possible == all(each.moves for each in result.affected)
    if not result.applied:
        assert (before.lightpaths, before.network) == (after.lightpaths, after.network)
    stripped = {key for key in after.unprotected() if before.lightpaths[key].HasField("backup")}
    assert stripped <= {each.id for each in result.affected if each.unprotected}
    assert before.places().keys() <= after.places().keys()


def check_step(request, reply, before, after):
    """`request` is a dictionary with the one operation."""
    after.check()
    if reply.WhichOneof("result") in ("error", "blocked"):
        assert reply.error.code in (0, pb.Error.INVALID, pb.Error.CONFLICT, pb.Error.NOT_FOUND)
        assert (before.lightpaths, before.network) == (after.lightpaths, after.network)
    resize, edit = request.get("resize", {}), request.get("edit", {})
    named = request.get("teardown") or resize.get("lightpath") or edit.get("lightpath")
    places, moved = after.places(), {each.id for each in reply.reconfigured.affected}
    for key, old in before.places().items():
        untouched = all(link in after.links and not after.links[link].down for link in old[0])
        if untouched and named != {"id": key} and key not in moved and "batch" not in request:
            assert places[key] == old
    for key in before.lightpaths.keys() & after.lightpaths.keys():
        old, new = before.lightpaths[key], after.lightpaths[key]
        assert new.placement == old.placement or ("placement" in edit and named == {"id": key})
        if edit and named == {"id": key} and reply.HasField("accepted"):
            check_edit(edit, old, new)
            continue
        assert (new.constraints, new.expires_ms) == (old.constraints, old.expires_ms)
        if resize and named == {"id": key}:
            check_resize(resize, old, new)
    if reply.HasField("reconfigured"):
        check_reconfigure(reply.reconfigured, before, after)
    removal = request.get("remove_link") or request.get("remove_node")
    if removal:
        stripped = [key for key in after.unprotected() if before.lightpaths[key].HasField("backup")]
        assert len(stripped) <= reply.changed.unprotected
        assert removal.get("allow_unprotected") or not reply.changed.unprotected
