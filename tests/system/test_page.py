"""The web page, in headless Chromium."""
import os
import shutil

import pytest
from harness import TIMEOUT, Client, lightpath, start_lightpath, write, write_mesh
from lab import Lab
from selenium import webdriver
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
    page.find("form button").click()
    page.wait_for("#rows", MARKUP)
    page.wait_for("#facts", f"GSNR {client.lightpaths()[0].channel.quality.gsnr_db:.1f} dB")
    assert len(page.texts("#map .route")) == 2 and len(page.texts("img")) == 1

    Select(page.find("#links")).select_by_value("Hannover--Hamburg")
    page.find("#cut").click()
    page.wait_for("#message", "1 hit, 1 restored")
    page.wait_for("#facts", "Berlin")
    page.wait(lambda: page.texts("#map .down") == ["Hannover--Hamburg"])

    page.find("[name=gbps]").send_keys(Keys.END, "0")
    page.find("form button").click()
    page.wait_for("#message", "another rate")
    page.find("[name=gbps]").send_keys(Keys.END, " apples")
    page.find("form button").click()
    page.wait_for("#message", "is not a rate")
    page.find("#teardown").click()
    page.wait(lambda: not page.texts("#rows tr"))
    assert client.status().lightpaths == 0
    loaded = browser.execute_script(
        "return performance.getEntriesByType('resource').map(each => each.name)"
    )
    assert loaded and all(name.startswith(daemon.url) for name in loaded)

    page.find("[name=gbps]").clear()
    page.find("[name=gbps]").send_keys("0.4T")
    page.find("form button").click()
    page.wait_for("#message", "is up")
    assert client.lightpaths()[0].gbps == 400


def test_it_offers_modes_and_regenerators(start, browser):
    page = Page(browser, start(*ANY_PORT, "--profile", "openroadm"))
    page.wait_for("[name=mode]", "400G-16QAM")
    Select(page.find("[name=source]")).select_by_value("Hamburg")
    Select(page.find("[name=destination]")).select_by_value("Muenchen")
    Select(page.find("[name=mode]")).select_by_value("400G-16QAM")
    page.find("[name=regenerate]").click()
    page.find("form button").click()
    page.wait_for("#message", "is up")
    first, second = Client().lightpaths()[0].channel.segments
    assert first.mode == second.mode == "400G-16QAM"
    page.wait_for("#facts", second.route[0])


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
