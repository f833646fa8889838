"""The debugger in a real browser, and its server's door. Under CI a missing browser is a failure."""

import http.client
import os
import shutil
import subprocess
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from support import INPUTS, SUFFIXES, command_line, write_bytecode, write_program
from tlab.debugger.actions import EXAMPLES

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not BROWSER:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium or Chrome on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER, args=QUIET)


@pytest.fixture
def serve():
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                command_line(*arguments, "--no-browser"), stdout=subprocess.PIPE, text=True
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process.stdout.readline().strip()

        yield start


@pytest.fixture
def visit(browser, serve, tmp_path):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    errors = []
    page.on("pageerror", errors.append)

    def open_page(source=None, machine="t", arguments=None):
        arguments = arguments or ["tlab", "debug", write_program(tmp_path, source, machine)]
        page.goto(serve(*arguments))
        expect(page.locator("#status")).not_to_be_empty()
        return page

    yield open_page
    page.close()
    assert errors == []


def press(page, name, status=None):
    page.get_by_role("button", name=name, exact=True).click()
    if status:
        expect(page.locator("#status")).to_have_text(status)


def stack(page):
    return page.locator(".panel.stack .value")


def test_a_breakpoint_then_stepping_back(visit):
    page = visit("iconst 1 | iconst 2 | iadd | iprint | halt")
    press(page, "Breakpoint on line 4")
    press(page, "Continue", "At a breakpoint")
    expect(page.locator("#backdrop .current")).to_have_text("iprint")
    expect(page.locator(".row.changed .value")).to_have_text(["3"])
    page.keyboard.press("F11")
    expect(page.locator("#output")).to_have_text("3")
    press(page, "Step back")
    page.keyboard.press("Alt+F11")
    expect(stack(page)).to_have_text(["2", "1"])
    expect(page.locator("#output")).to_be_empty()


def test_reading_input(visit):
    page = visit("RD | RD | ADD | PRN | HLT", "mvd")
    press(page, "Continue", "Waiting for input")
    for number, cells in (("20", ["20"]), ("22", [])):
        page.get_by_label("The program is reading").fill(number)
        page.keyboard.press("Enter")
        expect(stack(page)).to_have_text(cells)
    expect(page.locator("#output")).to_have_text("42")


def test_the_canvas_and_the_mouse(visit):
    page = visit(
        "pushi 60 pushi 40 opendrawingarea pushi 0 pushi 0 pushi 9 pushi 9 fillrect refresh"
        " | a: getmouse mul dup 1 jz b writei stop b: pop 1 jump a",
        "paris",
    )
    press(page, "Continue", "Running…")
    expect(page.locator("#picture")).to_have_js_property("naturalWidth", 60)
    red_at = """image => {
        const pen = new OffscreenCanvas(60, 40).getContext("2d");
        pen.drawImage(image, 0, 0);
        return [3, 30].map((x) => pen.getImageData(x, 3, 1, 1).data[0]);
    }"""
    assert page.locator("#picture").evaluate(red_at) == [0, 255]
    page.locator("#picture").hover(position={"x": 20, "y": 30})
    x, y = map(int, page.locator("#mouse").inner_text().removeprefix("mouse at ").split(","))
    assert (abs(x - 20) <= 1, abs(y - 30) <= 1) == (True, True)
    expect(page.locator("#output")).to_have_text(str(x * y))


def test_pausing_an_endless_loop_that_prints_and_pushes(visit):
    page = visit("a: iconst 123456 | iprint | tconst | jump b | b: jump a | halt")
    press(page, "Continue")
    expect(page.locator("#paging")).to_be_visible()
    press(page, "Pause", "Paused")
    steps = int(page.locator("#register-steps").inner_text().replace(",", ""))
    assert len(page.locator("#output").inner_text()) <= 8000
    assert 0 < stack(page).count() < 40
    page.locator(".panel.stack .scroller").evaluate("list => list.scrollTop = list.scrollHeight")
    expect(page.locator(".panel.stack .index").last).to_have_text("0")
    press(page, "Step back")
    expect(page.locator("#register-steps")).to_have_text(f"{steps - 1:,}")


def test_markup_stays_text(visit):
    markup = "<img src=x onerror=alert(1)><b>"
    page = visit(f'sconst "{markup}" | sprint | sconst "{markup}" | iprint | halt')
    press(page, "Continue", "Stopped by an error")
    expect(page.locator("#output")).to_have_text(markup)
    expect(stack(page)).to_have_text([f'"{markup}"'])
    expect(page.locator("#problems")).to_contain_text("iprint needs 1 int value")
    expect(page.locator("#backdrop .failed")).to_contain_text("iprint")
    assert page.locator("b, img:not(#picture)").count() == 0


def test_editing_from_an_empty_page(visit):
    page = visit(arguments=["gvm"])
    page.get_by_label("Source text").fill("pushi 1\nwrtei\nstop")
    press(page, "Assemble", "The source has errors")
    expect(page.locator("#backdrop .has-error")).to_contain_text("unknown instruction wrtei")
    page.get_by_label("Source text").fill("pushi 1\nwritei\nstop")
    press(page, "Animate", "Finished")
    expect(page.locator("#output")).to_have_text("1")
    page.locator("#backdrop .mnemonic").first.hover(force=True)
    expect(page.get_by_role("tooltip")).to_contain_text("Push the integer n.")
    with page.expect_download() as download:
        press(page, "Download")
    assert (download.value.suggested_filename, download.value.path().read_text()) == (
        "untitled.vm",
        "pushi 1\nwritei\nstop",
    )
    page.get_by_label("Examples").select_option("walker.vm")
    expect(page.locator("#maze")).to_be_visible()


def test_following_an_address_and_watching_its_cell(visit):
    page = visit("alloc 500 pushi 400 padd | dup 1 pushi 7 store 0 | stop", "paris")
    press(page, "Breakpoint on line 2")
    press(page, "Continue", "At a breakpoint")
    press(page, "HeapA 1(400)")
    expect(page.locator(".row.found .index")).to_have_text("1(400)")
    press(page, "Stop when heap cell 1(400) changes")
    press(page, "Continue", "At a change of a watched cell")
    expect(page.locator(".panel.heap .changed .value")).to_have_text("7")


def test_bytecode_a_changed_file_and_an_opened_one(visit, tmp_path):
    page = visit(arguments=["tlab", "debug", write_bytecode(tmp_path, "tconst | halt")])
    expect(page.locator("#backdrop .current")).to_contain_text("tconst")
    write_bytecode(tmp_path, "PUSH.i 1", "atomc")
    press(page, "Reload")
    expect(page.locator("#backdrop .current")).to_contain_text("PUSH.i 1")
    page.locator("#file").set_input_files(INPUTS / "t/cases/saved-utf16.tasm")
    expect(page.locator("#backdrop")).to_contain_text("olá")


def test_the_door(serve, tmp_path):
    address = urlsplit(serve("tlab", "debug", write_program(tmp_path, "halt")))

    def status(path, body=None, **headers):
        connection = http.client.HTTPConnection(address.hostname, address.port, timeout=30)
        connection.request("POST" if body else "GET", path, body, headers)
        return connection.getresponse().status

    action = address.path + "action"
    assert address.hostname == "127.0.0.1"
    assert [status(address.path), status(action, '{"action": "look"}')] == [200, 200]
    assert [status("/"), status("/guess/"), status("/action", '{"action": "look"}')] == [403] * 3
    assert status(address.path, Host="elsewhere.example") == 403
    assert status(action, '{"action": "look"}', Origin="http://elsewhere.example") == 403
    assert status(address.path + "..%2Fserver.py") == 404
    for body in (
        "[",
        "[]",
        '{"action": "example", "name": "../server.py"}',
        '{"action": "watch", "cell": 1}',
    ):
        assert status(action, body) == 400


def test_the_shipped_examples_are_tested_inputs():
    assert {path.suffix for path in EXAMPLES.values()} == set(SUFFIXES.values())
    assert all(path.with_suffix(".out").exists() for path in EXAMPLES.values())
