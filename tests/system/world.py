"""The rules that hold for a daemon's state, and for each step from one state to the next."""
import lightpath_pb2 as pb


class World:
    """What the daemon says of itself."""

    def __init__(self, client):
        self.lightpaths = {each.id: each for each in client.lightpaths()}
        self.network = client.call(network={}).network
        self.status = client.status()
        self.links = {fibre.link: fibre for fibre in self.network.fibres}
        self.nodes = [node.name for node in self.network.nodes]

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
        assert constraints.modulation in ("", channel.modulation) and constraints.slots in (
            0,
            channel.slots,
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

    def check(self):
        self.check_faults()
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
            key: (list(each.channel.links), each.channel.core, each.channel.first_slot)
            for key, each in self.lightpaths.items()
            if each.state == pb.Lightpath.ACTIVE
        }


def check_resize(resize, old, new):
    """It leaves a given route or slot only if it is told that it may."""
    given = old.placement
    assert new.HasField("backup") or not old.HasField("backup")
    if old.state == pb.Lightpath.FAILED and old.no_restore and not resize.get("allow_move"):
        assert new.channel.links == old.channel.links
    if given.links and given.links == old.channel.links and not resize.get("allow_move"):
        assert new.channel.links == given.links
        if given.HasField("first_slot") and given.first_slot == old.channel.first_slot:
            assert new.channel.first_slot == given.first_slot


def check_step(request, reply, before, after):
    """`request` is a dictionary with the one operation."""
    after.check()
    if reply.WhichOneof("result") in ("error", "blocked"):
        assert reply.error.code in (0, pb.Error.INVALID, pb.Error.CONFLICT, pb.Error.NOT_FOUND)
        assert (before.lightpaths, before.network) == (after.lightpaths, after.network)
    resize = request.get("resize", {})
    places, named = after.places(), request.get("teardown") or resize.get("lightpath")
    for key, place in before.places().items():
        untouched = all(link in after.links and not after.links[link].down for link in place[0])
        if untouched and named != {"id": key} and "batch" not in request:
            assert places[key] == place
    for key in before.lightpaths.keys() & after.lightpaths.keys():
        old, new = before.lightpaths[key], after.lightpaths[key]
        assert (new.placement, new.constraints) == (old.placement, old.constraints)
        if resize and named == {"id": key}:
            check_resize(resize, old, new)
    removal = request.get("remove_link") or request.get("remove_node")
    if removal:
        stripped = [key for key in after.unprotected() if before.lightpaths[key].HasField("backup")]
        assert len(stripped) <= reply.changed.unprotected
        assert removal.get("allow_unprotected") or not reply.changed.unprotected
