"""Programs made to a size, each with its output worked out in Python."""

from random import Random

Shape = tuple[str, str]


def _loop(rounds: int, body: str, before: str = "", after: str = "") -> str:
    """Global 0 counts; the others are the body's."""
    text = (
        f"galloc 20|iconst 0|gstore 0|{before}|top: gload 0|iconst {rounds}|ilt|jumpf done|{body}"
        f"|gload 0|iconst 1|iadd|gstore 0|jump top|done: {after}|halt"
    )
    return "".join(f"{line}\n" for line in text.replace("done: |", "done: ").split("|") if line)


def _wrapped(value: int) -> int:
    return (value + 2**31) % 2**32 - 2**31


def sum_of_squares(steps: int) -> Shape:
    n = steps // 15
    body = "gload 1|gload 0|gload 0|imult|iadd|gstore 1"
    total = _wrapped((n - 1) * n * (2 * n - 1) // 6)
    return _loop(n, body, "iconst 0|gstore 1", "gload 1|iprint"), f"{total}\n"


def counting(limit: int) -> Shape:
    """The loop of python/dispatch.py."""
    text = (
        f"galloc 1|iconst 0|gstore 0|a: gload 0|iconst 1|iadd|gstore 0|gload 0|iconst {limit}|ilt|"
    )
    return f"{text}jumpt a|gload 0|iprint|halt|".replace("|", "\n"), f"{limit}\n"


def recursion(depth: int) -> Shape:
    text = (
        f"iconst {depth}|call f|iprint|halt|f: lload -1|iconst 0|ieq|jumpt z|lload -1|iconst 1|isub"
        "|call f|iconst 1|iadd|retval 1|z: iconst 0|retval 1|"
    )
    return text.replace("|", "\n"), f"{depth}\n"


def live_blocks(count: int) -> Shape:
    """For Paris: a list that grows, with a dropped block for each that is kept."""
    body = "alloc 2 pop 1 alloc 2 dup 1 pushg 0 store 0 storeg 0 pushg 1 pushi 1 add dup 1 storeg 1"
    return f"pushn 2 start a: {body} pushi {count} equal jz a pushg 1 writei stop", str(count)


def many_lines(count: int) -> Shape:
    body = 'sconst "line "|gload 0|itos|sadd|sprint'
    return _loop(count, body), "".join(f"line {n}\n" for n in range(count))


def growing_string(length: int) -> Shape:
    body = 'gload 1|sconst "x"|sadd|gstore 1'
    return _loop(length, body, 'sconst ""|gstore 1', "gload 1|sprint"), "x" * length + "\n"


def lukewarm(rounds: int) -> Shape:
    """About 5,000 instructions in one loop, with a branch every dozen, all equally warm."""
    dice = Random(1)
    steps = [(dice.randint(1, 19), dice.randint(1, 19), dice.randint(2, 9)) for _ in range(410)]
    body = "|".join(
        f"gload {a}|gload {b}|ilt|jumpf s{n}|gload {a}|iconst {k}|iadd|gstore {a}"
        f"|s{n}: gload {b}|gload 0|isub|gstore {b}"
        for n, (a, b, k) in enumerate(steps)
    )
    values = list(range(20))
    for counter in range(rounds):
        for a, b, k in steps:
            values[a] = _wrapped(values[a] + (k if values[a] < values[b] else 0))
            values[b] = _wrapped(values[b] - counter)
    before = "|".join(f"iconst {n}|gstore {n}" for n in range(1, 20))
    return _loop(rounds, body, before, "gload 1|iprint"), f"{values[1]}\n"


def nested_calls(functions: int) -> Shape:
    """Each function has a little loop, and then calls the next."""
    bodies = "".join(
        f"f{n}: lalloc 1|iconst 0|lstore 2|a{n}: lload 2|iconst 1|iadd|lstore 2|lload 2"
        f"|iconst 3|ilt|jumpt a{n}|call f{n + 1}|lload 2|iadd|retval 0|"
        for n in range(functions)
    )
    text = _loop(30, "call f0|gstore 1", after="gload 1|iprint")
    return text + f"{bodies}f{functions}: iconst 0|retval 0|".replace(
        "|", "\n"
    ), f"{3 * functions}\n"


def long_source(lines: int, *, repetitive: bool) -> str:
    """What a compiler emits repeats itself. Otherwise, no line is like another."""
    if repetitive:
        statement = (
            "L{0}: gload 0\niconst {1}\niadd\ngstore 0\ngload 0\niconst 7\nilt\njumpf L{2}\n"
        )
        body = (statement.format(n, n % 100, n + 1) for n in range(lines // 8))
    else:
        statement = "L{0}: iconst {0}\nM{0}: gstore 0\nN{0}: jump L{1}\n"
        body = (statement.format(n, n + 1) for n in range(lines // 3))
    last = lines // (8 if repetitive else 3)
    return f"galloc 1\niconst 0\ngstore 0\n{''.join(body)}L{last}: halt\n"


# Shapes on which a careless --lint would take quadratic time. Each is a program for EWVM.


def many_functions(count: int) -> str:
    """The main program calls each function once. None of them pops its local."""
    calls = "".join(f"pushi 0\npusha f{n}\ncall\npop 1\n" for n in range(count))
    functions = "".join(f"f{n}: pushn 1\npushi 1\nstorel -1\nreturn\n" for n in range(count))
    return f"start\n{calls}stop\n{functions}"


def call_chain(count: int) -> str:
    """Each function calls the one before it, so effects are found against the order of the code."""
    functions = "".join(
        f"f{n + 1}: pushl -1\npusha f{n}\ncall\npop 1\nreturn\n" for n in range(count)
    )
    return f"start\npushi 1\npusha f{count}\ncall\npop 1\nstop\nf0: return\n{functions}"


def callers_and_returns(count: int) -> str:
    """One function has `count` returns and `count` callers. Half of those leave the argument."""
    calls = "pushi 1\npusha f\ncall\npop 1\npushi 1\npusha f\ncall\n" * (count // 2)
    returns = "".join(f"pushl -1\njz r{n}\nreturn\nr{n}:\n" for n in range(count))
    return f"start\n{calls}stop\nf:\n{returns}return\n"


def functions_running_on(count: int) -> str:
    """No function has a return, so each can reach the code of all the later ones."""
    calls = "".join(f"read\njz s{n}\npusha f{n}\ncall\ns{n}:\n" for n in range(count))
    functions = "".join(f"f{n}: read\nwrites\n" for n in range(count))
    return f"start\n{calls}stop\n{functions}"


def nested_loops(count: int) -> str:
    """Each loop is inside the one before it, and each leaves a cell."""
    tops = "".join(f"top{n}: pushg 0\njz end{n}\n" for n in range(count))
    ends = "".join(f"pushi 1\njump top{n}\nend{n}:\n" for n in reversed(range(count)))
    return f"read\nstart\n{tops}{ends}stop\n"


def many_joins(count: int) -> str:
    """Each `if` pushes a cell on one of its paths, so every depth up to `count` is possible."""
    joins = "".join(f"pushg 0\njz j{n}\npushi 1\nj{n}:\n" for n in range(count))
    return f"read\nstart\n{joins}stop\n"
