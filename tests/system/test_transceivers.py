"""Modes, grids, regenerators, and the limited number of each that a node has."""
import itertools
import json
import math
import random

import pytest
import releases
from harness import (
    DATA,
    SOURCE,
    Client,
    check_spectrum,
    lightpath,
    lightpath_json,
    online_algorithms,
    pb,
    query,
    run,
    segments,
    shared,
    write,
)
from web import ANY_PORT, LIGHTPATHS, Web, entry, validate

MODES = ["--profile", DATA / "modes.json"]
CHAIN = "a,b,km\nA,B,250\nB,C,250\nC,D,250\n"  # the modes reach one link


def test_a_request_takes_the_mode_with_the_fewest_slots(start):
    start("--profile", "openroadm", "--network", write("net.csv", "a,b,km\nA,B,50\n"))
    modes = json.loads(Client().call(network={"documents": True}).network.profile_document)
    modes = modes["lightpath-profile:profile"]["mode"]
    for gbps in range(50, 1700, 50):
        made = Client().setup("A", "B", gbps, dry_run=True).accepted.lightpath.channel
        counts = [(math.ceil(gbps / float(m["gbps"])), float(m["spacing-ghz"])) for m in modes]
        best = min((count * spacing, count) for count, spacing in counts)
        assert (made.width_ghz, made.carriers.count) == best


def test_beyond_its_dispersion_a_mode_does_not_work(start):
    start("--profile", "openzr", "--network", write("net.csv", "a,b,km\nA,B,80\nA,C,160\n"))
    near, far = (Client().setup("A", end, 400, constraints={"mode": "400ZR"}) for end in "BC")
    assert near.accepted.lightpath.channel.quality.distortion.cd_ps_nm == pytest.approx(80 * 16.7)
    assert far.blocked.reason == pb.Blocked.QOT and "dispersion of 2672" in far.blocked.detail


def test_each_carrier_takes_a_transceiver_at_both_ends(start):
    web = Web(start(*ANY_PORT, "--profile", "openroadm"))
    lightpath("node", "add", "X", "--transceivers", 3)
    lightpath("link", "add", "X", "Ulm", 10)
    client = Client()
    assert client.setup("X", "Ulm", 800).accepted.lightpath.channel.carriers.count == 2
    assert client.setup("Ulm", "X", 800).blocked.reason == pb.Blocked.NO_TRANSCEIVER
    assert client.setup("Ulm", "X", 400).HasField("accepted")
    refused = web.ask("POST", LIGHTPATHS, {"lightpath:lightpath": [entry(source="X")]})
    assert refused.status == 409 and '"no-transceiver"' in refused.text
    client.call(teardown={"id": 1})
    assert client.setup("Ulm", "X", 800).HasField("accepted")


def test_a_fixed_grid_has_its_96_channels(start):
    start("--profile", "fixed-50", "--network", write("net.csv", "a,b,km\nA,B,50\n"))
    client = Client()
    made = [client.setup("A", "B").accepted.lightpath.channel for _ in range(96)]
    expected = [191.35 + 0.05 * number for number in range(96)]
    assert sorted(each.center_thz for each in made) == pytest.approx(expected)
    assert client.setup("A", "B").blocked.reason == pb.Blocked.NO_SPECTRUM


def test_two_shifted_channels_share_the_slot_between_them(start):
    daemon = start(*MODES, "--network", write("net.csv", "a,b,km\nA,B,50\n"), "--cores", 1)
    client = Client()

    def set_up(low_thz):
        return client.setup(
            "A", "B", constraints={"low_thz": low_thz, "high_thz": low_thz + 0.0375}
        )

    first, second = (set_up(low).accepted.lightpath.channel for low in [191.40625, 191.44375])
    assert (first.center_thz, second.center_thz) == pytest.approx((191.425, 191.4625))
    assert set_up(191.475).blocked.reason == pb.Blocked.NO_SPECTRUM
    assert "8.5-10.5" in lightpath("list").stdout
    check_spectrum(client)
    before = client.state()
    daemon.stop()
    start()
    assert Client().state() == before


@pytest.mark.parametrize("seed", range(3))
def test_the_segments_are_as_few_as_by_brute_force(start, seed):
    chance, nodes = random.Random(seed), "ABCDEFGH"
    pairs = {*zip(nodes, nodes[1:]), *(tuple(sorted(chance.sample(nodes, 2))) for _ in range(5))}
    km = {pair: chance.randint(150, 480) for pair in sorted(pairs)}
    sites = chance.sample(nodes, 5)
    formats = [{"name": "QPSK", "gbps-per-slot": 50, "reach-km": 700}]
    profile = {"qot": "reach", "regenerators": 0, "format": formats}
    write("profile.json", json.dumps({"lightpath-profile:profile": profile}))
    start("--profile", "profile.json", "--network", write("net.csv", "a,b,km\nX,Y,1\n"))
    client = Client()
    for node in nodes:
        client.call(
            add_node={"name": node, "regenerators": {"count": 9} if node in sites else None}
        )
    for (a, b), length in km.items():
        client.call(add_link={"a": a, "b": b, "km": length})
    km |= {(b, a): length for (a, b), length in km.items()}

    def fewest(route, since_cut, goal):
        here = route[-1]
        if here == goal:
            return 1
        starts = [(0, since_cut)] + [(1, 0)] * (here in sites)
        ways = [
            cuts + fewest(route + there, so_far + km[here, there], goal)
            for there, (cuts, so_far) in itertools.product(nodes, starts)
            if (here, there) in km and there not in route and so_far + km[here, there] <= 700
        ]
        return min(ways, default=math.inf)

    counts = set()
    for source, goal in itertools.permutations(nodes, 2):
        made = client.setup(source, goal, regenerate=True, dry_run=True).accepted.lightpath
        counts.add(len(segments(made.channel)) or math.inf)
        assert (len(segments(made.channel)) or math.inf) == fewest(source, 0, goal)
    assert {1, 2, 3} <= counts


def test_with_regenerators_every_pair_of_coronet_gets_400_gbps(start):
    start("--profile", "openroadm", "--network", shared("networks/coronet-conus.csv"))
    client = Client()
    names = [node.name for node in client.call(network={}).network.nodes]
    assert len(names) == 75
    for source, destination in itertools.combinations(names, 2):
        reply = client.setup(source, destination, 400, regenerate=True, dry_run=True)
        assert reply.HasField("accepted"), reply


def test_regenerators_run_out_and_come_back(start):
    start(*MODES, "--network", write("net.csv", CHAIN))
    client = Client()
    assert client.setup("A", "D").blocked.reason == pb.Blocked.QOT
    for _ in range(4):
        made = client.setup("A", "D", regenerate=True).accepted.lightpath
        assert [each.route for each in made.channel.segments] == [
            list(s) for s in ["AB", "BC", "CD"]
        ]
    assert client.setup("A", "D", regenerate=True).blocked.reason == pb.Blocked.NO_TRANSCEIVER
    assert query("SELECT count(*), count(DISTINCT lightpath) FROM segments") == [(12, 4)]
    assert query("SELECT sum(used_slots) FROM occupancy") == [(client.status().used_slots,)]
    client.call(teardown={"id": 1})
    assert client.setup("A", "D", regenerate=True).HasField("accepted")


def test_restconf_takes_and_shows_modes_and_segments(start):
    web = Web(start(*ANY_PORT, *MODES, "--network", write("net.csv", CHAIN)))
    wanted = entry(source="A", destination="C", regenerate=True, constraints={"mode": "low"})
    assert web.ask("POST", LIGHTPATHS, {"lightpath:lightpath": [wanted]}).status == 201
    (shown,) = validate(web.get(LIGHTPATHS).text)["lightpath:lightpaths"]["lightpath"]
    assert shown["constraints"] == {"mode": "low"}
    assert [each["mode"] for each in shown["channel"]["segments"]] == ["low", "low"]
    validate(web.get("/restconf/data/ietf-network:networks").text)


@pytest.mark.parametrize("profile", ["openroadm", "fixed-50", "c+l"])
def test_every_algorithm_and_an_old_plugin_serve_a_light_load(profile):
    headers = releases.FOLDER / "0.1.0/include"
    run("cc", "-shared", "-fPIC", "-I", headers, SOURCE / "examples/plugin.c", "-o", "plugin.so")
    names = [each["name"] for each in lightpath_json("algorithms", "--plugin-dir", ".")]
    assert len(names) == len(online_algorithms()) + 1
    algorithms = [word for name in names for word in ["--algorithm", name]]
    options = ["--profile", profile, "--load", 5, "--requests", 60, "--warmup", 0, "--regenerate"]
    results = lightpath_json("simulate", *options, "--plugin-dir", ".", *algorithms)["results"]
    assert [each["blocking"] for each in results] == [0] * len(names)


@pytest.mark.parametrize("method", ["spsr", "blsa", "bsr", "psp-milp", "npsp-milp", "best"])
@pytest.mark.parametrize("profile", ["openroadm", "fixed-50", DATA / "bands.json"])
def test_the_daemon_accepts_what_each_planner_plans(start, profile, method):
    rows = "a,b,km\nA,B,200\nB,C,300\nC,D,150\nD,A,400\n"
    start("--profile", profile, "--network", write("net.csv", rows))
    demands = write("d.csv", "source,destination,gbps\nA,C,400\nB,D,100\nA,B,600\nB,C,200\n")
    planned = lightpath_json(
        "plan", "--demands", demands, "--method", method, "--time-limit=1", "--apply"
    )
    assert len(planned["lightpaths"]) == len(Client().lightpaths()) == 4
    check_spectrum(Client())
