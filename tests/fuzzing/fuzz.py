"""`make fuzz`: python tests/fuzzing/fuzz.py TARGET SECONDS.

An input that finds a fault is saved in tests/fuzzing/findings/, where the test suite replays it.
Rename it for what it shows, keeping the target's name in front.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["tassembler", "tvm"]):
    import fuzz_targets
    from tvm import machines

    __import__("tassembler.checker.balance.depths")
    for machine in machines.NAMES:  # so that what is imported on first use is instrumented too
        for package in (
            "tassembler.languages.{}",
            "tassembler.checker.{}",
            "tvm.machines.{}.lowering",
        ):
            __import__(package.format(machine))
    __import__("tvm.machines.t.svm_reader")

target, seconds = sys.argv[1:]
findings = Path(__file__).with_name("findings")
findings.mkdir(exist_ok=True)
with tempfile.TemporaryDirectory() as corpus:
    for number, seed in enumerate(fuzz_targets.seeds(target)):
        Path(corpus, str(number)).write_bytes(seed)
    flags = [f"-max_total_time={seconds}", "-timeout=30", "-rss_limit_mb=1500", "-max_len=3000"]
    flags += [f"-artifact_prefix={findings}/{target}-", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], corpus, *flags], lambda data: fuzz_targets.TARGETS[target](data))
    atheris.Fuzz()
