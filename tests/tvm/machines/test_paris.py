import re

import pytest
from PIL import Image

from support import ENGINES, command, diagnostics, run, translate, write_program
from tvm.machines.paris.maze import HALL_ROWS, HEIGHT, WIDTH, Maze
from tvm.machines.paris.profiles import PROFILES, Profile
from tvm.machines.paris.table import TABLE

ILLEGAL, SEGV, OVERFLOW = "Illegal Operand", "Segmentation Fault", "Stack Overflow"


def outcome(source, profile="classic", **options):
    """What the program printed, or the name of its error."""
    result = run(source, "paris", profile=profile, **options)
    return result.message.split("\n")[0].removeprefix("VM error: ") or result.output


def truth_table(mnemonic, push):
    return " ".join(f"{push} {a} {push} 2 {mnemonic} writei" for a in (1, 2, 3))


EVERY_PROFILE = [
    ("pushi 7 pushi 2 sub pushi 3 mul pushi +1 add writei nop", "16"),
    ("pushi -7 pushi 2 div writei pushi -7 pushi 2 mod writei pushi 7 pushi -2 mod writei", "-3-11"),
    ("pushi 0 not writei pushi 5 not writei", "10"),
    *[
        (truth_table(prefix + name, push), printed)
        for prefix, push in (("", "pushi"), ("f", "pushf"))
        for name, printed in (("inf", "100"), ("infeq", "110"), ("sup", "001"), ("supeq", "011"))
    ],
    (truth_table("equal", "pushi"), "010"),
    ("pushi 2 pushi 0 and writei pushi 2 pushf 0.5 and writei pushi 0 pushi 2 or writei", "011"),
    ("pushf 7.5 pushf 2 fsub pushf 3 fmul pushf 0.5 fadd pushf 2 fdiv ftoi writei", "8"),
    ("pushf -2.75 ftoi writei pushi 81 itof fsqrt ftoi writei", "-29"),
    *[(f"pushf 1 {name} pushf 100 fmul ftoi writei", v) for name, v in (("fcos", "54"), ("fsin", "84"), ("ftan", "155"))],
    ("pushf 1 pushf 0 fdiv pushf 1e30 fsup writei", "1"),
    ('pushs "ab" pushs "cd" concat writes writeln pushi 233 writechr', "cdab\né"),
    ('pushs "-12" atoi stri writes pushs "2.5" atof strf atof ftoi writei', "-122"),
    ('pushs "héy" strlen writei pushs "AB" chrcode writei pushs "AB" pushi 1 charat writei', "36566"),
    ("pushn 2 pushi 5 storeg 1 start pushi 0 pushi 6 storel 0 pushg 1 writei pushl 0 writei", "56"),
    ("pushn 2 start pushi 4 pushgp pushi 9 store 1 pushfp load -1 writei pushfp pushi 0 loadn writei", "94"),
    ("pushi 3 allocn dup 1 pushi 2 pushi 8 storen pushi 3 padd load -1 writei", "8"),
    ("alloc 1 dup 1 isaddr writei free pushsp isaddr writei pusha a a: isaddr writei", "110"),
    ("pushi 1 pushi 2 swap writei writei pushi 3 pushi 1 dupn add writei", "126"),
    ("pushi 1 pushi 2 copy 2 pushi 3 copyn pop 1 pushi 2 popn writei writei writei", "212"),
    ("alloc 1 pop 1 alloc 1 popst alloc 2 pushi 7 store 1 pushst 1 load 1 writei", "7"),
    ("pushi 3 check 3, 3 check 1 5 writei", "3"),
    ("pushi 1 jz a pushi 0 jz b a: stop b: jump c stop c: pusha f call pushi 2 writei stop f: pushi 1 writei return", "12"),
    ("jump 2 stop pushi 1 writei", "1"),
    ("read writes read writes", "onetwo"),
    ("pushi 1 random writei pushi 1 irandom writei pushf 0 frandom ftoi writei", "000"),
    ("pushi 7 set get writei turnleft move writei turnright turnright move writei", "701"),
    ("pushi 4 pushi 3 opendrawingarea cleardrawingarea refresh", "OpenDrawingArea 4,3\nClearDrawingArea\n"),
    ("pushi 1 pushi 2 pushi 3 setcolor pushi 1 pushi 2 drawpoint", "SetColor 1,2,3\nDrawPoint 1,2\n"),
    ("pushi 1 pushi 2 pushi 3 pushi 4 copy 4 drawrect fillrect", "DrawRect 1,2,3,4\nFillRect 1,2,3,4\n"),
    ("pushi 1 pushi 2 pushi 3 copy 3 pushi 4 drawline drawcircle", "DrawLine 1,2 -> 3,4\nDrawCircle 1,2 ; 3\n"),
    ("getmouse writei writei", "get_mouse\n00"),
    ('err "boom"', 'Error "boom"'),
    ("pushi 1 pushi 0 div", "Division By Zero"),
    ("pushi 1 pushi 0 mod", "Division By Zero"),
    *[(source, ILLEGAL) for source in (
        'pushs "a" pushi 1 add', "pushf 0.5 writei", "pushi 1 writes", "pushi 1 load 0", "pushi 1 call",
        "pushi 6 check 1, 5", 'pushs "" chrcode', "pushi 0 random", "pushgp free", "alloc -1", "pop -1",
        "pushi -1 writechr", "pushf 1 pushf 0 fdiv ftoi", 'pushs "a" pushi 1 or',
    )],
    *[(source, SEGV) for source in (
        "add", "return", "pushg -1", "pushi 1 storeg -1", "alloc 2 load 2", "alloc 2 load -1", "popst",
        "alloc 1 dup 1 free load 0", "alloc 1 dup 1 free free", "pushst 0", "alloc 1 popst load 0",
        'pushs "a" pushi 1 charat', "jump 99", "copy 1", "alloc 1 pushi 2000000000 padd",
    )],
    ("pushn 1000001", OVERFLOW),
]  # fmt: skip

# Each rule of a profile, a program that shows it, and the result in classic, classic-pt, vms, ewvm.
RULES = [
    ("integer_bits", "pushi 2147483647 dup 1 mul pushi 2 mul writei stop",
     ["-8589934590", "-8589934590", "2", "9223372028264841000"]),
    ("integer_bits", "pushi 2147483647 pushi 2 mul pushi 1 div writei stop", ["4294967294", "4294967294", "-2", "-2"]),
    ("integer_bits", "pushf 2 pushi 1 add writei stop", [ILLEGAL, ILLEGAL, ILLEGAL, "3"]),
    ("reals_take_integers", "pushi 1 pushf 2 fadd ftoi writei stop", [ILLEGAL, ILLEGAL, "3", "3"]),
    ("single_precision", "pushf 16777217 ftoi writei stop", ["16777217", "16777217", "16777216", "16777217"]),
    ("real_notation", "pushf 3 writef stop", ["3.", "3.", "3.000000", "3"]),
    ("real_notation", "pushf 1e15 writef stop", ["1e+15", "1e+15", "999999986991104.000000", "1000000000000000"]),
    ("real_notation", "pushf -1 pushf 0 fdiv strf writes stop", ["-inf", "-inf", "-inf", "-Infinity"]),
    ("dup_copies_block", "pushi 1 pushi 2 pushi 2 dupn writei writei stop", ["21", "21", "21", "22"]),
    ("return_resets_sp", "pushi 7 pusha f call writei stop f: pushi 9 return", ["7", "7", "7", "9"]),
    ("pushsp_offset", "pushi 7 pushi 8 pushsp load -1 writei stop", ["8", "8", "8", "7"]),
    ("store_above_sp", "pushi 1 pushi 5 storeg 2 writei stop", ["1", "1", SEGV, "5"]),
    ("load_above_sp", "pushi 4 pop 1 pushg 0 writei stop", ["4", "4", SEGV, ILLEGAL]),
    ("load_above_sp", "pushg 1 writei stop", ["666", "666", SEGV, SEGV]),
    ("may_pop_below_fp", "pushi 1 start writei stop", ["1", "1", SEGV, SEGV]),
    ("may_run_past_end", "nop", [SEGV, SEGV, "", ""]),
    ("strings_equal_by_content", 'pushs "a" pushs "a" equal writei pushs "a" dup 1 equal writei stop', ["11", "01", "01", "01"]),
    ("equal_on_two_types", "pushi 1 pushf 1 equal writei stop", ["0", ILLEGAL, "0", "1"]),
    ("equal_on_two_types", "pushi 0 pushgp equal writei stop", ["0", ILLEGAL, "0", "0"]),
    ("ordered_types", "pushf 0.5 pushf 1.5 inf writei stop", ["1", ILLEGAL, "1", ILLEGAL]),
    ("ordered_types", 'pushs "a" pushs "b" inf writei stop', ["1", ILLEGAL, ILLEGAL, ILLEGAL]),
    ("number_in_string", 'pushs "12x" atoi writei stop', [ILLEGAL, ILLEGAL, "12", "12"]),
    ("number_in_string", 'pushs "x" atoi writei stop', [ILLEGAL, ILLEGAL, "0", ILLEGAL]),
    ("number_in_string", 'pushs "x" atof writef stop', [ILLEGAL, ILLEGAL, "0.000000", "NaN"]),
    ("atoi_reads_hexadecimal", 'pushs "0x1A" atoi writei stop', [ILLEGAL, ILLEGAL, "0", "26"]),
    ("atoi_reads_hexadecimal", 'pushs " -0X1ag" atoi writei stop', [ILLEGAL, ILLEGAL, "0", "-26"]),
    ("jz_takes_anything", "pushgp jz a pushf 0 jz b a: stop b: pushi 1 writei stop", [ILLEGAL, ILLEGAL, ILLEGAL, "1"]),
    ("new_cell", "alloc 1 load 0 dup 1 writei stop", ["666", "666", "0", ILLEGAL]),
    ("end_of_input_is_empty", "read strlen writei stop", ['Error "end of input"'] * 2 + ["0", 'Error "end of input"']),
    ("labels_ignore_case", "jump a a: pushi 1 writei A: stop", ["1", "1", "1", ""]),
    ("c_escapes", r'pushs "\t\n" writes stop', ["\t\n", "\t\n", "\t\n", "\\t\n"]),
    ("stack_size", "pushn 10001 stop", [OVERFLOW, OVERFLOW, "", ""]),
    ("call_depth", "pushi 101 f: pushg 0 jz z pushg 0 pushi 1 sub storeg 0 pusha f call z: stop", [OVERFLOW, OVERFLOW, "", ""]),
]  # fmt: skip


@pytest.mark.parametrize(("source", "expected"), EVERY_PROFILE)
def test_in_every_profile(source, expected):
    for profile in PROFILES:
        for engine in ENGINES:
            options = {"engine": engine, "input": "one\r\ntwo", "maze": True}
            assert outcome(source + " stop", profile, **options) == expected, (profile, engine)


@pytest.mark.parametrize(("rule", "source", "expected"), RULES)
def test_where_profiles_differ(rule, source, expected):
    for engine in ENGINES:
        assert [outcome(source, profile, engine=engine) for profile in PROFILES] == expected


def test_every_instruction_and_rule_is_tested():
    words = set(" ".join(source for source, _ in EVERY_PROFILE).upper().split())
    assert {op.mnemonic for op in TABLE.ops} - words == {"WRITEF"}  # whose result is a rule
    rules = {name for name in vars(Profile) if not name.startswith("_")} - {"title"}
    assert rules - {rule for rule, *_ in RULES} == {"labels_may_be_undefined"}


def test_an_undefined_label_is_only_a_warning_on_vms():
    assert "error: label x not defined" in diagnostics("jump x", "paris", profile="ewvm")
    assert "warning: label x not defined" in diagnostics("jump x", "paris", profile="vms")
    assert outcome("pushi 1 jz x pushi 1 writei", "vms") == "1"
    assert outcome("pusha x call", "vms") == SEGV


@pytest.mark.parametrize(
    ("source", "profile"),
    [
        ("pushi 1 WriteLn", "ewvm"),
        ('jump and and: pushs "writeln" // copy', "classic"),
        ("a: copy 1", "ewvm"),
        ('pushs "\\" | writeln | pushs "/\\"', "ewvm"),
        ("stop # writeln", "classic"),
    ],
)
def test_the_guess(source, profile):
    assert translate(source, "paris")[0].profile == profile


@pytest.mark.parametrize(
    ("source", "profile"),
    [
        ("pushi 1 pushi 2 fadd stop", "ewvm"),
        ("pushf 2 writei stop", "ewvm"),
        ('pushs "1x" atoi stop', "ewvm"),
        ('pushs "x" atoi stop', "vms"),
        ("pushf 0 jz a a: stop", "ewvm"),
        ("pushn 20000 stop", "ewvm"),
        ("pushi 1 dup 2 stop", "ewvm"),
        ("read stop", "vms"),
        ("pushi 1 start writei writeln", "classic"),
        ("pushf 0.5 dup 1 inf writeln", "classic"),
    ],
)
def test_a_guess_that_fails_names_a_profile_that_would_not(source, profile):
    assert f"use --profile {profile}" in run(source, "paris").message
    assert run(source + " stop", "paris", profile=profile).outcome == "done"
    assert (
        "--profile"
        not in run(source, "paris", profile=translate(source, "paris")[0].profile).message
    )


@pytest.mark.parametrize(
    "source",
    [
        "pushi 1 pushi 2 dup 2",
        "pusha f call stop f: pushi 1 return",
        "pushsp",
        "pushi 4000000000 pushi 1 div",
        'pushs "a" pushs "a" equal',
        "pushi 1 pushf 1 equal",
        "pushf 3 writef",
    ],
)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_result_that_the_guess_decided_is_not_silent(source, engine):
    (note,) = run(source + " stop", "paris", engine=engine).warnings
    assert "--profile ewvm" in note
    assert not run(source + " stop", "paris", profile="classic").warnings


def test_warnings_come_once():
    warnings = run("start start start pushg 5 pushg 6 storeg 8 storeg 9 stop", "paris").warnings
    assert [re.search("START|PUSHG|STOREG", text)[0] for text in warnings] == [
        "START",
        "PUSHG",
        "STOREG",
    ]


def test_an_error_in_full():
    assert run("pusha f | call | f: pushi 1 pushgp add", "paris", profile="classic").message == (
        "VM error: Illegal Operand\n"
        "  ADD needs an int, not the stack address StackA 0\n"
        "  at p.vm:3 (instruction 4: ADD)\n"
        "  stack top: 1 (int), StackA 0 (stack address)\n"
        "  f called from p.vm:2 (instruction 1)\n"
    )


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("jump 1a' stop 1a' : PUSHI 1 WriteI stop", "1"),
        ("jump jump stop jump: jump pushi stop pushi:pushi 1 writei stop", "1"),
        ('pushs "a |  | b # c" writes # d | stop', "a\n\nb # c"),
        ("pushi // the operand follows |  | 4 check 1, | 9 writei jump | end | end: stop", "4"),
        ("jump a a: stop a: pushi 2 writei stop", "2"),
        ("jump 0 stop 0: pushi 3 writei stop", "3"),
        ('pushs "\\" | writes writeln', "\\\n"),
    ],
)
def test_free_form_source(source, printed):
    assert outcome(source, None) == printed


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('pushs "a | b" | pushi x', "3:1: error: PUSHI needs an integer"),
        ('pushs "a | b" @', "2:4: error: unexpected @"),
        ('pushs "a | writes | pushs "b" | stop', "a string on line 1 runs on"),
        ("jmp end | end: stop", "did you mean JUMP?"),
        ("pushf 3,14", "write 3.14"),
        ("check 1", "CHECK needs 2 operands"),
        ('start | pushs "open | stop', "2:7: error: this string has no closing quote"),
        ("jump End | end: stop", "use --profile ewvm"),
        ("1 start | 2 pushi 1 | 3 stop", "line numbers"),
        ("// nothing", "no instructions"),
    ],
)
def test_one_clear_error(source, message):
    report = diagnostics(source, "paris")
    assert (message in report, report.count("error:")) == (True, 1), report


def test_random_numbers_repeat_with_a_seed():
    source = "pushi 1000000 random writei pushf -1 frandom writef stop"
    assert outcome(source, seed=1) == outcome(source, seed=1) != outcome(source, seed=2)
    assert "-0." in outcome(source, seed=1)


def test_the_maze_is_a_hall_and_a_perfect_maze():
    maze = Maze(5)
    assert maze.doors == Maze(5).doors != Maze(6).doors
    assert [x for x in range(WIDTH) if maze.is_open((x, HALL_ROWS - 1), (x, HALL_ROWS))] == [0]
    assert len(maze.doors) == WIDTH * (HEIGHT - HALL_ROWS)  # a tree, and its door
    reached, frontier = {(0, 0)}, [(0, 0)]
    for x, y in frontier:
        for room in ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)):
            if room not in reached and maze.is_open((x, y), room):
                reached.add(room)
                frontier.append(room)
    assert len(reached) == WIDTH * HEIGHT
    assert "--maze" in run("move stop", "paris").message


def test_the_canvas_holds_the_last_picture_shown(tmp_path):
    far = 10**12
    source = write_program(
        tmp_path,
        "pushi 20 pushi 10 opendrawingarea pushi 1 pushi 1 drawpoint pushi 65535 pushi 0 pushi 0 setcolor"
        f" pushi 4 pushi 2 pushi 3 pushi 2 fillrect pushi -{far} pushi 9 pushi {far} pushi 9 drawline"
        f" pushi {far + 19} pushi 5 pushi {far} drawcircle refresh cleardrawingarea stop",
        "paris",
    )
    assert command("tlab", "run", source, "--canvas", tmp_path / "c.png").stdout == b""
    picture = Image.open(tmp_path / "c.png")
    black, red, white = (0, 0, 0), (255, 0, 0), (255, 255, 255)
    expected = {
        (1, 1): black,
        (4, 2): red,
        (6, 3): red,
        (7, 3): white,
        (6, 4): white,
        (12, 9): red,
        (19, 5): red,
    }
    assert picture.size == (20, 10)
    assert {point: picture.getpixel(point) for point in expected} == expected


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("pushf 2.5", "Float 2.500000"),
        ('pushs "a"', "StringA 1"),
        ("pushgp", "StackA 0"),
        ("pusha 1", "CodeA 1"),
        ("alloc 2 pushi 1 padd", "HeapA 1(1)"),
    ],
)
def test_vm_dump(source, shown):
    assert command("vm", "-dump", input=f"{source} stop".encode()).stderr.endswith(
        f"[{shown}]\n".encode()
    )


def test_vm_flags(tmp_path):
    source = write_program(tmp_path, "read writes move pushi 0 pushi 0 div", "paris")
    done = command("vm", "-prompt", "-maze", "-count", "-dump", source, input=b"hi\n")
    assert (done.returncode, done.stdout) == (1, b"read => \nhi")
    assert done.stderr.startswith(
        b"5 steps\nPC = 5 SP = 3 FP = 0 GP = 0 Stack top = [Int 0]\nVM error: Div"
    )
    assert command("vm", "-silent", source, input=b"hi\n").stdout == b""
    assert b"Stack Overflow" in command("vm", "-ssize", "2", input=b"pushn 3 stop").stderr
    assert b"Stack Overflow" in command("vm", "-csize", "0", input=b"pusha f call f: stop").stderr
