"""What users' files and scripts rely on. These may gain entries; none may change or go."""

import json
import re
from inspect import signature
from pathlib import Path

import pytest

import tassembler
import tvm
from support import command, write_program
from tlab.grading.marking.grades import Verdict
from tvm import machines

FORMAT_1 = Path(__file__).with_name("format1")
RUNNING = (
    "--trace --count --dump --disassemble --max-steps --timeout --max-memory --max-output"
    " --stack-size --call-depth --engine --course --seed --maze --canvas --edition"
)
ASSEMBLING = "--machine --profile --asm --debug --strict --check --no-warnings --course --lint"
FLAGS = {
    "tassembler": f"{ASSEMBLING} -o --output --format",
    "tvm": RUNNING,
    "tlab run": f"{ASSEMBLING} {RUNNING} --compile --config --why --steps --hot-spots",
    "tlab setup": "--submissions -o --output --sources --machine --profile --python --jar --sandbox"
    " --no-sandbox --allow --env --jobs -j",
    "tlab cases": "",
    "tlab compile": "--machine -o --output --show",
    "tlab debug": f"{ASSEMBLING} {RUNNING} --port --no-browser --compile --config --case",
    "tlab grade": "--expected --update --ignore-trailing-space --ignore-trailing-whitespace"
    " --tolerance --compile --against --sources --submissions --jobs -j --json --junit --csv --html"
    " --timeout --max-steps --max-memory --max-output --stack-size --call-depth --engine --machine"
    " --profile --strict --course --seed --edition --config --build --build-timeout --run"
    " --folder --source-as --product --code-after --code-before --command-memory --feedback --xlsx"
    " --gradescope --ignore-blank-lines --ignore-extra-lines --execute --output-after"
    " --output-before --only-lines --ignore-status --ignore-echo --sandbox"
    " --no-sandbox --allow --env --hide --debugger --student --keep"
    " --ignore-space-change --ignore-case --results --fresh --roster --filled-roster"
    " --fail-fast --watch",
    "tlab review": "--config --jobs -j",
    "vm": "-dump -silent -count -ssize -csize -maze -prompt --maze --profile --seed --canvas",
    "gvm": "-ssize -csize -maze --profile --seed --port --no-browser",
}


@pytest.mark.parametrize("machine", ["t", "paris", "mvd", "atomc"])
def test_a_version_1_file_still_runs(machine):
    result = tvm.run((FORMAT_1 / f"{machine}.tbc").read_bytes(), input="22")
    assert (result.outcome, result.output) == ("done", (FORMAT_1 / f"{machine}.out").read_text())


def test_the_numbers_in_a_version_1_file_keep_their_meaning():
    tables = [machines.instruction_set(name) for name in machines.NAMES]
    rows = {f"{table.machine} {op.opcode} {op.usage}" for table in tables for op in table.ops}
    assert set((FORMAT_1 / "opcodes.txt").read_text().splitlines()) <= rows
    assert machines.NAMES[:4] == ("t", "paris", "mvd", "atomc")
    assert tables[1].profiles[:4] == ("classic", "classic-pt", "vms", "ewvm")


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    offered = re.findall(
        r"(?<![\w-])--?[a-z][a-z-]*", command(*name.split(), "--help").stdout.decode()
    )
    assert {*FLAGS[name].split(), "--help", "--version"} <= set(offered)


def test_the_python_api():
    def parameters(function):
        return {
            name: p.default if p.kind == p.KEYWORD_ONLY else "positional"
            for name, p in signature(function).parameters.items()
        }

    assert set(tassembler.__all__) == {"AssemblyError", "assemble", "__version__"}
    assert set(tvm.__all__) == {"InvalidBytecode", "Limits", "Result", "run", "__version__"}
    assert parameters(tassembler.assemble) == {
        "source": "positional",
        "machine": "t",
        "profile": None,
        "name": "program",
        "strict": False,
    }
    assert parameters(tvm.run) == {
        "bytecode": "positional",
        "input": b"",
        "limits": None,
        "engine": "auto",
        "seed": None,
        "maze": False,
        "edition": "tuga",
    }
    unset = dict.fromkeys(["max_steps", "timeout", "max_output", "stack_size", "call_depth"])
    assert parameters(tvm.Limits) == {**unset, "max_memory": 512}
    result = tvm.run(tassembler.assemble("halt"))
    assert (result.output, result.outcome, result.steps) == ("", "done", 1)
    assert (result.message, result.warnings, result.exit_status) == ("", (), 0)


def test_the_graders_json(tmp_path):
    report = json.loads(
        command("tlab", "grade", write_program(tmp_path, "halt"), "--json", "-").stdout
    )
    assert isinstance(report["cases"][0].pop("seconds"), float)
    assert report == {
        "version": 1,
        "interrupted": False,
        "summary": {
            "total": 1,
            "passed": 0,
            "failed": 0,
            "unchecked": 1,
            "updated": 0,
            "undecided_points": 1,
        },
        "cases": [
            {
                "case": "p.tasm",
                "student": None,
                "verdict": "unchecked",
                "message": "",
                "diff": "",
                "steps": 1,
                "points": 0,
                "max_points": 1,
            }
        ],
    }
    assert ", ".join(Verdict) == (
        "passed, unchecked, updated, wrong output, rejected by the assembler, run-time error,"
        " over the time limit, over the step limit, over the memory limit, over the output limit,"
        " compiler failed, not graded, build failed, invalid bytecode, set by hand, needed case failed"
    )
