"""The debugger in a real browser, and its server's access check."""

import http.client
import shutil
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from support import INPUTS, SUFFIXES, command, write_bytecode, write_program
from tlab.debugger.catalogue import EXAMPLES


def press(page, name, status=None):
    page.get_by_role("button", name=name, exact=True).click()
    if status:
        expect(page.locator("#status")).to_have_text(status)


def stack(page):
    return page.locator(".panel.stack .value")


def breakpoints(page):
    return page.locator('#editable .gutter [aria-pressed="true"] span:first-child')


@pytest.mark.parametrize("way", ["served", "site"])
def test_editing_running_pausing_going_back_and_sharing(request, browser, serve, way):
    address = request.getfixturevalue("site") if way == "site" else serve("tlab", "debug")
    context, errors, fetched = browser.new_context(), [], set()
    context.on("weberror", errors.append)
    context.on("request", lambda sent: fetched.add(sent.url))
    page = context.new_page()
    page.goto(address)
    if way == "site":
        expect(page.get_by_label("Loading")).to_be_visible()
        expect(page.get_by_label("Loading")).to_be_hidden(timeout=120_000)
    text = (
        'pushs "<b>é&#" writes\nread atoi\npushi 6 pushi 4 opendrawingarea\na: pushi 1 add\njump a'
    )
    page.get_by_label("Source text").fill(text)
    page.get_by_label("Machine").select_option("paris")
    expect(page.locator("#status")).to_have_text("Ready")
    page.get_by_label("Profile").select_option("ewvm")
    press(page, "Continue", "Waiting for input")
    page.get_by_label("The program is reading").fill("40")
    page.keyboard.press("Enter")
    expect(page.locator("#picture")).to_have_js_property("naturalWidth", 6)
    page.wait_for_function("() => document.querySelector('#register-steps').innerText.length > 8")
    press(page, "Pause", "Paused")
    steps = int(page.locator("#register-steps").inner_text().replace(",", ""))
    press(page, "Step back")
    expect(page.locator("#register-steps")).to_have_text(f"{steps - 1:,}")
    expect(stack(page).last).to_have_text(str(40 + (steps - 1 - 6) // 3))

    text = text.replace("pushi 1 add\njump a", "writei stop")
    page.get_by_label("Source text").fill(text)
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(page.get_by_label("Source text")).to_have_value(text, timeout=120_000)
    expect(page.get_by_label("Input", exact=True)).to_have_value("40\n")
    press(page, "Copy link")
    expect(page.get_by_label("Link", exact=True)).to_be_visible()  # once the clipboard has answered
    link = page.get_by_label("Link", exact=True).input_value()
    page.get_by_label("Examples").select_option("choose.c")
    press(page, "Continue", "Finished")
    expect(page.locator("#output")).to_have_text("10 252")

    page.goto(link)
    expect(page.locator("#notice")).to_contain_text("came from a link")
    expect(page.locator("#status")).to_have_text("Ready")
    expect(page.get_by_label("Profile")).to_have_value("ewvm")
    press(page, "Continue", "Finished")
    expect(page.locator("#output")).to_have_text("<b>é&#40")
    page.goto(f"{address}#text={'x' * 100_000}")
    expect(page.locator("#notice")).to_contain_text("too long")
    expect(page.get_by_label("Source text")).to_have_value(text)
    context.close()
    assert (errors, [url for url in fetched if not url.startswith((address, "data:"))]) == ([], [])


def test_a_link_opens_in_a_new_tab_and_one_for_no_machine_is_refused(browser, serve):
    page, address = browser.new_page(), serve("tlab", "debug")
    page.goto(f"{address}#{urlencode({'language': 'c', 'text': '6 * 7;'})}")
    press(page, "Continue", "Finished")
    expect(page.locator("#output")).to_have_text("42")
    page.goto(f"{address}#machine=<b>&text=halt")
    expect(page.locator("#problems")).to_contain_text("there is no machine <b>")
    page.close()


def test_an_edit_is_not_lost(visit, browser):
    page = visit("halt")
    text, questions, held = page.get_by_label("Source text"), [], []
    page.on("dialog", lambda asked: (questions.append(asked.type), asked.accept()))
    text.fill("tconst\nhalt")

    def hold(route):
        held.append(route) if '"assemble"' in route.request.post_data else route.continue_()

    page.route("**/action?*", hold)
    with page.expect_request(lambda sent: '"assemble"' in (sent.post_data or "")):
        page.keyboard.press("Control+Enter")
    page.keyboard.type(" // on")
    with page.expect_response(lambda got: '"breakpoints"' in (got.request.post_data or "")):
        held.pop().continue_()
    page.unroute("**/action?*")
    expect(text).to_have_value("tconst\nhalt // on")

    press(page, "Assemble", "Ready")
    other = browser.new_page()
    other.goto(page.url + "#text=fconst")
    expect(other.get_by_label("Source text")).to_have_value("fconst")
    other.close()
    page.reload()
    expect(text).to_be_editable()
    expect(text).to_have_value("tconst\nhalt // on")
    page.get_by_label("Examples").select_option("hanoi.tasm")
    expect(page.locator("#name")).to_have_text("hanoi.tasm")
    assert questions == ["beforeunload", "confirm"]


def test_c_beside_its_assembly(visit, tmp_path):
    (tmp_path / "p.c").write_text("int a = 1;\na = a + 2;\na;\n")
    page = visit(arguments=["tlab", "debug", tmp_path / "p.c"])
    page.locator("#editable").get_by_role("button", name="Breakpoint on line 3").click()
    press(page, "Continue", "At a breakpoint")
    press(page, "Step back")
    expect(page.locator("#backdrop .current")).to_have_text("a = a + 2;")
    page.locator("#text").hover(position={"x": 20, "y": 55})
    expect(page.locator("#companion .backdrop .lit").last).to_contain_text("SHOW.i")
    page.get_by_label("Source text").fill("int a = 1;\na = 10;\na = a + 2;\na;\n")
    press(page, "Continue", "At a breakpoint")
    expect(page.locator("#backdrop .current")).to_have_text("a;")
    press(page, "Step", "Finished")
    expect(page.locator("#output")).to_have_text("12")


def test_breakpoints_follow_edits_and_old_messages_go(visit):
    page = visit("iconst 0 | iconst 0 | idiv | halt")
    press(page, "Continue", "Stopped by an error")
    press(page, "Breakpoint on line 2")
    page.locator("#text").evaluate("area => (area.focus(), area.setSelectionRange(9, 9))")
    page.keyboard.insert_text("iconst 0\n")
    expect(breakpoints(page)).to_have_text(["3"])
    expect(page.locator("#problems")).not_to_contain_text("runtime error")
    page.keyboard.press("End")
    page.keyboard.press("Enter")
    expect(breakpoints(page)).to_have_text(["3"])
    press(page, "Continue", "At a breakpoint")
    expect(stack(page)).to_have_count(2)
    page.get_by_label("Source text").fill("iconst 0\nhalt")
    expect(breakpoints(page)).to_have_count(0)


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


def test_pausing_an_endless_loop_that_prints_over_a_deep_stack(visit):
    page = visit("lalloc 900000 | a: iconst 123456 | iprint | jump a | halt")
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


def test_a_case_of_ones_own_compiler(visit, tmp_path):
    project = shutil.copytree(INPUTS / "project", tmp_path / "project")
    (project / "cases/half.2.out").write_text("32")
    config = project / "tlab.toml"
    config.write_text('compile = "python3 main.py {src}"\nignore-trailing-space = true')
    options = "--config", config, "--case", "2", "--profile", "ewvm"
    page = visit(arguments=["tlab", "debug", project / "cases/half.calc", *options])
    expect(page.locator("#given-input")).to_have_value("64\n")
    expect(page.locator("#expected")).to_have_value("32")
    page.keyboard.press("F5")
    expect(page.locator("#expected-marks mark")).to_have_count(1)

    compiler = project / "main.py"
    compiler.write_text(compiler.read_text().replace("*right, *left", "*left, *right"))
    page.click("#recompile")
    expect(page.locator("#output")).to_be_empty()
    page.click("#assemble")  # the way of comparing must outlive this too
    page.keyboard.press("F5")
    expect(page.locator("#output")).to_have_text("32\n")
    expect(page.locator("#expected-marks mark")).to_have_count(0)


def test_bytecode_a_changed_file_and_an_opened_one(visit, tmp_path):
    page = visit(arguments=["tlab", "debug", write_bytecode(tmp_path, "tconst | halt")])
    expect(page.locator("#backdrop .current")).to_contain_text("tconst")
    write_bytecode(tmp_path, "PUSH.i 1", "atomc")
    press(page, "Reload")
    expect(page.locator("#backdrop .current")).to_contain_text("PUSH.i 1")
    page.locator("#file").set_input_files(INPUTS / "t/cases/saved-utf16.tasm")
    expect(page.locator("#backdrop")).to_contain_text("olá")


def test_from_a_feedback_page_to_the_instruction_on_the_site(browser, site, tmp_path):
    shutil.copytree(INPUTS / "class", tmp_path / "c")
    (tmp_path / "c/cases/order.calc").rename(tmp_path / f"c/cases/{'long' * 30}.calc")
    (tmp_path / "c/cases/order.out").rename(tmp_path / f"c/cases/{'long' * 30}.out")
    flags = "--student", "group2", "--feedback", "pages", "--debugger", site
    command("tlab", "grade", "--config", "class.toml", *flags, cwd=tmp_path / "c")
    page = browser.new_page(viewport={"width": 375, "height": 700})
    page.goto((tmp_path / "c/pages/group2.html").as_uri())
    page.get_by_text("Your compiler's code").click()
    expect(page.locator("mark")).to_contain_text("WRITEI")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.get_by_role("link", name="debugger").click()
    expect(page.locator("#notice")).to_contain_text("has not been run", timeout=120_000)
    expect(page.locator("#register-steps")).to_have_text("0")
    expect(page.get_by_label("Expected")).to_have_value("4\n24\n")
    # START, 10, 2, 3, MUL, SWAP and SUB come before it.
    press(page, "Go to step 8", "Paused")
    expect(page.locator("#backdrop .current")).to_have_text("WRITEI")
    expect(stack(page)).to_have_text(["-4"])
    press(page, "Step back")
    expect(stack(page)).to_have_text(["10", "6"])
    page.close()


def test_the_site_compiles_a_long_sum_and_outlives_its_worker(browser, site):
    page, text = browser.new_page(), "+".join(["1"] * 3000) + ";"
    page.goto(f"{site}#{urlencode({'language': 'c', 'text': text})}")
    expect(page.locator("#status")).to_have_text("Ready", timeout=120_000)
    for death in ("setTimeout(() => { throw new Error() })", "setTimeout(close)"):
        press(page, "Continue", "Finished")
        expect(page.locator("#output")).to_have_text("3000")
        page.workers[-1].evaluate(death)
        expect(page.locator("#problems")).to_contain_text("started again")
        expect(page.get_by_label("Source text")).to_have_value(text)
    for depth, inside, problem in ((1500, "1", "nested over 1000"), (990, "1 1", "expected )")):
        page.get_by_label("Source text").fill("(" * depth + inside + ")" * depth + ";")
        expect(page.locator("#problems")).to_contain_text(problem, timeout=120_000)
    page.close()


def test_from_the_output_and_the_expected_text_to_the_instruction(visit):
    page = visit('sconst "é😀" | sprint | iconst 12 | iprint | iconst 3 | iprint | halt')
    page.get_by_label("Expected").fill("é😀\n12\n4\n")
    press(page, "First difference", "About to print it")
    expect(page.locator("#register-steps")).to_have_text("5")
    expect(page.locator("#expected-marks mark")).to_have_text("4")
    press(page, "Continue", "Finished")
    expect(page.locator("#output mark")).to_have_text("3")
    page.locator("#output").click(position={"x": 23, "y": 35})
    expect(page.locator("#register-steps")).to_have_text("3")
    expect(stack(page)).to_have_text(["12"])


def test_help_while_typing_on_the_first_example(visit):
    page = visit(arguments=["tlab", "debug"])
    press(page, "Step", "Paused")
    text = page.get_by_label("Source text")
    text.fill("again: iconst 1\n")
    for typed in ("dpr", "\njump ag"):
        page.keyboard.type(typed)
        page.keyboard.press("Tab")
    page.keyboard.type("\nhalt")
    expect(page.locator("#backdrop .has-warning")).to_contain_text("dprint will fail")
    page.keyboard.type("x")
    expect(page.locator("#backdrop .has-error")).to_contain_text("haltx")
    expect(text).to_have_value("again: iconst 1\ndprint\njump again\nhaltx")
    expect(page.locator("#register-steps")).to_have_text("1")
    press(page, "Instructions")
    page.get_by_label("Search the instructions").fill("remainder")
    expect(page.locator("#instructions code")).to_have_text(["imod"])


def test_the_server_refuses_other_callers_and_bad_requests(serve, tmp_path):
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
    assert {path.suffix for path in EXAMPLES.values()} == {*SUFFIXES.values(), ".c"}
    assert all(path.with_suffix(".out").exists() for path in EXAMPLES.values())


def test_a_click_on_a_cell_goes_to_the_instruction_that_made_its_value(visit):
    page = visit("galloc 1 | iconst 2 | iconst 3 | iadd | gstore 0 | halt")
    page.keyboard.press("F5")
    page.locator(".panel.globals .value", has_text="5").click()
    expect(page.locator("#status")).to_contain_text("About to make that value")
    expect(stack(page)).to_have_text(["3", "2"])
    expect(page.locator("#problems")).to_contain_text("5 = iadd at p.tasm:4")
