"""Several bands, with Raman scattering between their channels."""
import json
import random

import pytest
from harness import DATA, Client, lightpath, lightpath_json, pb, refused_start, shared, write
from pytest import approx

LINKS = "a,b,km,bands\nA,B,400,\nB,C,400,C\nA,C,900,L;C\nC,D,100,L\n"


def line(case):
    return lightpath_json("qot", "line", "-", input=json.dumps(case))["channels"]


def profile(*bands, **leaves):
    document = json.loads((DATA / "bands.json").read_text())
    document["lightpath-profile:profile"] |= {"band": list(bands), "cores": 1, **leaves}
    return ["--profile", write("profile.json", json.dumps(document))]


def band(name, low_thz, high_thz):
    return {"name": name, "low-thz": str(low_thz), "high-thz": str(high_thz)}


def test_the_reference_lines():
    for case in json.loads(shared("qot/isrs-cases.json").read_text())["cases"]:
        channels = line(case)
        for key in ["raman_db", "snr_ase_db", "snr_nli_db"]:
            assert [each[key] for each in channels] == approx(case["expect"][key], abs=0.001)


def test_no_later_load_takes_a_lightpath_below_what_was_promised(start):
    limits = {"L": (186, 190.8), "C": (191.3, 196.1), "S": (196.6, 201.4)}
    plain = {"extra-loss-db": 0, "launch-dbm-per-slot": -6, "noise-figure-db": 5}
    ideal = {"transceiver-snr-db": 200, "roadm-snr-db": 200, "guard-slots": 0, "line": plain}
    bands = [band(name, *each) for name, each in limits.items()]
    start("--network", write("net.csv", "a,b,km\nA,B,240\n"), *profile(*bands, **ideal))
    centres = [low + 0.05 * (n + 0.5) for low, _ in limits.values() for n in range(96)]
    case = {"spans": 3, "span_km": 80, "dispersion_ps_nm_km": 16.7, "slope_ps_nm2_km": 0.058}
    case |= {"gamma_per_w_km": 1.27, "raman_slope_per_w_km_thz": 0.028}
    case["bands"] = [
        {"name": name, "low_thz": low, "high_thz": high, "nf_db": 5, "loss_db_km": 0.2}
        for name, (low, high) in limits.items()
    ]
    client, promised = Client(), {}
    for centre in centres:
        terms = {"low_thz": centre - 0.025, "high_thz": centre + 0.025, "slots": 4}
        made = client.setup("A", "B", constraints=terms).accepted.lightpath
        promised[centre] = made.channel.quality.gsnr_db

    chance, slack = random.Random(1), []
    loads = [centres[:cut] for cut in range(16, 289, 16)] + [centres[n:] for n in range(0, 288, 48)]
    for lit in loads + [sorted(chance.sample(centres, count)) for count in [5, 50, 200, 280]]:
        found = line(case | {"channels": [[centre, 50, 0.0206] for centre in lit]})
        slack += [each["gsnr_db"] - promised[centre] for centre, each in zip(lit, found)]
    assert 0 <= min(slack) < 1


def test_a_route_needs_a_band_that_all_its_links_have(start):
    start("--profile", "c+l", "--network", write("net.csv", LINKS))
    client = Client()
    direct = client.setup("B", "C", 400).accepted.lightpath.channel
    assert (direct.route, direct.band) == (["B", "C"], "C")  # it is empty, not half full
    around = client.setup("B", "D").accepted.lightpath.channel
    assert (around.route, around.band) == (["B", "A", "C", "D"], "L")
    short = {"max_hops": 2}
    assert "no band that all" in client.setup("B", "D", constraints=short).blocked.detail
    cut = client.setup("B", "D", constraints=short, regenerate=True).accepted.lightpath.channel
    assert [each.band for each in cut.segments] == ["C", "L"]
    between = client.setup("A", "B", placement={"route": ["A", "B"], "first_slot": 400}).blocked
    assert between.reason == pb.Blocked.NO_SPECTRUM and "in no band" in between.detail
    assert "X" in lightpath("link", "add", "A", "D", 5, "--band", "X", status=1).stderr


@pytest.mark.parametrize(
    "bands, options, words",
    [
        ([band("L", 184, 190), band("S", 197, 200)], [], "holds up to 15.5"),
        ([band("L", 186, 192), band("C", 191, 196)], [], "need a gap"),
        ([band("L", 186, 190)], ["--qot", "gn-live"], "gn-live"),
    ],
)
def test_what_the_model_does_not_hold_for_is_refused(bands, options, words):
    assert words in refused_start("--db", "state.db", *profile(*bands), *options)
