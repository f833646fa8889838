"""Text as people save it: any common encoding, any line end."""

from __future__ import annotations

import codecs

END_OF_FILE_MARK = "\x1a"  # Ctrl-Z, which DOS editors and `copy` leave behind
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec for a file that starts with `head`, if it needs one."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return codec
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = head[0:64:2], head[1:64:2]
    if len(even) != len(odd):
        return None
    for low, high, codec in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and b"\n" not in high and high.count(0) * 2 > len(high):
            return codec
    return None


def decode_narrow(data: bytes) -> str:
    """UTF-8 where it is valid, which legacy text almost never is; elsewhere Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        if data.decode(errors="ignore").isascii():
            return data.decode("cp1252", "replace")
        return "".join(map(_decode_mixed_line, data.splitlines(keepends=True)))


def _decode_mixed_line(line: bytes) -> str:
    """A stray byte must not spoil the letters around it."""
    text = line.decode(errors="surrogateescape")
    strays = sum("\udc80" <= char <= "\udcff" for char in text)
    if 2 * strays > sum(char > "\x7f" for char in text):
        return line.decode("cp1252", "replace")
    legacy = bytes(range(128, 256)).decode("cp1252", "replace")
    return text.translate(dict(enumerate(legacy, 0xDC80)))


def decode_output(data: bytes) -> str:
    """What a program printed. There, a zero byte is more often a bug than a sign of UTF-16."""
    if b"\n\0" in data or b"\0\n" in data or b"\0" not in data[:2]:
        return decode(data)
    return normalize(decode_narrow(data))


def decode(data: bytes) -> str:
    """A whole file as text with `\\n` line ends."""
    codec = wide_encoding(data)
    if codec:
        return normalize(data.decode(codec, "replace"))
    return normalize(decode_narrow(data.removeprefix(codecs.BOM_UTF8)))


def normalize(text: str) -> str:
    # Text that went through Windows' newline translation twice ends its lines in CR CR LF.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    body = text.lstrip("\ufeff")
    trimmed = body.rstrip("\n")
    return trimmed.rstrip(END_OF_FILE_MARK) if trimmed.endswith(END_OF_FILE_MARK) else body


def looks_binary(text: str) -> bool:
    head = text[:4096]
    controls = sum(char < " " and char not in "\t\n\r\f\v\x1a\x1b" for char in head)
    return "\0" in head or controls * 10 > len(head)


def printable(text: str) -> str:
    """`text` made safe for a terminal: control characters become visible escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def shorten(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."
