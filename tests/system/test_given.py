"""Given routes and slots, resizing, and keeping backups through a drain, on a triangle."""
import signal

import pytest
from harness import Client, check_spectrum, lightpath, lightpath_json, write
from web import ANY_PORT, Web

TRIANGLE = "a,b,km\nA,B,100\nA,C,100\nB,C,100\n"


@pytest.fixture
def triangle(start):
    """In 64QAM a slot carries 150 Gb/s, and each lightpath has one more as its guard."""

    def start_triangle(slots=320, links=TRIANGLE):
        network = write("net.csv", links)
        options = ["--profile", "cala", "--cores", 1, "--slots", slots, *ANY_PORT]
        return start("--network", network, *options)

    return start_triangle


def place(channel):
    return "".join(channel["route"]), channel["first_slot"], channel["slots"]


def set_up(name, gbps, route, *options):
    ends = route[0], route[-1]
    return lightpath_json(
        "setup", *ends, gbps, "--name", name, "--route", ",".join(route), *options
    )


@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_a_given_route_can_be_protected(triangle, options):
    triangle()
    made = set_up("x", 100, "AB", "--protect", *options)
    assert (made["route"], made["backup"]["route"]) == (["A", "B"], ["A", "C", "B"])
    assert made["algorithm"] is None and made["placement"]["links"] == ["A--B"]


def test_a_given_route_without_a_backup_is_blocked(triangle):
    triangle()
    lightpath("link", "down", "A", "C")
    refusal = lightpath_json("setup", "A", "B", 100, "--route", "A,B", "--protect", status=3)
    assert refusal["reason"] == "no_route" and "given route has room, but" in refusal["detail"]
    assert Client().status().used_slots == 0


def test_a_named_setup_can_be_repeated_wherever_it_has_gone(triangle, start):
    daemon, options = triangle(), ["--first-slot", 7, "--avoid-link", "A--C.2"]
    lightpath("link", "add", "A", "C", 500)
    made = set_up("x", 100, "AB", *options)
    for change in [
        ["link", "down", "A", "B"],
        ["link", "remove", "A--B"],
        ["link", "remove", "A--C.2"],
    ]:
        lightpath(*change)
        again = set_up("x", 100, "AB", *options)
        assert (again["id"], again["route"]) == (made["id"], ["A", "C", "B"])
    daemon.stop(signal.SIGKILL)
    start()
    assert set_up("x", 100, "AB", *options)["placement"] == made["placement"]
    other = ["setup", "A", "B", 100, "--name=x", "--route=A,B", "--avoid-link=A--C.2"]
    assert "another placement" in lightpath(*other, "--first-slot", 8, status=1).stderr


def test_a_failed_lightpath_returns_to_its_given_place(triangle):
    triangle()
    set_up("x", 100, "ACB", "--first-slot", 100)
    lightpath("node", "down", "B")
    lightpath("node", "up", "B")
    assert place(lightpath_json("show", "x")) == ("ACB", 100, 1)


def test_a_given_route_and_slot_are_resized_in_place(triangle):
    triangle()
    set_up("x", 100, "ACB", "--first-slot", 100)
    assert place(lightpath_json("resize", "x", 600)) == ("ACB", 100, 4)
    assert place(lightpath_json("resize", "x", 300)) == ("ACB", 100, 2)


def test_a_given_slot_is_left_only_if_that_is_allowed(triangle):
    triangle()
    set_up("x", 100, "ACB", "--first-slot", 100)
    set_up("wall", 100, "CB", "--first-slot", 102)
    before = Client().state()
    refusal = lightpath_json("resize", "x", 300, status=3)
    assert refusal["reason"] == "no_spectrum" and Client().state() == before
    assert "slots 100 to 102 free on core 0 from C to B" in refusal["detail"]
    assert "--allow-move" in refusal["detail"]
    assert place(lightpath_json("resize", "x", 300, "--allow-move")) == ("ACB", 99, 2)


def test_a_given_route_is_left_only_if_that_is_allowed(triangle):
    triangle(slots=10)
    set_up("x", 100, "ACB")
    set_up("wall", 100, "CB")
    assert place(lightpath_json("resize", "x", 300)) == ("ACB", 4, 2)
    assert "its route was given" in lightpath_json("resize", "x", 1200, status=3)["detail"]
    assert place(lightpath_json("resize", "x", 1200, "--allow-move")) == ("AB", 0, 8)


def test_on_a_full_link_it_shrinks_and_grows_back(triangle):
    triangle(slots=8, links="a,b,km\nA,B,100\n")
    for name in "xy":
        lightpath("setup", "A", "B", 450, "--name", name)
    before = Client().state()
    assert lightpath_json("resize", "x", 600, status=3)["reason"] == "no_spectrum"
    assert Client().state() == before
    assert place(lightpath_json("resize", "x", 100)) == ("AB", 0, 1)
    assert place(lightpath_json("resize", "y", 750)) == ("AB", 2, 5)
    check_spectrum(Client())


def test_a_backup_is_resized_too_or_nothing_is(triangle):
    triangle(slots=6)
    lightpath("setup", "A", "B", 100, "--name", "x", "--protect")
    resized = lightpath_json("resize", "x", 300)
    assert (place(resized), place(resized["backup"])) == (("AB", 0, 2), ("ACB", 0, 2))
    set_up("wall", 100, "CB")
    before = Client().state()
    lightpath("resize", "x", 450, status=3)
    assert Client().state() == before


def test_one_that_waits_for_its_repair_is_resized_where_it_is(triangle):
    triangle()
    lightpath("setup", "A", "B", 100, "--name", "x", "--no-restore")
    lightpath("link", "down", "A", "B")
    resized = lightpath_json("resize", "x", 300)
    assert (resized["state"], place(resized)) == ("failed", ("AB", 0, 2))


def test_a_signal_that_has_used_its_headroom_can_still_shrink(start):
    start("--network", write("net.csv", "a,b,km\nA,B,1500\n"), "--qot", "gn-live", "--slots", 120)
    client = Client()
    while client.setup("A", "B", 400).HasField("accepted"):
        continue
    tight = min(client.lightpaths(), key=lambda each: each.channel.quality.margin_db)
    assert tight.channel.quality.margin_db < 0.3
    new = client.call(resize={"lightpath": {"id": tight.id}, "gbps": 399}).accepted.lightpath
    assert new.channel == tight.channel and new.gbps == 399


@pytest.mark.parametrize(
    "what", [["link", "remove", "B", "C"], ["link", "remove", "A", "B"], ["node", "remove", "C"]]
)
def test_a_drain_takes_a_backup_only_if_that_is_allowed(triangle, what):
    web = Web(triangle())
    lightpath("setup", "A", "B", 100, "--name", "x", "--protect")
    before = Client().state()
    said = lightpath(*what, "--drain", status=1).stderr
    assert "lightpath 1 would be left without a backup" in said and "--allow-unprotected" in said
    assert Client().state() == before and lightpath_json("status")["unprotected"] == 0

    assert lightpath_json(*what, "--drain", "--allow-unprotected")["unprotected"] == 1
    assert lightpath_json("status")["unprotected"] == 1 and lightpath_json("list")[0]["unprotected"]
    assert "UNPROTECTED" in lightpath("list").stdout and "unprotected" in lightpath("status").stdout
    assert "\nlightpath_unprotected_lightpaths 1\n" in web.ask("GET", "/metrics").text
    assert web.get("/restconf/data/lightpath:statistics/unprotected").value == "1"
    lightpath("link", "add", "A", "B", 50)
    assert lightpath_json("status")["unprotected"] == 0


def test_a_drain_moves_a_backup_that_has_somewhere_to_go(triangle):
    triangle(links=TRIANGLE + "A,D,200\nD,B,200\n")
    lightpath("setup", "A", "B", 100, "--name", "x", "--protect")
    assert (
        "goes with --drain"
        in lightpath("link", "remove", "B--C", "--allow-unprotected", status=1).stderr
    )
    lightpath("link", "remove", "B", "C", "--drain")
    assert lightpath_json("show", "x")["backup"]["route"] == ["A", "D", "B"]
