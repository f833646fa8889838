"""The page keeps a student's text, run and breakpoints: through reloads, links, tabs and edits."""

import json
import shutil
import subprocess
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest
from playwright.sync_api import expect

import ctrl_c
from support import INPUTS, command_line, write_program
from tlab.debugger.tabs import MAX_TABS

MINE = "iconst 1234\niprint\nhalt"
OTHER = "iconst 5678\niprint\nhalt"


@pytest.fixture
def context(browser):
    """A browser profile, whose tabs share their localStorage."""
    context, errors = browser.new_context(), []
    context.on("weberror", lambda found: errors.append(found.error))
    yield context
    context.close()
    assert errors == []


def wait_until_started(page):
    expect(page.locator("#text")).to_be_editable(timeout=120_000)


def new_tab(context, address):
    page = context.new_page()
    page.on("dialog", lambda asked: asked.accept())
    page.goto(address)
    wait_until_started(page)
    return page


def press(page, name, status=None):
    page.get_by_role("button", name=name, exact=True).click()
    if status:
        expect(page.locator("#status")).to_have_text(status)


def drafts(page):
    press(page, "Drafts…")
    texts = page.locator(".drafts pre").all_text_contents()
    page.keyboard.press("Escape")
    return texts


def test_on_the_site_an_old_draft_opens_and_outlives_a_link_and_quick_reloads(context, site):
    page = context.new_page()
    page.goto(site + "NOTICE.txt")
    old = {"name": "old", "machine": "t", "profile": "", "text": MINE, "input": "", "expected": ""}
    store = "([key, draft]) => localStorage.setItem(key, draft)"
    page.evaluate(store, [f"draft of {urlsplit(site).path}", json.dumps(old | {"isUnsaved": True})])
    page.goto(site + "#text=halt&expected=1")
    wait_until_started(page)
    expect(page.locator("#notice")).to_contain_text("under Drafts")
    page.locator("#text").press_sequentially(" ")
    assert drafts(page) == [" halt", MINE]

    press(page, "Drafts…")
    page.locator(".drafts li").last.get_by_role("button", name="Open").click()
    expect(page.locator("#text")).to_have_value(MINE)
    page.locator("#expected").fill("1234\n")
    press(page, "Step", "Paused")
    page.reload()
    page.reload()
    wait_until_started(page)
    expect(page.locator("#text")).to_have_value(MINE)
    expect(page.locator("#register-steps")).to_have_text("1")
    press(page, "First difference", "Finished: the output matches")


def test_a_reload_while_the_draft_is_being_restored(context, serve):
    page = new_tab(context, serve("tlab", "debug"))
    page.locator("#text").fill(MINE)

    def hold(route):
        if '"assemble"' not in route.request.post_data:
            route.continue_()

    page.route("**/action*", hold)
    with page.expect_request(lambda sent: '"assemble"' in (sent.post_data or "")):
        page.reload()
    page.route("**/action*", lambda route: route.continue_())
    page.reload()
    wait_until_started(page)
    expect(page.locator("#text")).to_have_value(MINE)


def test_two_tabs_have_their_own_runs_and_drafts(context, serve, tmp_path):
    address = serve("tlab", "debug", write_program(tmp_path, "halt"))
    first = new_tab(context, address + "#text=halt&seed=5&drawing=text&ignore-case=1")
    first.locator("#text").fill(MINE)
    first.locator("#expected").fill("1234\n")
    press(first, "Step", "Paused")
    second = new_tab(context, address)
    expect(second.locator("#register-steps")).to_have_text("0")
    second.locator("#text").fill(OTHER)
    press(second, "Continue", "Finished")

    actions = []
    first.on("request", lambda sent: actions.append((sent.post_data_json or {}).get("action")))
    first.reload()
    wait_until_started(first)
    expect(first.locator("#register-steps")).to_have_text("1")
    assert "assemble" not in actions  # it is the same run, and not a replay
    press(first, "First difference", "Finished: the output matches")
    first.close()
    second.get_by_label("Examples").select_option("hanoi.tasm")
    expect(second.locator("#name")).to_have_text("hanoi.tasm")
    assert sorted(drafts(second)) == [MINE, OTHER]


def test_compile_again_renews_the_case_and_what_a_new_tab_starts_on(context, serve, tmp_path):
    project = shutil.copytree(INPUTS / "project", tmp_path / "project")
    config, source = project / "tlab.toml", project / "cases/subtract.calc"
    config.write_text('compile = "python3 main.py {src}"\nprofile = "ewvm"')
    source.with_suffix(".out").write_bytes(b"1\r\n")
    address = serve("tlab", "debug", source, "--config", config)
    first = new_tab(context, address)

    compiler = project / "main.py"
    compiler.write_text(compiler.read_text().replace("*right, *left", "*left, *right"))
    source.write_text("read - 2\n")
    source.with_suffix(".in").write_text("20\n")
    source.with_suffix(".out").write_text("18\n")
    press(first, "Compile again")
    expect(first.locator("#expected")).to_have_value("18\n")
    press(first, "First difference", "Finished: the output matches")

    first.locator("#given-input").fill("7\n")
    first.locator("#expected").fill("4\n")
    source.write_text("read - 3\n")
    source.with_suffix(".out").write_text("17\n")
    press(first, "Compile again", "Ready")
    press(first, "First difference", "Finished: the output matches")
    expect(first.locator("#output")).to_have_text("4")

    second = new_tab(context, address)
    expect(second.locator("#changed")).to_be_hidden()
    expect(second.locator("#expected")).to_have_value("17\n")
    press(second, "First difference", "Finished: the output matches")


@pytest.mark.parametrize("is_edited_first", [False, True])
def test_a_links_seed_outlives_an_edit_but_not_another_program(context, serve, is_edited_first):
    link = "#seed=5&ignore-case=1&text=iconst+1000000%0Aiprint%0Ahalt"
    page = new_tab(context, serve("tlab", "debug") + link)
    expect(page.locator("#notice")).to_contain_text("came from a link")

    def link_after_typing(text):
        page.locator("#text").fill(text)
        press(page, "Continue", "Finished")
        press(page, "Copy link")
        expect(page.locator("#link")).to_be_visible()
        return page.locator("#link").input_value()

    if is_edited_first:
        assert "&seed=5&ignore-case=1&" in link_after_typing("iconst 1000001\niprint\nhalt")
    later_link = link_after_typing("tconst\nbprint\nhalt\n")
    assert "seed=" not in later_link and "ignore-case" not in later_link


def test_every_way_of_replacing_a_text_keeps_it(context, serve, tmp_path):
    path = write_program(tmp_path, "halt")
    page = new_tab(context, serve("tlab", "debug", path))
    text = page.locator("#text")
    ways = {
        "open": lambda: page.locator("#file").set_input_files(path),
        "reload": lambda: (path.write_text("tconst\nhalt"), press(page, "Reload")),
        "link": lambda: page.evaluate("location.hash = 'text=halt'"),
        "erase": lambda: (text.fill(""), page.reload(), wait_until_started(page)),
        "paste": lambda: text.fill("halt"),
    }
    for name, replace in ways.items():
        text.fill(f"// before {name}")
        replace()
        expect(text).not_to_have_value(f"// before {name}")
    assert set(drafts(page)) >= {f"// before {name}" for name in ways}
    press(page, "Drafts…")
    page.locator(".drafts li", has_text="before link").get_by_text("Delete").click()
    expect(page.locator(".drafts")).not_to_contain_text("before link")


@pytest.mark.parametrize(
    "fault",
    [
        "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }",
        """for (const name of ['localStorage', 'sessionStorage'])
             Object.defineProperty(window, name, { get() { throw new DOMException() } })""",
    ],
    ids=["full", "refused"],
)
def test_without_storage_the_page_says_so_and_asks(context, serve, fault):
    context.add_init_script(fault)
    page = context.new_page()
    page.goto(serve("tlab", "debug"))
    page.locator("#text").fill(MINE)
    expect(page.locator("#problems")).to_contain_text("cannot keep your text")
    with page.expect_event("dialog") as asked:
        page.evaluate("location.hash = 'text=halt'")
    asked.value.dismiss()
    assert drafts(page) == []
    expect(page.locator("#text")).to_have_value(MINE)


def test_a_tab_whose_run_was_dropped_says_so_and_keeps_its_text(context, serve):
    address = serve("tlab", "debug")
    page = new_tab(context, address)
    page.locator("#text").fill(MINE)
    press(page, "Step", "Paused")
    held = []
    page.route("**/action*", lambda route: held.append(route), times=1)
    while not held:
        page.wait_for_timeout(50)
    for tab in range(MAX_TABS):
        urlopen(f"{address}action?tab={tab}", b'{"action": "look"}').close()
    held[0].continue_()
    expect(page.locator("#problems")).to_contain_text("Too many tabs")
    press(page, "Continue", "Finished")
    expect(page.locator("#output")).to_have_text("1234")


def test_count_is_of_the_tab_that_ran_last(tmp_path):
    path = write_program(tmp_path, "tconst | tconst | tconst | halt")
    arguments = command_line("tlab", "debug", path, "--count", "--no-browser")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with ctrl_c.start(arguments, text=True, **pipes) as server:
        try:
            address = server.stdout.readline().strip()
            for tab, action in (("a", "continue"), ("b", "step"), ("b", "step"), ("c", "look")):
                body = json.dumps({"action": action}).encode()
                urlopen(f"{address}action?tab={tab}", body).close()
        finally:
            ctrl_c.press(server)
        assert server.stderr.read().splitlines()[-1].startswith("2 ")


def test_an_assembly_breakpoint_stays_on_its_instruction_when_the_c_is_edited(visit, tmp_path):
    (tmp_path / "p.c").write_text("int a = 1;\na = a + 1;\na = a + 1;\na;\n")
    page = visit(arguments=["tlab", "debug", tmp_path / "p.c"])
    wait_until_started(page)
    lines = page.locator("#companion textarea").input_value().split("\n")
    last_add = max(number for number, line in enumerate(lines, 1) if "ADD" in line)
    page.locator("#companion").get_by_role("button", name=f"Breakpoint on line {last_add}").click()
    page.locator("#text").evaluate("area => (area.focus(), area.setSelectionRange(11, 11))")
    page.keyboard.insert_text("a = a + 1;\nb;\n")
    press(page, "Compile", "The source has errors")
    page.locator("#text").evaluate("area => (area.focus(), area.setSelectionRange(22, 23))")
    page.keyboard.insert_text("a")
    press(page, "Continue", "At a breakpoint")
    expect(page.locator("#companion .backdrop .current")).to_contain_text("ADD")
    expect(page.locator(".panel.globals .value")).to_have_text(["3"])


def test_conditions_by_mouse_and_by_keyboard_and_a_link_to_that_step(visit):
    page = visit("pushi 0 | a: pushi 1 add | pushi 9 random pop 1 | jump a", "paris")
    wait_until_started(page)
    top = page.locator(".panel.stack .value")
    page.get_by_role("button", name="Breakpoint on line 3").click(button="right")
    page.keyboard.type("three\n")
    expect(page.locator("dialog")).to_contain_text("must be a whole number")
    page.get_by_label("Hit", exact=True).fill("3")
    press(page, "Set breakpoint")
    expect(page.locator("#backdrop")).to_contain_text("stops on hit 3")

    page.locator("#text").press("Control+Home")
    page.keyboard.press("Enter")
    page.keyboard.press("Control+End")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Control+F9")
    page.get_by_label("Value").press_sequentially("5\n")
    expect(page.locator("#backdrop")).to_contain_text("stops when the top holds 5")
    for name, value in (("Continue", "3"), ("Continue", "5"), ("Run back", "3")):
        press(page, name)
        expect(top).to_have_text([value])

    press(page, "Copy link")
    expect(page.locator("#link")).to_be_visible()
    link = page.locator("#link").input_value()
    assert "&seed=" in link and "&step=15&" in link
    page.on("dialog", lambda asked: asked.accept())
    page.goto(link)
    press(page, "Go to step 16", "Paused")
    expect(page.locator("#register-next")).to_have_text("16")
    expect(top).to_have_text(["3"])
