"""Unpacks gzip, bzip2 and xz as the bytes arrive."""

import importlib
import io
import lzma
import zlib
from collections.abc import Iterator
from typing import Any

from cascade.support.errors import InputError, Place

LARGEST_UNPACKED = 4 << 30  # Bytes.
_CHUNK = 1 << 16
MARKS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\0": "lzma",
    # "BZh9" alone could be text, so the mark of the first block or of the end is included.
    **{b"BZh%d%s" % (n, mark): "bz2" for n in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P")},
}


class _ChunkReader(io.RawIOBase):
    """Chunks as the file object that the decompressors want."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks = chunks
        self.rest = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or next(self.chunks, b"")
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def unpack(chunks: Iterator[bytes], module: str, place: Place) -> Iterator[bytes]:
    size = 0
    packed = io.BufferedReader(_ChunkReader(chunks))
    try:
        with importlib.import_module(module).open(packed) as stream:
            while chunk := stream.read1(_CHUNK):
                size += len(chunk)
                if size > LARGEST_UNPACKED:
                    cause = f"unpacks to more than {LARGEST_UNPACKED:,} bytes; unpack it first"
                    raise InputError(cause, place)
                yield chunk
    except (EOFError, OSError, zlib.error, lzma.LZMAError):
        raise InputError("the compressed file is damaged or cut short", place) from None
