"""Reals are written exactly as Java and JavaScript write them."""

import shutil
import struct
import subprocess
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tvm.base.reals import java_real
from tvm.machines.paris.numbers import javascript_real

PRINTER = """
public class Print {
    public static void main(String[] arguments) {
        var lines = new java.io.BufferedReader(new java.io.InputStreamReader(System.in)).lines();
        var text = new StringBuilder();
        lines.forEach(bits -> text.append(Double.longBitsToDouble(Long.parseLong(bits))).append('\\n'));
        System.out.print(text);
    }
}
"""


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0, "0.0"),
        (-0.0, "-0.0"),
        (100.0, "100.0"),
        (9999999.999999998, "9999999.999999998"),
        (1e7, "1.0E7"),
        (0.001, "0.001"),
        (0.0009999999999999998, "9.999999999999998E-4"),
        (-1.5e-5, "-1.5E-5"),
        (123456789012345680.0, "1.2345678901234568E17"),
        (2e23, "2.0E23"),
        (1e23, "1.0E23"),
        (5e-324, "4.9E-324"),
        (1e-323, "9.9E-324"),
        (2.2250738585072014e-308, "2.2250738585072014E-308"),
        (1.7976931348623157e308, "1.7976931348623157E308"),
        (float("-inf"), "-Infinity"),
        (float("nan"), "NaN"),
    ],
)
def test_java_edge(value, text):
    assert java_real(value) == text


@pytest.mark.parametrize(
    "text",
    ["0", "3", "-2.5", "0.000001", "1e-7", "1.5e-7", "123456789012345680000", "1e+21", "-Infinity"],
)
def test_javascript_edge(text):
    assert javascript_real(float(text)) == text


@given(st.floats(allow_nan=False))
def test_text_reads_back(value):
    assert float(java_real(value)) == float(javascript_real(value)) == value


@pytest.mark.skipif(not shutil.which("javac"), reason="no JDK to compare with")
def test_against_a_jdk(tmp_path):
    random = Random(1)
    values = [struct.unpack("d", random.randbytes(8))[0] for _ in range(50_000)]
    values += [
        round(random.uniform(-1, 1) * 10 ** random.randint(-6, 10), random.randint(0, 9))
        for _ in range(50_000)
    ]
    (tmp_path / "Print.java").write_text(PRINTER)
    bits = "".join(f"{struct.unpack('q', struct.pack('d', value))[0]}\n" for value in values)
    java = subprocess.run(
        ["java", tmp_path / "Print.java"], input=bits, capture_output=True, text=True, check=True
    )
    pairs = zip(values, java.stdout.split(), strict=True)
    different = [(value, theirs) for value, theirs in pairs if java_real(value) != theirs]
    # Before version 19, Java sometimes prints digits that are not the fewest or the closest.
    assert len(different) < len(values) / 100
    for value, theirs in different:
        assert float(theirs) == value
        assert len(java_real(value)) <= len(theirs)
        assert java_real(value).partition("E")[2] == theirs.partition("E")[2]
