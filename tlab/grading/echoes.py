"""Finds what a program printed only so that its input would look right on a page."""

from collections.abc import Sequence

Span = tuple[int, int]
Taken = tuple[Span, "Taken"] | None  # the last span taken out, and those before it
_MOST_READINGS = 64  # kept at once; only an output of little but blank lines has more


def readings(expected: str, actual: str, reads: list[tuple[int, str]]) -> list[list[Span]]:
    """Ways to take echoes out of `actual`: as the expected text suggests, all of them, or none.

    `reads` has each line that was read, after how many characters of output.
    """
    return [_guided(expected, actual, reads), _every(actual, reads, 0), []]


def without(actual: str, spans: list[Span]) -> str:
    starts, ends = [0, *(end for _, end in spans)], [*(start for start, _ in spans), len(actual)]
    return "".join(actual[start:end] for start, end in zip(starts, ends, strict=True))


def _echoes(actual: str, at: int, line: str) -> list[Span]:
    return [(at, at + len(echo)) for echo in (f"{line}\n", "\n") if actual.startswith(echo, at)]


def _every(actual: str, reads: list[tuple[int, str]], done: int) -> list[Span]:
    spans: list[Span] = []
    for at, line in reads:
        for span in _echoes(actual, max(at, done), line)[:1]:
            spans.append(span)
            done = span[1]
    return spans


def _guided(expected: str, actual: str, reads: list[tuple[int, str]]) -> list[Span]:
    """A newline after a read may be an echo or be expected, so both ways are followed."""
    ways: dict[tuple[int, int], Taken] = {(0, 0): None}  # by the places reached in the two texts
    followed = 0
    for at, line in reads:
        onward: dict[tuple[int, int], Taken] = {}
        for (here, there), taken in list(ways.items())[:_MOST_READINGS]:
            if expected.startswith(between := actual[here:at], there):
                here, there = here + len(between), there + len(between)
                onward |= {(s[1], there): (s, taken) for s in _echoes(actual, here, line)}
                onward[here, there] = taken
        if not onward:
            break
        ways, followed = onward, followed + 1
    here, there = max(
        ways, key=lambda way: _agreement(actual[way[0] :], expected[way[1] :], way[1])
    )
    spans, link = [], ways[here, there]
    while link:
        span, link = link
        spans.append(span)
    return spans[::-1] + _every(actual, reads[followed:], here)


def _agreement(actual: str, expected: str, before: int) -> tuple[bool, int]:
    return actual == expected, before + common_length(actual, expected)


def common_length(left: Sequence[str], right: Sequence[str]) -> int:
    pairs = enumerate(zip(left, right, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(left), len(right)))
