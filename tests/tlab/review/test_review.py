"""`tlab review`, with the answers typed on its standard input."""

import json
import re
import tomllib

import pytest

from classroom import PRELUDE, PRINTS, lay_out, numbers, python
from support import command

TOP = f"""# My class
paths = ['cases']
submissions = 'class'
sources = ['*.pas']
compile = '{python("main.py", "{src}")}'  # as the assignment says
results = 'r.db'
"""
CASES = numbers(2) | {"cases/x.pas": "x", "cases/y.pas": "y", "cases/x.exit": "rejected", "cases/y.exit": "rejected"}  # fmt: skip
CRASHES = PRINTS.replace('sys.exit("syntax error")', 'print("syntax error at", repr(text)); None.x')
SPACES = PRELUDE + "print(code.replace('writeln', 'pushs \" \" writes writeln'))"


def course(folder, more="", **students):
    own = {f"class/{name}/main.py": text for name, text in students.items()}
    lay_out(folder, CASES | own | {"class.toml": TOP + more})


def review(folder, *answers):
    """The title of each question, and all that was shown."""
    typed = "".join(f"{answer}\n" for answer in answers).encode()
    done = command("tlab", "review", "--config", "class.toml", cwd=folder, input=typed)
    assert done.returncode == 0, done.stderr
    return re.findall(
        r"(?m)^Question \d+ \(.*?\): (.*)", done.stdout.decode()
    ), done.stdout.decode()


def points(folder):
    """Each student's points, or None if any are undecided."""
    done = command("tlab", "grade", "--config", "class.toml", "--json", "-", cwd=folder)
    students = json.loads(done.stdout)["students"]
    return {x["student"]: None if x["undecided_points"] else x["points"] for x in students}


def test_like_evidence_is_one_question_and_the_order_is_that_of_the_manual(tmp_path):
    course(tmp_path, a=CRASHES, b=CRASHES + "\n# too", c=SPACES, d=SPACES + " ", e=PRELUDE + "print('stop')", f=PRINTS)  # fmt: skip
    titles, shown = review(tmp_path, "0,5 no crash, please", "o", "f")
    assert titles == [
        "it gave a message, and then crashed",
        "it would pass with --ignore-trailing-space",
        "no valid case passes; is that the student's fault?",
    ]
    for words in ("a: x.pas, y.pas", "1  x", "syntax error at 'x'", "on a valid case, 1.pas", "y.pas: syntax error at 'y'"):  # fmt: skip
        assert words in shown
    assert points(tmp_path) == {"a": 3, "b": 3, "c": 4, "d": 4, "e": 2, "f": 4}
    text = (tmp_path / "class.toml").read_text()
    assert text.startswith(TOP) and text.count("no crash, please") == 4
    assert review(tmp_path) == ([], "There is nothing to decide.\n")


def test_a_decision_is_asked_again_when_its_evidence_changes(tmp_path):
    course(tmp_path, "[items]\nreport = 2\n", a=CRASHES)
    review(tmp_path, "p", "1.5")
    assert points(tmp_path) == {"a": 5.5}
    lay_out(tmp_path, {"class/a/main.py": CRASHES + "\n# only a comment is new"})
    assert review(tmp_path, "2")[0] == ["the mark for report"]
    lay_out(
        tmp_path, {"class/a/main.py": CRASHES.replace('print("syntax error at", repr(text)); ', "")}
    )
    assert points(tmp_path) == {"a": None}
    assert "marked by hand" in review(tmp_path, "f", "p")[0][0]
    assert points(tmp_path) == {"a": 4}


def test_a_decision_outlives_the_time_and_the_order_of_a_set(tmp_path):
    message = '"syntax error at", time.strftime("%H:%M:%S,") + str(time.time_ns()), set("abcdefg")'
    course(tmp_path, a=CRASHES.replace('"syntax error at", repr(text)', message))
    review(tmp_path, "p")
    (tmp_path / "r.db").unlink()
    assert points(tmp_path) == {"a": 4}


def test_an_option_that_could_pass_a_wrong_program_is_asked_for_each_student(tmp_path):
    def printing_too(number):
        return (
            PRELUDE
            + f"print('pushi {number} writei writeln', code.replace('stop', 'pushi {number} writei writeln'), code)"
        )

    course(tmp_path, a=printing_too(8), b=printing_too(9))
    title = "it would pass with --ignore-extra-lines, which can also pass a wrong program"
    assert review(tmp_path, "o", "f")[0] == [title, title]
    assert points(tmp_path) == {"a": 4, "b": 2}


def test_later_quit_split_and_wrong_answers(tmp_path):
    course(tmp_path, a=CRASHES, b=SPACES)
    assert len(review(tmp_path, "", "q")[0]) == 2
    titles, shown = review(tmp_path, "yes", "2", "o", "-1", "nan")
    assert (len(titles), shown.count("q quit >")) == (1, 6)
    assert (tmp_path / "class.toml").read_text() == TOP
    assert len(review(tmp_path, "s", "p", "f")[0]) == 4
    assert points(tmp_path) == {"a": 3, "b": 2}


def test_those_who_handed_in_nothing_are_one_question_until_they_do(tmp_path):
    course(tmp_path, "roster = 's.csv'\n[items]\nreport = 1\n", a=PRINTS)
    lay_out(tmp_path, {"s.csv": "name\na\nb\nc\n"})
    assert review(tmp_path, "f", "p")[0] == ["nothing was handed in", "the mark for report"]
    assert points(tmp_path) == {"a": 5, "b": 0, "c": 0}
    assert tomllib.loads((tmp_path / "class.toml").read_text())["students"]["b"]["marks"].keys() == {"*", "report"}  # fmt: skip
    lay_out(tmp_path, {"class/b/main.py": PRINTS + " "})
    assert review(tmp_path, "p")[0] == ["the mark for report"]
    assert points(tmp_path) == {"a": 5, "b": 5, "c": 0}


def test_the_answers_start_no_command_even_without_a_results_file(tmp_path):
    log = tmp_path / "log"
    course(tmp_path / "w", a=f"open({str(log)!r}, 'a').write('x')\n" + CRASHES, b=SPACES)
    lay_out(tmp_path / "w", {"class.toml": TOP.replace("results = 'r.db'", "")})
    review(tmp_path / "w", "p", "o")
    assert log.read_text() == "xxxx"


@pytest.mark.parametrize(
    "layout",
    [
        "[students.a]\r\n  # mine\r\n  timeout = 9\r\n\r\n# weights\r\n[points]\r\n",
        "[students.a]\nmarks = { '1.pas' = 1 }  # mine\n",
        "[students.a]\nmarks.'1.pas' = 1  # mine\n",
        "[students]\na = { timeout = 9 }  # mine\n",
        "students.a.timeout = 9  # mine\n",
        "[students.a.marks]  # mine\n'1.pas' = 1\n[students.a]\ncomment = '''\n[x]\n'''\n",
    ],
)
def test_any_layout_of_the_file_keeps_its_meaning_and_its_comments(tmp_path, layout):
    course(
        tmp_path,
        layout,
        a=SPACES.replace('sys.exit("syntax error")', 'print("syntax error"); None.x'),
    )
    review(tmp_path, 'p "good" \\ work', "o")
    assert points(tmp_path) == {"a": 4}
    assert b"# mine" in (tmp_path / "class.toml").read_bytes()
