"""Random programs for every machine: what a compiler would emit, and then some damage."""

from random import Random

INTS = [0, 1, 1, 2, 2, 3, 5, 7, 10, 255, 46341, 65537, 1103515245, 2147483647]
REALS = [
    "0.0",
    "0.5",
    "1.0",
    "2.0",
    "3.25",
    "0.1",
    "1e7",
    "1e-4",
    "1e30",
    "1e300",
    "0.001",
    "999999.5",
    "123456789.125",
]
STRINGS = [
    "",
    "a",
    "b",
    "ação ",
    "{0}",
    "x" * 70,
    "y" * 300,
    "é€😀" * 85,
    "z" * 256,
    "12",
    "-0.50",
    "w" * 9000,
]
# Globals 0-3 hold ints, 4-5 reals, 6-7 strings, 8-11 count loops; Paris has arrays after them.
INT_GLOBALS, REAL_GLOBALS, STRING_GLOBALS, FIRST_COUNTER = range(4), range(4, 6), range(6, 8), 8

# In a template, I, R, S and B stand for an int, real, string and condition to be generated.
T = {
    "begin": "galloc 12",
    "end": "halt",
    "int": "iconst {}",
    "real": "dconst {}",
    "string": 'sconst "{}"',
    "load": "gload {}",
    "store": "gstore {}",
    "add": "iadd",
    "subtract": "isub",
    "less": "ilt",
    "jump": "jump {}",
    "unless": "jumpf {}",
    "label": "{}:",
    "call": "{0}; {1}; call {2}",
    "enter": "lalloc 1",
    "locals": [-2, -1, 2],
    "local": "lload {}",
    "set local": "lstore {}",
    "return": "retval 2",
    "I": [*(f"I; I; {op}" for op in ("iadd", "isub", "imult")), "I; iuminus", "I; iconst 7; imod",
          "I; iconst 3; idiv", "I; I; I; pop 1; iadd", "I; I; iconst 9; imod; iconst 10; iadd; idiv",
          "I; iconst 1; iuminus; idiv"],
    "R": [*(f"R; R; {op}" for op in ("dadd", "dsub", "dmult")), "R; duminus", "I; itod",
          "R; dconst 3; ddiv"],
    "S": ["S; S; sadd", "gload 6; S; sadd", "S; gload 7; sadd", "I; itos", "R; dtos", "B; btos"],
    "B": [*(f"I; I; {op}" for op in ("ieq", "ineq", "ilt", "ileq")),
          *(f"R; R; {op}" for op in ("deq", "dneq", "dlt", "dleq")),
          *(f"B; B; {op}" for op in ("and", "or", "beq", "bneq")),
          "S; S; seq", "S; S; sneq", "B; not", "tconst", "fconst"],
    "statements": ["I; iprint", "R; dprint", "S; sprint", "B; bprint", "lalloc 20; pop 20",
                   "gload 6; S; sadd; gstore 6", "S; gload 7; sadd; gstore 7", "galloc 700",
                   'gload 6; sconst ""; sadd; gload 6; seq; bprint'],
    "risky": ["I; I; idiv; iprint", "R; R; ddiv; dprint", "I", "galloc 1", "lalloc 1; gstore 1",
              "S; S; sadd", "gload 6; gload 6; sadd; gstore 6", "I; gstore 900"],
    "damage": ["pop 1", "iconst 1", "lload 0", "lload 3", "iconst 4; lstore 1", "ret 0", "not"],
}  # fmt: skip

PARIS = {
    "begin": "pushn 24; alloc 8; storeg 12; start",
    "end": "stop",
    "int": "pushi {}",
    "real": "pushf {}",
    "string": 'pushs "{}"',
    "load": "pushg {}",
    "store": "storeg {}",
    "add": "add",
    "subtract": "sub",
    "less": "inf",
    "jump": "jump {}",
    "unless": "jz {}",
    "label": "{}:",
    "call": "pushi 0; {0}; {1}; pusha {2}; call; pop 2",
    "enter": "pushi 0",
    "locals": [-2, -1, 0],
    "local": "pushl {}",
    "set local": "storel {}",
    "return": "storel -3; pop 1; return",
    "I": [*(f"I; I; {op}" for op in ("add", "sub")), "I; I; mul; pushi 1000003; mod", "B",
          "I; pushi 7; mod", "I; pushi -3; div", "I; dup 1; add", "I; I; swap; sub",
          "I; I; dup 2; pop 2; sub", "I; I; pushi 2; copyn; add; add; add", "S; strlen",
          "pushg 12; X; loadn", "pushg 12; X; padd; load 0", "pushgp; pushi 16; padd; X; loadn",
          "pushgp; load 1", "pushi 10; random", "I; stri; atoi", 'pushs "abcdefgh"; X; charat',
          "R; fsin; pushf 9.5; fmul; dup 1; dup 1; equal; swap; pop 1", "I; itof; ftoi",
          "I; pushsp; load -1; pop 1", "pushs \"é\"; chrcode", "move",
          'S; pushs "aé€😀bçdèf"; concat; X; charat', "S; strlen; pushi 7; mod"],
    "R": [*(f"R; R; {op}" for op in ("fadd", "fsub", "fmul", "fdiv")), "I; itof", "R; fsqrt",
          "R; fcos", "R; ftan", "R; frandom", 'pushs "2.5"; atof', "I; stri; atof"],
    "S": ["S; S; concat", "I; stri", "R; strf", "pushg 6; S; concat", "S; pushg 7; concat"],
    "B": [*(f"I; I; {op}" for op in ("equal", "inf", "infeq", "sup", "supeq", "and", "or")),
          *(f"R; R; {op}" for op in ("equal", "finf", "finfeq", "fsup", "fsupeq")),
          "S; S; equal", "S; dup 1; equal", 'pushg 6; pushs ""; concat; pushg 6; equal',
          "I; not", "pushg 13; isaddr", "B; B; mul"],
    "X": ["I; pushi 4; mod; pushi 4; add"],
    "statements": ["I; writei", "R; writef", "S; writes", "writeln", "X; pushi 96; add; writechr",
                   "pushg 12; X; I; storen", "pushgp; X; pushi 16; add; I; storen", "nop",
                   "pushgp; I; store 2", "pushn 20; pushi 20; popn", "X; check 0, 8; pop 1",
                   "alloc 2; dup 1; pushg 13; store 0; storeg 13", "pushi 900; allocn; pop 1",
                   "alloc 1; free", "turnleft", "pushgp; X; pushi 4; mod; I; storen",
                   "pushg 6; S; concat; storeg 6", "S; pushg 7; concat; storeg 7",
                   "alloc 3; dup 1; dup 1; store 1; dup 1; S; store 2; storeg 14",
                   "alloc 700; dup 1; pushg 15; store 0; dup 1; S; store 699; storeg 15",
                   "pushi 233; writechr; pushi 128512; writechr"],
    "risky": ["I; I; div; writei", "I", "pushg 13; pushi 0; equal; writei", "I; I; mul; storeg 0",
              "pushg 13; jz over{0}; pushg 13; load 0; storeg 13; over{0}:", "read; writes",
              "I; R; fadd; writef", "R; R; inf; writei", "S; S; sup; writei", "I; R; equal; writei",
              "pushg 26; pop 1", "I; storeg 27", "pushg 12; I; loadn; pop 1", "pushst 0; load 1; pop 1",
              "pushgp; storeg 12", "pushfp; I; pushi 3; mod; loadn; pop 1", "R; ftoi; writei",
              "read; atoi; writei", "read; atof; writef", "read; storeg 6", "S; atoi; writei", "S; I; charat; writei",
              "pushg 6; dup 1; concat; storeg 6", "S", "I; writechr", "alloc 2; popst", "R; strf; atof; writef",
              "alloc 1; dup 1; free; storeg 13", "pushg 14; load 1; load 2; writes", "pushg 14; pushi 2; padd; storeg 14",
              "pushg 6; dup 1; strlen; pushi 1; sub; charat; writei",
              "pushgp; pushi 14; pushg 12; storen", "pushg 12; X; pushi 1; add; padd; pop 1",
              "dup 1; pop 1", "I; pushi 3; dupn; pop 4", 'pushs "0x1A"; atoi; writei'],
    "damage": ["pop 1", "pushi 1", "pushl 2", "storel 1", "return", "start", "pushg 12; free", "popst"],
}  # fmt: skip

MVD = {
    "begin": "START; ALLOC 0,12",
    "end": "HLT",
    "int": "LDC {}",
    "load": "LDV {}",
    "store": "STR {}",
    "add": "ADD",
    "subtract": "SUB",
    "less": "CME",
    "jump": "JMP {}",
    "unless": "JMPF {}",
    "label": "{} NULL",
    "call": "{1}; STR 3; {0}; STR 2; CALL {2}",
    "enter": "ALLOC 12,3; LDV 2; STR 12; LDV 3; STR 13",
    "locals": [12, 13, 14],
    "local": "LDV {}",
    "set local": "STR {}",
    "return": "RETURNF 12,3",
    "I": [*(f"I; I; {op}" for op in ("ADD", "SUB", "MULT")), "I; INV", "I; LDC 3; DIVI", "B", "LDV 40"],
    "B": [*(f"I; I; {op}" for op in ("CME", "CMA", "CEQ", "CDIF", "CMEQ", "CMAQ")),
          "B; B; AND", "B; I; OR", "B; NEG"],
    "statements": ["I; PRN", "ALLOC 2; DALLOC 2", "ALLOC 1,3; I; STR 2; DALLOC 1,3", "I; STR 40", "RD; STR 1"],
    "risky": ["I; I; DIVI; PRN", "I", "RD; PRN", "ALLOC 3; PRN; PRN; PRN", "LDV 13; PRN", "I; STR 16",
              "ALLOC 11,4; DALLOC 11,4", "LDV 18; PRN"],
    "damage": ["PRN", "LDC 1", "RETURN", "RETURNF", "DALLOC 12,2", "STR 15", "LDV -1", "START"],
}  # fmt: skip

ATOMC = {
    "begin": "NOP",
    "end": "HALT",
    "int": "PUSH.i {}",
    "real": "PUSH.f {}",
    "load": "LOAD.{1} v{0}",
    "store": "POP v{}",
    "add": "ADD.i",
    "subtract": "SUB.i",
    "less": "LESS.i",
    "jump": "JMP {}",
    "unless": "JF {}",
    "label": "{}:",
    "call": "{0}; {1}; CALL {2}",
    "enter": "ENTER 1",
    "locals": [-3, -2, 1],
    "local": "FPLOAD.i {}",
    "set local": "FPSTORE {}",
    "return": "RET 2",
    "I": [*(f"I; I; {op}" for op in ("ADD.i", "SUB.i", "MUL.i", "BITAND", "BITOR")), "I; NEG.i", "B",
          "I; PUSH.i -3; DIV.i", "I; DUP; ADD.i", "I; PEEK.i v1", "ADDR v2; LOAD.i", "LOAD.i unset",
          "ADDR v3; I; STORE.i", "I; CONV.i.f; CONV.f.i"],
    "R": [*(f"R; R; {op}.f" for op in ("ADD", "SUB", "MUL", "DIV")), "R; NEG.f", "I; CONV.i.f",
          "LOAD.f unset"],
    "B": [*(f"{x}; {x}; {op}.{t}" for x, t in ("Ii", "Rf")
            for op in ("LESS", "LESSEQ", "GT", "GREATEREQ", "EQUAL", "NOTEQ", "AND", "OR")), "I; NOT"],
    "statements": ["I; SHOW.i", "R; SHOW.f", "I; CALL_EXT put_i", "R; CALL put_d", "R; DROP.f", "CALL get_d; POP v4"],
    "risky": ["I; I; DIV.i; SHOW.i", "I", "CALL get_i; SHOW.i", "CALL get_d; SHOW.f", "R; CONV.f.i; DROP",
              "FPADDR.i 1; I; STORE.i; DROP", "FPADDR.i -2; LOAD.i; SHOW.i"],
    "damage": ["DROP", "PUSH.i 1", "FPLOAD 0", "FPSTORE 0", "RET_VOID 0", "ENTER 20", "FPLOAD 1"],
}  # fmt: skip

DIALECTS = {"t": T, "paris": PARIS, "mvd": MVD, "atomc": ATOMC}
# Every machine, and every profile; None is the guess.
TARGETS = [("t", None), ("mvd", None), ("atomc", None)] + [
    ("paris", profile) for profile in ("classic", "classic-pt", "vms", "ewvm", None)
]
INPUT = "12\n-3\n7\n" * 9
JUNK = ["", "+5", "007", "-0", "1 2", "\t8 ", "2.5", ".5", "5.", "1e3", "x", "ação", "-", "9" * 15, "9" * 17,
        "2147483648", "-2147483648", "3,5", "1.2.3", "é" * 300]  # fmt: skip


def typed_input(seed):
    """Some lines, in the pieces in which a pipe might give them."""
    dice = Random(seed)
    junk = dice.choice([0, 0, 0.05, 0.5])
    lines = [
        dice.choice(JUNK) if dice.random() < junk else str(dice.randint(-99, 999))
        for _ in range(dice.choice([5, 60, 900]))
    ]
    data = (dice.choice(["\n", "\r\n"]).join(lines) + dice.choice(["", "\n"])).encode(
        dice.choice(["utf-8", "cp1252"])
    )
    size = dice.choice([7, 100, 10_000])
    return [data[at : at + size] for at in range(0, len(data), size)]


def program(machine, seed, *, guessable=False):
    """`guessable` leaves out EWVM's own instructions, so that the guess is the classic machine."""
    return _Generator(DIALECTS[machine], Random(seed), guessable).program()


class _Generator:
    def __init__(self, dialect, dice, guessable):
        own = (
            "copyn",
            "strlen",
            "charat",
            "chrcode",
            "; and",
            "; or",
            "writeln",
            "writechr",
            "popst",
            "pushst",
        )
        self.dialect = {
            key: [t for t in value if not (guessable and any(word in str(t) for word in own))]
            if isinstance(value, list) else value
            for key, value in dialect.items()
        }  # fmt: skip
        self.dice = dice
        self.labels = 0
        self.function = None  # the number of the one being generated
        self.risk = dice.choice([0, 0, 0.05, 0.2])

    def program(self):
        d = self.dialect
        code = [d["begin"]]
        for kind, addresses in (("I", INT_GLOBALS), ("R", REAL_GLOBALS), ("S", STRING_GLOBALS)):
            for address in addresses if kind in d else ():
                code += self.constant(kind), d["store"].format(address)
        code += self.loop(0), self.statement(1), d["end"]
        for self.function in range(3):
            code.append(self.definition())
        lines = "; ".join(code).split("; ")
        for _ in range(self.dice.choice([0, 0, 0, 1, 2])):
            at = self.dice.randrange(1, len(lines))
            lines[at:at] = self.dice.choice(d["damage"]).split("; ")
        return "\n".join(lines) + "\n"

    def label(self):
        self.labels += 1
        return f"L{self.labels}"

    def constant(self, kind):
        name, values = {"I": ("int", INTS), "R": ("real", REALS), "S": ("string", STRINGS)}[kind]
        return self.dialect[name].format(self.dice.choice(values))

    def expand(self, template, depth):
        words = template.split("; ")
        return "; ".join(
            self.value(w, depth) if w in ("I", "R", "S", "B", "X") else w for w in words
        )

    def value(self, kind, depth):
        d, dice = self.dialect, self.dice
        if kind == "X":
            return self.expand(d["X"][0], depth - 1)
        if kind == "B" and depth < -1:
            return self.expand("I; I; " + d["less"], depth)
        if kind == "I" and depth > 0 and self.function != 2 and dice.random() < 0.15:
            callee = dice.randrange(0 if self.function is None else self.function + 1, 3)
            return d["call"].format(
                d["int"].format(dice.randrange(4)), self.value("I", 0), f"f{callee}"
            )
        if kind == "B" or (depth > 0 and dice.random() < 0.7):
            return self.expand(dice.choice(d[kind]), depth - 1)
        if dice.random() < 0.3:
            return self.constant(kind)
        if kind == "I" and self.function is not None and dice.random() < 0.6:
            return d["local"].format(dice.choice(d["locals"]))
        choices = {"I": [*INT_GLOBALS, FIRST_COUNTER], "R": REAL_GLOBALS, "S": STRING_GLOBALS}[kind]
        return d["load"].format(dice.choice(choices), "i" if kind == "I" else "f")

    def statements(self, nesting):
        return "; ".join(self.statement(nesting) for _ in range(self.dice.randint(1, 4)))

    def statement(self, nesting):
        d, dice = self.dialect, self.dice
        roll = dice.random()
        if dice.random() < self.risk:
            if "R" in d and roll < 0.3:
                return self.type_change()
            return self.expand(dice.choice(d["risky"]).format(self.label()), 1)
        if roll < 0.12 and nesting < 3 and (self.function is None or nesting == 2):
            return self.loop(nesting + (self.function is not None))
        if roll < 0.3 and nesting < 4:
            other, end = self.label(), self.label()
            return "; ".join([
                self.value("B", 1), d["unless"].format(other), self.statements(nesting + 1),
                d["jump"].format(end), d["label"].format(other), self.statement(nesting + 1),
                d["label"].format(end),
            ])  # fmt: skip
        if roll < 0.6:
            return self.expand(dice.choice(d["statements"]), 2)
        if self.function is not None and roll < 0.75:
            return f"{self.value('I', 2)}; {d['set local'].format(dice.choice(d['locals'][1:]))}"
        kind = dice.choice([kind for kind in "IIIRS" if kind in d])
        addresses = {"I": INT_GLOBALS, "R": REAL_GLOBALS, "S": STRING_GLOBALS}[kind]
        return f"{self.value(kind, 2)}; {d['store'].format(dice.choice(addresses))}"

    def type_change(self):
        """After some rounds, an int variable gets a real."""
        d, skip = self.dialect, self.label()
        return "; ".join([
            d["int"].format(self.dice.randrange(12)), d["load"].format(FIRST_COUNTER, "i"), d["less"],
            d["unless"].format(skip), self.constant("R"),
            d["store"].format(self.dice.choice(INT_GLOBALS)), d["label"].format(skip),
        ])  # fmt: skip

    def loop(self, nesting):
        d, top, end = self.dialect, self.label(), self.label()
        load, store = (
            d["load"].format(FIRST_COUNTER + nesting, "i"),
            d["store"].format(FIRST_COUNTER + nesting),
        )
        rounds = self.dice.choice([3, 8, 30] if nesting else [20, 60, 400])
        return "; ".join([
            d["int"].format(0), store, d["label"].format(top), load, d["int"].format(rounds), d["less"],
            d["unless"].format(end), self.statements(nesting + 1), load, d["int"].format(1), d["add"],
            store, d["jump"].format(top), d["label"].format(end),
        ])  # fmt: skip

    def definition(self):
        """A function of two arguments that calls itself as many times as the first says."""
        d, base = self.dialect, self.label()
        first, _, local = (d["local"].format(offset) for offset in d["locals"])
        fewer = f"{first}; {d['int'].format(1)}; {d['subtract']}"
        return "; ".join([
            d["label"].format(f"f{self.function}"), d["enter"], self.constant("I"),
            d["set local"].format(d["locals"][2]), self.statement(2), d["int"].format(0), first,
            d["less"], d["unless"].format(base), d["call"].format(fewer, local, f"f{self.function}"),
            self.value("I", 1), d["add"], d["return"], d["label"].format(base), self.value("I", 2),
            d["return"],
        ])  # fmt: skip
