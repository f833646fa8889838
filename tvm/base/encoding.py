"""Turns bytes into text, however an editor or a shell saved them.

Students' files come as UTF-8, UTF-16 or Windows-1252, with any kind of line end. `decode` works out
which, and returns text with `\\n` line ends. It never fails.

An encoding is called wide here if every character takes at least two bytes (UTF-16 and UTF-32), and
narrow otherwise. A byte-order mark is a few bytes at the start of a file that name its encoding.

The last functions make any text safe to show in a message.
"""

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
    """Return the name of the wide codec for a file that starts with `head`, or None if narrow."""
    for mark, codec in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return codec
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = head[0:64:2], head[1:64:2]
    if len(even) != len(odd):
        return None
    if _looks_like_utf16(low_bytes=even, high_bytes=odd):
        return "utf-16-le"
    if _looks_like_utf16(low_bytes=odd, high_bytes=even):
        return "utf-16-be"
    return None


def _looks_like_utf16(low_bytes: bytes, high_bytes: bytes) -> bool:
    is_mostly_ascii = high_bytes.count(0) * 2 > len(high_bytes)
    return is_mostly_ascii and 0 not in low_bytes and b"\n" not in high_bytes


def decode_8_bit(data: bytes) -> str:
    """Decode bytes as UTF-8 where they are valid UTF-8, and as Windows-1252 elsewhere.

    This works because Windows-1252 text with accents is almost never valid UTF-8.
    """
    try:
        return data.decode()
    except UnicodeDecodeError:
        has_no_utf8_letters = data.decode(errors="ignore").isascii()
        if has_no_utf8_letters:
            return data.decode("cp1252", "replace")
        return "".join(map(_decode_mixed_line, data.splitlines(keepends=True)))


def _decode_mixed_line(line: bytes) -> str:
    """Decode a line that may mix both encodings. One invalid byte must not spoil the rest."""
    # "surrogateescape" turns each invalid byte into a character from U+DC80 to U+DCFF.
    text = line.decode(errors="surrogateescape")
    invalid_count = sum("\udc80" <= char <= "\udcff" for char in text)
    non_ascii_count = sum(char > "\x7f" for char in text)
    if 2 * invalid_count > non_ascii_count:
        return line.decode("cp1252", "replace")
    windows_characters = bytes(range(128, 256)).decode("cp1252", "replace")
    return text.translate(dict(enumerate(windows_characters, 0xDC80)))


def decode_output(data: bytes) -> str:
    """Decode what a program printed.

    In output, a zero byte at the start is more often a bug than a sign of UTF-16. So it counts as
    such a sign only if there is also a newline in UTF-16.
    """
    has_wide_newline = b"\n\0" in data or b"\0\n" in data
    if b"\0" in data[:2] and not has_wide_newline:
        return normalize(decode_8_bit(data))
    return decode(data)


def decode(data: bytes) -> str:
    """Decode a whole file into text with `\\n` line ends."""
    codec = wide_encoding(data)
    if codec:
        return normalize(data.decode(codec, "replace"))
    return normalize(decode_8_bit(data.removeprefix(codecs.BOM_UTF8)))


def normalize(text: str) -> str:
    """Make every line end `\\n`, and remove a byte-order mark and a final Ctrl-Z."""
    # Text that went through Windows' newline translation twice ends its lines in CR CR LF.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    body = text.lstrip("\ufeff")
    trimmed = body.rstrip("\n")
    if trimmed.endswith(END_OF_FILE_MARK):
        return trimmed.rstrip(END_OF_FILE_MARK)
    return body


def looks_binary(text: str) -> bool:
    """Guess whether this came from a binary file: it has a zero, or many control characters."""
    head = text[:4096]
    controls = sum(char < " " and char not in "\t\n\r\f\v\x1a\x1b" for char in head)
    return "\0" in head or controls * 10 > len(head)


def printable(text: str) -> str:
    """Make text safe for a terminal, by turning control characters into visible escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def shorten(text: str, width: int = 60) -> str:
    """Cut text to at most `width` characters. Text that was cut ends in three dots."""
    return text if len(text) <= width else text[: width - 3] + "..."
