"""A check and a backup see the committed state in whatever a database was left, and touch none of
it."""
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from harness import BUILD, TIMEOUT, Client, query, run

DATABASE = "data/state.db"
READER = {"user": 54321, "group": 54321, "extra_groups": []}

# The small cache makes SQLite write the unfinished transaction into the files.
CRASH_WHILE_WRITING = """
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
database.executescript('''
    PRAGMA cache_size = 1; BEGIN; DELETE FROM lightpath; CREATE TABLE filler (x);
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200)
    INSERT INTO filler SELECT zeroblob(4000) FROM n;''')
os._exit(0)
"""
FRESH_CRASH = CRASH_WHILE_WRITING.replace("DELETE FROM lightpath;", "")

STATES = {
    "stopped": [""],
    "running": ["", "-shm", "-wal"],
    "killed": ["", "-shm", "-wal"],
    "log alone": ["", "-wal"],
    "unfinished log": ["", "-wal"],
    "hot journal": ["", "-journal"],
}


def leave_database(start, state):
    """Makes a database with three lightpaths. Any log holds the last two."""
    daemon = start(db=DATABASE)
    Client().setup()
    daemon.stop()
    daemon = start(db=DATABASE)
    for _ in range(2):
        Client().setup()
    if state != "running":
        daemon.stop(signal.SIGTERM if state == "stopped" else signal.SIGKILL)
    if state == "hot journal":
        query("PRAGMA journal_mode = DELETE", DATABASE)
    if state in ["hot journal", "unfinished log"]:
        run(sys.executable, "-c", CRASH_WHILE_WRITING, DATABASE)
    if "log" in state:
        os.remove(DATABASE + "-shm")
    assert sorted(contents()) == ["state.db" + end for end in STATES[state]]


def contents():
    return {file.name: file.read_bytes() for file in Path("data").iterdir()}


def count_lightpaths(programs=BUILD / "bin", database=DATABASE, **options):
    """As a check says, and as a backup holds."""
    said = run(programs / "lightpathd", "--check", "--db", database, **options).stderr
    run(programs / "lightpath", "backup", "--db", database, "copy.db", **options)
    checked = int(re.search(r"all is sound.* (\d+) lightpath", said)[1])
    return checked, query("SELECT count(*) FROM lightpath", "copy.db")[0][0]


@pytest.mark.parametrize("state", STATES)
def test_the_owner_reads_what_was_committed(start, state):
    leave_database(start, state)
    before = contents()
    assert count_lightpaths() == (3, 3)
    assert contents() == before


@pytest.fixture
def open_folder(monkeypatch):
    """Moves to a folder that another user can reach, with the programs in it."""
    if os.geteuid() != 0:
        pytest.skip(f"{os.environ['PYTEST_CURRENT_TEST']} needs root, to become another user")
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o777)
        monkeypatch.chdir(name)
        monkeypatch.setenv("HOME", name)
        for part in ["bin", "lib/lightpath/plugins", "share"]:
            shutil.copytree(BUILD / part, part)
        yield Path(name)


@pytest.mark.parametrize("folder_mode", [0o750, 0o770], ids=oct)
@pytest.mark.parametrize("state", STATES)
def test_so_does_a_group_member_who_may_not_write(open_folder, start, state, folder_mode):
    leave_database(start, state)
    for path, mode in [("data", folder_mode), *[(file, 0o640) for file in Path("data").iterdir()]]:
        os.chown(path, 0, READER["group"])
        os.chmod(path, mode)
    before = contents()
    assert count_lightpaths(open_folder / "bin", **READER) == (3, 3)
    assert contents() == before


def test_a_log_that_cannot_be_read_is_not_passed_over(open_folder, start):
    leave_database(start, "log alone")
    for path, mode in [("data", 0o755), (DATABASE, 0o644), (DATABASE + "-wal", 0o600)]:
        os.chmod(path, mode)
    said = run("bin/lightpathd", "--check", "--db", DATABASE, status=1, **READER).stderr
    assert "state.db-wal: Permission denied" in said


@pytest.mark.parametrize("state", ["running", "log alone", "hot journal"])
def test_the_files_are_found_through_a_link_and_under_any_name(start, state):
    leave_database(start, state)
    os.rename("data", "what? 100%41 #1")
    os.symlink("what? 100%41 #1/state.db", "link.db")
    assert count_lightpaths(database="link.db") == (3, 3)


def test_a_crash_while_a_database_was_made_leaves_none():
    os.mkdir("data")
    run(sys.executable, "-c", FRESH_CRASH, DATABASE)
    before = contents()
    assert before["state.db"] and before["state.db-journal"]
    said = run(BUILD / "bin/lightpathd", "--check", "--db", DATABASE).stderr
    assert "holds no database yet" in said and contents() == before


@pytest.mark.parametrize("stays", [True, False], ids=["and stays", "and stops"])
@pytest.mark.parametrize("state, pause_at", [("log alone", "-wal"), ("hot journal", "-journal")])
def test_a_daemon_may_start_meanwhile(start, state, pause_at, stays):
    """It comes after the main file is read, and takes away the file that completes it."""
    leave_database(start, state)
    environment = {"LD_PRELOAD": str(BUILD / "tests/libpausing_open.so"), "PAUSE_AT": pause_at}
    environment["ASAN_OPTIONS"] = "exitcode=70:verify_asan_link_order=0"
    command = [BUILD / "bin/lightpath", "backup", "--db", DATABASE, "copy.db"]
    with subprocess.Popen(command, env=os.environ | environment) as backup:
        try:
            assert os.WIFSTOPPED(os.waitpid(backup.pid, os.WUNTRACED)[1])
            daemon = start(db=DATABASE)
            Client().setup()
            if not stays:
                daemon.stop()
        finally:
            backup.send_signal(signal.SIGCONT)
        assert backup.wait(TIMEOUT) == 0
    assert query("SELECT count(*) FROM lightpath", "copy.db") == [(4,)]
