"""Export and import, and the lists of lightpaths, nodes and risk groups."""
import csv
import io
import json
import signal
from pathlib import Path

import lightpath_pb2 as pb
import pytest
from harness import Client, lightpath, lightpath_json, order, refused_start, write
from web import ANY_PORT, Web

LINKS = "a,b,km,srlg\nA,B,100,duct\nB,C,100,duct\nA,C,250,\nC,Dörp,100,\nA,E,70,\n"
OTHER = ["--socket", "other.sock"]


@pytest.fixture
def busy(start):
    daemon = start("--network", write("net.csv", LINKS), "--algorithm", "ksp", *ANY_PORT)
    for words in [
        "setup A C 0.1 --name gold --protect --expires 1w --note =1+1",
        "setup A Dörp 100 --name cut --no-restore",
        "setup C Dörp 100 --name lost --priority -2",
        "setup B C 400 --route B,C --first-slot 50 --bidirectional",
        "setup A B 100 --name gone",
        "teardown gone",
        "node remove E",
        "link down C Dörp",
        "link reserve A B --low-thz 193.1 --high-thz 193.151 --note alien",
    ]:
        lightpath(*words.split())
    return daemon


@pytest.fixture
def other(start):
    return start(*OTHER, *ANY_PORT, db="other.db")


def test_a_second_daemon_takes_over(busy, other, start):
    assert lightpath_json("export", "all.json") == {"lightpaths": 4}
    text = Path("all.json").read_text()
    assert json.loads(text)["version"] == 1 and '"gbps": 0.1,' in text
    assert lightpath_json("import", "all.json", *OTHER) == {"lightpaths": 4}
    tapi = "/restconf/data/tapi-common:context"
    assert Web(other).get(tapi).json == Web(busy).get(tapi).json
    other.stop(signal.SIGKILL)

    start(*OTHER, "--network", "net.csv", db="other.db")
    assert lightpath("export", *OTHER).stdout == text
    assert Client("other.sock").state()[:2] == Client().state()[:2]
    assert lightpath_json("setup", "A", "B", 100, *OTHER)["id"] == 6
    assert lightpath_json("link", "up", "C", "Dörp", *OTHER)["restored"] == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_export_may_be_saved_again_by_other_tools(busy, other, encoding):
    text = lightpath("export").stdout
    Path("all.json").write_text(json.dumps(json.loads(text), sort_keys=True) + "\r\n", encoding)
    lightpath("import", "all.json", *OTHER)
    assert json.loads(lightpath("export", *OTHER).stdout) == json.loads(text)


@pytest.mark.parametrize(
    "old, new, said",
    [
        ('"version": 1', '"version": 2', "of version 2, and this release reads version 1"),
        ('"lightpath-export"', '"other"', "is JSON, but not an export"),
        ('"faults"', '"fault"', 'the key "fault" is unknown'),
        ('"last_id": 5', '"last_id": 3', "the id 4 is not from 1 to last_id"),
        ('"first_slot": 50, "slots"', '"first_slot": 0, "slots"', "lightpath 4: "),
        ('"name": "lost"', '"name": "cut"', 'also called "cut"'),
        ('"priority"', '"colour"', 'there is no key "colour"'),
        (
            '"route": ["B", "C"], "links": ["B--C"], "mod',
            '"route": ["B", "A"], "links": ["B--C"], "mod',
            "does not join",
        ),
        ('"name": "C--Dörp"}', '"name": "B--C"}', "active on a link that is down"),
        ("\n  ]\n}", "", "cut short"),
    ],
)
def test_a_wrong_export_changes_nothing(busy, other, old, new, said):
    text, before = lightpath("export").stdout, lightpath("export", *OTHER).stdout
    assert old in text
    assert (
        said
        in lightpath("import", write("all.json", text.replace(old, new)), *OTHER, status=1).stderr
    )
    assert lightpath("export", *OTHER).stdout == before
    assert lightpath_json("setup", "Hamburg", "Ulm", 100, *OTHER)["id"] == 1


def test_only_an_empty_daemon_imports(busy):
    lightpath("export", "all.json")
    assert "needs an empty daemon" in lightpath("import", "all.json", status=1).stderr
    assert lightpath_json("teardown", "--all") == {"torn_down": 4}
    lightpath("link", "up", "C", "Dörp")
    lightpath("link", "unreserve", "A", "B", "--low-thz", 193.1, "--high-thz", 193.151)
    lightpath("import", "all.json")
    assert lightpath("export").stdout == Path("all.json").read_text()


@pytest.mark.parametrize("saved", ["all.json", "state.db"])
def test_the_network_of_an_export_or_a_database(busy, start, saved):
    lightpath("reconfigure", "--slots", 200)
    lightpath("export", "all.json")
    shown = lightpath("network", "show", saved, "--json")
    assert json.loads(shown.stdout)["nodes"] == 4 and "none of its lightpaths" in shown.stderr
    lightpath("simulate", "--network", saved, "--load", 10, "--requests", 100)
    start(*OTHER, "--network", saved, db="other.db")
    status = Client("other.sock").status()
    assert (status.nodes, status.links, status.slots, status.lightpaths) == (4, 4, 200, 0)
    assert (
        lightpath_json("reconfigure", "--network", saved, "--profile", saved)["differences"] == []
    )
    assert "own database" in refused_start("--db", "state.db", "--network", "state.db", status=2)


def test_a_poor_signal_is_imported_with_a_warning(busy, other):
    text = lightpath("export").stdout.replace('"km": "100"', '"km": "3000"')
    assert "lightpath 4: its GSNR is" in lightpath("import", write("all.json", text), *OTHER).stderr


def test_an_export_does_not_write_over_the_database(busy):
    for name in ["state.db", "./state.db-wal", "state.db-shm"]:
        assert "daemon's database" in lightpath("export", name, status=2).stderr
    assert "cannot write" in lightpath("export", "/dev/full", status=1).stderr


def test_one_that_is_larger_than_a_request_goes_in_parts(start, other):
    start("--profile", "cala", "--cores", 19, "--slots", 1000, "--algorithm", "sp")
    changes = [{"setup": order("Hamburg", "Bremen", 25, note="€" * 1365)}] * 2200
    for _ in range(2):
        assert Client().call(batch={"changes": changes}).batch.applied
    lightpath("export", "all.json")
    assert Path("all.json").stat().st_size > 16 << 20
    assert lightpath_json("import", "all.json", *OTHER) == {"lightpaths": 4400}
    assert Client("other.sock").lightpaths() == Client().lightpaths()


def test_the_parts_of_two_imports_do_not_mix(busy, other):
    text = Web(busy).operate("export", {}).value["document"]
    first, second = Client("other.sock"), Web(other)
    upload = first.call(import_state={"text": text[:99], "more": True}).imported.upload
    later = second.operate("import", {"text": text[:50], "more": True}).value["upload"]
    assert (
        first.call(import_state={"text": text[99:], "upload": upload}).error.code
        == pb.Error.CONFLICT
    )
    assert second.operate("import", {"text": text[50:], "upload": later}).value["lightpaths"] == "4"


@pytest.mark.parametrize(
    "words, ids",
    [
        ("--node Dörp", [2, 3]),
        ("--node B", [1, 2, 4]),
        ("--link C--A", [1]),
        ("--state failed", [2, 3]),
        ("--state active --node A", [1]),
        ("--state unprotected", []),
    ],
)
def test_filters(busy, words, ids):
    assert [each["id"] for each in lightpath_json("list", *words.split())] == ids


def test_a_filter_pages_and_refuses_what_does_not_exist(busy):
    client = Client()
    page = client.call(list={"node": "B", "limit": 2}).page
    rest = client.call(list={"node": "B", "after_id": page.next_after_id}).page
    assert [each.id for each in [*page.lightpaths, *rest.lightpaths]] == [1, 2, 4]
    assert 'no node "Z"' in lightpath("list", "--node", "Z", status=1).stderr
    lightpath("link", "down", "A", "C")
    assert [each["id"] for each in lightpath_json("list", "--state", "unprotected")] == [1]


def test_csv_has_what_json_has_and_no_formula(busy):
    rows = list(csv.DictReader(io.StringIO(lightpath("list", "--csv").stdout)))
    for row, each in zip(rows, lightpath_json("list"), strict=True):
        assert None not in row and None not in row.values()
        assert row["route"] == " > ".join(each.get("route", []))
        for key in ["id", "gbps", "state", "first_slot", "center_thz", "priority", "expires"]:
            assert row[key] == str(each.get(key, ""))
    assert (rows[0]["note"], rows[0]["backup_route"]) == ("'=1+1", "A > C")
    assert lightpath("list", "--csv", "--state=unprotected").stdout.count("\n") == 1


def test_nodes_and_risk_groups(busy):
    lightpath("node", "down", "B")
    lightpath("srlg", "down", "duct")
    assert lightpath_json("node", "list")[1] == {
        "name": "B",
        "state": "down",
        "links": ["A--B", "B--C"],
    }
    assert [each["name"] for each in lightpath_json("node", "list")] == ["A", "B", "C", "Dörp"]
    assert lightpath("srlg", "list").stdout.split("\n")[1].split() == [
        "duct",
        "DOWN",
        "A--B,",
        "B--C",
    ]


def test_a_range_of_frequencies_takes_every_slot_that_it_touches(busy):
    (held,) = Client().call(network={}).network.reservations
    assert (held.first_slot, held.slots) == (144, 5)  # from 191.3 THz, in slots of 12.5 GHz
    for words in ["--low-thz 190 --high-thz 192", "--low-thz 193 --high-thz 192"]:
        assert (
            "191.3 to 196.1"
            in lightpath("link", "reserve", "A--C", *words.split(), status=1).stderr
        )
    assert "or else slots" in lightpath("link", "reserve", "A--C", "--low-thz=192", status=1).stderr
