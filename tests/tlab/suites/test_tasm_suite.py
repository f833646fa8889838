"""The assignment's cases are fair to a correct pair, and catch each seeded bug."""

import json
import re
import sys

import pytest

import plain_pair
from seeded_bugs import BUGS, SOURCE
from support import command


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite") / "new"
    done = command("tlab", "cases", "tasm", folder)
    assert (done.returncode, b"tlab grade" in done.stdout) == (0, True)
    return folder


def verdicts(*arguments, cwd=None):
    report = json.loads(command("tlab", "grade", *arguments, "--json", "-", cwd=cwd).stdout)
    return [case["verdict"] for case in report["cases"]]


@pytest.mark.parametrize("flags", [[], ["--strict"]])
def test_our_tools_agree(suite, flags):
    assert verdicts(suite, *flags) == ["passed"] * len(list(suite.rglob("*.tasm")))


def test_a_correct_pair_passes_all_that_is_required(suite, tmp_path):
    (tmp_path / "pair.py").write_text(SOURCE)
    start = f'"{sys.executable}" -S pair.py'
    found = verdicts(suite / "required", "--compile", start + " {src}", "--execute", start + " {code}", cwd=tmp_path)  # fmt: skip
    assert set(found) == {"passed"} and 100 < len(found) <= 150


def failures(source, cases):
    pair = {"__name__": "pair"}
    exec(source, pair)
    for name, text, expected in cases:
        printed = []
        try:
            code = pair["assemble"](text)
        except Exception as error:
            is_right = expected is None and isinstance(error, pair["Refusal"])
        else:
            try:
                pair["run"](code, printed.append)
                is_right = printed == expected
            except Exception:
                is_right = False
        if not is_right:
            yield name


def test_each_seeded_bug_fails_some_case(suite):
    cases = [
        (p.stem, p.read_text(), None if p.with_suffix(".exit").exists() else p.with_suffix(".out").read_text().splitlines())
        for p in sorted((suite / "required").glob("*.tasm"))
    ]  # fmt: skip
    assert list(failures(SOURCE, cases)) == []
    assert [bug for bug, (old, _) in BUGS.items() if SOURCE.count(old) != 1] == []
    found = {bug: list(failures(SOURCE.replace(*BUGS[bug]), cases)) for bug in BUGS}
    assert [bug for bug, failed in found.items() if not failed] == []
    assert len(found) >= 60
    # A bug that breaks the whole pair would prove nothing, and one in an operation is named.
    is_basic = re.compile(r"\b(?:iconst|iprint|halt|a space is needed)\b").search
    assert [bug for bug, failed in found.items() if len(failed) > 60 and not is_basic(bug)] == []
    for bug, failed in found.items():
        if (name := bug.split()[0]) in plain_pair.BINARY:
            assert any(name in case.split("-") or case.startswith("real-") for case in failed), bug


def test_each_error_case_needs_a_valid_twin_even_when_graded_alone(suite):
    for exit_file in suite.rglob("*.exit"):
        twin = exit_file.parent / exit_file.with_suffix(".needs").read_text().strip()
        assert twin.exists() and not twin.with_suffix(".exit").exists()
    assert verdicts(suite / "errors/stack-empty.tasm") == ["passed"]
    assert verdicts(suite / "errors") == ["passed"] * len(list(suite.glob("errors/*.tasm")))


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ('need(found, f"syntax error in {line}")', "if not found: break", "wrong output"),
        ("[A-Za-z_][A-Za-z0-9_]*", "[A-Za-z][A-Za-z0-9]*", "passed"),
    ],
    ids=["stops in silence at a bad line", "has no underscore in labels"],
)
def test_a_label_that_starts_with_a_digit_tests_only_that(suite, tmp_path, old, new, verdict):
    (tmp_path / "pair.py").write_text(SOURCE.replace(old, new))
    start = f'"{sys.executable}" -S pair.py'
    case = suite / "required/error-label-starts-with-digit.tasm"
    assert verdicts(case, "--compile", start + " {src}", "--execute", start + " {code}", cwd=tmp_path) == [verdict]  # fmt: skip


def test_an_assembler_that_writes_its_code_elsewhere_gets_a_note(suite, tmp_path):
    start = f'"{sys.executable}" -S pair.py'
    flags = "grade", suite / "required/iconst.tasm", "--compile", start + " {src}", "--execute", start + " {code}"  # fmt: skip
    for source, times in (
        (SOURCE, 0),
        (SOURCE.replace('path.with_suffix(".tbc")', 'Path("a.tbc")'), 1),
    ):
        (tmp_path / "pair.py").write_text(source)
        done = command("tlab", *flags, cwd=tmp_path)
        assert (done.returncode, done.stdout.count(b"X.tbc beside X.tasm")) == (0, times)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "class.toml").write_text("mine")
    done = command("tlab", "cases", "tasm", tmp_path)
    assert (done.returncode, b"class.toml exists" in done.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert command("tlab", "cases", "..", tmp_path / "other").returncode == 2
