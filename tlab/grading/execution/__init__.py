"""Runs commands, and records what happened. Nothing here knows about marks.

A source goes through up to two stages. The first translates it into code, and the second executes
that code. Either stage may be a student's command or one of our own tools.

    attempts.py    runs the stages of one case, and gives an `Attempt` (`records.py`)
    our_tools.py   our assembler and our VM as a stage
    stages.py      a student's command as a stage; `products.py` finds the code that it made
    workspace.py   the private copy of a submission (`copies.py`), in which its commands run
    launcher.py    starts one process, and holds it to its limits, in the sandbox (`sandbox.py`)
    faults.py      tells when a command failed because of the teacher's computer
    portability.py fits a command to Windows or to Linux; `windows_job.py` ends it on Windows
"""
