"""A browser, a served debugger and the built site. Under CI a missing browser is a failure."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

from support import INPUTS, command_line, write_program

BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    # Windows and macOS do not put a browser on the PATH.
    os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
    os.path.expandvars(r"%LocalAppData%\Google\Chrome\Application\chrome.exe"),
    os.path.expandvars(r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
BROWSER = next(filter(None, map(shutil.which, BROWSERS)), None)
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
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium, Chrome or Edge")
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


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The built site, under a path of a plain server."""
    tmp_path = tmp_path_factory.mktemp("site")
    builder = INPUTS.parent / "web/build.py"
    if not builder.exists():
        pytest.skip("the site is built from a checkout")
    if not shutil.which("npm"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no npm on PATH")
    subprocess.run([sys.executable, builder, tmp_path / "course"], check=True)
    files = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()
