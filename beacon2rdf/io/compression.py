"""gzip, bzip2 and xz: recognised by content on the way in, chosen by extension on the way out."""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Protocol

from ..model.errors import DumpError

CHUNK_SIZE = 1 << 16
ZIP_MARK = b"PK\x03\x04"
_XZ_MEMORY = 256 << 20


class Compressor(Protocol):
    """What zlib, bz2 and lzma have in common."""

    def compress(self, data: bytes, /) -> bytes: ...
    def flush(self) -> bytes: ...


COMPRESSORS: dict[str, Callable[[], Compressor]] = {
    ".gz": lambda: zlib.compressobj(wbits=31),
    ".bz2": bz2.BZ2Compressor,
    ".xz": lambda: lzma.LZMACompressor(preset=2),
}


class _Gunzip:
    """zlib behind the interface that the other two share."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(wbits=31)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        piece = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._zlib.eof, self._zlib.unused_data
        self.needs_input = not self._zlib.unconsumed_tail and len(piece) < max_length
        return piece


_Decompressor = _Gunzip | bz2.BZ2Decompressor | lzma.LZMADecompressor
_FORMATS: list[tuple[str, bytes, Callable[[], _Decompressor]]] = [
    ("gzip", b"\x1f\x8b", _Gunzip),
    ("bzip2", rb"BZh[1-9](?:1AY|\x17rE|\Z)", bz2.BZ2Decompressor),
    ("xz", b"\xfd7zXZ\x00", lambda: lzma.LZMADecompressor(memlimit=_XZ_MEMORY)),
]


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """Return the first `size` bytes, and an iterator that starts again from the first chunk."""
    taken, length = [], 0
    while length < size and (chunk := next(chunks, None)) is not None:
        taken.append(chunk)
        length += len(chunk)
    return b"".join(taken)[:size], chain(taken, chunks)


def is_compressed(head: bytes) -> bool:
    return head.startswith(ZIP_MARK) or any(re.match(magic, head) for _, magic, _ in _FORMATS)


def decompress(chunks: Iterator[bytes], file: str) -> Iterator[bytes]:
    # Twice, because servers compress archives again for transfer.
    for _ in range(2):
        head, chunks = peek(chunks, 8)
        for name, magic, start in _FORMATS:
            if re.match(magic, head):
                chunks = _inflate(chunks, name, start, file)
    yield from chunks


def _inflate(chunks: Iterator[bytes], name: str, start: Callable[[], _Decompressor], file: str) -> Iterator[bytes]:
    """Yield the content of one compressed stream after another, in bounded pieces."""
    # The standard library's file classes ignore a damaged second stream, which would lose links in silence.
    stream = start()
    for chunk in chunks:
        while chunk or _has_more_output(stream):
            if stream.eof:
                chunk = chunk.lstrip(b"\0")  # Zeros may pad the gap between streams.
                if not chunk:
                    break
                stream = start()
            try:
                piece = stream.decompress(chunk, CHUNK_SIZE)
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise DumpError(f"the {name} data is damaged ({error}); get the file again", "cut-off", file) from None
            chunk = stream.unused_data if stream.eof else b""
            if piece:
                yield piece
    if not stream.eof:
        raise DumpError(f"the {name} data ends too early; get the file again", "cut-off", file)


def _has_more_output(stream: _Decompressor) -> bool:
    return not stream.eof and not stream.needs_input
