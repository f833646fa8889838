"""What the page is told: frames, and the source beside the code."""

import html
import json
import re
from urllib.parse import parse_qsl

import pytest

from debugger_requests import started
from support import command, write_program

C = """int twice(int n) {
    int m = n + n;
    return m;
}
int i;
for (i = 0; i < 2; i = i + 1)
    twice(i);

7;
"""


def stack_rows(state):
    return state["panels"][0]["rows"]


FRAMES = {
    "t": (
        "iconst 9 | iconst 5 | call f | halt | f: lalloc 1 | lload -1 | retval 1", 5,
        "main program: temporary; f: argument, saved FP, return address, local, temporary",
    ),
    "atomc": (
        "PUSH.i 9 | PUSH.i 5 | CALL f | HALT | f: ENTER 1 | FPLOAD -2 | RET 1", 5,
        "main program: temporary; f: argument, return address, saved FP, local, temporary",
    ),
    "paris": (
        "pushi 9 start pushi 0 pushi 5 pusha f call stop"
        " f: pushn 1 pushl -1 storel 0 pushl 0 storel -2 return", 8,
        "main program: global; f: result, argument, local, temporary",
    ),
    "mvd": (
        "START | ALLOC 0,2 | CALL f | HLT | f ALLOC 1,1 | LDC 4 | STR 1 | DALLOC 1,1 | RETURN", 5,
        "main program: variable, variable; f: return address, saved M[1], temporary",
    ),
}  # fmt: skip


def described(rows):
    frames = {}
    for row in reversed(rows):
        frames.setdefault(tuple(row["group"]), []).append(row["role"])
    return "; ".join(f"{name}: {', '.join(roles)}" for (name, _), roles in frames.items())


@pytest.mark.parametrize("machine", FRAMES)
def test_each_cell_is_named_in_its_frame(tmp_path, machine):
    source, steps, expected = FRAMES[machine]
    ask = started(write_program(tmp_path, source, machine))
    assert described(stack_rows(ask("step", count=steps))) == expected


def test_an_atomc_frame_before_its_enter(tmp_path):
    ask = started(write_program(tmp_path, FRAMES["atomc"][0], "atomc"))
    expected = "main program: temporary; f: argument, return address"
    assert described(stack_rows(ask("step", count=3))) == expected


def test_the_middle_of_a_deep_stack(tmp_path):
    ask = started(write_program(tmp_path, "f: iconst 7 | call f | ret 1 | halt"))
    ask("step", count=600_000)
    rows = {row["label"]: row for row in stack_rows(ask("look", follow="stack:450000"))}
    assert (rows["450000"]["group"], rows["450000"]["role"]) == (["f", "call 150001"], "argument")
    assert (rows["450001"]["link"], rows["450002"]["link"]) == ("stack:449998", "code:2")


@pytest.mark.parametrize("machine", ["t", "paris", "atomc"])
def test_stepping_by_source_line(tmp_path, machine):
    (tmp_path / "p.c").write_text(C)
    ask = started(tmp_path / "p.c", machine)
    lines = ask("look")["program"]["listings"][0]["lines"]

    def visited(action, times):
        return [lines[ask(action, byLine=True)["address"]] for _ in range(times)]

    ask("breakpoints", lines=[[7]])
    assert visited("continue", 1) == [7]
    assert visited("step", 5) == [1, 2, 3, 6, 7]
    assert visited("back", 5) == [6, 3, 2, 1, 7]
    assert visited("over", 4) == [6, 7, 6, 9]
    ask("breakpoints", lines=[[3, 8]])
    assert visited("rewind", 2) + visited("continue", 2) == [3, 3, 3, 9]


def test_marks_reach_the_disk_only_from_the_file_that_it_was_started_on(tmp_path):
    for name in ("p.pas", "secret.txt"):
        (tmp_path / name).write_text(f"first\nsecond of {name}")
    text = '// @line 2 "../p.pas"\ntconst\n// @line 9\nhalt'
    path = tmp_path / "p.tasm"
    path.write_text(text)
    ask = started(path)

    def sources(text, name="p.tasm"):
        state = ask("assemble", name=name, text=text, machine="t", profile="", input="")
        return [(shown["text"], shown["lines"]) for shown in state["program"]["listings"][1:]]

    assert sources(text) == [("first\nsecond of p.pas", [2, 0])]
    assert sources(text.replace("p.pas", "secret.txt")) == []
    assert sources(text, "shared") == []


def test_an_address_leads_far_into_a_large_heap(tmp_path):
    source = ("alloc 30000 pushi 0 start a: pushg 0 pushg 1 alloc 1 storen"
              " pushg 1 pushi 1 add dup 1 storeg 1 pushi 30000 equal jz a stop")  # fmt: skip
    ask = started(write_program(tmp_path, source, "paris"))
    ask("continue")

    def followed(cell):
        heap = ask("look", follow=cell)["panels"][2]
        return heap["rows"][heap["found"] - heap["first"]]

    assert followed(followed("heap:1:29998")["link"])["group"] == ["block 30000", "1 cell"]


@pytest.mark.parametrize("machine", ["t", "paris", "mvd", "atomc"])
def test_stepping_over_does_not_pass_over_main(tmp_path, machine):
    (tmp_path / "p.c").write_text("int main() {\n  int a = 1;\n  return 0;\n}\n")
    ask = started(tmp_path / "p.c", machine)
    lines = ask("look")["program"]["listings"][0]["lines"]
    assert 2 in [lines[ask("over", byLine=True)["address"]] for _ in range(3)]


def test_each_byte_of_a_long_run_leads_to_its_step(tmp_path):
    loop = "a: gload 0 | iprint | gload 0 | iconst 1 | iadd | gstore 0 | gload 0 | iconst 300000 | ilt | jumpt a"  # fmt: skip
    ask = started(write_program(tmp_path, f"galloc 1 | iconst 100000 | gstore 0 | {loop} | halt"))
    ask("expect", expected="100000\n100001\n100x")
    assert ask("continue")["difference"] == 17
    for byte in (1_399_999, 700_003, 6, 0):  # a line is 7 bytes, and takes 10 steps
        state = ask("printer", byte=byte)
        assert (state["steps"], state["address"]) == (4 + 10 * (byte // 7), 4)
    assert ask("difference")["steps"] == 24
    assert ask("continue")["output"]["bytes"] == 1_400_000


def test_a_links_step_is_reached_though_the_input_runs_out(tmp_path):
    ask = started(write_program(tmp_path, "halt"))
    ask(
        "assemble",
        name="p",
        machine="paris",
        profile="vms",
        input="a",
        text="read read pushi 1 stop",
    )
    assert [ask("reach", count=3)[key] for key in ("steps", "status")] == [3, "paused"]


@pytest.mark.parametrize(
    ("name", "code", "expected", "flags", "wrong_output", "wrong_expected"),
    [
        ("p.vm", 'pushs "A  b \\n" writes pushi 7 writei stop', "a b\n8", ["--ignore-case", "--ignore-space-change"], "7", "8"),
        ("p.vm", 'read pop 1 writeln pushs "ok7" writes stop', "ok8", ["--ignore-echo"], "7", "8"),
        ("p.vm", "pushi 1 pushi 2 drawpoint pushi 7 writei stop", "DrawPoint 1,2\n8", [], "7", "8"),
        ("p.tasm", "iconst 1\niprint\niconst 7\niprint\nhalt", "*** VM output ***\n1\n8\n", ["--course", "--output-after", "VM output"], "7\n", "8\n"),
    ],
)  # fmt: skip
def test_a_link_from_a_students_page_makes_the_debugger_agree_with_it(
    tmp_path, name, code, expected, flags, wrong_output, wrong_expected
):
    for file, text in {name: code, "p.out": expected, "p.in": "5\n"}.items():
        (tmp_path / file).write_text(text)
    command("tlab", "grade", name, *flags, "--feedback", "pages", "--debugger", "https://example.org/", cwd=tmp_path)  # fmt: skip
    (fragment,) = re.findall('example.org/#(.*?)"', (tmp_path / "pages/feedback.html").read_text())
    link = dict(parse_qsl(html.unescape(fragment)))
    ask = started(tmp_path / name)
    ask("assemble", **{"name": "shared", "profile": "", **link, "conditions": link})
    ask("expect", expected=link["expected"])
    state = ask("continue")
    assert state["output"]["text"][state["difference"] :] == wrong_output
    assert expected[state["expectedDifference"] :] == wrong_expected
    assert ask("difference")["steps"] == int(link["step"])


@pytest.mark.parametrize("machine", ["t", "paris", "mvd", "atomc"])
# After a long loop, it is compiled code that does the return.
@pytest.mark.parametrize(("turns", "second"), [(1, "g"), (3000, "f")])
def test_stepping_over_a_return_passes_the_callers_next_call(tmp_path, machine, turns, second):
    (tmp_path / "p.c").write_text(
        f"int h(int n) {{ while (n < {turns}) n = n + 1; return n; }}\n"
        "int f(int n) {\n  return h(n); }\n"
        f"int g(int n) {{\n  return n;\n}}\nf(3) + {second}(2);\n7;\n"
    )
    ask = started(tmp_path / "p.c", machine)
    lines = ask("look")["program"]["listings"][0]["lines"]
    ask("breakpoints", lines=[[3]])
    ask("continue")
    ask("breakpoints", lines=[[]])
    assert lines[ask("over", byLine=True)["address"]] == 8


@pytest.mark.parametrize(
    ("expected", "status", "cause"),
    [("1\n2\n", "done", "match"), ("1\n2\n3\n", "done", "short"), ("1\n5\n", "paused", "printer")],
)
def test_first_difference_waits_for_input_and_says_what_it_found(tmp_path, expected, status, cause):
    ask = started(write_program(tmp_path, "START | RD | PRN | RD | PRN | HLT", "mvd"))
    ask("expect", expected=expected)
    assert ask("difference")["status"] == "input"
    assert ask("input", text="1", input="")["status"] == "input"
    state = ask("input", text="2", input="")
    assert (state["status"], state["cause"]) == (status, cause)
    assert ask("expect", expected="other")["cause"] not in ("match", "short")


def assembled(ask, text, machine, **fields):
    fields = {"name": "p.tasm", "profile": "", "input": "", **fields}
    return ask("assemble", text=text, machine=machine, **fields)


def test_the_chosen_machine_stays_though_the_text_is_for_another(tmp_path):
    path = write_program(tmp_path, "iconst 1 | iconst 2 | iadd | iprint | halt")
    ask = started(path)
    program = assembled(ask, path.read_text(), "paris")["program"]
    assert program["machine"] == "paris"
    assert program["diagnostics"][0]["advice"] == "choose the T machine in the Machine menu"
    assert ask("reload", input="")["program"]["machine"] == "paris"
    assert ask("open", name="notes.txt", data="Pz8/")["program"]["machine"] == "paris"


@pytest.mark.parametrize(
    ("machine", "text", "menu"),
    [
        ("t", "pushi 1\nhalt", "Machine"),
        ("paris", "pushi 1 pushf 2.0 fadd stop", "Profile"),
        ("paris", "pushf 2.0 writef stop", "Profile"),
    ],
)
def test_advice_names_a_menu_and_not_an_option(tmp_path, machine, text, menu):
    ask = started(write_program(tmp_path, "halt"))
    told = json.dumps([assembled(ask, text, machine), ask("continue")])
    assert f"in the {menu} menu" in told
    assert "--" not in told


def test_a_programs_own_words_are_not_reworded(tmp_path):
    ask = started(write_program(tmp_path, 'err "use --profile ewvm"', "paris"))
    assert "use --profile ewvm" in ask("continue")["message"]


def test_a_links_seed_is_for_its_own_program_only(tmp_path):
    ask = started(write_program(tmp_path, "halt"))
    for action, fields in (("reload", {"input": ""}), ("example", {"name": "hanoi.tasm"})):
        assert assembled(ask, "halt", "t", seed="0")["program"]["seed"] == "0"
        assert ask(action, **fields)["program"]["seed"] is None


def test_a_runs_own_seed_gives_its_random_numbers_again(tmp_path):
    path = write_program(tmp_path, "frandom writef stop", "paris")
    ask = started(path)
    first = ask("continue")
    assembled(ask, path.read_text(), "paris", seed=first["seed"])
    assert ask("continue")["output"] == first["output"]
