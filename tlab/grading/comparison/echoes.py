"""Finds the echoes in an output, for --ignore-echo.

EWVM's page does not show what the user types. So many compilers print a newline after each read, or
the whole line that was read, to make the page look right. That is an echo. But a newline after a
read may also be a real part of the expected output, so there are several ways to take echoes out.
"""

from tlab.grading.comparison.lines import common_length

Reads = tuple[tuple[int, str], ...]  # each line that was read, after how many characters of output
Span = tuple[int, int]  # where an echo starts and ends
_Chain = tuple[Span, "_Chain"] | None  # a list of spans, the last one first
_Position = tuple[int, int]  # how far the output and the expected text have been matched
_MAX_POSITIONS = 64  # followed at once; only an output that is nearly all blank lines has more


def possible_echoes(expected: str, actual: str, reads: Reads) -> list[list[Span]]:
    """Three choices of echoes: those that the expected text suggests, all of them, and none."""
    return [_guided_by(expected, actual, reads), _all_echoes(actual, reads, 0), []]


def without(actual: str, spans: list[Span]) -> str:
    """An output with these echoes taken out."""
    pieces, position = [], 0
    for start, end in spans:
        pieces.append(actual[position:start])
        position = end
    return "".join([*pieces, actual[position:]])


def place_in_whole(place: int, spans: list[Span]) -> int:
    """Turn a place in the output without these echoes into a place in the whole output."""
    for start, end in spans:
        if start <= place:
            place += end - start
    return place


def _echoes_at(actual: str, place: int, line: str) -> list[Span]:
    """The echoes of a line that may start at a place, the longer one first."""
    echoes = (f"{line}\n", "\n")
    return [(place, place + len(echo)) for echo in echoes if actual.startswith(echo, place)]


def _all_echoes(actual: str, reads: Reads, start: int) -> list[Span]:
    spans: list[Span] = []
    for place, line in reads:
        if found := _echoes_at(actual, max(place, start), line):
            spans.append(found[0])
            start = found[0][1]
    return spans


def _guided_by(expected: str, actual: str, reads: Reads) -> list[Span]:
    """At each read, try both with and without an echo, and keep each try that still matches."""
    positions: dict[_Position, _Chain] = {(0, 0): None}
    reads_followed = 0
    for place, line in reads:
        next_positions = _past_a_read(positions, expected, actual, place, line)
        if not next_positions:
            break
        positions = next_positions
        reads_followed += 1

    def merit(position: _Position) -> tuple[bool, int]:
        actual_rest, expected_rest = actual[position[0] :], expected[position[1] :]
        return actual_rest == expected_rest, position[1] + common_length(actual_rest, expected_rest)

    best = max(positions, key=merit)
    spans, chain = [], positions[best]
    while chain:
        span, chain = chain
        spans.append(span)
    return spans[::-1] + _all_echoes(actual, reads[reads_followed:], best[0])


def _past_a_read(
    positions: dict[_Position, _Chain], expected: str, actual: str, place: int, line: str
) -> dict[_Position, _Chain]:
    """The positions that can be reached just after a read, each with the echoes on its way."""
    reached: dict[_Position, _Chain] = {}
    for (in_actual, in_expected), chain in list(positions.items())[:_MAX_POSITIONS]:
        between = actual[in_actual:place]
        if expected.startswith(between, in_expected):
            in_actual += len(between)
            in_expected += len(between)
            for span in _echoes_at(actual, in_actual, line):
                reached[span[1], in_expected] = span, chain
            reached[in_actual, in_expected] = chain
    return reached
