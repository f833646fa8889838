from importlib import import_module
from unittest.mock import patch

import pytest
from antlr4 import CommonTokenStream, InputStream, TerminalNode
from hypothesis import given
from hypothesis import strategies as st

from support import diagnostics, run, translate
from tassembler import AssemblyError, assemble
from tassembler.assembler import assemble_source
from tassembler.lexing import TO_PLAIN_SPACES, tokenize
from tassembler.parsing import parse_program
from tassembler.settings import Settings
from tassembler.source.text import Source
from tvm.base.errors import CommandError


@pytest.mark.parametrize(
    ("literal", "printed"),
    [
        ("iconst 0X1f | iprint", "31"),
        ("iconst 10UL | iprint", "10"),
        ("iconst 00 | iprint", "0"),
        ("dconst 2.5f | dprint", "2.5"),
        ("dconst 0x10 | dprint", "16.0"),
        ("dconst 0x1F | dprint", "31.0"),
        ("dconst 0x1.8p1 | dprint", "3.0"),
        ("dconst 010 | dprint", "8.0"),
        ("dconst 09.5 | dprint", "9.5"),
        ("dconst 3000000000 | dprint", "3.0E9"),
        ("dconst 1e-400 | dprint", "0.0"),
        (r'sconst "\101\x42\u00e9\303\251\\\'\?" | sprint', "ABéé\\'?"),
        (r'sconst "\q\ud800" | sprint', r"\q\ud800"),
        ('sconst "a\xa0b" | sprint', "a\xa0b"),
    ],
)
def test_literal(literal, printed):
    assert run(literal + " | halt").output == printed + "\n"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("iconst 08", "1:8: error: 08 starts with 0, so it is octal"),
        ("iconst 12ab", "1:8: error: expected an integer, found 12ab"),
        ("iconst 1.5", "expected an integer, found 1.5"),
        ("iconst " + "9" * 5000, "is too large: the most is 2147483647"),
        ("dconst 1e999", "too large"),
        ("dconst " + "9" * 5000, "too large"),
        ("dconst -1.5", "help: write dconst 1.5, then duminus"),
        ("lload -2147483649", "too small"),
        ("jump 0", "1:6: error: expected a label, found 0"),
        ("iadd 1", "1:6: error: iadd takes no operand"),
        ("iconst 1 2", "1:10: error: iconst takes one operand"),
        ("sconst 'a'", "single quote"),
        ('sconst "a\u201d', "ends in a curly quote"),
        ("iconst \u20135", "typographic dash"),
        ("início: iadd", "1:3: error: a name cannot hold the letter í"),
        ("a: b: iadd", "separate its labels with commas"),
        ("loop iadd", "put a colon after it"),
        ("iconst5", "put a space before the operand"),
        ("igt", "use ilt"),
        ("/* hi */", "no /* */ comments"),
        ("pushi 1", "pushi belongs to the Paris machine"),
        ("3: iadd", "line number"),
        (
            "<<<<<<< HEAD | iadd | ======= | isub | >>>>>>> x",
            "1:1: error: this is a merge conflict",
        ),
        ("\0\0\1", "binary file"),
        ("\x1b[32miadd\x1b[0m | \x1b[1misub", "1:1: error: this is a terminal's colour code"),
        ("%PDF-1.4", "a PDF"),
        ("START | LDC 1 | LDC 2 | MULT | PRN | HLT", "looks like a program for the MVD"),
    ],
)
def test_one_clear_error(source, message):
    report = diagnostics(source + " | halt")
    assert message in report
    assert report.count("error:") == 1


def test_a_diagnostic_in_full():
    source = "endLoop: tconst | \t    jumpf endloop | halt"
    assert diagnostics(source) == (
        "p.tasm:2:12: error: label endloop not defined\n"
        "    2 |         jumpf endloop\n"
        "      |               ^^^^^^^\n"
        "help: did you mean endLoop?\n"
    )


def test_a_faulty_line_causes_no_further_errors():
    assert diagnostics("a: iconst @ | jump a | halt $").count("error:") == 2


def test_errors_come_in_order_and_stop_at_fifty():
    report = diagnostics(" | ".join(["jump x", "a: @", "b: iadd"] * 1000) + " | halt")
    numbers = [int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line]
    assert numbers == [1, 2, *range(4, 52)]
    assert report.endswith("p.tasm: 2949 more not shown\n")


def test_a_long_line_is_shown_in_part():
    assert len(diagnostics('sconst "' + "x" * 10_000 + '" @ | halt')) < 400


@pytest.mark.parametrize(
    ("source", "warns"), [("halt // done", False), ("a: | halt", True), ("HALT", True)]
)
def test_extensions(source, warns):
    assert ("warning" in diagnostics(source)) == warns
    assert translate(source)[0]
    assert "not in the manual's grammar" in diagnostics(source, strict=True)
    assert translate(source, strict=True)[0] is None


def test_the_pool_holds_each_constant_once_in_order():
    program, _ = translate(
        'sconst "1.0" | dconst 1 | dconst 1.0 | sconst "b" | sconst "1.0" | halt'
    )
    assert list(map(repr, program.pool)) == ["'1.0'", "1.0", "'b'"]


SAVED_FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "spaces": lambda text: text.replace(" ", "\xa0\t").replace("\n", " \t\n").encode(),
}
SAMPLES = {
    "t": 'a: sconst "olá€"\nsprint\njump b\nb: halt\n',
    "paris": 'a: pushs "olá€"\nwrites\njump b\nb: stop\n',
    "mvd": "L1 START ;olá€\nLDC 1\nPRN\nJMP 2\n2 HLT\n",
    "atomc": "a: PUSH.i 1 //olá€\nSHOW.i\nJMP b\nb: HALT\n",
}


@pytest.mark.parametrize("machine", SAMPLES)
@pytest.mark.parametrize("form", SAVED_FORMS)
def test_a_file_gives_the_same_bytes_however_it_was_saved(machine, form):
    text = SAMPLES[machine]
    assert assemble(SAVED_FORMS[form](text), machine=machine) == assemble(text, machine=machine)


@pytest.mark.parametrize("machine", SAMPLES)
def test_the_machine_is_recognised_by_content(machine):
    program, _ = assemble_source(Source("program.txt", SAMPLES[machine]), Settings())
    assert program.table.machine == machine


def test_a_paris_program_on_one_line_is_recognised():
    program, _ = assemble_source(Source("a.txt", "start pushi 1 writei stop"), Settings())
    assert program.table.machine == "paris"


def test_unclear_content_asks_for_the_machine():
    with pytest.raises(CommandError, match="cannot tell which machine"):
        assemble_source(Source("notes.txt", "dear diary\n"), Settings())


def test_the_api_raises_with_the_report():
    with pytest.raises(AssemblyError, match=r"x\.tasm:1:1: error: unknown instruction"):
        assemble("oops\nhalt", name="x.tasm")
    with pytest.raises(ValueError, match="no machine"):
        assemble("halt", machine="z80")
    with pytest.raises(ValueError, match="no profile"):
        assemble("halt", profile="ewvm")


def test_the_tree_holds_the_sources_own_text():
    language = import_module("tassembler.languages.t").LANGUAGE
    tree = parse_program('loop: gload 17\nsconst "olá\xa0!"\n', language.lexer, language.parser)
    assert tree.toStringTree(recog=language.parser) == (
        "(program (line (labels (label loop) :) (instruction gload 17) \\n)"
        ' (line (instruction sconst "olá\xa0!") \\n) <EOF>)'
    )


@pytest.mark.parametrize("machine", SAMPLES)
@given(
    st.lists(st.sampled_from([*"abE_01+-.,:;#/\"\\' \t@é\xa0\n\n", "jump", "halt"])).map("".join)
)
def test_every_line_gets_one_tree_whatever_is_wrong_with_it(machine, text):
    language = import_module(f"tassembler.languages.{machine}").LANGUAGE
    tree = parse_program(text + "\n", language.lexer, language.parser)
    assert [line.start.line for line in tree.line()] == list(range(1, text.count("\n") + 2))


@pytest.mark.parametrize("machine", SAMPLES)
@given(st.text("abeEp_019+-.,:;#/\"\\' \t\r@\n\n") | st.text(st.characters(max_codepoint=127)))
def test_our_loop_gives_the_tokens_of_antlrs_own(machine, text):
    def fields(token):
        return token.type, token.text, token.start, token.stop, token.line, token.column

    text = text.translate(TO_PLAIN_SPACES)
    lexer_class = import_module(f"tassembler.languages.{machine}").LANGUAGE.lexer
    ours = tokenize(text, lexer_class).tokens[:-1]  # the end of the file is there twice
    antlrs = CommonTokenStream(lexer_class(InputStream(text)))
    antlrs.fill()
    assert list(map(fields, ours)) == list(map(fields, antlrs.tokens))


@pytest.mark.parametrize("machine", SAMPLES)
@given(st.text('ab01-.,:;#/" \n\n'))
def test_the_quick_parser_builds_the_tree_of_antlrs_own(machine, text):
    def fields(node):
        if isinstance(node, TerminalNode):
            return node.symbol.tokenIndex, type(node.parentCtx)
        ends = node.start.tokenIndex, node.stop and node.stop.tokenIndex
        return type(node), ends, type(node.exception), list(map(fields, node.children or ()))

    language = import_module(f"tassembler.languages.{machine}").LANGUAGE
    ours = parse_program(text + "\n", language.lexer, language.parser)
    with patch("tassembler.parsing.quick_version_of", lambda parser_class: parser_class):
        antlrs = parse_program(text + "\n", language.lexer, language.parser)
    assert fields(ours) == fields(antlrs)


def test_a_warning_on_a_line_that_names_halt_does_not_excuse_a_missing_halt():
    program, report = translate("JUMP halt | halt: iconst 1 | iprint")
    assert program is None and "must have a 'halt' instruction" in report.render()


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("iconst @ | halt", ["1 syntax"]),
        ("ipush 1 | iconst x | halt", ["2 syntax"]),
        ("a: jump b | a: iprint", ["3 semantic"]),
        ("iconst @ | jump b | halt", ["1 syntax", "1 semantic"]),
    ],
)
def test_the_courses_count_tells_syntax_errors_from_semantic_ones(text, counts):
    report = translate(text, course=True)[1].render_for_course()
    assert [line for line in report.splitlines() if " has " in line] == [f"p.tasm has {x} errors" for x in counts]  # fmt: skip
