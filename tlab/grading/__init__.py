"""The grader behind `tlab grade`.

It has one rule: a mark is right, or the case says why there is none. A pass needs evidence, and so
does a fail. Everything else is left for the teacher to decide.

Data flows one way, through these packages in this order:

    cases/       what is asked: the sources, and what each one should do
    handins/     who handed in what
    execution/   runs commands, and records what happened in an `Attempt`. It knows no marks
    comparison/  compares an output with the expected output
    evidence/    reduces an `Attempt` to the facts that a mark depends on: its `Evidence`
    marking/     turns one student's evidence into a `Grade` for each case. It starts no process
    reports/     turns grades into words and files

Execution and evidence are slow, so they run in worker processes (`workers/`, `examining.py`).
Start reading at `grader.py`, which joins the parts together.

Four files are for a student who works on their own compiler: `failing_fast.py` (--fail-fast),
`watching.py` and `saves.py` (--watch), and `compiling.py` (for `tlab run` and `tlab debug`).
"""
