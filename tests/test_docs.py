import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import INPUTS, ROOT, command, has_landlock

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ANSWER = re.compile(r"(?<=q quit > ).*")


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/grading-tutorial.md", "docs/your-compiler.md", "docs/finding-bugs.md"],
)
def test_a_pages_commands_print_what_it_shows(tmp_path, page):
    text = (ROOT / page).read_text("utf-8")
    shutil.copytree(INPUTS, tmp_path / "inputs")
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    steps = list(steps_of(text))
    assert len(steps) >= 4
    folder = tmp_path
    for typed, shown in steps:
        name, *arguments = shlex.split(typed)
        if "--submissions" in arguments and not has_landlock():
            arguments.append("--no-sandbox")  # as the tutorial says
        if name == "cd":
            folder = folder / arguments[0]
        elif name == "at":  # the top or the end of a file
            old = (folder / arguments[-1]).read_text()
            (folder / arguments[-1]).write_text(shown + old if "top" in arguments else old + shown)
        else:
            answers = "".join(f"{answer}\n" for answer in ANSWER.findall(shown))
            pattern = re.escape(portable(ANSWER.sub("", shown)))
            pattern = pattern.replace(re.escape("...\n"), "(?s:.*)")
            printed = portable(output_of(name, arguments, answers, folder))
            assert re.fullmatch(pattern, printed), printed
            for written in re.findall(r"(?:--xlsx|--feedback) (\S+)", typed):
                assert (folder / written).exists()


def steps_of(text):
    """Each command with what it prints, and each edit with the text that it adds."""
    for kind, block in re.findall(r"(?s)```(console|toml at .*?)\n(.*?)```", text):
        if kind == "console":
            yield from (part.split("\n", 1) for part in re.split(r"(?m)^\$ ", block)[1:])
        else:
            yield kind.removeprefix("toml "), block


def portable(text):
    """The pages show Linux. Windows has other quotes and separators, and no sandbox."""
    if sys.platform == "win32":
        text = text.replace("\\", "/").replace('"', "'")
    return text if has_landlock() else re.sub(r"note: there is no sandbox here.*\n", "", text)


def output_of(name, arguments, answers, folder):
    if name == "cat":
        return (folder / arguments[0]).read_text("utf-8-sig")
    done = command(name, *arguments, cwd=folder, input=answers.encode())
    return (done.stderr + done.stdout).decode()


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
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", x).replace(" ", "-") for x in headings]
