"""Where things are on the debugger's page: every control can be seen and used, at every width.

Also the hints that the page gives, and its search of the instructions.
"""

import re
import shutil

import pytest
from playwright.sync_api import expect

from support import INPUTS
from tlab.inspection.derivation import MAX_LINES

# At 1061 and 1261, style.css has just made the controls larger, so they have the least room.
SCREENS = [(960, 600), (1061, 700), (1261, 650), (1280, 720), (1536, 730), (1920, 950)]
DRAWS = "pushi 640 pushi 480 opendrawingarea pushi 9 pushi 9 pushi 99 pushi 99 fillrect"
ASKS = 'pushs "' + "Welcome!\\n" * 12 + 'How many rooms has your house? " writes read'
LONG_SUM = "iconst 1 | " + "iconst 2 | iadd | " * 12 + "halt"

# Describes each control that is off the screen, cut off by a box around it, or covered.
# The rows of a list are left out, because they scroll.
UNUSABLE_CONTROLS = """() => {
    const problems = [];
    const selector = "button, select, input, textarea, [tabindex], img, canvas, #status";
    for (const control of document.querySelectorAll(selector)) {
        const isShown = control.checkVisibility({ visibilityProperty: true });
        if (!isShown || control.closest(".gutter, .rows, #problems > *")) continue;
        const name = control.id || control.ariaLabel || control.textContent;
        const { left, right, top, bottom, width, height } = control.getBoundingClientRect();
        const [x, y] = [left + width / 2, top + height / 2];
        const points = [[x, y], [left + 2, y], [right - 2, y], [x, top + 2], [x, bottom - 2]];
        const isHit = (point) => control.contains(document.elementFromPoint(...point));
        const smallest = control.role === "separator" ? 8 : 15;
        if (Math.min(width, height) < smallest) problems.push(`${name} is too small`);
        else if (!points.every(isHit)) problems.push(`${name} is cut off or covered`);
    }
    return problems;
}"""
# The titles of the folded panels whose note, "empty", cannot be read whole.
CUT_NOTES = """() => [...document.querySelectorAll(".panel.folded h2")]
    .filter((title) => {
        const note = title.querySelector("small");
        const isUnderTitle = note.offsetTop >= title.offsetTop + title.offsetHeight;
        return isUnderTitle || note.scrollWidth > note.clientWidth;
    })
    .map((title) => title.textContent)"""
# The lines of code in sight that are cut off at the right. A comment may be.
CUT_LINES = """() => [...document.querySelectorAll(".backdrop > div:not(:has(.comment))")]
    .filter((line) => {
        const text = new Range();
        text.selectNodeContents(line);
        const editor = line.closest(".editor");
        return text.getBoundingClientRect().right > editor.getBoundingClientRect().right;
    })
    .map((line) => line.textContent)"""
# Whether all of an element's text can be read without scrolling.
FITS = "box => box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth"
PROMPT_IS_IN_SIGHT = """() => {
    const { scrollTop, clientHeight, scrollHeight } = document.getElementById("output");
    return scrollTop + clientHeight >= scrollHeight - 2;
}"""


def box(page, selector):
    return page.locator(selector).bounding_box()


def run(page, status):
    page.keyboard.press("F5")
    expect(page.locator("#status")).to_have_text(status)


def wait_for_folding(page):
    page.wait_for_function("() => !document.getAnimations().length")


def plain(visit):
    return visit(arguments=["tlab", "debug"])


def c_with_its_assembly(visit):
    page = visit(arguments=["tlab", "debug", INPUTS / "c/examples/choose.c"])
    page.locator("#editable").get_by_role("button", name="Breakpoint on line 4").click()
    run(page, "At a breakpoint")
    page.click("#show-reference")
    return page


def drawing(visit):
    page = visit(f"{DRAWS} refresh | alloc 3 | stop", "paris")
    run(page, "Finished")
    expect(page.locator("#picture")).to_have_js_property("naturalWidth", 640)
    return page


def maze(visit):
    page = visit(arguments=["tlab", "debug", INPUTS / "paris/examples/walker.vm"])
    run(page, "Finished")
    return page


def waiting_for_input(visit):
    """The fullest page: a drawing, the input form, and text in both Input and Expected."""
    page = visit(f"{DRAWS} | read | {ASKS} | stop", "paris")
    page.fill("#given-input", "Ana\n")
    page.fill("#expected", "Welcome!")
    run(page, "Waiting for input")
    expect(page.locator("#picture")).to_have_js_property("naturalWidth", 640)
    return page


def paged_output(visit):
    loop = "pushi 3000 | a: pushi 1234567 writei pushi 1 sub dup 1 jz b jump a | b: stop"
    page = visit(f"{DRAWS} refresh | {loop}", "paris")
    page.fill("#given-input", "unread")
    page.fill("#expected", "1234567")
    run(page, "Finished")
    expect(page.locator("#earlier")).to_be_visible()
    return page


def error(visit):
    page = visit("iconst 1 | iconst 0 | idiv | halt")
    run(page, "Stopped by an error")
    return page


STATES = [plain, c_with_its_assembly, drawing, maze, waiting_for_input, paged_output, error]


@pytest.mark.parametrize("state", STATES)
def test_every_control_can_be_used_at_every_width(visit, state):
    check_every_width(state(visit), is_waiting=state is waiting_for_input)


@pytest.mark.parametrize("profile", [[], ["--profile", "ewvm"]])
def test_compile_again_has_room_at_every_width(visit, tmp_path, profile):
    project = shutil.copytree(INPUTS / "project", tmp_path / "project")
    config = project / "tlab.toml"
    config.write_text('compile = "python3 main.py {src}"')
    source = project / "cases/subtract.calc"
    page = visit(arguments=["tlab", "debug", source, "--config", config, *profile])
    expect(page.locator("#recompile")).to_be_visible()
    check_every_width(page)
    drag(page, "companion", right=2000)
    assert page.evaluate(UNUSABLE_CONTROLS) == []


@pytest.mark.parametrize("machine", ["paris", "atomc"])
def test_c_and_its_assembly_can_both_be_read_at_every_width(visit, tmp_path, machine):
    source = tmp_path / "p.c"
    source.write_text("int main() {\n  show_i(1000 + 2 * 3);\n}\n")
    page = visit(arguments=["tlab", "debug", source, "--machine", machine])
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate(CUT_LINES) == [], width


def check_every_width(page, is_waiting=False):
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        wait_for_folding(page)
        assert page.evaluate(UNUSABLE_CONTROLS) == [], width
        assert page.locator("html").evaluate(FITS), width
        assert box(page, "header")["height"] < 75, f"more than two lines at {width}"
        output = box(page, "#output")
        assert output["width"] >= 0.29 * width and output["height"] >= 60, width
        assert page.evaluate(CUT_NOTES) == [], width
        if is_waiting:
            page.wait_for_function(PROMPT_IS_IN_SIGHT)


def test_a_long_derivation_can_be_read_beside_the_line_that_made_the_value(visit):
    page = visit(LONG_SUM)
    run(page, "Finished")
    page.click(".panel.stack .value")
    expect(page.locator("#problems .derivation")).to_be_visible()
    assert page.evaluate(UNUSABLE_CONTROLS) == []
    assert len(page.inner_text("#problems").splitlines()) > MAX_LINES  # and a title
    assert page.locator("#problems").evaluate(FITS)
    expect(page.locator("#backdrop .current")).to_be_in_viewport(ratio=0.1)


def test_empty_boxes_fold_and_open_to_be_typed_in(visit):
    page = visit("halt")
    wait_for_folding(page)
    assert box(page, ".panel.globals")["height"] < 40
    for pane, area in (("#given", "#given-input"), ("#wanted", "#expected")):
        assert box(page, pane)["width"] < 40
        page.click(pane)
        assert box(page, pane)["width"] > 120
        page.keyboard.type("42")
        page.click("#output")
        wait_for_folding(page)
        expect(page.locator(area)).to_have_value("42")
        assert box(page, pane)["width"] > 120


def drag(page, pane, right=0, down=0):
    """Drag the divider that sets the size of a pane."""
    bar = box(page, f'[role="separator"][aria-controls="{pane}"]')
    x, y = bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def test_dividers_move_by_mouse_and_by_key_and_are_remembered(visit):
    page = visit(arguments=["tlab", "debug", INPUTS / "c/examples/choose.c"])
    usual_height = box(page, "#streams")["height"]
    for pane, right in (("right", -60), ("middle", -40), ("companion", 30), ("wanted", -50)):
        width = box(page, f"#{pane}")["width"]
        drag(page, pane, right=right)
        assert box(page, f"#{pane}")["width"] == pytest.approx(width - right, abs=1), pane
    drag(page, "streams", down=-100)
    divider = page.get_by_role("separator", name="Height of the bottom row")
    divider.press("ArrowUp")
    chosen_height = pytest.approx(usual_height + 100 + 22, abs=1)
    assert box(page, "#streams")["height"] == chosen_height

    page = visit("halt")  # another debugger, on another port
    assert box(page, "#streams")["height"] == chosen_height
    divider.dblclick()
    page.reload()
    expect(page.locator("#status")).to_have_text("Ready")
    assert box(page, "#streams")["height"] == pytest.approx(usual_height, abs=1)


def test_no_divider_can_be_dragged_so_far_that_a_control_is_lost(visit):
    page = waiting_for_input(visit)
    for distance in (-2000, 2000):
        for pane in ("right", "middle", "given", "wanted", "streams"):
            drag(page, pane, right=distance, down=distance)
            assert page.evaluate(UNUSABLE_CONTROLS) == [], (pane, distance)


def test_a_drawing_has_a_hint_until_its_first_refresh(visit):
    page = visit("pushi 6 pushi 4 opendrawingarea | pushi 1 pushi 1 drawpoint | refresh", "paris")
    hint = page.locator("#refresh-hint")
    for step in range(1, 8):
        page.keyboard.press("F7")
        expect(page.locator("#register-steps")).to_have_text(str(step))
        assert hint.is_visible() == (step == 6), step
    page.keyboard.press("Shift+F7")
    expect(hint).to_be_in_viewport(ratio=1)


SEARCHES = {
    "paris": {"jump": "JUMP JZ", "compare less float": "FINF FINFEQ", "goto if": "JZ"},
    "mvd": {"jump": "JMP JMPF", "halt": "HLT", "write": "PRN", "input": "RD", "plus": "ADD"},
    "atomc": {"jump": "JMP JT JF", "hlt": "HALT"},
    "t": {"branch": "jump jumpt jumpf", "modulo": "imod", "concat": "sadd", "juggle": ""},
}


def test_the_search_finds_instructions_by_what_they_do(visit):
    page = visit(arguments=["tlab", "debug"])
    page.click("#show-reference")
    for machine, searches in SEARCHES.items():
        page.select_option("#machine", machine)
        for words, mnemonics in searches.items():
            page.fill("#search", words)
            # The list comes from the server, so the test must wait for it.
            usages = [re.compile(rf"^{mnemonic}( |$)") for mnemonic in mnemonics.split()]
            expect(page.locator("#instructions code")).to_have_text(usages)
