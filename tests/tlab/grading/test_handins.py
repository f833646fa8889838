"""Everybody who handed something in has a row, and archives are read as their makers meant."""

import io
import struct
import tarfile
import zipfile
from zlib import crc32

import pytest

from classroom import CLASS, PRINTS, by_student, grade, lay_out, numbers, posix_only, zipped
from tlab.grading.causes import Obstacle, Reason
from tlab.grading.handins import archives
from tlab.grading.handins.handin import HandIn
from tlab.grading.handins.opening import open_hand_in

WORK = {"main.py": PRINTS}


def tarred(files, compression=""):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode=f"w:{compression}") as archive:
        for name, content in files.items():
            content = content if isinstance(content, bytes) else content.encode()
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    return data.getvalue()


GOOD = {
    "plain.tar": tarred({"./main.py": PRINTS}),
    "gzip.tar.gz": tarred({"work/main.py": PRINTS}, "gz"),
    "bzip.tar.bz2": tarred(WORK, "bz2"),
    "xz.txz": tarred(WORK, "xz"),
    "report/work.zip": zipped(WORK), "report/report.pdf": "",
    "beside.zip": zipped(WORK), "beside.pdf": "",
    "nested.zip": zipped({"a/report.docx": "", "a/code.tgz": tarred(WORK, "gz")}),
    "fixtures/main.py": PRINTS, "fixtures/tests.zip": zipped({"x": ""}),
    "tp_1_2_3.zip": zipped(WORK), "tp_4_5_6.zip": zipped(WORK),
    "rooted.zip": zipped({"/": "", **WORK}),
    "doejo_12_34_main.py": "import helper", "doejo_12_35_helper.py": PRINTS,
    "roeann_LATE_13_36_work.zip": zipped(WORK), "roeann_LATE_13_37_report.pdf": "",
}  # fmt: skip
BAD = {
    "winrar.rar": b"Rar!\x1a\7\0",
    "renamed.zip": b"7z\xbc\xaf\x27\x1c",
    "rivals/v1.zip": zipped(WORK), "rivals/v2.zip": zipped(WORK),
    "loose.py": "",
    "leaves.tar": tarred({"../main.py": PRINTS}),
    "poeed_14_38_report.pdf": "",
}  # fmt: skip
REASONS = {"winrar": "rar", "renamed": "7z", "rivals": "v1.zip and v2.zip", "loose": "loose.py", "leaves": "leaves", "poeed": "report.pdf"}  # fmt: skip


@pytest.mark.parametrize("whole", ["class", "class.zip", "class.tar.gz"])
def test_every_way_of_handing_in(tmp_path, whole):
    files = {f"class/{name}": data for name, data in (GOOD | BAD).items()}
    packed = {"class": files, "class.zip": {whole: zipped(files)}}
    lay_out(tmp_path, numbers(1) | packed.get(whole, {whole: tarred(files, "gz")}))
    cases = grade(tmp_path, *CLASS, "--submissions", whole)
    passing = (
        "plain gzip bzip xz report beside nested fixtures rooted tp_1_2_3 tp_4_5_6 doejo roeann"
    )
    assert by_student(cases) == {
        **{name: {"passed"} for name in passing.split()},
        **{name: {"not graded"} for name in REASONS},
    }
    assert all(REASONS.get(case["student"], "") in case["message"] for case in cases)


@pytest.mark.parametrize(("limit", "most"), [("MAX_BYTES", 1000), ("MAX_FILES", 2)])
def test_the_limits_count_all_levels(tmp_path, monkeypatch, limit, most):
    monkeypatch.setattr(archives, limit, most)
    inner = zipped({"a.py": "x" * 450, "b.py": "x" * 450})
    lay_out(tmp_path, {"flat/a.zip": inner, "deep/a.zip": zipped({"b.zip": inner}), "s/x": "", "t/x": ""})  # fmt: skip
    flat, deep = (HandIn(name, tmp_path / name, tmp_path / name) for name in ("flat", "deep"))
    assert (open_hand_in(flat, tmp_path / "s") / "a.py").exists()
    with pytest.raises(Obstacle) as refusal:
        open_hand_in(deep, tmp_path / "t")
    assert refusal.value.cause.reason in (Reason.TOO_MANY_BYTES, Reason.TOO_MANY_FILES)


def unpacked(folder, raw_name, extra=b""):
    info = zipfile.ZipInfo("x" * len(raw_name), (2020, 1, 1, 0, 0, 0))
    info.extra = extra
    lay_out(folder, {"a.zip": zipped({info: ""}).replace(info.filename.encode(), raw_name)})
    archives.Unpacker().unpack(folder / "a.zip", folder / "out")
    (path,) = (folder / "out").iterdir()
    return path


def field(kind, data):
    return struct.pack("<HH", kind, len(data)) + data


@pytest.mark.parametrize(
    ("raw", "extra"),
    [
        ("ação.py".encode("cp850"), b""),
        ("ac\u0327a\u0303o.py".encode(), b""),
        (b"a__o.py", field(0x7075, struct.pack("<BI", 1, crc32(b"a__o.py")) + "ação.py".encode())),
    ],
)
def test_names(tmp_path, raw, extra):
    assert unpacked(tmp_path, raw, extra).name == "ação.py"


@pytest.mark.parametrize(
    "extra",
    [
        field(0x5455, struct.pack("<BI", 1, 1_700_000_001)),
        field(
            0x000A, struct.pack("<IHH3Q", 0, 1, 24, (1_700_000_001 + 11_644_473_600) * 10**7, 0, 0)
        ),
    ],
)
def test_times_come_from_the_utc_field(tmp_path, extra):
    assert unpacked(tmp_path, b"main.c", extra).stat().st_mtime == 1_700_000_001


@posix_only
@pytest.mark.parametrize("first_line", ["#!/bin/sh", "#!/usr/bin/env sh"])
def test_a_script_with_windows_line_ends(tmp_path, first_line):
    lay_out(tmp_path, numbers(1) | {"class/a/cc": f"{first_line}\r\necho stop\r\n"})
    (tmp_path / "class/a/cc").chmod(0o755)
    (case,) = grade(tmp_path, *CLASS, "--compile", "./cc {src}")
    assert "CRLF" in case["message"]
