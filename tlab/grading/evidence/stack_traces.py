"""Finds the stack traces of Python, Java and Node in what a program printed.

A stack trace is not always a crash. Many students report an error by raising an exception, and let
it end the program. So each trace is read to see whether the student's own code raised it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from tlab.grading.execution.own_code import OwnCode

# The exceptions that these languages raise by themselves when a program has a bug.
PYTHON_ACCIDENTS = re.compile(
    r"(?:Key|Index|Attribute|Type|Name|UnboundLocal|ZeroDivision|Value|Recursion)Error"
)
_JAVA_ACCIDENTS = re.compile(
    r"java\.lang\.(?:(?:NullPointer|Arithmetic|\w*IndexOutOfBounds|ClassCast|NegativeArraySize"
    r"|ArrayStore|ClassNotFound)Exception|\w+Error)"
)
_NODE_ACCIDENTS = re.compile(r"(?:Type|Reference|Range|Syntax)Error")

# In each of these, the headline is the exception's name and its message.
_PYTHON_TRACE = re.compile(
    r"(?m)(?:^Traceback \(most recent call last\):\n)?"
    r"(?P<frames>^  File \".*\n(?:  .*\n)*)"
    r"(?P<headline>(?P<kind>[\w.<>]+).*)\n?"
    r"(?P<handled>\n(?:During handling|The above exception).*\n\n)?"
)
_JAVA_TRACE = re.compile(
    r"(?m)^(?:Exception in thread \".*?\" )?"
    r"(?P<headline>(?P<kind>[\w$]+(?:\.[\w$]+)*)(?:: .*)?"
    r"(?:\n(?!\tat |Exception in thread |[\w$.]+(?:Exception|Error)\b).*){0,20}?)\n"
    r"(?P<frames>\tat .*\n?(?:(?:\t|Caused by: ).*\n?)*)"
)
_NODE_TRACE = re.compile(
    r"(?m)^(?P<file>.*):\d+\n(?P<statement>.*)\n *\^+\n\n?"
    r"(?P<headline>.+)\n(?:(?:    at .*|)\n)*"
    r"(?:(?:.*\n){0,12}?Node\.js v.*\n?)"
)


@dataclass(frozen=True)
class TextWithoutTraces:
    """What is left of a stream. Of an exception that was raised on purpose, its headline stays."""

    text: str
    raised: frozenset[str]  # the first line of each of those headlines
    crash: str  # an exception that nobody meant; the text ends where its trace began


def without_stack_traces(text: str, own_code: OwnCode) -> TextWithoutTraces:
    """Take the stack traces out of a stream."""
    raised: set[str] = set()
    crash = ""
    for sign, pattern, is_deliberate in _LANGUAGES:
        kept, position = [], 0
        for trace in pattern.finditer(text) if sign in text else ():
            kept.append(text[position : trace.start()])
            position = trace.end()
            if is_deliberate(trace, own_code):
                kept.append(trace["headline"] + "\n")
                raised.add(trace["headline"].partition("\n")[0])
            elif not trace.groupdict().get("handled"):  # else what counts is how it was handled
                crash, position = _with_its_place(trace), len(text)
                break
        text = "".join([*kept, text[position:]])
    return TextWithoutTraces(text, frozenset(raised), crash)


def _is_raised_in_python(trace: re.Match[str], _own_code: OwnCode) -> bool:
    # A SyntaxError may carry a place of its own, which is shown as a frame with no function.
    frames = re.findall(r'(?m)^  File "(.*)", line \d+, in .*\n(?:    (.*))?', trace["frames"])
    if not frames:
        return False
    file, statement = frames[-1]
    if re.match(r"[/\\<]|\w:|.*(?:site|dist)-packages", file):  # own files have relative paths
        return False
    kind = trace["kind"]
    if trace["headline"] == "NotImplementedError":  # with no message, it says only "unfinished"
        return False
    if kind == "AssertionError" and trace["headline"] != kind:
        return True
    if not re.search(r"(?:^|[:;])\s*raise\b", statement):
        return False
    # In `raise Mine(table[key])`, working out what to raise can go wrong too.
    names_an_exception = re.search(r"raise [A-Z]", statement)
    return kind in statement or not (names_an_exception and PYTHON_ACCIDENTS.fullmatch(kind))


def _is_thrown_in_java(trace: re.Match[str], own_code: OwnCode) -> bool:
    kind, frames = trace["kind"], trace["frames"]
    inner = re.search(r"(?ms)^Caused by: (?P<headline>(?P<kind>[\w$.]+)[^\n]*)\n(.*)", frames)
    is_only_wrapped = inner and trace["headline"] == f"{kind}: {inner['headline']}"
    if inner and is_only_wrapped:  # students do that to please the compiler
        kind, frames = inner["kind"], inner[3]
    top_frame = frames.partition("\n")[0]
    if re.match(r"\tat (?:[\w.]+/)?(?:javax?|jdk|sun|org\.antlr)\.", top_frame):
        return False
    if not _JAVA_ACCIDENTS.fullmatch(kind):
        return True
    place = re.search(r"\(([\w$]+\.\w+):(\d+)\)", top_frame)
    if not place:
        return False
    number = int(place[2])
    for text in own_code.texts_named(place[1]):
        lines = text.split("\n")[number - 1 : number + 1]  # the statement may go on to the next
        if lines and "new" in lines[0] and re.search(construction_of(kind), "\n".join(lines)):
            return True
    return False


def construction_of(exception: str) -> str:
    """A pattern for the Java code that makes an exception of this class."""
    return rf"\bnew\s+(?:\w+\.)*{re.escape(exception.rpartition('.')[2])}\b"


def _is_thrown_in_node(trace: re.Match[str], _own_code: OwnCode) -> bool:
    if re.match(r"node:|.*node_modules", trace["file"]):
        return False
    accident = _NODE_ACCIDENTS.match(trace["headline"])
    if accident and accident[0] not in trace["statement"]:
        return False
    return re.search(r"\bthrow\b", trace["statement"]) is not None


# For each language: text that every trace has, which is quick to find; the trace; and its test.
_LANGUAGES: list[tuple[str, re.Pattern[str], Callable[[re.Match[str], OwnCode], bool]]] = [
    ('  File "', _PYTHON_TRACE, _is_raised_in_python),
    ("\n\tat ", _JAVA_TRACE, _is_thrown_in_java),
    ("\nNode.js v", _NODE_TRACE, _is_thrown_in_node),
]


def _with_its_place(trace: re.Match[str]) -> str:
    """The exception, and the last place in the student's code that it passed through."""
    frames = trace.groupdict().get("frames") or ""
    places = re.findall(r'(?m)^  File "([^/\\<].*)", line (\d+)', frames)[::-1]
    places += re.findall(r"(?m)^\tat (?!java|jdk|sun|org\.antlr).*\((.+):(\d+)\)", frames)
    headline = trace["headline"].partition("\n")[0]
    if not places:
        return headline
    file, line = places[0]
    return f"{headline} (at {file}:{line})"
