import doctest
import re
import shutil
import subprocess
import sys

import pytest

from support import INPUTS, ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_readmes_commands_print_what_it_shows(tmp_path):
    shutil.copytree(INPUTS, tmp_path / "inputs")
    sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", PAGES[0].read_text("utf-8")))
    exchanges = [part.split("\n", 1) for part in re.split(r"(?m)^\$ ", sessions)[1:]]
    assert len(exchanges) >= 4
    for typed, shown in exchanges:
        done = command(*typed.split(), cwd=tmp_path)
        printed = (done.stdout + done.stderr).decode()
        assert printed.endswith(shown[4:]) if shown.startswith("...") else printed == shown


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
