"""Bytes to blocks of whole lines.

Other encodings are first recoded to UTF-8, so that there is one way to find lines. A block is decoded in one go, and
line by line only if that fails.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from ..model.findings import Findings
from .compression import CHUNK_SIZE, peek

MAX_LINE = 64 << 10
HEAD_SIZE = 4096

Block = tuple[int, str]
"""The number of the first line, and some lines that each end in LF."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# The five bytes that Windows-1252 leaves undefined are controls, as in browsers.
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_ENCODING_BY_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}

_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_UNDECODED = re.compile("[\udc80-\udcff]")


class HttpHints(NamedTuple):
    """What a server's headers tell about a body."""

    charset: str | None = None
    may_be_cut: bool = False


def wide_encoding(head: bytes) -> str | None:
    """Return UTF-16 or UTF-32, if a byte order mark or the places of the zero bytes say so."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) < 4:
        return None
    every_fourth = [head[place::4] for place in range(4)]
    zeros = "".join("0" if 2 * column.count(0) > len(column) else "x" for column in every_fourth)
    return _ENCODING_BY_ZEROS.get(zeros)


def to_utf8(chunks: Iterator[bytes], encoding: str | None, findings: Findings) -> tuple[bool, Iterator[bytes]]:
    """Return whether an encoding was given or recognised, and the chunks, recoded from it if so."""
    head, chunks = peek(chunks, HEAD_SIZE)
    encoding = encoding or wide_encoding(head)
    if not encoding:
        return False, chunks
    if head.startswith(codecs.BOM_UTF8) and codecs.lookup(encoding).name not in ("utf-8", "utf-8-sig"):
        raise findings.refusal("encoding", f"the file is marked as UTF-8, not {encoding}; leave out --encoding", 1)
    return True, _recode(chunks, encoding, findings)


def _recode(chunks: Iterator[bytes], encoding: str, findings: Findings) -> Iterator[bytes]:
    decoder, line = codecs.getincrementaldecoder(encoding)("beacon2rdf.mark"), 1
    while True:
        chunk = next(chunks, None)
        try:
            text = decoder.decode(chunk or b"", final=chunk is None)
            yield text.encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeEncodeError):
                line += text.count("\n", 0, error.start)
            message = f"this is not valid {encoding}, or it is cut off; name the right encoding with --encoding"
            raise findings.refusal("encoding", message, line) from None
        line += text.count("\n")
        if chunk is None:
            return


# Marks a bad byte with what cannot be encoded again, so that its line can be counted in decoded text.
codecs.register_error("beacon2rdf.mark", lambda error: ("\ud800", getattr(error, "end", 0)))


def read_blocks(chunks: Iterable[bytes], findings: Findings, hints: HttpHints | None = None) -> Iterator[Block]:
    """Read UTF-8 with any line ends. A line that is none is in the declared charset, else Windows-1252."""
    declared, may_be_cut = hints or HttpHints()
    charset = _informative_charset(declared)
    number, rest, after_cr = 1, b"", False
    for piece in in_pieces(chunks):
        data = piece.removeprefix(b"\n") if after_cr else piece
        after_cr = piece.endswith(b"\r")
        if b"\r" in data:
            data = _with_lf(data)
        data = rest + data
        # A piece is no longer than the limit, so only a line that began in an earlier one can exceed it.
        if len(data) > MAX_LINE and data.find(b"\n", 0, MAX_LINE + 1) < 0:
            raise findings.refusal("too-large", "the line is longer than 64 KiB; check the file's line ends", number)
        end = data.rfind(b"\n") + 1
        rest = data[end:]
        if end:
            yield number, _decode(data[:end], number, findings, charset)
            number += data.count(b"\n")
    if rest and may_be_cut:
        message = "the server gave no length, and its answer stops inside this line; the rest may be missing"
        findings.add("maybe-incomplete", message, number, rest.decode(errors="replace"))
    if rest:
        yield number, _decode(rest + b"\n", number, findings, charset)


def _with_lf(data: bytes) -> bytes:
    """Return the data with LF for every line end."""
    # Deleting is much faster than replacing, and right where each CR is part of a CRLF.
    stripped = data.translate(None, b"\r")
    if len(data) - len(stripped) == data.count(b"\r\n"):
        return stripped
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def in_pieces(chunks: Iterable[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        for start in range(0, len(chunk), CHUNK_SIZE):
            yield chunk[start : start + CHUNK_SIZE]


def _decode(data: bytes, first: int, findings: Findings, charset: str | None) -> str:
    if first == 1:
        data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return "\n".join(
            _decode_line(line, number, findings, charset) for number, line in enumerate(data.split(b"\n"), first)
        )


def _decode_line(line: bytes, number: int, findings: Findings, charset: str | None) -> str:
    with suppress(UnicodeDecodeError):
        return line.decode()
    if charset:
        with suppress(UnicodeError):
            text = line.decode(charset).replace("\n", " ")
            findings.add("encoding", f"not UTF-8, so read as {charset}, which the server declares", number, text)
            return text
    text = _as_windows_1252(line)
    findings.add("encoding", "not UTF-8, so read as Windows-1252; --encoding names another", number, text)
    return text


def _as_windows_1252(line: bytes) -> str:
    """Decode the line, or only its stray bytes if most of its letters are UTF-8: those must not be garbled."""
    text = line.decode(errors="surrogateescape")
    is_mostly_utf8 = len(_NON_ASCII.findall(text)) > 2 * len(_UNDECODED.findall(text))
    if is_mostly_utf8:
        return _UNDECODED.sub(lambda match: _WINDOWS_1252[ord(match[0]) % 256], text)
    return codecs.charmap_decode(line, "strict", _WINDOWS_1252)[0]


def _informative_charset(name: str | None) -> str | None:
    """Return a declared charset if it is worth following.

    Servers declare ASCII, UTF-8 and Latin-1 by default, and browsers read Latin-1 as Windows-1252 too.
    """
    if not name:
        return None
    try:
        keeps_ascii = b"#a|\\u0041+A-".decode(name) == "#a|\\u0041+A-"
        is_default = codecs.lookup(name).name in ("ascii", "utf-8", "iso8859-1")
    except (LookupError, ValueError):
        return None
    return name if keeps_ascii and not is_default else None
