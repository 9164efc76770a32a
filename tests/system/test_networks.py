"""The network files of other tools, and conversion."""
import json
from pathlib import Path

import pytest
from harness import lightpath, lightpath_json, shared, write
from pytest import approx

SAMPLES = {
    "flexnetsim-NSFNet.json": (14, 44, None),
    "opticalrlgym-nsfnet_chen.txt": (14, 44, 42600),
    "sndlib-germany50.xml": (50, 176, 176 * 100.71),
    "sndlib-native-polska.txt": (12, 36, 36 * 188.13),
    "nodelink-xlron-nsfnet_deeprmsa_directed.json": (14, 44, 42600),
    "nodelink-topohub-polska.json": (12, 36, 36 * 188.13),
    "zoo-Abilene.gml": (11, 28, None),
    "zoo-Abilene.graphml": (11, 28, None),
    "gnpy/fused_roadm_example_network.json": (2, 2, 180),
    "gnpy/meshTopologyExampleV2.json": (5, 12, 1180),
    "gnpy/CORONET_CONUS_Topology.json": (75, 198, 78371.28),
}


def show(path, *options):
    return lightpath_json("network", "show", path, *options)


def native(path, *options):
    text = lightpath("network", "convert", path, *options).stdout
    return json.loads(text)["lightpath-network:network"]


def by_name(items):
    return {item["name"]: item for item in items}


@pytest.mark.parametrize("name", SAMPLES)
def test_real_samples_and_their_round_trips(name):
    nodes, fibres, km = SAMPLES[name]
    Path("nameless").write_bytes(shared(f"formats/{name}").read_bytes())
    shown = show("nameless")
    assert (shown["nodes"], shown["fibres"]) == (nodes, fibres)
    assert km is None or shown["fibre_km"] == approx(km, rel=0.001)
    lightpath("network", "convert", "nameless", "out.json")
    assert native("out.json") == native("nameless")
    lightpath("network", "convert", "nameless", "out.csv")
    assert show("out.csv")["fibre_km"] == shown["fibre_km"]


# Each is a path from Köln to B to C, of one degree on the equator and then one towards the pole.
DEGREE_KM = 111.195
OWN = {
    "gml": """Creator "me" graph [ node [ id 7 label "K&#246;ln" Longitude 0 Latitude 0 ]
        node [ id 8 label "B" graphics [ x 900 ] Longitude 1 Latitude 0 ] # a remark
        node [ id 9 label "C" Longitude 1 Latitude 1 ]
        edge [ source 7 target 8 ] edge [ source 8 target 9 ] ]""".replace(
        " graph [", "\ngraph ["
    ),
    "graphml": """<graphml><key id="a" for="node" attr.name="lon"><default>1</default></key>
        <key id="b" for="node" attr.name="lat"/><key id="c" for="edge" attr.name="length"/><graph>
        <node id="Köln"><data key="a">0</data><data key="b">0</data></node>
        <node id="B"><data key="b">0</data></node><node id="C"/><edge source="Köln" target="B"/>
        <edge source="B" target="C"><data key="c">111.195</data></edge></graph></graphml>""",
    "sndlib-xml": "<network><networkStructure><nodes>"
    + "".join(
        f'<node id="{name}"><coordinates><x>{x}</x><y>{y}</y></coordinates></node>'
        for name, x, y in [("Köln", 0, 0), ("B", 1, 0), ("C", 1, 1)]
    )
    + "</nodes><links><link><source>Köln</source><target>B</target></link>"
    "<link><source>B</source><target>C</target></link></links></networkStructure></network>",
    "sndlib": """?SNDlib native format\nMETA (\n unit = x\n)\nNODES (\n Köln ( 0 0 )\n B ( 1 0 )
        C ( 1 1 )\n)\nLINKS (\n L1 ( Köln B ) 0 0 0 0 ( 1 2 )\n L2 ( B C ) 0 0 0 0 ( )\n)\n""",
    "node-link": """{"directed": false, "nodes": [{"id": "Köln", "pos": [0, 0]}, {"id": "B",
        "pos": [1, 0]}, {"id": "C"}], "edges": [{"source": "Köln", "target": "B"},
        {"source": "B", "target": "C", "dist": 111.195}]}""",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", OWN)
def test_each_syntax(kind, encoding):
    Path("file").write_bytes(OWN[kind].replace("\n", "\r\n").encode(encoding))
    assert "lengths come from coordinates" in lightpath("network", "show", "file").stderr
    links = [(link["a"], link["b"], link["km"]) for link in show("file")["link_list"]]
    assert links == [("Köln", "B", DEGREE_KM), ("B", "C", DEGREE_KM)]


def test_numbered_formats():
    assert show(write("gym", "# a remark\n3\n2\n1 2 10\n2 3 5.5\n"))["fibre_km"] == 31
    links = [{"src": 0, "dst": 1, "length": 5, "slots": 9}, {"src": 1, "dst": 0, "length": 6}]
    write("flex", json.dumps({"nodes": [{"id": 0}, {"id": 1}], "links": links}))
    assert (show("flex")["links"], show("flex")["fibre_km"]) == (1, 11)


def test_what_real_files_get_wrong_is_handled_and_named():
    places = ["Latitude 0 Longitude 0", "", "Latitude 0 Longitude 2", "Latitude 0 Longitude 2", ""]
    text = "".join(f'node [ id {i} label "{"AABCD"[i]}" {at} ]\n' for i, at in enumerate(places))
    text += "".join(f"edge [ source {a} target {b} ]\n" for a, b in ["01", "12", "12", "22", "23"])
    notices = lightpath("network", "show", write("zoo.gml", f"graph [\n{text}]")).stderr
    for notice in [
        "repeated label",
        "to itself",
        "amid its neighbours",
        "1 km",
        "2 separate parts",
    ]:
        assert notice in notices
    names = [link["name"] for link in show("zoo.gml")["link_list"]]
    assert names == ["A--A (1)", "A (1)--B", "A (1)--B.2", "B--C"]


def gnpy(*chain):
    elements = [{"type": "Roadm", "uid": "roadm A"}]
    elements += [{"uid": f"e{i}", **element} for i, element in enumerate(chain)]
    elements += [{"type": "Roadm", "uid": "roadm B"}]
    pairs = zip(elements, elements[1:])
    connections = [{"from_node": a["uid"], "to_node": b["uid"]} for a, b in pairs]
    return json.dumps({"elements": elements, "connections": connections})


def fibre(length, variety="SSMF", **params):
    params = {"length": length, "length_units": "km", "loss_coef": 0.2, **params}
    return {"type": "Fiber", "type_variety": variety, "params": params}


def test_gnpy_spans_losses_and_fibre_types():
    table = {"value": [0.3, 0.25], "frequency": [186e12, 194e12]}
    first = [
        fibre(30),
        {"type": "Fused"},
        fibre("10000", length_units="m", loss_coef=0.4, con_in=0.5),
    ]
    write("n.json", gnpy(*first, {"type": "Edfa"}, fibre(400, "Mine", loss_coef=table)))
    types = [{"type_variety": "SSMF", "dispersion": 1.6e-5, "gamma": 0.001}]
    types += [{"type_variety": "Mine", "dispersion": -4e-6, "effective_area": 83e-12}]
    (link,) = native("n.json", "--equipment", write("e.json", json.dumps({"Fiber": types})))["link"]
    keys = ["km", "span-km", "loss-db-km", "extra-loss-db", "dispersion-ps-nm-km", "gamma-per-w-km"]
    sections = [[float(section[key]) for key in keys] for section in link["section"]]
    assert sections[0] == [40, 40, 0.25, 1.5, 16, 1] and link["one-way"]
    assert sections[1] == approx([400, 100, 0.25, 0, 4, 1.27], abs=0.001)
    assert '"Mine" is unknown' in lightpath("network", "show", "n.json").stderr


def test_csv_keeps_unequal_directions_and_plant():
    rows = ["=A,B,5,9,x;y,L1,,0.3", "B,=A,6,,,L1,,", "B,C,7,,,L2,yes,", "C,B,7,,,L3,,"]
    write("in.csv", "\n".join(["a,b,km,slots,srlg,link_name,one_way,loss_db_km", *rows]))
    lightpath("network", "convert", "in.csv", "mid.json")
    lightpath("network", "convert", "mid.json", "out.csv")
    assert by_name(native("out.csv")["link"]) == by_name(native("in.csv")["link"])
    assert show("out.csv")["fibres"] == 5 and "\n=A" not in Path("out.csv").read_text()


ENTITY = '<!DOCTYPE g [<!ENTITY e SYSTEM "secret">]><graphml>&e;</graphml>'


@pytest.mark.parametrize(
    "text, message",
    [
        (ENTITY, "declares XML entities"),
        ("<graphml>\n<graph>\n</graphml>", "file:3: this is not valid XML"),
        ("<a>" * 300, "limit of 256"),
        ("<html/>", "neither GraphML nor"),
        ("graph [" + " a [" * 200, "limit of 100"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 target 2 ] ]", 'file:3: a link ends at "2"'),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes have the id"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "has no length"),
        ("graph [ node [ id 1 ", "ends before"),
        ("NODES (\n A\n)\nLINKS (\n L ( A )\n)", "file:5: the line should be like"),
        ("2\n3\n1 2 5\n", "announces 3 links, but has 1"),
        ('{"nodes": [0, 1], "links": [{"source": 0, "target": 1, "km": -1}]}', "length must be"),
        ('{"x": ' + "[" * 3000, "depth"),
        ('{"x": 1}', "no network"),
        (gnpy(fibre(5, length_units="mi")), 'element "e0": it needs a length'),
        (gnpy(fibre(5)).replace('"to_node": "roadm B"', '"to_node": "e0"'), "a loop"),
        ("a,b,km,gamma_per_w_km\nA,B,1,0\n", "file:2: gamma-per-w-km must be from"),
    ],
    ids=lambda text: text[:24],
)
def test_broken_files(text, message):
    write("secret", "hidden")
    assert message in lightpath("network", "show", write("file", text), status=1).stderr


def test_names_beyond_the_basic_plane_may_be_escaped():
    network = native(write("n.csv", "a,b,km\n𠮷田,B,1\n"))
    assert native(write("n.json", json.dumps({"lightpath-network:network": network}))) == network
