"""The sentence for each cause, and the words for each option.

In a sentence, {0} and {1} stand for the cause's details. Its first line should make sense alone,
because a summary shows only that line.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tlab.grading.causes import Cause, Option, Reason, Suggestion
from tlab.grading.execution.commands import for_shell

if TYPE_CHECKING:
    from tlab.grading.handins.matching import Matching

_SENTENCES = {
    # A case cannot be used.
    Reason.MISNAMED_FILE: "{0} is not read: call it {1}",
    Reason.BAD_EXIT_FILE: "{0} must hold an exit status, rejected or run-time error, not {1}",
    Reason.OUR_TOOLS_REACH_A_LIMIT: "our own tools reach a limit on this source\n{0}",
    Reason.OUR_OUTPUT_DIFFERS: "our own output differs from {0}",
    Reason.TWO_STANDARD_INPUTS: (
        "the source and the case's input cannot both be the command's standard input;"
        " give it the source with {{src}}, {{dir}} or --source-as"
    ),
    # A submission cannot be used.
    Reason.SKIPPED: "{0}",
    Reason.NO_HAND_IN_MATCHED: (
        "no hand-in was found for this student, but these belong to nobody yet: {0}"
    ),
    Reason.NOT_HANDED_IN: "nothing was handed in",
    Reason.LOOSE_FILE: "a loose file is no submission\n{0}: a folder or archive is needed",
    Reason.RIVAL_FILES: "there are rival files\ntwo are called {0}: leave the one that counts",
    Reason.RIVAL_ARCHIVES: "there are rival archives\n{0}: leave the one that counts",
    Reason.UNSUPPORTED_ARCHIVE: (
        "cannot unpack {0}: it is a {1} archive; unpack it, or make it a zip"
    ),
    Reason.DAMAGED_ARCHIVE: "cannot unpack {0}: {1}",
    Reason.PATH_LEAVES_ARCHIVE: "cannot unpack {0}: the path {1} leaves the archive",
    Reason.NAME_RESERVED_BY_WINDOWS: (
        "cannot unpack {0}: Windows allows no file called {1}; grade this one on Linux"
    ),
    Reason.NAMES_CLASH: (
        "cannot unpack {0}: on this computer, {1} has the same name as another of its files"
    ),
    Reason.TOO_MANY_FILES: "cannot unpack {0}: it holds more than {1} files",
    Reason.TOO_MANY_BYTES: "cannot unpack {0}: it unpacks to more than {1} MiB",
    Reason.TOO_MANY_ARCHIVES: "it holds archives more than {0} deep",
    Reason.NO_SUCH_FOLDER: "the submission has no folder {0}\nthe folder holds {1}",
    Reason.SUBMISSION_BECAME_A_LINK: "the build put a link in place of the submission",
    Reason.SOURCE_LEAVES_SUBMISSION: "--source-as {0} leaves the submission",
    Reason.CANNOT_RESTORE: "cannot undo an earlier case's change to {0}: {1}",
    # The teacher's computer, or the grader itself, is at fault.
    Reason.CANNOT_START: "cannot run {0}: {1}",
    Reason.ENTRY_POINT_MISSING: (
        "the command names {0}, which is not at that place in the submission"
    ),
    Reason.PROGRAM_MISSING: "it starts the program {0}, which this computer cannot run",
    Reason.UNNAMED_PROGRAM_MISSING: "it starts another program, which this computer cannot run",
    Reason.DLL_MISSING: "cannot run {0}: Windows cannot load a library (a DLL) that it needs",
    Reason.WINDOWS_LINE_ENDS: (
        "{0} has Windows line ends (CRLF), so its #! line names no program"
        " and a shell misreads it: save it with LF"
    ),
    Reason.PACKAGE_MISSING: (
        "the package {0} is missing: it was not handed in, and is not installed"
    ),
    Reason.MODULE_UNREACHABLE: (
        "it imports {0}, which was handed in as {1}, but Python does not look in that folder"
    ),
    Reason.MODULE_DIFFERS_IN_CASE: (
        "it imports {0}, but the file is {1}: its name differs in case, which counts here"
    ),
    Reason.UNREADABLE_PYTHON: "this Python cannot read {0}, which is wrong or needs a newer Python",
    Reason.NEEDS_NEWER_PYTHON: "the source needs a newer Python",
    Reason.PLY_NEEDS_OLDER_PYTHON: (
        "its lexer uses (?i), and with PLY that needs Python 3.10 or older"
    ),
    Reason.LOCALE_MISSING: "it asks for a locale that this computer does not have",
    Reason.NEEDS_NEWER_JAVA: "the source needs a newer Java",
    Reason.JAVA_SOURCE_ENCODING: (
        "its Java files are not in UTF-8: javac needs -encoding ISO-8859-1"
    ),
    Reason.SANDBOX_REFUSES_PATH: "the sandbox keeps it from {0}",
    Reason.SANDBOX_REFUSES_RENAME: (
        "it moves a file to another folder, and the sandbox refuses that before Linux 5.19"
    ),
    Reason.SANDBOX_MAY_HAVE_REFUSED: (
        "the sandbox may have refused it a path\n"
        "--allow lets commands read one; they can write only in their own folders"
    ),
    Reason.DISK_FULL: "this computer's disk is full",
    Reason.OVERLOADED: "it reached the time limit twice while this computer was too busy to run it",
    Reason.WORKER_DIED: "the process that was grading it died",
    Reason.WORKER_HUNG: "the process that was grading it stopped answering, and was killed",
    Reason.INTERRUPTED: "grading was interrupted before this case",
    Reason.SYSTEM_ERROR: "{0}",
    Reason.INTERNAL_ERROR: "the grader itself failed on this case\n{0}",
    # Notes on a failure.
    Reason.NO_CODE: "the compiler wrote no program",
    Reason.NO_CODE_IN_OUT: "the compiler wrote no program to {{out}}",
    Reason.NO_CODE_IN_PRODUCT: "the compiler wrote no code to a file that matches --product {0}",
    Reason.SEVERAL_PROGRAMS: "the compiler wrote several programs that differ",
    Reason.SEVERAL_FILES: "the compiler wrote several files, any of which may be the code",
    Reason.FILES_WRITTEN: "it wrote {0}",
    Reason.CODE_FROM_STANDARD_OUTPUT: "the code was taken from standard output",
    Reason.FOLDER_HOLDS: "the folder holds {0}",
    Reason.PREFIXED_ABSOLUTE_PATH: (
        "it was given an absolute path, and put something in front of it"
    ),
    Reason.WRONG_CHARACTER: "the first wrong character was printed by step {0}\n  {1}",
    Reason.OUTPUT_STOPS_SHORT: "the output stops short: the program ended at step {0}\n  {1}",
    # Why a student's page has no link to the debugger.
    Reason.LINK_TOO_LONG: "this case is too long for one",
    Reason.NO_CODE_TO_DEBUG: "there is no code that it could open",
    Reason.NOT_FOR_OUR_VM: (
        "your own program ran this case, and the debugger can show only its own VM"
    ),
    # Advice for the teacher.
    Reason.NAME_THE_PRODUCT: "--product PATTERN says which file holds the code",
    Reason.CUT_THE_CODE_OUT: (
        "if the code stands among other text, --code-after and --code-before cut it out"
    ),
    Reason.CUT_MATCHES_NOTHING: "it printed code, but no line of its output matches --code-after",
    Reason.CUT_DROPS_CODE: "--code-after or --code-before cuts off a part of its code",
    Reason.PRODUCT_MISSES_CODE: "it wrote code to {0}, which --product does not match",
    Reason.USE_SOURCE_AS: "--source-as gives a program its source under a relative name",
    Reason.NO_SHELL: (
        "no shell reads the command; for wildcards and pipes, write sh -c '...' or cmd /c"
    ),
    Reason.ALLOW_THE_PATH: "--allow lets commands read a path",
    # Why a case fails.
    Reason.NOTHING_SAID: "nothing was said about the error",
    Reason.CODE_ALL_THE_SAME: "it gave a message, and wrote code all the same",
    Reason.WRONG_STAGE: "the error came in the wrong stage",
    Reason.CRASHED: "it crashed",
    Reason.REACHED_A_LIMIT: "it reached a limit",
    Reason.FURTHER_RESULTS: "it printed further results",
    Reason.MESSAGES_LACK: "the messages lack: {0}",
    Reason.WRONG_STATUS: "the exit status is {0}, not {1}",
    Reason.STATUS_PROVES_NOTHING: (
        "a broken compiler also ends with status {0}; X.exit can say rejected"
    ),
    Reason.REFUSES_VALID_SOURCES: (
        "the command does its job on no valid source, so its errors show nothing"
    ),
    Reason.NEEDED_CASE_FAILED: "it needs {0}, which did not pass",
    # Why a case that was run has no mark.
    Reason.MESSAGE_THEN_CRASH: "it gave a message, and then crashed",
    Reason.MAY_BE_A_MESSAGE: "it stopped, but what it printed may or may not be an error message",
    Reason.MAY_BE_A_RESULT: (
        "what it printed may be a message or a result, and its status is the usual one"
    ),
    Reason.MESSAGE_AND_PART_OF_CODE: "it gave a message, but also left a part of the code",
    Reason.WORDS_ONLY_IN_DOUBTFUL_LINES: (
        "the expected words are only in lines that may be no message"
    ),
    Reason.CODE_WAS_MISSED: "the compiler wrote code that the grader did not run",
    Reason.NOTHING_COMPARED: "the options for comparing leave no expected line to compare",
    Reason.NO_VALID_CASE: "with no valid case to show its habits, a status of 0 shows no error",
    Reason.NO_VALID_CASE_IS_RIGHT: "it gets no valid case right, so its error may mean nothing",
    Reason.NEEDED_CASE_HAS_NO_MARK: "it needs {0}, which has no mark",
    Reason.EVIDENCE_HAS_CHANGED: (
        "it had been marked by hand, but now the program does something else"
    ),
    Reason.HAND_IN_HAS_CHANGED: "it had been marked by hand, but the hand-in has changed since",
    Reason.FOR_THE_TEACHER_TO_MARK: "only the teacher gives these points",
    # Remarks that change no mark.
    Reason.PASSES_BY_EXTRA_LINES: "it passes only because of --ignore-extra-lines",
    Reason.CODE_NOT_BESIDE_SOURCE: (
        "the assembler does not write X.tbc beside X.tasm, as the assignment demands"
    ),
    Reason.FILE_UPLOADED_AGAIN: "{0} was taken as a newer upload of {1}",
    Reason.MARK_BELOW_WHAT_IT_EARNS: "{0} now passes, but the mark that you set gives it less",
    Reason.SAME_AS_ANOTHER: "the files are exactly those of {0}",
    Reason.EARLIER_ATTEMPTS_LEFT_OUT: "of {0} attempts, only the last one was graded ({1})",
}

# A student is told nothing of the teacher's options, and nothing of anybody else.
_SENTENCES_FOR_STUDENTS = _SENTENCES | {
    Reason.SKIPPED: "your program was not run",
    Reason.MISNAMED_FILE: "this case has a fault of its own",
    Reason.BAD_EXIT_FILE: "this case has a fault of its own",
    Reason.OUR_TOOLS_REACH_A_LIMIT: "this case has a fault of its own",
    Reason.TWO_STANDARD_INPUTS: "your program cannot be given both the source and the case's input",
    Reason.SOURCE_LEAVES_SUBMISSION: "the source could not be put where your program reads it",
    Reason.NO_CODE_IN_OUT: "the compiler wrote no program to the file that it was told to",
    Reason.NO_CODE_IN_PRODUCT: "the compiler wrote no code to {0}",
    Reason.STATUS_PROVES_NOTHING: "a broken compiler also ends with status {0}",
    Reason.SANDBOX_MAY_HAVE_REFUSED: "your program may have been refused a file outside its folder",
    Reason.NOTHING_COMPARED: "this case has a fault of its own",
    Reason.PASSES_BY_EXTRA_LINES: "",
    Reason.SAME_AS_ANOTHER: "",
    Reason.MARK_BELOW_WHAT_IT_EARNS: "",
    Reason.NO_HAND_IN_MATCHED: "no hand-in of yours was found",
}


def sentence(cause: Cause, *, for_student: bool = False) -> str:
    """A cause in words. It is empty if it is nothing that a student should read."""
    sentences = _SENTENCES_FOR_STUDENTS if for_student else _SENTENCES
    return sentences[cause.reason].format(*cause.details)


def key_of(option: Option) -> str:
    """An option's name, as the class's file spells it."""
    return option.name.replace("_", "-")


def as_flags(suggestion: Suggestion) -> str:
    """Some options, as they are typed on the command line."""
    words = []
    for option in suggestion:
        words.append(f"--{key_of(option)}")
        if option.value is not True:
            words.append(str(option.value))
    return for_shell(words)


def some_of(names: list[str], most: int = 6) -> str:
    """A list of names that stays short: `a, b, c and 107 more`."""
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def roster_warnings(matching: "Matching") -> Iterator[str]:
    """What the teacher must mend before every mark can reach its row of the roster."""
    what_to_do = "give the roster a column called hand-in, and write the hand-in's name there"
    for doubt in matching.doubts:
        students, hand_ins = " or ".join(doubt.students), " or ".join(doubt.hand_ins)
        if doubt.hand_ins:
            yield f"it is not sure that {hand_ins} belongs to {students}: {what_to_do}"
        else:
            yield f"the roster gives {students} the hand-in {doubt.named}, which does not exist"
    if matching.unclaimed:
        yield f"no row of the roster fits {', '.join(matching.unclaimed)}: {what_to_do}"
