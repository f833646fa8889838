"""`tlab setup` with no class."""

import tomllib

import pytest

from classroom import contents, lay_out
from student import GRADE, edit, mend
from support import command, has_landlock

SETUP = ["tlab", "setup", "cases", "--sources", "*.calc", "--profile", "ewvm"]


@pytest.fixture(autouse=True)
def not_set_up(project):
    (project / "tlab.toml").unlink()


@pytest.mark.parametrize("options", [[], ["--no-sandbox"]])
def test_it_writes_one_file_with_which_the_project_is_graded(project, options):
    mend(project)
    edit(project / "main.py", "code = [", "Path('old.txt').unlink(); Path('new.txt').touch()\ncode = [")  # fmt: skip
    lay_out(project, {"old.txt": "notes"})
    before = contents(project)
    done = command(*SETUP, *options, cwd=project)
    assert (done.returncode, b"Next: tlab grade --config tlab.toml\n" in done.stdout) == (0, True)
    assert command(*GRADE, cwd=project).stdout.endswith(b"6 passed, 0 failed\n")
    after = contents(project)
    assert not tomllib.loads(after.pop(project / "tlab.toml").decode()).get("sandbox")
    assert after == before


@pytest.mark.skipif(not has_landlock(), reason="needs Landlock")
def test_a_script_that_names_the_project_by_its_whole_path_cannot_harm_it(project):
    script = f"import sys\nopen({str(project / 'main.py')!r}, 'w')\nprint(sys.argv[1])"
    lay_out(project, {"compiler.py": script + "  # pushi writei writeln start stop atoi read"})
    before = (project / "main.py").read_text()
    command(*SETUP, cwd=project)
    assert (project / "main.py").read_text() == before


def test_again_it_keeps_a_command_that_starts_and_replaces_one_that_does_not(project):
    command(*SETUP, cwd=project)
    edit(project / "tlab.toml", "compile =", "ignore-case = true  # mine\ncompile =")
    assert command(*SETUP, cwd=project).stdout.startswith(b"Kept the command")
    (project / "src").mkdir()
    (project / "main.py").rename(project / "src/calc.py")
    command(*SETUP, cwd=project)
    assert "ignore-case = true  # mine" in (project / "tlab.toml").read_text()
    assert command(*GRADE, cwd=project).stdout.endswith(b"2 passed, 4 failed\n")


def test_without_a_compiler_it_writes_nothing(project):
    edit(project / "main.py", "import ast", "import not_installed")
    done = command(*SETUP, cwd=project)
    assert (done.returncode, (project / "tlab.toml").exists()) == (1, False)
    assert b"the package not_installed is missing" in done.stdout and b"Next: " in done.stdout


@pytest.mark.parametrize(
    ("output", "message"),
    [("cases/x.toml", b"must be in the project's folder"), ("class.toml", b"the file of a class")],
)
def test_a_file_that_will_not_do(project, output, message):
    lay_out(project, {"class.toml": 'submissions = "in"\n', "in/a/main.py": ""})
    before = contents(project)
    done = command(*SETUP, "-o", output, cwd=project)
    assert (done.returncode, message in done.stderr, contents(project)) == (2, True, before)


def test_a_folder_that_is_too_large_to_copy_is_refused(project):
    with (project / "film").open("wb") as file:
        file.truncate(600 << 20)
    done = command(*SETUP, cwd=project)
    assert (done.returncode, b"too large to copy" in done.stderr) == (2, True)
