"""The QoT model equipment, against GNPy's figures and through the daemon."""
import json

import pytest
from harness import DATA, Client, lightpath, lightpath_json, pb, refused_start, shared, write
from pytest import approx

UNDESIGNED = {
    "mesh": "formats/gnpy/meshTopologyExampleV2.json",
    "mesh-openroadm": "qot/networks/mesh-openroadm.input.json",
    "mesh-psd": "qot/networks/mesh-psd.input.json",
    "mesh-gain": "qot/networks/mesh-gain.input.json",
    "conus": "formats/gnpy/CORONET_CONUS_Topology.json",
}
OURS = ["--qot", "equipment", "--equipment", DATA / "equipment.json"]


def reference(name, designed=True):
    """GNPy's routes, and the options that name its files."""
    expected = json.loads(shared(f"qot/networks/{name}.expected.json").read_text())
    network = shared(f"qot/networks/{expected['network']}" if designed else UNDESIGNED[name])
    equipment = shared(f"qot/networks/{expected['equipment']}")
    options = ["--qot", "equipment", "--network", network, "--equipment", equipment]
    return expected["routes"], [*options, "--transceiver", expected["transceiver"]]


@pytest.mark.parametrize("designed", [True, False])
@pytest.mark.parametrize("name", UNDESIGNED)
def test_routes_and_modes_agree_with_gnpy(name, designed):
    routes, options = reference(name, designed)
    for route in routes[designed :: 8 if name == "conus" else 2]:
        ours = lightpath_json("qot", "route", ",".join(route["route"]), *options)
        for key in ["km", "cd_ps_nm", "pmd_ps", "pdl_db"]:
            assert ours[key] == approx(route[key], abs=0.01)
        for mode, theirs in zip(ours["modes"], route["modes"], strict=True):
            assert (mode["mode"], mode["feasible"]) == (theirs["format"], theirs["feasible"])
            for key in ["min_gsnr_db", "penalty_db", "margin_db"]:
                assert mode[key] == approx(theirs[key], abs=0.001)


@pytest.mark.parametrize("name", UNDESIGNED)
def test_admission_accepts_nothing_that_gnpy_refuses_and_refuses_little_else(start, name):
    routes, options = reference(name, designed=False)
    start(*options)
    client = Client()
    for route in routes:
        nodes = [each.removeprefix("roadm ") for each in route["route"]]
        for mode in route["modes"]:
            placement = {"route": nodes, "modulation": mode["format"]}
            reply = client.setup(nodes[0], nodes[-1], 100, dry_run=True, placement=placement)
            if reply.HasField("accepted"):
                assert mode["feasible"]
                margin_db = reply.accepted.lightpath.channel.quality.margin_db
                assert -0.3 < margin_db - mode["margin_db"] < 0.01
            else:
                assert reply.blocked.reason == pb.Blocked.QOT, reply
                assert not mode["feasible"] or mode["margin_db"] < 0.1


def test_the_database_and_an_export_keep_the_equipment(start):
    _, options = reference("mesh", designed=False)
    daemon = start(*options)
    lightpath("setup", "Lannion_CAS", "Lorient_KMA", 600, "--protect")
    before = lightpath_json("list")
    write("all.json", lightpath("export").stdout)
    daemon.stop()
    daemon = start()
    assert lightpath_json("list") == before
    daemon.stop()
    start(db="other.db")
    lightpath("import", "all.json")
    assert lightpath_json("list") == before


def test_turning_the_model_on_says_when_amplifiers_are_designed_anew(start):
    _, options = reference("mesh", designed=False)
    network, without = options[2:4], options[:2] + options[4:]
    start(*network)
    assert "designed anew" in lightpath("reconfigure", *without, "--dry-run").stdout
    assert "designed anew" not in lightpath("reconfigure", *options).stdout
    made = lightpath_json("setup", "Lannion_CAS", "Lorient_KMA", 100)
    route = lightpath_json("qot", "route", ",".join(made["route"]), *options)
    (mode,) = [each for each in route["modes"] if each["mode"] == made["mode"]]
    assert made["gsnr_db"] == approx(mode["min_gsnr_db"], abs=0.05)


def test_a_link_that_is_added_is_designed_like_the_others(start):
    start("--network", write("net.csv", "a,b,km\nA,B,200\nB,C,10\n"), *OURS)
    lightpath("link", "add", "A", "C", 200)
    first, second = (lightpath_json("setup", "A", end, 100, "--max-hops", 1) for end in "BC")
    assert first["gsnr_db"] == approx(second["gsnr_db"], abs=1e-6)


def changed_equipment(change):
    document = json.loads((DATA / "equipment.json").read_text())
    change(document)
    return ["--qot", "equipment", "--equipment", write("eq.json", json.dumps(document))]


def test_of_two_amplifiers_with_one_name_the_last_counts():
    quiet = {"type_variety": "long", "type_def": "fixed_gain", "gain_flatmax": 30, "gain_min": 5}
    quiet |= {"p_max": 25, "nf0": 3, "allowed_for_design": True}
    route = ["qot", "route", "Hamburg,Hannover"]
    plain = lightpath_json(*route, *OURS)
    assert lightpath_json(*route, *changed_equipment(lambda d: d["Edfa"].insert(0, quiet))) == plain
    assert lightpath_json(*route, *changed_equipment(lambda d: d["Edfa"].append(quiet))) != plain


def test_what_is_not_modelled_is_named():
    options = changed_equipment(lambda document: document["Span"][0].update(colour="blue"))
    assert '"colour"' in lightpath("qot", "route", "Hamburg,Hannover", *options).stderr


@pytest.mark.parametrize(
    "change, words",
    [
        (lambda d: d["Edfa"][1].pop("nf_min"), ['Edfa "long"', '"nf_min"']),
        (lambda d: d["Edfa"][2].update(p_max="high"), ['Edfa "plain"', '"p_max"']),
        (lambda d: d["Edfa"][0].update(type_def="magic"), ['Edfa "short"', '"type_def"']),
        (lambda d: d["Fiber"][0].update(effective_area=-1), ['Fiber "SSMF"', '"effective_area"']),
        (lambda d: d["SI"][0].update(baud_rate=60e9), ["SI", '"baud_rate"']),
        (lambda d: d["Transceiver"][0]["mode"][1].pop("OSNR"), ["coherent", "high", '"OSNR"']),
        (lambda d: d["Roadm"][0]["restrictions"].update(booster_variety_list=["lung"]), ["long"]),
        (lambda d: d.pop("Span"), ['"Span"']),
    ],
)
def test_a_broken_file_is_refused_by_element_and_key(change, words):
    message = refused_start("--db", "state.db", *changed_equipment(change))
    assert all(word in message for word in ["eq.json", *words]), message
