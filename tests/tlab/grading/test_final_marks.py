"""From a platform's download and a roster to final marks."""

import json
import re

import openpyxl
import pytest

from classroom import CLASS, PRELUDE, PRINTS, by_student, grade, lay_out, numbers, python, zipped
from support import command
from tlab.grading.handins.download import DownloadReader
from tlab.grading.handins.matching import match
from tlab.grading.handins.roster import read_roster

WRONG = PRELUDE + "print(code.replace('2', '5'))"
WORK = zipped({"main.py": PRINTS})
GRADESCOPE = (
    "submission_501:\n  :submitters:\n  - :name: Ana Silva\n    :sid: '11'\n  - :name: Rui\n"
)
DOWNLOADS = {
    "Moodle": (
        {"Ana Silva_11_assignsubmission_file/main.py": PRINTS, "Ana Silva_11_assignsubmission_onlinetext/onlinetext.html": "",
         "Rui_12_assignsubmission_file/work.zip": WORK, "Rui_13_assignsubmission_file_/main.py": PRINTS},
        ["Ana Silva", "Rui_12", "Rui_13"],
    ),
    "flat Moodle": (
        {"Ana Silva_11_assignsubmission_file_main.py": "import my_lib", "Ana Silva_11_assignsubmission_file_my_lib.py": PRINTS,
         "Ana Silva_11_assignsubmission_onlinetext_onlinetext.html": "", "Rui_12_assignsubmission_file_work.zip": WORK},
        ["Ana Silva", "Rui"],
    ),
    "Canvas": (
        {"silvaana_12_34_main-1.py": PRINTS, "silvaana_12_link.html": "", "rui_LATE_13_35_main.py": WRONG,
         "rui_LATE_13_36_main-2.py": PRINTS, "anon_aB3xY_37_main.py": PRINTS},
        ["anon_aB3xY", "rui", "silvaana"],
    ),
    "Blackboard": (
        {"Lab 1_a_silva_attempt_2026-05-17-21-04-11_main.py": PRINTS, "Lab 1_a_silva_attempt_2026-05-17-21-04-11.txt": "Name: Ana Silva (a_silva)\n",
         "Lab 1_rui_attempt_2026-05-16-10-00-00_main.py": WRONG, "Lab 1_rui_attempt_2026-05-17-10-00-00_main.py": PRINTS},
        ["a_silva", "rui"],
    ),
    "Gradescope": (
        {"submission_501/main.py": PRINTS, "submission_502/main.py": PRINTS, "submission_metadata.yml": GRADESCOPE},
        ["Ana Silva & Rui", "submission_502"],
    ),
    "no platform": (
        {"PL_2025_26_grupo1.zip": WORK, "PL_2025_26_grupo2.zip": WORK, "g3/project/main.py": PRINTS, "g3/report.pdf": "", "g3/desktop.ini": ""},
        ["PL_2025_26_grupo1", "PL_2025_26_grupo2", "g3"],
    ),
}  # fmt: skip


@pytest.mark.parametrize("platform", DOWNLOADS)
def test_each_student_of_a_download_has_one_row(tmp_path, platform):
    files, students = DOWNLOADS[platform]
    lay_out(tmp_path, numbers(2) | {"class.zip": zipped(files)})
    cases = grade(tmp_path, *CLASS, "--submissions", "class.zip")
    assert by_student(cases) == {name: {"passed"} for name in students}


def run(folder, more, *flags):
    top = f"paths = ['cases']\nsubmissions = 'class'\nsources = ['*.pas']\ncompile = '{python('main.py', '{src}')}'\n"
    lay_out(folder, {"class.toml": top + more})
    return command("tlab", "grade", "--config", "class.toml", *flags, cwd=folder)


def filled(folder, roster, names, more=""):
    students = {f"class/{name}/main.py": WRONG if n else PRINTS for n, name in enumerate(names)}
    lay_out(folder, numbers(3) | students | {"s.csv": roster})
    done = run(folder, f"scale = 20\nroster = 's.csv'\nfilled-roster = 'm.csv'\n{more}")
    return (folder / "m.csv").read_bytes(), done


@pytest.mark.parametrize(
    ("encoding", "separator", "end", "point"),
    [("utf-8", ",", "\n", "."), ("utf-8-sig", ",", "\r\n", "."), ("cp1252", ";", "\r\n", ","), ("utf-16", "\t", "\r\n", ".")],
)  # fmt: skip
def test_the_roster_comes_back_in_its_own_form(tmp_path, encoding, separator, end, point):
    def text(*rows):
        return "".join(row.replace("|", separator) + end for row in rows).encode(encoding)

    roster = text("Número|Nome", "1001|João Sá", "1002|Rui Luz", "1003|Eva Paz")
    marks, done = filled(tmp_path, roster, ["tp_joao_sa", "a1002"])
    assert marks == text(
        "Número|Nome|Grade", "1001|João Sá|20", f"1002|Rui Luz|13{point}33", "1003|Eva Paz|"
    )
    assert b"nothing was handed in\n      Eva Paz: every case" in done.stdout


def test_moodles_worksheet_keeps_its_columns_and_tells_namesakes_apart(tmp_path):
    heading = "Identifier,Full name,Grade,Maximum Grade,Last modified\n"
    roster = heading + "Participant 12,Rui,,100.00,-\nParticipant 11,Rui,3,100.00,-\n"
    marks, done = filled(tmp_path, roster, [f"Rui_{n}_assignsubmission_file" for n in (11, 12)])
    assert (
        marks.decode()
        == heading + "Participant 12,Rui,13.33,100.00,-\nParticipant 11,Rui,20,100.00,-\n"
    )
    assert b"write scale = 100" in done.stderr


def test_a_group_shares_a_hand_in_and_nothing_is_guessed(tmp_path):
    roster = "name,hand-in\nAna Sá,g1\n=1+1,g1\nRui Luz,\nRui Luz,\nEva Paz,g9\n"
    marks, done = filled(tmp_path, roster, ["g1", "rui_luz", "stranger"])
    assert marks.decode().split("\n")[1:-1] == ["Ana Sá,g1,20", "'=1+1,g1,20", "Rui Luz,,", "Rui Luz,,", "Eva Paz,g9,"]  # fmt: skip
    for words in ("not sure that rui_luz", "the hand-in g9", "no row of the roster fits stranger"):
        assert words in done.stderr.decode()


def hand_ins_of(folder, entries):
    lay_out(folder / "class", {x if "." in x else f"{x}/main.py": GRADESCOPE for x in entries})
    with DownloadReader(
        folder / "class", lambda _: False, lambda _: False, print
    ).hand_ins() as found:
        return found


MOODLE = "_assignsubmission_file"


@pytest.mark.parametrize(
    ("entries", "roster", "owners"),
    [
        (["Ana Sá_101" + MOODLE], "Identifier,Full name,Email\nParticipant 101,Ana Sá,x@u.pt\nParticipant 103,Ana Luz,ana@u.pt", ["Ana Sá", None]),
        (["Ana Sá_101" + MOODLE], "ID,Vollständiger Name\nTeilnehmer/in101,Ana Sá", ["Ana Sá"]),
        (["Ana Sá_48211" + MOODLE], "Número;Nome\n51000;Ana Sá\n48211;Eva Paz", ["Ana Sá", None]),
        (["Grupo 1-Ana Sá_7" + MOODLE], "Name\nAna Sá", ["Grupo 1-Ana Sá"]),
        (["Ana Eva Paz"], "Name\nAna Eva Paz\nEva Paz", ["Ana Eva Paz", None]),
        (["Ana Eva Paz"], "Name\nEva Paz", [None]),
        (["ana_sa_e_eva_paz"], "Name\nAna Sá\nEva Paz", ["ana_sa_e_eva_paz"] * 2),
        (["1", "2"], "No.,Name\n1,Ana Sá\n2,Eva Paz", [None, None]),
        (["PL_2025_a1003"], "Number,Name\n2025,Ana Sá\n1003,Eva Paz", [None, "PL_2025_a1003"]),
        (["a1003", "Ana Sá"], "Number,Name\n1003,Ana Sá", [None]),
        ([f"T_{x}_attempt_2026-05-17-21-04-11_main.py" for x in ("sa2", "bob")], "Username\nsa\nsa2\nbob", [None, "sa2", "bob"]),
        (["submission_501", "submission_metadata.yml"], "SID,Name\n11,A\n12,Rui\n13,Silva Rui", ["Ana Silva & Rui"] * 2 + [None]),
        (["saana_12_34_main.py"], 'Student,ID\n    Points Possible,\n"Sá, Ana",12\n"Sá, Ana",13', [None, "saana", None]),
        (["a55123", "pg55123"], "Name,Number\nAna Sá,55123\nRui Luz,PG55123", ["a55123", "pg55123"]),
        (["pg55123"], "Name,Number\nAna Sá,55123\nRui Luz,PG55123", [None, "pg55123"]),
        (["silvaana_12_34_main.py"], "No,Name\n11,Ana Maria Silva\n12,Ana Luz", [None, None]),
        (["silvaana_12_34_main.py"], "ID,Name\n12,Ana Maria Silva", ["silvaana"]),
        (["Ana Silva_11" + MOODLE], "Identifier,Full name\nParticipant 11,Eva Luz", [None]),
        (["ana_silva_1205"], "Name,Number\nAna Maria Silva,1100\nRui Costa,1205", [None, None]),
        (["pascal_1205"], "Name,Number\nAna Maria Silva,1100\nRui Costa,1205", [None, "pascal_1205"]),
        (["a1003"], "Compilers, 2026\n\nNumber;Name\n1003;Ana Sá\n1004;Eva Paz", ["a1003", None]),
    ],
)  # fmt: skip
def test_no_row_gets_somebody_elses_hand_in(tmp_path, entries, roster, owners):
    lay_out(tmp_path, {"s.csv": roster})
    matching = match(read_roster(tmp_path / "s.csv"), hand_ins_of(tmp_path, entries))
    assert [matching.hand_in_of.get(index) for index in range(len(owners))] == owners


@pytest.mark.parametrize(
    "entries",
    [
        ["TP_1_51000_main.py", "TP_1_51001_compiler.py", "other"],
        ["tp_1_51000_a.zip", "tp_1_51001_b.zip", "tp_2_51002_c.zip"],
        ["PL_2025_1_tp.zip", "PL_2025_2_tp.zip"],
    ],
)
def test_names_that_only_look_like_canvas_are_not_joined(tmp_path, entries):
    assert len(hand_ins_of(tmp_path, entries)) == len(entries)


def test_a_table_under_one_members_name_gets_a_warning(tmp_path):
    roster = "name,hand-in\nAna,g1\nRui,g1\n"
    _, done = filled(tmp_path, roster, ["g1"], "[students.Rui]\npenalty = 1")
    assert b"the table of Rui counts for every member of g1" in done.stderr


def test_grading_a_part_leaves_the_final_marks_as_they_were(tmp_path):
    more = "results = 'r.db'\ncsv = 'all.csv'"
    marks, _ = filled(tmp_path, "name\na\nb\n", ["a", "b"], more)
    table = (tmp_path / "all.csv").read_bytes()
    again = "tlab", "grade", "--config", "class.toml"

    done = command(*again, "--student", "b", "--gradescope", "g.json", cwd=tmp_path)
    assert b"will not be written" in done.stderr and (tmp_path / "g.json").exists()
    assert (tmp_path / "all.csv").read_bytes() == table
    done = command(*again, "cases/1.pas", cwd=tmp_path)
    assert b"all.csv will have only the cases" in done.stderr
    assert (tmp_path / "m.csv").read_bytes() == marks == b"name,Grade\na,20\nb,13.33\n"
    assert b"warning" not in command(*again, "./cases", cwd=tmp_path).stderr


def test_a_table_under_the_rosters_name_follows_a_late_hand_in(tmp_path):
    roster = 'Student,ID,Grade\n"Sá, Ana",12,\nTwin,,11\nTwin,,12\n'
    lay_out(tmp_path, {"class/saana_LATE_12_34_main.py": PRINTS})
    marks, done = filled(
        tmp_path, roster, ["twin"], '[students."Sá, Ana"]\nmarks = { "1.pas" = 0.25 }'
    )
    assert marks.decode().split("\n")[1:4] == ['"Sá, Ana",12,15', "Twin,,", "Twin,,"]
    assert b"1.pas now passes" in done.stdout


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        ("", "row of headings"),
        (WORK, "workbook"),
        ("name\na,b\n", "s.csv:2"),
        ('name\n"a\n', "quotes"),
    ],
)
def test_a_roster_that_cannot_be_read(tmp_path, roster, words):
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": PRINTS, "s.csv": roster})
    done = run(tmp_path, "roster = 's.csv'")
    assert (done.returncode, words in done.stderr.decode()) == (2, True)


DECISIONS = """scale = 20
[items]
report = 3
[students.b]
comment = "<b>well</b> done"
penalty = { points = 1, comment = "=two days late" }
[students.b.marks]
report = 2.5
"[23].pas" = { points = 0.5, comment = "<i>nearly</i>" }
"""


def test_items_penalties_and_comments_reach_every_report_as_text(tmp_path):
    lay_out(tmp_path, numbers(3) | {"class/a/main.py": PRINTS, "class/b/main.py": WRONG})
    run(tmp_path, DECISIONS, "--json", "r.json", "--feedback", "p", "--html", "r.html", "--xlsx", "r.xlsx")  # fmt: skip
    # b has 1 + 0.5 + 0.5 + 2.5 - 1 = 3.5 of 6 points.
    assert json.loads((tmp_path / "r.json").read_text())["students"] == [
        {"student": "a", "points": 3, "max_points": 6, "undecided_points": 3, "penalty": 0, "mark": None},
        {"student": "b", "points": 3.5, "max_points": 6, "undecided_points": 0, "penalty": 1, "mark": 11.67},
    ]  # fmt: skip
    assert [row[-1] for row in openpyxl.load_workbook(tmp_path / "r.xlsx").active.values] == ["mark", None, 11.67]  # fmt: skip
    for name in ("p/b.html", "r.html"):
        page = (tmp_path / name).read_text()
        assert all(
            words in page
            for words in ("&lt;b&gt;well", "&lt;i&gt;nearly", "=two days late", "11.67")
        )
        assert not re.search("<b>|<i>", page)
    assert "<title>b</title>" in (tmp_path / "p/b.html").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("scale = 20", "scale = 0", "above 0"),
        ("report = 2.5", "report = 4", "at most 3"),
        ("report = 2.5", "repot = 2", "did you mean report"),
        ("[23].pas", "x*", "no case x*"),
        ("points = 1,", "points = -1,", "0 or more"),
        ("points = 0.5, comment", "points = 0.5, coment", "did you mean comment"),
        ("report = 3", '"1.pas" = 3', "name of a case"),
        ("scale = 20", "filled-roster = 'm.csv'", "needs --roster"),
        ("scale = 20", "roster = 's.csv'\nfilled-roster = 's.csv'", "overwrite the roster"),
        ("scale = 20", "debugger = 'file:///site/index.html'", "web server"),
        ("scale = 20", "debugger = 'example.org/site'", "starts with https"),
        ("scale = 20", "debugger = 'localhost:8000'", "starts with https"),
        ("scale = 20", "debugger = 'https://'", "starts with https"),
    ],
)
def test_a_mistake_in_the_file(tmp_path, old, new, words):
    lay_out(tmp_path, numbers(3) | {"class/b/main.py": PRINTS, "s.csv": "name\nb\n"})
    done = run(tmp_path, DECISIONS.replace(old, new))
    assert (done.returncode, done.stdout, words in done.stderr.decode()) == (2, b"", True)


def test_alike_failures_are_one_entry_and_the_table_fits_the_terminal(tmp_path):
    lay_out(tmp_path, numbers(30) | {f"class/{x}/main.py": PRINTS + "; sys.exit(1)" for x in "ab"})
    flags = "--feedback", "p", "--debugger", "https://example.org/"
    screen = command("tlab", "grade", "cases", *CLASS, *flags, cwd=tmp_path, env={"COLUMNS": "60"}).stdout.decode()  # fmt: skip
    assert screen.count("ended with status 1") == 2 and "a: 30 cases: compiler failed" in screen
    assert "b: note: the files are exactly those of a" in screen
    assert max(map(len, screen[screen.index("\n\n") : screen.index("\nnote:")].split("\n"))) <= 60
    page = (tmp_path / "p/b.html").read_text()
    assert (page.count("<section"), "--ignore" in page, "exactly those" in page) == (
        1,
        False,
        False,
    )


def test_a_failure_without_a_link_says_why(tmp_path):
    lay_out(tmp_path, numbers(1) | {"class/a/main.py": ""})
    grade(tmp_path, *CLASS, "--feedback", "p", "--debugger", "../site/")
    assert "no link to the debugger: there is no code" in (tmp_path / "p/a.html").read_text()
