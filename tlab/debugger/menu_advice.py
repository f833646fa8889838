"""Rewords advice for the page, which has menus where the command line has options.

The assembler and the machines give advice such as "use --profile ewvm". The page shows that as
"choose ewvm in the Profile menu". Only advice is reworded, and never a program's text or output.
"""

import re

from tassembler.languages.detection import TITLES

# One or two values of an option, with the words that lead up to them.
_OPTION = re.compile(
    r"(?:assemble it with |name the machine that you mean with |use )?"
    r"--(?P<option>machine|profile) (?P<value>\w+)(?: or --(?P=option) (?P<other>\w+))?"
)


def for_menus(advice: str) -> str:
    """Advice, with each mention of --machine or --profile turned into one of its menu."""
    return _OPTION.sub(_menu_choice, advice)


def report_for_menus(report: str) -> str:
    """The report of a run-time error, with its lines of help reworded."""
    lines = report.split("\n")
    return "\n".join(for_menus(line) if line.startswith("help: ") else line for line in lines)


def _menu_choice(match: re.Match[str]) -> str:
    values = [value for value in (match["value"], match["other"]) if value]
    if match["option"] == "machine":
        values = [TITLES.get(value, value) for value in values]
    return f"choose {' or '.join(values)} in the {match['option'].title()} menu"
