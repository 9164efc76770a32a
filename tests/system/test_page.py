"""The web page, in headless Chromium."""
import itertools
import math
import os
import shutil
from statistics import correlation

import pytest
from cluster import Cluster
from etcd import Etcd
from harness import TIMEOUT, Client, lightpath, start_lightpath, write, write_mesh
from lab import Lab
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait
from web import ANY_PORT

MARKUP = "<img src=x onerror=alert(1)>"


class Page:
    def __init__(self, browser, daemon):
        self.browser = browser
        browser.get(daemon.url)
        self.wait_for("#mode", "live")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)",
            selector,
        )

    def confirm(self, button, question):
        self.find(button).click()
        assert self.find("#question-title").text == question
        self.find("#confirm").click()

    def press(self, *keys):
        for key in keys:
            self.browser.switch_to.active_element.send_keys(key)

    def boxes(self, selector):
        """Left, top, right and bottom of each, once the page has been painted."""
        script = """const [selector, done] = arguments;
            const edges = ({ left, top, right, bottom }) => [left, top, right, bottom];
            const measure = () => [...document.querySelectorAll(selector)].map(
              (each) => edges(each.getBoundingClientRect()));
            requestAnimationFrame(() => requestAnimationFrame(() => done(measure())));"""
        return self.browser.execute_async_script(script, selector)

    def wait(self, condition):
        WebDriverWait(self.browser, TIMEOUT / 4, 0.05).until(lambda _: condition())

    def wait_for(self, selector, text):
        self.wait(lambda: text in " ".join(self.texts(selector)))


@pytest.fixture
def browser(folder):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    quiet = ["disable-background-networking", "disable-component-update", "no-proxy-server"]
    for flag in ["headless", "disable-gpu", "window-size=1400,1000", *quiet]:
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver
        assert [line for line in driver.get_log("browser") if line["source"] != "network"] == []


def test_setting_up_cutting_and_tearing_down(start, browser):
    daemon = start(*ANY_PORT, "--algorithm", "sp")
    page, client = Page(browser, daemon), Client()
    page.wait(lambda: len(page.texts("#map .link")) == 26)
    Select(page.find("[name=source]")).select_by_value("Hamburg")
    Select(page.find("[name=destination]")).select_by_value("Leipzig")
    page.find("[name=name]").send_keys(MARKUP)
    page.find("#submit").click()
    page.wait_for("#rows", MARKUP)
    page.wait_for("#facts", f"GSNR {client.lightpaths()[0].channel.quality.gsnr_db:.1f} dB")
    assert len(page.texts("#map .route")) == 2 and len(page.texts("img")) == 1

    Select(page.find("#links")).select_by_value("Hannover--Hamburg")
    page.confirm("#cut", "Cut link Hannover--Hamburg?")
    page.wait_for("#message", "1 hit, 1 restored")
    page.wait_for("#facts", "Berlin")
    page.wait(lambda: page.texts("#map .down") == ["Hannover--Hamburg"])

    page.find("[name=gbps]").send_keys(Keys.END, "0")
    page.find("#submit").click()
    page.wait_for("#message", "another rate")
    page.find("[name=gbps]").send_keys(Keys.END, " apples")
    page.find("#submit").click()
    page.wait_for("#message", "is not a rate")
    page.confirm("#teardown", f"Tear down lightpath {MARKUP}?")
    page.wait_for("#events", f"{MARKUP} deleted")
    page.wait(lambda: not page.texts("#rows tr"))
    assert client.status().lightpaths == 0 and len(page.texts("img")) == 1
    loaded = browser.execute_script(
        "return performance.getEntriesByType('resource').map(each => each.name)"
    )
    assert loaded and all(name.startswith(daemon.url) for name in loaded)

    page.find("[name=gbps]").clear()
    page.find("[name=gbps]").send_keys("0.4T")
    page.find("#submit").click()
    page.wait_for("#message", "is up")
    assert client.lightpaths()[0].gbps == 400


def test_it_offers_modes_and_regenerators(start, browser):
    page = Page(browser, start(*ANY_PORT, "--profile", "openroadm"))
    page.wait_for("[name=mode]", "400G-16QAM")
    Select(page.find("[name=source]")).select_by_value("Hamburg")
    Select(page.find("[name=destination]")).select_by_value("Muenchen")
    Select(page.find("[name=mode]")).select_by_value("400G-16QAM")
    page.find("[name=regenerate]").click()
    page.find("#submit").click()
    page.wait_for("#message", "is up")
    first, second = Client().lightpaths()[0].channel.segments
    assert first.mode == second.mode == "400G-16QAM"
    page.wait_for("#facts", second.route[0])
    page.wait(lambda: len(page.texts("#map .regenerator")) == 1)


def test_nothing_changes_without_a_yes_and_the_keyboard_will_do(start, browser):
    daemon = start(*ANY_PORT, "--algorithm", "sp")
    page, client = Page(browser, daemon), Client()
    for name, ends in [("a", ["Ulm", "Muenchen"]), ("b", ["Norden", "Bremen"])]:
        client.setup(*ends, name=name)
    before = client.state()
    page.wait(lambda: len(page.texts("#rows tr")) == 2)
    page.find("#find").send_keys("muen ulm", Keys.ARROW_DOWN)
    page.press(Keys.ENTER)
    (button,) = page.texts("#cut")
    assert "Ulm" in button and "Muenchen" in button

    page.find("#search").send_keys(Keys.TAB)
    page.press(Keys.ARROW_DOWN, Keys.ARROW_UP)
    page.wait_for("#chosen", "b: 100")
    assert page.texts("#cut") == [button]
    for control, refusal in [("#cut", Keys.ESCAPE), ("#teardown", Keys.ENTER)]:
        page.find(control).send_keys(Keys.ENTER)
        assert page.find("#question").is_displayed()
        page.press(refusal)

    page.find("#preview").send_keys(Keys.ENTER)
    route = client.setup("Berlin", "Ulm", dry_run=True).accepted.lightpath.channel.route
    page.wait_for("#message", " › ".join(route))
    assert len(page.texts("#map .preview")) == len(route) - 1 and client.state() == before

    page.find("#teardown").send_keys(Keys.ENTER)
    page.press(Keys.TAB, Keys.ENTER)
    page.wait(lambda: [each.name for each in client.lightpaths()] == ["a"])


def test_a_large_network_without_coordinates_can_be_read_on_a_phone(start, browser):
    metrics = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    page = Page(browser, start(*ANY_PORT, "--network", write_mesh("mesh.csv", 24)))
    page.wait(lambda: page.texts("#map text"))
    assert browser.execute_script("return document.documentElement.scrollWidth") == 390

    # In a good drawing of a square grid, distances follow those on the grid.
    nodes = dict(zip(page.texts("#map .node"), page.boxes("#map .node")))
    pairs = list(itertools.combinations(range(0, 24 * 24, 7), 2))
    drawn = [math.dist(nodes[str(a)][:2], nodes[str(b)][:2]) for a, b in pairs]
    assert correlation(drawn, [math.dist(divmod(a, 24), divmod(b, 24)) for a, b in pairs]) > 0.95

    def share_of_visible_nodes_with_a_label():
        labels, ((left, top, right, bottom),) = page.boxes("#map text"), page.boxes("#map")
        for a, b in itertools.combinations(labels, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
        dots = page.boxes("#map .node")
        return len(labels) / sum(left < x < right and top < y < bottom for x, y, *_ in dots)

    shares = []
    for keys in ["0", "+++++" + Keys.ARROW_LEFT]:
        page.find("#map").send_keys(keys)
        shares.append(share_of_visible_nodes_with_a_label())
    assert 0 < shares[0] < 0.2 and shares[-1] > 0.9

    page.find("#find").send_keys("301", Keys.ENTER)
    page.wait_for("#node-facts", "301: 4 links")
    page.wait(lambda: "301" in page.texts("#map text"))
    before = page.boxes("#map .chosen-node")[0]
    ActionChains(browser).drag_and_drop_by_offset(page.find("#map"), 50, 0).perform()
    assert page.boxes("#map .chosen-node")[0][0] == pytest.approx(before[0] + 50, abs=1)

    dark = page.find("body").value_of_css_property("color")
    page.find("#theme").click()
    browser.refresh()
    assert page.find("body").value_of_css_property("color") != dark


def test_it_shows_the_role_in_a_cluster_and_what_is_unprotected(browser, folder):
    network = write("net.csv", "a,b,km\nA,B,100\nB,C,100\nA,C,100\n")
    with Etcd(folder=folder) as etcd, Cluster(etcd, *ANY_PORT, "--network", network) as cluster:
        cluster.start("ab").settle()
        page = Page(browser, cluster.daemons["b"])
        page.wait_for("#role", f"b is a standby of {cluster.name}; a leads")
        for command in ["setup A B 100 --protect", "setup A B 100", "link down A C"]:
            cluster.lightpath(*command.split())
        page.wait_for("#events", "backup lost")
        page.wait(lambda: page.texts("#counters button") == ["1"])
        page.find("#counters button").click()
        page.wait(lambda: page.texts("#rows td:last-child") == ["unprotected"])


def test_it_follows_a_reconfiguration(start, browser):
    daemon = start(*ANY_PORT, "--network", write("net.csv", "a,b,km\nA,B,123\nB,C,100\n"))
    lightpath("setup", "A", "B", 100)
    page = Page(browser, daemon)
    page.wait(lambda: page.texts("#rows tr"))
    page.find("#rows tr").click()
    page.wait_for("#facts", "123")
    lightpath("reconfigure", "--network", write("net.csv", "a,b,km\nA,B,117\nB,D,50\nA,D,70\n"))
    page.wait_for("#facts", "117")
    page.wait(lambda: len(page.texts("#map .link")) == 3)


def test_it_shows_how_far_the_devices_are(start, browser):
    network = ["--network", write("net.csv", "a,b,km\nA,B,100\n")]
    with Lab(*network) as lab:
        daemon = start(*ANY_PORT, *network, "--devices", lab.inventory)
        page = Page(browser, daemon)
        page.wait_for("#counters", "4 of 4")
        page.wait_for("#devices", "B-transponder: connected")
        lab.tell("stall", "B")
        lightpath("setup", "A", "B", 100)
        page.wait_for("#rows", "pending")
        lab.tell("normal", "B")
        page.wait_for("#rows", "active")
        page.find("#rows tr").click()
        page.wait_for("#facts", "B: AD1 to OCH1 of B-transponder, measured ESNR")

        lab.tell("refuse", "B")
        lightpath("resize", 1, 400)
        page.wait_for("#rows .failed", "not installed")
        page.wait_for("#facts", "not installed: device B refuses it")
        daemon.stop()


def test_it_keeps_up_with_a_replay_of_10000_lightpaths(start, browser):
    system = ["--network", write_mesh("mesh.csv", 5), "--cores", 7]
    page = Page(browser, start(*ANY_PORT, *system, "--algorithm", "cala"))
    write(
        "t.csv",
        lightpath("trace", *system, "--load", 10000, "--requests", 60000, "--rates", 10).stdout,
    )
    with start_lightpath("replay", "t.csv", "--keep", "--speed", 2) as replay:
        page.wait_for("#mode", "sampling")
        page.find("#search").send_keys("needle")
        replay.communicate(timeout=TIMEOUT)
    assert replay.returncode == 0
    lightpath("setup", 0, 24, 100, "--name", "needle")
    page.wait(lambda: len(page.texts("#rows tr")) == 1)
    page.find("#rows tr").click()
    page.wait_for("#chosen", "needle")
    page.wait_for("#mode", "live")
    page.find("#search").send_keys("\b" * 6)
    count = Client().status().lightpaths
    assert count > 9500
    page.wait_for("#shown", f"of {count}")
