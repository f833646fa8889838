"""Tells a crash from an exception that a student's code raised on purpose, which is a message."""

import re
from collections.abc import Callable
from dataclasses import replace

from tlab.grading.runs import Run

OwnCode = Callable[[str], list[str]]  # the texts of the submission's files that match a name

# How Python, Java, Node and shells say that a program could not start.
_NEVER_STARTED = re.compile(
    r"can't open file '|No module named |^ImportError|^Error: Cannot find module"
    r"|Could not find or load main class|Main method not found|NoClassDefFoundError"
    r"|UnsupportedClassVersionError|(?:Unable to access|corrupt) jarfile|No rule to make target"
    r"|^(?:(?:\S*/)?[a-z]{0,2}sh|\S+: (?:line )?\d+): \S+: (?:(?:command )?not found|No such file"
    r"|Permission denied)|^/usr/bin/env: "
)
_FATAL = re.compile(
    r"Segmentation fault|\(core dumped\)|Floating point exception$|stack smashing detected"
    r"|Assertion [`'].*' failed|^panic: runtime error|^Fatal error: exception (?:Not_f|Match_f)"
    r"|called `\w+::unwrap\(\)`|index out of bounds: the len is"
)
# A run-time system's own words, in a line of the student's. It may have been caught on purpose.
_ACCIDENT = re.compile(
    r"' object (?:is not|has no attribute|does not support)|unsupported operand type\(s\)"
    r"|(?:list|string|tuple) index out of range|can only concatenate|cannot unpack non-"
    r"|name '\w+' is not defined|maximum recursion depth|cannot access local variable"
    r"|pop from (?:an )?empty \w+|(?:division|modulo) by zero|invalid literal for int\(\)"
    r"|could not convert string to float|values to unpack|' is not in list|between instances of"
    r"|/ by zero|Cannot (?:invoke|read field) \".*\" because|For input string: |No enum constant"
    r"|class [\w.$]+ cannot be cast to class|Index -?\d+ out of bounds for length"
    r"|Cannot read properties of (?:undefined|null)"
)
_RAISED_BY_PYTHON = re.compile(
    r"(?:Key|Index|Attribute|Type|Name|UnboundLocal|ZeroDivision|Value|Recursion)Error"
)
_THROWN_BY_JAVA = re.compile(
    r"java\.lang\.(?:(?:NullPointer|Arithmetic|\w*IndexOutOfBounds|ClassCast|NegativeArraySize"
    r"|ArrayStore|ClassNotFound)Exception|\w+Error)"
)
_PYTHON_TRACE = re.compile(
    r"(?m)(?:^Traceback \(most recent call last\):\n)?"
    r"(?P<frames>^  File \".*\n(?:  .*\n)*)(?P<headline>(?P<kind>[\w.<>]+).*)\n?"
    r"(?P<chained>\n(?:During handling|The above exception).*\n\n)?"
)
_JAVA_TRACE = re.compile(
    r"(?m)^(?:Exception in thread \".*?\" )?(?P<headline>(?P<kind>[\w$]+(?:\.[\w$]+)*)(?:: .*)?"
    r"(?:\n(?!\tat |Exception in thread |[\w$.]+(?:Exception|Error)\b).*){0,20}?)\n"
    r"(?P<frames>\tat .*\n?(?:(?:\t|Caused by: ).*\n?)*)"
)
_NODE_TRACE = re.compile(
    r"(?m)^(?P<file>.*):\d+\n(?P<code>.*)\n *\^+\n\n?(?P<headline>.+)\n(?:(?:    at .*|)\n)*"
    r"(?:(?:.*\n){0,12}?Node\.js v.*\n?)"
)
_CPP_THROW = re.compile(r"terminate called after throwing an instance of '([\w:]+)")
# How a shell reports no program or a signal, and Windows a fault. exit(-1) is above both.
_CRASH_STATUSES = (range(126, 193), range(0xC0000000, 0xD0000000))
_MAKE = re.compile(r"make(?:\[\d+\])?: ")


def without_crash(run: Run, own: OwnCode) -> Run:
    """The run with its crash, if it had one, taken out of its streams."""
    output, earlier = _sifted(run.output, own)
    errors, later = _sifted(run.errors, own)
    crash, status = run.crash or later or earlier, run.status or 0
    is_signal = status < 0 or any(status in crashes for crashes in _CRASH_STATUSES)
    if is_signal and not (crash or _is_own_throw(run.errors, own)):
        crash = "it ended as only a crash does"
    run = replace(run, output=output, errors=errors, crash=crash)
    if status and "java.lang.OutOfMemoryError" in crash:
        run.status, run.limit, run.limit_in_words = None, "memory", "the memory limit"
    elif status and not run.code and _NEVER_STARTED.search(crash):
        run.has_started = False
    return run


def _sifted(text: str, own: OwnCode) -> tuple[str, str]:
    """What a stream says before any crash, less the frames of its traces; and that crash."""
    text, crash, meant = without_colours(text), "", set()
    for sign, pattern, is_meant in (
        ('  File "', _PYTHON_TRACE, _is_raised),
        ("\n\tat ", _JAVA_TRACE, _is_thrown),
        ("\nNode.js v", _NODE_TRACE, _is_thrown_in_node),
    ):
        position = 0
        while sign in text[position:] and (trace := pattern.search(text, position)):
            before, after = text[: trace.start()], text[trace.end() :]
            if is_meant(trace, own):
                text = f"{before}{trace['headline']}\n{after}"
                position = len(text) - len(after)
                meant.add(trace["headline"].partition("\n")[0])
            elif trace.groupdict().get("chained"):  # what counts is how it was handled
                text, position = before + after, len(before)
            else:
                text, crash = before, _described(trace)
    kept: list[str] = []
    for line in text.split("\n"):
        if line not in meant and _is_crash(line, own):
            return "\n".join(kept), line
        if not crash and "SyntaxWarning" not in line and _is_caught_crash(line, own):
            crash = line
        if not _MAKE.match(line):
            kept.append(line)
    return "\n".join(kept), crash


def without_colours(text: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)


def _is_own_throw(text: str, own: OwnCode) -> bool:
    """C++ ends by a signal even when the exception was meant."""
    found = _CPP_THROW.search(text)
    return bool(
        found and _mentions(rf"throw\s+(?:\w+::)*{found[1].rpartition(':')[2]}\b", own("*.[chly]*"))
    )


def _is_raised(trace: re.Match[str], _: OwnCode) -> bool:
    place, _newline, code = trace["frames"].rpartition('  File "')[2].partition("\n")
    is_own = ", in " in place and not re.match(r"[/\\<]|\w:|.*(?:site|dist)-packages", place)
    kind, statement = trace["kind"], code.partition("\n")[0]
    if kind == "AssertionError" and trace["headline"] != kind:
        return is_own
    is_raise = re.search(r"(?:^|[:;])\s*raise\b", statement)
    # Working out what to raise can go wrong too.
    is_another = _RAISED_BY_PYTHON.fullmatch(kind) and re.search(r"raise [A-Z]", statement)
    return bool(is_own and is_raise and (kind in statement or not is_another))


def _is_thrown(trace: re.Match[str], own: OwnCode) -> bool:
    kind, frames = trace["kind"], trace["frames"]
    cause = re.search(r"(?ms)^Caused by: (([\w$.]+)[^\n]*)\n(.*)", frames)
    if cause and trace["headline"] == f"{kind}: {cause[1]}":  # only wrapped, to please the compiler
        kind, frames = cause[2], cause[3]
    top = frames.partition("\n")[0]
    if re.match(r"\tat (?:[\w.]+/)?(?:javax?|jdk|sun|org\.antlr)\.", top):
        return False
    if not _THROWN_BY_JAVA.fullmatch(kind):
        return True
    place = re.search(r"\(([\w$]+\.\w+):(\d+)\)", top)
    if not place:
        return False
    number = int(place[2])
    lines = (text.split("\n")[number - 1 : number + 1] for text in own(place[1]))
    return _constructs(kind, ["\n".join(two) for two in lines if two and "new" in two[0]])


def _is_thrown_in_node(trace: re.Match[str], _: OwnCode) -> bool:
    is_own = not re.match(r"node:|.*node_modules", trace["file"])
    is_accident = re.match(r"(?:Type|Reference|Range|Syntax)Error", trace["headline"])
    is_named = not is_accident or is_accident[0] in trace["code"]
    return bool(is_own and re.search(r"\bthrow\b", trace["code"]) and is_named)


def _is_crash(line: str, own: OwnCode) -> bool:
    if _NEVER_STARTED.search(line) or _is_foreign(_FATAL.search(line), own):
        return True
    if _CPP_THROW.match(line):
        return not _is_own_throw(line, own)
    printed = re.fullmatch(
        r"(?:Exception in thread \".*?\" )?(java\.[\w.]+(?:Exception|Error))(?:: .*)?", line
    )
    return bool(printed and not _constructs(printed[1], own("*.java")) and own("*.java"))


def _is_foreign(words: re.Match[str] | None, own: OwnCode) -> bool:
    """A student's own message may be worded as a run-time system's is."""
    texts = (text for suffix in ("py", "java", "js", "c", "cpp") for text in own(f"*.{suffix}"))
    return words is not None and not any(words[0][-14:] in text for text in texts)


def _is_caught_crash(line: str, own: OwnCode) -> bool:
    if _is_foreign(_ACCIDENT.search(line), own) or re.search(r": null$", line):
        return True
    if named := re.search(r"\bjava\.[\w.]+(?:Exception|Error)\b", line):
        return bool(own("*.java")) and not _constructs(named[0], own("*.java"))
    if named := _RAISED_BY_PYTHON.search(line):
        return not _mentions(rf"raise {named[0]}\b", own("*.py"))
    # A KeyError's whole text is the key, in quotes. Does the code print an exception just there?
    key = re.search(r"(\S{1,12}) '[^'\s]*'$", line[-200:])
    printing = r"""\s*(?:\{|["']\s*[,+]\s*)(?:str\()?(?:e|ex|exc|err)[,)}]"""
    return key is not None and _mentions(re.escape(key[1]) + printing, own("*.py"))


def _constructs(kind: str, texts: list[str]) -> bool:
    return _mentions(rf"\bnew\s+(?:\w+\.)*{re.escape(kind.rpartition('.')[2])}\b", texts)


def _mentions(pattern: str, texts: list[str]) -> bool:
    return any(re.search(pattern, text) for text in texts)


def _described(trace: re.Match[str]) -> str:
    """The exception, and the last place in the student's code that it passed through."""
    frames = trace.groupdict().get("frames") or ""
    places = re.findall(r'(?m)^  File "([^/\\<].*)", line (\d+)', frames)[::-1]
    places += re.findall(r"(?m)^\tat (?!java|jdk|sun|org\.antlr).*\((.+):(\d+)\)", frames)
    headline = trace["headline"].partition("\n")[0]
    return "{} (at {}:{})".format(headline, *places[0]) if places else headline
