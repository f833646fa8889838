"""The debugger's main uses in Firefox, which Selenium drives. The other tests use Chromium.

They need `firefox-esr` or `firefox`, and `geckodriver`, on the PATH. Without them they are skipped,
except under CI on x86-64 Linux, where that is a failure.
"""

import os
import shutil
import sys
from contextlib import suppress
from platform import machine
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common.exceptions import TimeoutException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from support import write_program

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
DRIVER = shutil.which("geckodriver")
PATIENCE = 120  # seconds; the site must start Python first
# These switch off Firefox's own use of the network. geckodriver switches off updates and telemetry.
OFFLINE = {
    "network.dns.disabled": True,  # the tests use only 127.0.0.1
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}


class Page:
    """The debugger's page in Firefox. Elements are named by CSS selectors."""

    def __init__(self, driver):
        self.driver = driver

    def open(self, address):
        self.driver.get(address)
        self.expect("#status", "Ready")
        self.wait_until("return !document.getElementById('text').readOnly")

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.driver.execute_script(script, selector)

    def wait_until(self, script):
        WebDriverWait(self.driver, PATIENCE, 0.05).until(
            lambda _: self.driver.execute_script(script)
        )

    def expect(self, selector, *texts):
        """Wait until the elements that match have exactly these texts."""
        with suppress(TimeoutException):  # the assertion tells more
            WebDriverWait(self.driver, PATIENCE, 0.05).until(
                lambda _: self.texts(selector) == list(texts)
            )
        assert self.texts(selector) == list(texts)

    def press(self, keys, holding=()):
        actions = ActionChains(self.driver)
        for modifier in holding:
            actions.key_down(modifier)
        actions.send_keys(keys)
        for modifier in holding:
            actions.key_up(modifier)
        actions.perform()

    def point_at(self, selector, x, y):
        """Start a mouse action at a point that is measured from an element's top left corner."""
        corner = self.find(selector).rect
        actions = ActionChains(self.driver, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(corner["x"] + x, corner["y"] + y)
        return actions


@pytest.fixture(scope="module")
def firefox():
    if not (FIREFOX and DRIVER):
        is_required = os.environ.get("CI") and (sys.platform, machine()) == ("linux", "x86_64")
        (pytest.fail if is_required else pytest.skip)("no Firefox, or no geckodriver, on PATH")
    options = webdriver.FirefoxOptions()
    options.binary_location = FIREFOX
    options.add_argument("--headless")
    for name, value in OFFLINE.items():
        options.set_preference(name, value)
    with pytest.MonkeyPatch.context() as patch:
        # Selenium is given both programs, so it has nothing to download. These make sure of that.
        patch.setenv("SE_OFFLINE", "true")
        patch.setenv("SE_AVOID_STATS", "true")
        with webdriver.Firefox(options, webdriver.FirefoxService(DRIVER)) as driver:
            driver.set_window_size(1280, 800)
            yield Page(driver)


@pytest.fixture
def debug(firefox, serve, tmp_path):
    def open_page(source, machine="t"):
        firefox.open(serve("tlab", "debug", write_program(tmp_path, source, machine)))
        return firefox

    return open_page


def test_the_function_keys(debug):
    page = debug("call f | call f | a: jump a | halt | f: iconst 7 | iprint | ret 0")
    # Firefox has its own uses for most of these keys, such as F5 to reload. The page must stop them.
    page.driver.execute_script("""
        window.keysLeftToFirefox = [];
        addEventListener("keydown", ({ key, defaultPrevented }) => {
            if (/^F\\d/.test(key) && !defaultPrevented) keysLeftToFirefox.push(key);
        });
    """)
    page.point_at("#text", 200, 5 * 22 + 11).click().perform()
    page.press(Keys.F9)
    page.expect('.gutter [aria-pressed="true"] span:first-child', "6")
    for key, holding, steps, status in [
        (Keys.F11, [], "1", "Paused"),
        (Keys.F11, [Keys.ALT], "0", "Ready"),
        (Keys.F5, [], "2", "At a breakpoint"),
        (Keys.F7, [], "3", "Paused"),
        (Keys.F11, [Keys.SHIFT], "4", "Paused"),
        (Keys.F5, [Keys.ALT], "2", "At a breakpoint"),
        (Keys.F7, [Keys.SHIFT], "1", "Paused"),
        (Keys.F5, [Keys.CONTROL, Keys.SHIFT], "0", "Ready"),
    ]:
        page.press(key, holding)
        page.expect("#register-steps", steps)
        page.expect("#status", status)
    page.press(Keys.F9)
    page.press(Keys.F10)
    page.expect("#register-steps", "4")
    for key, status in ((Keys.F4, "Animating…"), (Keys.F5, "Running…")):
        page.press(key)
        page.expect("#status", status)
        page.press(Keys.F6)
        page.expect("#status", "Paused")
    assert page.driver.execute_script("return window.keysLeftToFirefox") == []


def test_completion_undo_and_the_tooltip(debug):
    page = debug("again: halt")
    text = page.find("#text")
    page.point_at("#text", 200, 100).click().perform()
    page.press("        ipr")
    page.expect("#completions div", "iprint")
    word, offer = page.find("#backdrop > :nth-child(2)").rect, page.find("#completions").rect
    assert offer["y"] == pytest.approx(word["y"] + word["height"], abs=2)
    assert offer["x"] == pytest.approx(word["x"] + 8 * 9, abs=8)  # after 8 spaces of about 9 pixels
    page.press(Keys.TAB + Keys.ENTER + "jum" + Keys.DOWN + Keys.ENTER + " ag")
    page.find("#completions div").click()
    assert text.get_property("value") == "again: halt\n        iprint\njumpf again"
    page.press("z", [Keys.CONTROL])
    assert text.get_property("value").endswith("\njumpf ag")

    page.press("a", [Keys.CONTROL])
    page.press("halt ")
    page.press(Keys.ENTER, [Keys.CONTROL])
    page.expect("#status", "Ready")
    page.point_at("#text", 20, 11).perform()
    page.expect("#tip p:last-child", "End the program.")


def test_clicks_on_the_output_and_on_a_cell(debug):
    page = debug(
        'sconst "é😀" | sprint | iconst 5 | iconst 7 | iadd | iprint | iconst 3 | iprint | halt'
    )
    # A character, the space after the end of a line, and the first character of all.
    for x, line, steps in ((14, 3, "7"), (200, 2, "5"), (14, 1, "1"), (14, 2, "5")):
        page.press(Keys.F5)
        page.expect("#status", "Finished")
        page.point_at("#output", x, line * 22 - 9).click().perform()
        page.expect("#register-steps", steps)
    page.find(".panel.stack .value").click()
    page.expect(".panel.stack .value", "7", "5")


def test_input_a_drawing_a_folded_box_and_a_divider(debug):
    page = debug("pushi 60 pushi 40 opendrawingarea refresh | read writes | stop", "paris")
    page.press(Keys.F5)
    page.expect("#status", "Waiting for input")
    page.press("olá" + Keys.ENTER)
    page.expect("#output", "olá")
    page.wait_until("return document.getElementById('picture').naturalWidth === 60")

    assert page.find("#wanted").rect["width"] < 40
    page.find("#wanted").click()
    page.press("ola")
    page.expect("#output mark", "á")

    height = page.find("#streams").rect["height"]
    grabbed = page.point_at('[aria-controls="streams"]', 100, 4).click_and_hold()
    grabbed.move_by_offset(0, -80).release().perform()
    assert page.find("#streams").rect["height"] == pytest.approx(height + 80, abs=1)


def test_the_site_runs_a_link(firefox, site):
    firefox.open(f"{site}#{urlencode({'language': 'c', 'text': '6 * 7;'})}")
    firefox.press(Keys.F5)
    firefox.expect("#output", "42\n")


def test_the_site_says_how_to_serve_it_if_it_is_opened_as_a_file(
    firefox, browser, site, tmp_path_factory
):
    # The `site` fixture gives only an address. Its files are in one of pytest's folders.
    *_, index = sorted(tmp_path_factory.getbasetemp().glob("site*/course/index.html"))
    firefox.driver.get(index.as_uri())
    assert "python3 -m http.server" in firefox.find("body").text
    chromium = browser.new_page()
    chromium.goto(index.as_uri())
    assert "python3 -m http.server" in chromium.inner_text("body")
    chromium.close()
