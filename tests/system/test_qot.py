"""Quality of transmission, against GNPy and through the daemon."""
import itertools
import json
import math

import pytest
from harness import Client, lightpath, lightpath_json, order, pb, refused_start, shared, write
from pytest import approx

LINE = {"span_km": 80, "loss_db_km": 0.2, "dispersion_ps_nm_km": 16.7, "gamma_per_w_km": 1.27}


def line(**case):
    return lightpath_json("qot", "line", "-", input=json.dumps(case))["channels"]


def profile(**leaves):
    formats = [{"name": "QPSK", "gbps-per-slot": 40}, {"name": "16QAM", "gbps-per-slot": 80}]
    document = {"lightpath-profile:profile": {"format": formats, **leaves}}
    return write("profile.json", json.dumps(document))


def test_the_cases_of_gnpy():
    for case in json.loads(shared("qot/gn-cases.json").read_text())["cases"]:
        channels = line(**case)
        for expected in case["expect"]:
            for key in ["snr_ase_db", "snr_nli_db", "gsnr_db"]:
                assert channels[expected["ch"]][key] == approx(expected[key], abs=0.001)


def test_amplifier_noise_in_closed_form():
    (channel,) = line(spans=10, nf_db=5, channels=[[193.4, 12.5, 0]], **LINE)
    assert channel["snr_ase_db"] == approx(57.95 - 16 - 5 - 10, abs=0.01)


def test_the_daemon_admits_by_what_qot_line_says(start):
    network = write("n.csv", "a,b,km,Noise figure (dB)\nA,B,800,6\n")
    plain = {"extra-loss-db": 0, "launch-dbm-per-slot": -5}
    ideal = {"transceiver-snr-db": 200, "roadm-snr-db": 200}
    options = ["--network", network, "--profile", profile(qot="gn-live", line=plain, **ideal)]
    daemon = start(*options)
    for gbps in [400, 80, 800, 160]:
        lightpath("setup", "A", "B", gbps)
    lightpath("teardown", 2)
    live = lightpath_json("list")
    signals = [[p["center_thz"], p["width_ghz"], 10 * math.log10(p["slots"]) - 5] for p in live]
    expected = line(spans=10, nf_db=6, channels=signals, **LINE)
    assert [p["gsnr_db"] for p in live] == approx([c["gsnr_db"] for c in expected], abs=1e-5)
    assert live[0]["margin_db"] == approx(live[0]["gsnr_db"] - 12.71 - 2)
    daemon.stop()
    start(*options)
    assert lightpath_json("list") == live


@pytest.mark.parametrize("network", ["nsfnet", "usnet", "cost239", "germany", "europe"])
def test_the_default_profile_serves_every_pair(start, network):
    start("--network", network)
    client = Client()
    names = [node.name for node in client.call(network={}).network.nodes]
    pairs = list(itertools.combinations(names, 2))
    client.send(*[pb.Request(setup=order(*pair, 400, dry_run=True)) for pair in pairs])
    for _ in pairs:
        quality = client.receive().accepted.lightpath.channel.quality
        assert quality.margin_db >= 0 and quality.links[-1].total_gsnr_db == approx(quality.gsnr_db)


def test_the_highest_format_that_passes_and_the_next_route(start):
    start("--network", write("n.csv", "a,b,km,loss_db_km\nA,B,900,0.6\nA,C,700,\nC,B,700,\n"))
    refusal = lightpath_json("setup", "A", "B", 100, "--algorithm", "sp", status=3)
    assert refusal["reason"] == "qot" and "route A > B has a GSNR of -" in refusal["detail"]
    assert "BPSK needs 5.24 dB, of which 2.00 is margin" in refusal["detail"]
    placed = lightpath_json("setup", "A", "B", 100, "--algorithm", "ksp", "--dry-run")
    assert (placed["route"], placed["modulation"]) == (["A", "C", "B"], "8QAM")
    assert 12.41 < placed["gsnr_db"] < 14.71
    assert "SO FAR\nA--C  700      9 " in lightpath("setup", "A", "B", 100, "--dry-run").stdout


def test_a_live_lightpath_is_protected_from_crosstalk(start):
    adjacency = [{"core": 0, "neighbour": [2]}]
    system = profile(cores=3, crosstalk=True, adjacency=adjacency, line={"coupling-db-km": -40})
    start("--network", write("n.csv", "a,b,km\nA,B,100\n"), "--profile", system)

    def put(core, modulation, gbps, **options):
        place = ["--route=A,B", "--first-slot=0", f"--core={core}", f"--modulation={modulation}"]
        return lightpath_json("setup", "A", "B", gbps, *place, **options)

    assert "crosstalk_db" not in put(0, "16QAM", 320) and "crosstalk_db" not in put(1, "QPSK", 40)
    detail = put(2, "QPSK", 160, status=3)["detail"]
    assert (
        "give the lightpath from A to B at slot 0 crosstalk of -20.00 dB; 16QAM allows -23"
        in detail
    )
    assert put(2, "QPSK", 40)["crosstalk_db"] == approx(-20, abs=0.001)
    assert lightpath_json("show", 1)["crosstalk_db"] == approx(-26.02, abs=0.01)


def test_settings_that_cannot_work_are_named():
    assert "no layout of 5 cores" in refused_start("--cores", 5, "--crosstalk", "on")
    odd = profile(qot="gn", format=[{"name": "PCS", "gbps-per-slot": 70}])
    assert "format PCS needs an snr-db" in refused_start("--profile", odd)
    case = json.dumps({"spans": 1, "nf_db": 5, "channels": [[193, 64, 0], [193.05, 64, 0]], **LINE})
    assert "channel 1: it overlaps" in lightpath("qot", "line", "-", input=case, status=1).stderr


def test_coronet_provisions_from_the_file_of_gnpy(start):
    network = shared("formats/gnpy/CORONET_CONUS_Topology.json")
    options = ["--network", network, "--equipment", network.with_name("eqpt_config.json")]
    daemon = start(*options)
    placed = lightpath_json("setup", "trx Seattle", "Miami", 400)
    assert placed["km"] > 5000 and placed["margin_db"] >= 0 and placed["modulation"] in "BPSK QPSK"
    daemon.stop()
    start(*options)
    assert lightpath_json("show", 1)["gsnr_db"] == placed["gsnr_db"]
