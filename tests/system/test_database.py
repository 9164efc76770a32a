"""The database as users see it from outside: its views, its migrations, and reading it live."""
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from harness import SOURCE, Client, lightpath, lightpath_json, order, query
from web import ANY_PORT, Web


def test_occupancy_counts_reservations_as_the_daemon_does(client):
    client.setup(bidirectional=True, protect=True)
    lightpath("link", "reserve", "Hamburg", "Hannover", "--first-slot", 100, "--slots", 10)
    lightpath(
        "link", "reserve", "Hamburg", "Hannover", "--first-slot", 50, "--slots", 3, "--core=1"
    )
    lightpath("link", "reserve", "Ulm", "Stuttgart", "--first-slot", 50, "--slots", 7, "--core=2")
    fibres = client.call(network={}).network.fibres
    rows = query("SELECT link, from_node, used_slots FROM occupancy")
    assert sorted(rows) == sorted((each.link, each.source, each.used_slots) for each in fibres)
    reserved = query("SELECT reserved_slots FROM occupancy WHERE reserved_slots ORDER BY 1")
    assert reserved == [(7,), (7,), (43,), (43,)]


def test_a_given_route_of_schema_1_is_kept_where_it_is(start):
    shutil.copy(SOURCE / "tests/compat/0.1.0/state.db", ".")
    start()
    given = [each for each in lightpath_json("list") if each["algorithm"] is None]
    keys = ["route", "links", "core", "first_slot", "modulation"]
    assert [each["placement"] for each in given] == [{key: given[0][key] for key in keys}]
    assert given[0]["placement"]["first_slot"] == 30
    assert query("SELECT count(placement) FROM lightpath") == [(1,)]


def test_a_reader_that_holds_the_log_is_reported(start):
    daemon, client = start("--profile", "cala", "--algorithm", "sp", *ANY_PORT), Client()
    daemon.expected_warnings = ["another program keeps a read transaction open"]
    making = [{"setup": order(name=f"x{i}", gbps=1, note="n" * 4000)} for i in range(500)]
    ending = [{"teardown": {"name": f"x{i}"}} for i in range(500)]

    def churn(times):
        for changes in [making, ending] * times:
            assert client.call(batch={"changes": changes}).batch.applied

    churn(10)
    assert client.status().held_wal_bytes == 0
    with closing(sqlite3.connect("state.db", isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM lightpaths").fetchall()
        churn(10)
        held = client.status().held_wal_bytes
        assert 16 << 20 < held <= Path("state.db-wal").stat().st_size
        assert "another program's open read" in lightpath("status").stdout
        assert f"lightpath_held_wal_bytes {held}\n" in Web(daemon).ask("GET", "/metrics").text
    churn(1)
    assert client.status().held_wal_bytes == 0
