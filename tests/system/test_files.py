"""Networks and demands as users have them: nothing is dropped or guessed in silence."""
import csv
import gzip
import json
from pathlib import Path

import pytest
from harness import SOURCE, Client, lightpath, lightpath_json, write
from test_networks import fibre, gnpy, native, show

BARE_GML = (
    'graph [ node [ id 0 label "Ely" ] node [ id 1 label "Rye" ] edge [ source 0 target 1 ] ]'
)


def notices(path, *options):
    return lightpath("network", "show", path, *options).stderr


def links(path, *options):
    return [(link["a"], link["b"], link["km"]) for link in show(path, *options)["link_list"]]


def plan(network, demands, *options, **expected):
    arguments = ["--network", network, "--demands", demands, "--method", "spsr", *options]
    return lightpath("plan", *arguments, **expected)


def planned(network, demands):
    """The demands as they were read, and the notices."""
    done = plan(network, demands, "--json")
    made = json.loads(done.stdout)["lightpaths"]
    return [(each["source"], each["destination"], each["gbps"]) for each in made], done.stderr


def sndlib_text(unit, pairs):
    rows = "".join(f" L{i} ( {a} {b} ) 0 0 0 0 ( )\n" for i, (a, b) in enumerate(pairs))
    return (
        f"?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = {unit}\n)\n"
        f"NODES (\n A ( 0 0 )\n B ( 1 0 )\n C ( 2 0 )\n)\nLINKS (\n{rows})\n"
        "DEMANDS (\n D ( A B ) 1 2500 UNLIMITED\n)\n"
    )


def sndlib_xml(unit, pairs):
    nodes = "".join(
        f'<node id="{name}"><coordinates><x>{x}</x><y>0</y></coordinates></node>'
        for x, name in enumerate("ABC")
    )
    rows = "".join(f"<link><source>{a}</source><target>{b}</target></link>" for a, b in pairs)
    return (
        f"<network><meta><unit>{unit}</unit></meta><networkStructure><nodes>{nodes}</nodes>"
        f"<links>{rows}</links></networkStructure><demands><demand><source>A</source>"
        "<target>B</target><demandValue>2500</demandValue></demand></demands></network>"
    )


def gml(unit, pairs):
    nodes = "".join(f'node [ id "{name}" ]\n' for name in "ABC")
    edges = "".join(f'edge [ source "{a}" target "{b}" length 5 ]\n' for a, b in pairs)
    return f'graph [ length_unit "{unit}"\n{nodes}{edges}]'


@pytest.mark.parametrize("form", [sndlib_text, sndlib_xml])
@pytest.mark.parametrize("unit, gbps", [("MBITPERSEC", 2.5), ("GBITPERSEC", 2500), ("STM", 2500)])
def test_sndlib_demands_are_in_the_unit_of_the_file(form, unit, gbps):
    demands, said = planned(write("f", form(unit, ["AB", "BC"])), "f")
    assert demands == [("A", "B", gbps)] and ('"STM" is unknown' in said) == (unit == "STM")


@pytest.mark.parametrize("form", [sndlib_text, sndlib_xml, gml])
def test_links_in_both_directions_are_joined_but_a_parallel_one_is_kept(form):
    assert show(write("both", form("km", ["AB", "BA", "BC", "CB"])))["fibres"] == 4
    assert "lists 2 links once in each direction" in notices("both")
    assert show(write("once", form("km", ["AB", "BA", "BC", "AC"])))["fibres"] == 8
    assert "parallel link: A to B" in notices("once")


def test_named_links_in_both_directions_are_kept_with_a_notice():
    lightpath(
        "network", "convert", write("n.csv", "a,b,km,link_name\nA,B,5,x\nB,A,5,y\n"), "n.json"
    )
    for path in ["n.csv", "n.json"]:
        assert show(path)["fibres"] == 4 and "every link in both directions" in notices(path)


def test_slips_in_a_directed_list_are_named():
    write("n.csv", "a,b,km\nA,B,70\nB,A,70\nB,C,80\nC,B,95\nC,D,60\n")
    assert (show("n.csv")["links"], show("n.csv")["fibre_km"]) == (3, 435)
    assert "B to C (lines 4 and 5)" in notices("n.csv") and "C to D (line 6)" in notices("n.csv")


@pytest.mark.parametrize("header", ["attenuation (dB/km)", "Loss [dB/km]", "Lineic att"])
def test_attenuation_counts_under_its_usual_names(header):
    (link,) = native(write("n.csv", f"a,b,km,{header}\nA,B,300,0.3\n"))["link"]
    assert float(link["loss-db-km"]) == 0.3 and notices("n.csv") == ""


def test_unused_columns_and_attributes_are_named():
    write("n.csv", "id,a,b,km,attenuation (dB),note\n1,A,B,300,1.5,new\n")
    assert notices("n.csv").endswith('not used: "attenuation (dB)"\n')
    write("n.gml", gml("km", ["AB", "BC"]).replace("length 5", "length 5 loss 3 colour 1"))
    assert notices("n.gml").endswith('not used: "loss"\n')
    write("t.csv", "time,source,destination,gbps,holding,latency\n0,Ulm,Essen,100,1,4\n")
    assert lightpath("simulate", "--trace", "t.csv").stderr.count('"latency"') == 1


@pytest.mark.parametrize(
    "edge", [{"length_m": 2500}, {"length": "2500 m"}, {"length": 2500, "length_units": "m"}]
)
def test_lengths_are_in_the_unit_of_the_file(edge):
    graph = {"nodes": ["A", "B"], "links": [{"source": "A", "target": "B", **edge}]}
    assert links(write("n.json", json.dumps(graph))) == [("A", "B", 2.5)]
    assert links(write("n.gml", gml("mi", ["AB"]))) == [("A", "B", 8.047)]


def test_what_gnpy_has_and_we_do_not_model_is_named():
    amplifier = {"type": "Edfa", "operational": {"gain_target": 17, "tilt_target": None}}
    pad = {"type": "Fused", "params": {"loss": 21}}
    pumped = {**fibre(120, pmd_coef=1e-15), "type": "RamanFiber"}
    said = notices(write("n.json", gnpy(fibre(70), amplifier, pad, amplifier, pumped)))
    for notice in [
        "not counted: 21 dB in e2\n",
        "Raman pumps",
        '"pmd_coef"\n',
        ': "gain_target"\n',
    ]:
        assert notice in said
    assert notices(write("plain.json", gnpy(fibre(70), {"type": "Edfa"}, fibre(70)))) == ""


def request(source, destination, bits, **more):
    wanted = {"te-bandwidth": {"path_bandwidth": bits}}
    return {"source": source, "destination": destination, "path-constraints": wanted, **more}


def test_a_request_to_the_api_of_gnpy_is_network_equipment_and_demands():
    topology = json.loads(gnpy(fibre(70, "Mine")))
    topology["elements"].append({"uid": "east end", "type": "gnpy-network-topology:Transceiver"})
    topology["elements"][1]["type"] = "gnpy-network-topology:Fiber"
    topology["connections"].append({"from_node": "east end", "to_node": "roadm B"})
    parts = {
        "gnpy-network-topology:topology": topology,
        "gnpy-eqpt-config:equipment": {"Fiber": [{"type_variety": "Mine", "dispersion": 4e-6}]},
        "gnpy-path-computation:services": {"path-request": [request("trx A", "east end", "2e11")]},
    }
    (link,) = native(write("api.json", json.dumps({"gnpy-api:api": parts})))["link"]
    assert (float(link["km"]), float(link["dispersion-ps-nm-km"])) == (70, 4)
    assert planned("api.json", "api.json")[0] == [("A", "B", 200)]


@pytest.mark.parametrize("prefix", ["", "roadm_", "ROADM-"])
def test_gnpy_requests_name_transceivers(prefix):
    write("n.csv", f"a,b,km\n{prefix}Ely,{prefix}Rye,5\n")
    asked = [request("trx_Ely", "trx Rye", 1e11, **{"explicit-route-objects": {}})]
    demands, said = planned("n.csv", write("s.json", json.dumps({"path-request": asked})))
    assert demands == [(f"{prefix}Ely", f"{prefix}Rye", 100)] and "explicit-route-objects" in said


def test_the_links_sheet_of_gnpy_has_both_directions():
    header = "Node A,Node Z,Distance (km),Cable id,Distance (km),Cable id\n"
    write("n.csv", header + "Ely,Rye,70,x,73,y\nRye,Wye,40,z,,\n")
    assert links("n.csv") == [("Ely", "Rye", 70), ("Rye", "Wye", 40)]
    assert show("n.csv")["fibre_km"] == 223


def test_edge_lists_and_demand_lists_without_a_header():
    write("n.txt", "0\t1\t15\n1\t0\t15\n1\t2\t27.5\n2\t1\t27.5\n")
    assert links("n.txt") == [("0", "1", 15), ("1", "2", 27.5)] and "no header" in notices("n.txt")
    assert planned("germany", write("d", "Ulm Essen 0.1T\n"))[0] == [("Ulm", "Essen", 100)]


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_a_matrix_without_names_is_in_node_order(separator):
    write("n.csv", "a,b,km\n2,3,10\n1,2,10\n0,1,10\n")
    rows = ["0123", "1023", "2103", "3210"]
    demands, said = planned("n.csv", write("m", "\n".join(map(separator.join, rows))))
    assert demands[:4] == [("0", "1", 1), ("0", "2", 2), ("0", "3", 3), ("1", "0", 1)]
    assert (len(demands), sum(gbps for _, _, gbps in demands)) == (12, 24) and "node order" in said


def test_the_corner_of_a_matrix_may_give_its_unit():
    write("m.csv", "Traffic (Mb/s),Ulm,Essen\nUlm,0,2500\n")
    assert planned("germany", "m.csv")[0] == [("Ulm", "Essen", 2.5)]


NET2PLAN = """<network version="5"><node id="7" name="Ely"/><node id="8" name="Rye"/>
<node id="9" name="ANYCASTORIGIN,"/><layer id="1" name="upper" isDefaultLayer="true">
<link id="2" originNodeId="7" destinationNodeId="8" lengthInKm="999"/></layer>
<layer id="3" name="lower" demandTrafficUnitsName="Mbps">
<link id="4" originNodeId="7" destinationNodeId="8" lengthInKm="45"/>
<link id="5" originNodeId="8" destinationNodeId="7" lengthInKm="45"/>
<link id="10" originNodeId="9" destinationNodeId="7" lengthInKm="1"/>
<demand id="6" ingressNodeId="8" egressNodeId="7" offeredTraffic="40000"/></layer>
<srg id="11" links="4 5"/><layerCouplingDemand lowerLayerDemandId="6" upperLayerLinkId="2"/>
</network>"""

OLD_NET2PLAN = """<network><physicalTopology><node name="Ely"/><node name="Rye"/>
<link originNodeId="0" destinationNodeId="1" linkLengthInKm="45"/>
<link originNodeId="1" destinationNodeId="0" linkLengthInKm="45"/></physicalTopology><demandSet>
<demandEntry ingressNodeId="1" egressNodeId="0" offeredTrafficInErlangs="40"/></demandSet>
</network>"""


@pytest.mark.parametrize("text, notice", [(NET2PLAN, '"lower"'), (OLD_NET2PLAN, "no unit")])
def test_net2plan(text, notice):
    assert links(write("n.n2p", text)) == [("Ely", "Rye", 45)]
    assert (show("n.n2p")["nodes"], show("n.n2p")["fibres"]) == (2, 2)
    assert native("n.n2p")["link"][0].get("srlg") == (["srg-11"] if "srg" in text else None)
    demands, said = planned("n.n2p", "n.n2p")
    assert demands == [("Rye", "Ely", 40)] and notice in said


def test_names_that_differ_in_case_are_named():
    assert '"Köln" and "KÖLN"' in notices(write("n.csv", "a,b,km\nKöln,B,1\nB,KÖLN,1\n"))


def test_whole_numbers_may_be_quoted(start):
    link = {"name": "7", "a": "1", "b": "2", "km": "80", "slots": "320"}
    network = {"node": [{"name": "1"}, {"name": "2"}], "link": [link]}
    write("n.json", json.dumps({"lightpath-network:network": network}))
    assert native("n.json")["link"][0]["slots"] == 320
    profile = {"slots": "40", "cores": "3", "format": [{"name": "QPSK", "gbps-per-slot": 25}]}
    write("p.json", json.dumps({"lightpath-profile:profile": profile}))
    settings = {"profile": "p.json", "slots": "24"}
    start("--config", write("c.json", json.dumps({"lightpath-config:daemon": settings})))
    lightpath("setup", "Ulm", "Essen", 24 * 25, status=3)  # with its guard, a slot too many
    assert [lightpath_json("setup", "Ulm", "Essen", 23 * 25)["slots"] for _ in range(3)] == [23] * 3


@pytest.mark.parametrize("text", [BARE_GML, "a,b\nEly,Rye\n", "a,b,km\nEly,Rye,\n"])
def test_default_km(text):
    assert "--default-km" in lightpath("network", "show", write("n", text), status=1).stderr
    assert links("n", "--default-km", 35) == [("Ely", "Rye", 35)]
    assert "gets --default-km: Ely to Rye" in notices("n", "--default-km", 35)
    lightpath("simulate", "--network", "n", "--default-km", 35, "--requests", 10)
    lightpath("network", "show", "n", "--default-km", 0, status=2)


def test_default_km_of_the_daemon(start):
    settings = {"network": write("n.gml", BARE_GML), "default-km": 35}
    first = start("--config", write("c.json", json.dumps({"lightpath-config:daemon": settings})))
    assert lightpath_json("setup", "Ely", "Rye", 100)["km"] == 35
    first.stop()
    start("--network", "n.gml", "--default-km", 35)
    assert len(Client().lightpaths()) == 1


def test_a_reach_that_the_model_ignores_is_named():
    def said(*options):
        return lightpath("simulate", "--requests", 10, *options).stderr

    write("mine.json", (SOURCE / "data/profiles/default.json").read_text())
    assert 'gn ignores these settings: "reach-km"' in said("--profile", "mine.json")
    assert said("--profile", "mine.json", "--qot", "reach") == said("--profile", "default") == ""
    write("n.csv", "a,b,km,loss-db-km\nA,B,300,0.3\n")
    assert "reach ignores the losses" in said("--network", "n.csv", "--profile", "cala")


@pytest.mark.parametrize(
    "content, message",
    [
        (b",Ulm,Essen,Frankfort\nUlm,0,1,2\n", 'no node "Frankfort" in germany; did you mean'),
        (b"0,1,2,3\n1,0,2,3\n", "each of the 17 nodes of germany, but this has 4 columns"),
        (gnpy(fibre(5)).encode(), "is a network in GNPy's JSON, and has no demands"),
        (BARE_GML.encode(), "is a graph in GML, and has no demands"),
        (b'[{"from": "Ulm"}]', "is a JSON array"),
        (b"digraph { a -> b }", "Graphviz"),
        (b"<!DOCTYPE html><html><br></html>", "is a web page"),
        (gzip.compress(b"a,b,gbps\n"), "compressed with gzip"),
        (b"Dear all,\nplease find it attached.\n", "in no known format"),
        (json.dumps({"path-request": [request("Ulm", "Essen", None)]}).encode(), "path_bandwidth"),
    ],
    ids=range(10),
)
def test_a_refusal_says_what_the_file_is(content, message):
    Path("file").write_bytes(content)
    said = plan("germany", "file", status=1).stderr
    assert message in said and "no column" not in said


def test_rates_take_units(daemon):
    lightpath("setup", "Ulm", "Essen", 100, "--name", "one")
    for typed, gbps in [("0.4T", 400), ("1.1 Tb/s", 1100), ("2500 Mb/s", 2.5), ("100G", 100)]:
        assert lightpath_json("resize", "one", typed)["gbps"] == gbps
    assert "known unit" in lightpath("resize", "one", "4 km", status=1).stderr
    for typed, rates in [("100G,0.4T", {"100", "400"}), ("0.1T..101G", {"100", "101"})]:
        trace = lightpath("trace", "--rates", typed, "--load", 1, "--requests", 60).stdout
        assert {row["gbps"] for row in csv.DictReader(trace.splitlines())} == rates


def test_a_plan_as_csv_keeps_its_text():
    names = ["=1+1", "007", "3-4", "MAR1", "1E5", "12", "E5", "far"]
    rows = [f"Hub,{name},{99999 if name == 'far' else 10}" for name in names]
    write("n.csv", "\n".join(["a,b,km", *rows]))
    write("d.csv", "\n".join(["a,b,gbps", *(f"{name},Hub,50" for name in names)]))
    done = plan("n.csv", "d.csv", "--csv", "--profile", "a3g", status=3)
    first, *others, last = csv.DictReader(done.stdout.splitlines())
    assert [row["source"] for row in others] == ["'007", "'3-4", "'MAR1", "'1E5", "12", "E5"]
    assert (first["route"], first["slots"], first["km"]) == ("'=1+1 > Hub", "2", "10")
    assert (last["reason"], last["route"]) == ("qot", "") and None not in {**first, **last}
    assert "7 of 8 demands served" in done.stderr
    write("again.csv", "\n".join(done.stdout.splitlines()[:-1]))
    assert [source for source, _, _ in planned("n.csv", "again.csv")[0]] == names[:-1]
