"""Excel's workbooks, written by other libraries, wherever CSV is read."""
import struct
import zipfile
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest
import xlwt
from harness import lightpath, read_lines
from test_files import links, notices, planned
from test_networks import by_name, native, show

LINKS = [["a", "b", "km"], ["Ely", "Rye", 70]]


def save_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def save_xls(path, sheets):
    formats = {datetime: "dd/mm/yyyy hh:mm", time: "h:mm:ss", float: '0.0 "days"'}
    styles = {kind: xlwt.easyxf(num_format_str=code) for kind, code in formats.items()}
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell, styles.get(type(cell), xlwt.Style.default_style))
    book.save(path)


@pytest.fixture(params=[save_xlsx, save_xls], ids=["xlsx", "xls"])
def save(request):
    def save_as(path="book", **sheets):
        request.param(path, sheets)
        return path

    return save_as


def refusal(path):
    return lightpath("network", "show", path, status=1).stderr


def test_one_workbook_has_links_coordinates_and_demands(save):
    rows = [["Our links"], [], [None, "From", "To", "Length (m)", "one way"]]
    rows += [[None, 'Köln, "Süd"', "𠮷田", 24500.5, False, "a remark"], [None, "𠮷田", 7, "3 km", True]]
    save(
        Cover=[["Plan 2026"]],
        Sheet2=rows,
        Nodes=[["name", "lat", "lon"], [7, 50.25, -7.5]],
        Matrix=[[], [None, None, "𠮷田", 7], [None, "𠮷田", None, "0.1T"]],
    )
    assert links("book") == [('Köln, "Süd"', "𠮷田", 24.501), ("𠮷田", "7", 3)]
    assert show("book")["fibres"] == 3 and notices("book").endswith('not used: "Cover"\n')
    assert float(by_name(native("book")["node"])["7"]["longitude"]) == -7.5
    assert planned("book", "book")[0] == [("𠮷田", "7", 100)]


def test_many_long_names(save):
    names = [f"{'Köln 東京'[: 4 + i % 4] * 20}{i}" for i in range(400)]
    save(Links=[LINKS[0], *([a, b, 5] for a, b in zip(names, names[1:]))])
    assert [node["name"] for node in native("book")["node"]] == names


def test_date_cells_are_times(save):
    rows = [["time", "source", "destination", "gbps", "holding (min)", "protect", "priority"]]
    rows += [[datetime(2026, 2, 28, 23, 59, 59), "Ely", "Rye", 100, time(0, 1, 30), False, 2]]
    rows += [[datetime(2026, 3, 1, 0, 1, 28), "Ely", "Rye", 100, 5, None, -1]]
    rows += [[datetime(2026, 3, 1, 0, 1, 30), "Ely", "Rye", 100, 5]]
    options = ["--network", save(Links=LINKS, Trace=rows), "--trace", "book", "--decisions", "d"]
    lightpath("simulate", *options, "--profile", "cala", "--cores", 1, "--slots", 2)
    assert [line["accepted"] for line in read_lines("d")] == [True, False, True]


def test_the_workbook_of_gnpy(save):
    sites = [["Ely", 52.4, 0.3, "ROADM"], ["Hut"], ["Box", 0, 0, "FUSED"], ["Rye", 0, 0, "ROADM"]]
    side = ["Distance (km)", "Fiber type", "lineic att", "Con_in", "Con_out", "PMD", "Cable id"]
    rows = [[None, None, "east cable (from a to z)"], ["Node A", "Node Z", *side, *side]]
    rows += [["Ely", "Hut", 60, "NZDF", 0.25, 0.5, None, None, "c", 62], ["Box", "Hut", 10]]
    service = ["route id", "Source", "Destination", "TRX type", "path bandwidth"]
    save(
        Nodes=[[], [], ["City", "Latitude", "Longitude", "Type"], *sites],
        Links=[*rows, ["Box", "Rye"]],
        Eqpt=[["Node A", "Node Z", "amp type"], ["Ely", "Hut", "quiet"]],
        Service=[[], [None, "optional"], service, [0, "Rye", "Ely", "Voyager", 200]],
    )
    (link,) = native("book")["link"]
    keys = ["km", "loss-db-km", "extra-loss-db", "dispersion-ps-nm-km"]
    sections = [[float(section[key]) for key in keys] for section in link["section"]]
    assert sections == [[60, 0.25, 0.5, 5], [90, 0.2, 1, 16.7]]
    assert float(link["reverse"]["km"]) == 152
    demands, said = planned("book", "book")
    assert demands == [("Rye", "Ely", 200)]
    for notice in ['"PMD"', '"Eqpt"', "80 km: Box to Rye", "not a node: Hut", '"TRX type"']:
        assert notice in said


def test_errors_name_the_sheet_and_the_row(save):
    assert 'book[Links]:4: length "far"' in refusal(save(Links=[*LINKS, [], ["A", "B", "far"]]))
    assert "book[Links]:1: the header has no" in refusal(save(Old=LINKS, Links=[["a", "b"]]))
    assert "is a workbook" in lightpath("simulate", "--profile", "book", status=1).stderr
    Path("book").write_bytes(Path("book").read_bytes()[:1500])
    assert "damaged or cut short" in refusal("book")


def rewrite_sheet(change):
    with zipfile.ZipFile("book") as old, zipfile.ZipFile("new", "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return "new"


def test_a_formula_counts_with_its_saved_value():
    save_xlsx("book", {"Links": [LINKS[0], ["A", "B", "=6*7"]]})
    assert "a formula without a saved value" in refusal("book")
    rewrite_sheet(lambda xml: xml.replace(b"<v></v>", b"<v/>").replace(b"<v/>", b"<v>42</v>"))
    assert links("new") == [("A", "B", 42)]
    save_xls("book", {"Links": [LINKS[0], ["A", "B", xlwt.Formula("6*7")]]})
    no_result = bytes.fromhex("030000000000ffff")
    Path("new").write_bytes(Path("book").read_bytes().replace(no_result, struct.pack("<d", 42)))
    assert links("new") == [("A", "B", 42)]


def test_what_is_unpacked_is_limited_and_has_no_entities():
    save_xlsx("book", {"Links": LINKS})
    rewrite_sheet(
        lambda xml: xml.replace(
            b"<sheetData>", b"<sheetData>" + (b"<x/>" + b" " * 1020) * (129 << 10)
        )
    )
    assert "unpacks to more than the limit of 128 MiB" in refusal("new")
    assert "DOCTYPE" in refusal(rewrite_sheet(lambda xml: b'<!DOCTYPE w [<!ENTITY e "">]><w/>'))
    with zipfile.ZipFile("archive", "w") as archive:
        archive.writestr("links.csv", "a,b,km\n")
    assert "ZIP archive, but no workbook" in refusal("archive")
