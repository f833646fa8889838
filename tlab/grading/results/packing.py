"""Turns a record into bytes and back. The bytes are only data: reading them never runs any code."""

import zlib
from typing import TypeVar

Record = TypeVar("Record")


def pack(record: object) -> bytes | None:
    """A record as compressed MessagePack. None if it has a file name that is not valid text."""
    import msgspec

    try:
        return zlib.compress(msgspec.msgpack.encode(record), 1)
    except UnicodeError:
        return None


def unpack(data: bytes | None, kind: type[Record]) -> Record | None:
    """The record, or None if the bytes are damaged. The compression has a checksum."""
    import msgspec

    try:
        return msgspec.msgpack.decode(zlib.decompress(data or b""), type=kind)
    except (zlib.error, msgspec.DecodeError, TypeError):
        return None
