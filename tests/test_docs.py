import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import INPUTS, ROOT, command, has_landlock

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/grading-tutorial.md"])
def test_a_pages_commands_print_what_it_shows(tmp_path, page):
    text = (ROOT / page).read_text("utf-8")
    if "tutorial" in page and not has_landlock():
        pytest.skip("this system has no Landlock")
    shutil.copytree(INPUTS, tmp_path / "inputs")
    sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", text))
    exchanges = [part.split("\n", 1) for part in re.split(r"(?m)^\$ ", sessions)[1:]]
    assert len(exchanges) >= 4
    folder = tmp_path
    for typed, shown in exchanges:
        name, *arguments = shlex.split(typed)
        if name == "cd":
            folder = folder / arguments[0]
            continue
        if name == "cat":
            printed = (folder / arguments[0]).read_text()
        else:
            done = command(name, *arguments, cwd=folder)
            printed = (done.stderr + done.stdout).decode()
        assert re.fullmatch(re.escape(shown).replace(re.escape("...\n"), "(?s:.*)"), printed), (
            printed
        )
    for written in re.findall(r"(?:--xlsx|--feedback) (\S+)", sessions):
        assert list(tmp_path.rglob(written))


def test_the_api_example():
    result = doctest.testfile(
        str(ROOT / "docs/commands.md"), module_relative=False, encoding="utf-8"
    )
    assert (result.failed, result.attempted > 0) == (0, True)


def test_the_generated_tables_are_current():
    assert (
        subprocess.run([sys.executable, ROOT / "docs/tables.py", "--check"], check=False).returncode
        == 0
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
