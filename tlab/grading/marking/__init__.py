"""Turns one student's evidence, and the teacher's decisions, into grades. It starts no process.

A valid case is easy to mark: its output is right, or it is not. An error case is hard, because
every student reports errors in their own way. Some end with status 0, and some print a banner on
standard error every time. So the grader compares an error case with what the same program does on
the valid cases. That is called its habit.

    marker.py       marks all the cases of one student. Read it first
    habits.py       learns the habit of each stage, and `streams.py` that of each of its streams
    messages.py     weighs a line: is it a message, the usual chatter, or a doubt?
    endings.py      names the way in which a stage ended
    judge.py        rules from those endings: pass, fail, or no mark
    verdicts.py     turns a ruling into a `Grade` (`grades.py`)
    decisions.py    applies the marks that the teacher has set
"""
