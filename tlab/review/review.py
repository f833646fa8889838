"""What `tlab review` does. Start reading here.

It grades the class from the kept results, asks one question, and writes the answer to the class's
file. Then it grades again, because one answer may settle other questions. That starts no command,
unless the answer was an option that changes how the code is run.
"""

import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from tlab.grading.cases.finding import Warn
from tlab.grading.course import open_course
from tlab.grading.folders import scratch_folder
from tlab.grading.grading import Grading
from tlab.grading.marking.decisions import Mark
from tlab.grading.plan import Plan
from tlab.grading.results.store import ResultsStore
from tlab.grading.workers.signals import stop_requests
from tlab.review import answers, showing
from tlab.review.answers import Action, BadAnswer
from tlab.review.questions import Question, find_questions
from tvm.base.encoding import decode
from tvm.base.errors import CommandError, Status, counted
from tvm.cli.terminal import is_terminal, print_output, print_warning

Subject = tuple[str | None, str]  # a student and a case


def review(read_plan: Callable[[], Plan]) -> int:
    """Ask until nothing is left, or the teacher stops.

    `read_plan` reads the class's file afresh.
    """
    plan = read_plan()
    if plan.students.download is None:
        raise CommandError("tlab review is for a class", "the class's file needs submissions")
    with scratch_folder() as scratch:
        results = plan.running.results or scratch / "results.db"
        with closing(ResultsStore(results)) as store:
            _Review(read_plan, store).run()
    return Status.DONE


class _Review:
    def __init__(self, read_plan: Callable[[], Plan], store: ResultsStore) -> None:
        self._read_plan = read_plan
        self._store = store
        self._case_count = 0
        self._asked = 0
        self._answered = 0
        self._seen: set[Subject] = set()  # what the teacher has put off
        self._separate: list[Question] = []  # the parts of a question that was split

    def run(self) -> None:
        questions = self._questions(print_warning)
        while waiting := self._waiting(questions):
            question = waiting[0]
            answer = self._ask(question, len(waiting) - 1)
            if answer is Action.QUIT:
                break
            self._separate = self._separate[1:]
            if answer is Action.SPLIT:
                self._separate = question.split() + self._separate
            elif answer is Action.LATER:
                self._seen |= question.subjects
            else:
                self._write(question, answer)
                questions = self._questions(lambda _warning: None)
        self._conclude(len(questions))

    def _waiting(self, questions: list[Question]) -> list[Question]:
        """The questions that are still to be asked, in order."""
        still_open = {subject for question in questions for subject in question.subjects}
        self._separate = [part for part in self._separate if part.subjects <= still_open]
        taken = self._seen.union(*(part.subjects for part in self._separate))
        return self._separate + [x for x in questions if not x.subjects <= taken]

    def _questions(self, warn: Warn) -> list[Question]:
        """Grade the whole class, and find what to ask about it."""
        plan = self._read_plan()
        plan = replace(
            plan,
            students=replace(plan.students, chosen=()),
            running=replace(plan.running, is_fresh=False),
            reports=replace(plan.reports, paths={}),
        )
        with open_course(plan, warn) as course, stop_requests() as stop:
            self._case_count = course.case_count
            grades = Grading(plan, course, self._store).grades(stop, reuses_all=True)
            questions = find_questions(grades)
        if stop.has_come:
            raise KeyboardInterrupt
        return questions

    def _ask(self, question: Question, remaining: int) -> Mark | Action:
        self._asked += 1
        print_output(showing.show(question, self._asked, remaining))
        while True:
            print_output(showing.prompt(question))
            line = sys.stdin.buffer.readline() if sys.stdin else b""
            if not (line and is_terminal(0)):
                print_output("\n")  # a terminal would have echoed this
            if not line:
                return Action.QUIT
            answer = answers.understand(decode(line), question)
            if not isinstance(answer, BadAnswer):
                return answer
            print_output(f"{answer.why}\n")

    def _write(self, question: Question, answer: Mark | Action) -> None:
        class_file = self._read_plan().class_file
        assert class_file
        if isinstance(answer, Mark):
            answers.write_mark(class_file, question, answer, self._case_count)
        else:
            answers.write_options(class_file, question)
        self._answered += 1

    def _conclude(self, left: int) -> None:
        if not self._asked:
            print_output("There is nothing to decide.\n")
            return
        summary = (
            f"\n{counted(self._answered, 'answer')} written, {counted(left, 'question')} left."
        )
        print_output(f"{summary} Run tlab grade again to bring the reports up to date.\n")
