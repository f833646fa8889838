"""`tlab setup`: finds how each submission is started, and writes the file for `tlab grade`.

No two students start their compilers in the same way, and few say how. So setup guesses, and tests
each guess by running it on a few of the cases.

These words are used throughout:

    way      the arguments and options with which a program is given a source
    guess    a program together with a way
    probe    one of the few cases on which guesses are tested
    trial    one run of one guess on one probe
    cut      --code-after and --code-before; a product is the file that --product names
    setback  the reason why a program was not taken

    candidates/       reads a submission, and proposes programs and ways to give them a source
    probes.py         chooses the few cases on which a guess is tested
    trials.py         runs one guess on one of them, through the grader's own `trying.py`
    investigating.py  what a worker does with one student
    search.py         decides what to try next, and picks the winner; `pairs.py` finds its VM
    banners.py        finds the lines between which a compiler prints its code
    checks.py         runs the winner on every case, and finds what the teacher should check
    setbacks.py       works out why a submission has no winner
    findings.py       the result for one student; `wording.py` has the sentences for it
    recording.py      writes the findings into the class's file

Start reading at `setup.py`, which joins the parts together for a class. `own_project.py` does the
same for the one project in the current folder.
"""
