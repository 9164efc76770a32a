"""What was stored by a release, or written against it, works with this one."""
import json
import os
import shutil

import lightpath_pb2 as pb
import pytest
import releases
from google.protobuf.json_format import MessageToDict
from harness import Client, check_spectrum, lightpath_json, run

RELEASES = sorted(path for path in releases.FOLDER.iterdir() if path.is_dir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)

if os.environ.get("LIGHTPATH_RECORD"):
    test_recording = releases.record


def check_covers(new, old, free):
    """New fields are welcome, and the `free` ones may differ."""
    if isinstance(old, dict):
        for key in old.keys() - free:
            check_covers(new[key], old[key], free)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            check_covers(*pair, free)
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old)


def correct(release, replies):
    """Puts the right answer where a recording has a fault of its release."""
    if release.name != "0.1.0":
        return replies
    # It moved "plain" from slot 0 to slot 8 to make it narrower. Now that stays in place, and so
    # the next lightpath on its links lies above it.
    for number, first_slot in [(13, 0), (21, 3)]:
        (channel,) = (each.accepted.lightpath.channel for each in replies if each.id == number)
        channel.center_thz += 0.0125 * (first_slot - channel.first_slot)
        channel.first_slot = first_slot
    return replies


def check_conversation(release, first_id, free):
    requests = releases.read_frames(release / "requests.bin", pb.Request)
    recorded = correct(release, releases.read_frames(release / "replies.bin", pb.Reply))
    replies = releases.converse(each for each in requests if each.id >= first_id)
    new, old = (
        [MessageToDict(each, True) for each in side if each.id >= first_id]
        for side in [replies, recorded]
    )
    assert len(old) >= 4
    check_covers(new, old, free)


@each_release
def test_its_requests_get_the_same_answers(start, release):
    start(*releases.SYSTEM)
    newer = {"origin", "field"}  # which a recording has at their defaults
    check_conversation(release, 0, {"createdMs", "timeMs", "message", "detail", *newer})


@each_release
def test_its_database_opens_whole_and_no_name_is_gone(start, release):
    shutil.copy(release / "state.db", ".")
    start()
    check_conversation(release, releases.FIRST_READ_ID, set())
    assert not set((release / "interfaces.txt").read_text().splitlines()) - set(
        releases.interfaces()
    )

    client = Client()
    assert client.call(fault={"fault": {"risk_group": "bridge"}}).fault.restored == 1
    assert client.setup("A", "E").accepted.lightpath.id == 8
    check_spectrum(client)


@pytest.mark.parametrize("export", sorted(releases.FOLDER.glob("*/export.json")))
def test_its_export_is_imported_whole(client, export):
    lightpath_json("import", export)
    again = json.loads(client.call(export_state={}).exported.document)
    check_covers(again, json.loads(export.read_text()), set())
    check_spectrum(client)


@each_release
def test_plugins_built_against_its_headers(start, release):
    for name in ["plugin", "planner"]:
        source = releases.FOLDER / f"{name}.c"
        run("cc", "-shared", "-fPIC", "-I", release / "include", source, "-o", f"{name}.so")
    start(*releases.SYSTEM, "--plugin-dir", ".")
    for slot in [7, 10]:
        made = Client().setup("A", "D", 200, algorithm="elder:first=7").accepted.lightpath.channel
        assert (made.route, made.core, made.first_slot, made.slots) == (["A", "C", "D"], 1, slot, 2)
    options = ["--network", releases.FOLDER / "lab.csv", "--all-pairs", 20, "--plugin-dir", "."]
    assert lightpath_json("plan", "--method", "elder", *options)["highest_slot"] == 23
