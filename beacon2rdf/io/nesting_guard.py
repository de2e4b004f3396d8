"""Refusing data that is nested so deeply that a parser's recursion would crash the interpreter."""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ..model.errors import DumpError

MAX_DEPTH = 256
"""The limit that libxml2 sets for TEI and BEACON XML."""

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_JSON_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NO_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[{]}")
_AS_ZEROS = bytes.maketrans(b"123456789E", b"000000000e")
_MOST_DIGITS = 500
_LONG_NUMBER, _LONG_EXPONENT = b"0" * (_MOST_DIGITS + 1), b"0e" + b"0" * 10

_TRIPLE_TERM = b"<<("
# A triple term holds another only as its object (Turtle 1.2), so no literal or bracket stands between two that nest.
_SUBJECT_AND_PREDICATE = re.compile(rb"""(?:[^<>"'()#\\]++|<[^<>]*+>|#[^\n\r]*+[\n\r]|\\.)*+""", re.DOTALL)
_UNFINISHED = re.compile(rb"(<<|<[^<>]?|#|\\|)[^<>]*+|#.*", re.DOTALL)


def too_deep(name: str, line: int | None = None) -> DumpError:
    return DumpError(f"this is nested more than {MAX_DEPTH} levels deep; flatten it", "too-large", name, line)


def shallow_json(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass JSON on once its depth has been checked, and its numbers: ijson crashes on one that Python refuses."""
    depth, recent = 0, b""
    for chunk, unquoted in _with_unquoted_part(chunks):
        # Brackets become steps of +1 and -1, so that their running sum is made in C.
        steps = array("b", unquoted.translate(_JSON_STEPS, _NO_BRACKETS))
        depths = list(accumulate(steps, initial=depth))
        if max(depths) > MAX_DEPTH:
            raise too_deep(name)
        depth = depths[-1]
        recent = recent[-_MOST_DIGITS:] + unquoted.translate(_AS_ZEROS, b"+-")
        if _LONG_NUMBER in recent or _LONG_EXPONENT in recent:
            raise DumpError(f"a number has more than {_MOST_DIGITS} digits; put it in quotes", "too-large", name)
        yield chunk


def _with_unquoted_part(chunks: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Yield each chunk of JSON, and what stands outside strings in it."""
    is_in_string, open_escape = False, b""
    for chunk in chunks:
        data = open_escape + chunk
        if b"\\" in data:
            data = _ESCAPE.sub(b"", data)
        open_escape = b"\\" if data.endswith(b"\\") else b""
        parts = data.split(b'"')
        yield chunk, b"".join(parts[1::2] if is_in_string else parts[::2])
        has_odd_quotes = len(parts) % 2 == 0
        is_in_string = is_in_string != has_odd_quotes


def shallow_turtle(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass Turtle on once the depth of its triple terms has been checked. Lists and blank nodes may nest freely."""
    depth, carried = 0, b""
    for chunk in chunks:
        depth, carried = _scan_triple_terms(carried + chunk, depth, name)
        yield chunk


def _scan_triple_terms(data: bytes, depth: int, name: str) -> tuple[int, bytes]:
    """Return the depth at the end of the data, and the bytes that must be read again with the next chunk."""
    position = 0
    while True:
        if depth == 0:
            position = data.find(_TRIPLE_TERM, position)
            if position < 0:
                return 0, data[-2:]
        between = _SUBJECT_AND_PREDICATE.match(data, position)
        position = between.end() if between else position
        next_byte = data[position : position + 1]
        if data.startswith(_TRIPLE_TERM, position):
            depth, position = depth + 1, position + len(_TRIPLE_TERM)
        elif next_byte in b"<#\\" and (unfinished := _UNFINISHED.fullmatch(data, position)):
            return depth, unfinished[1] or next_byte
        else:
            depth = 0
        if depth > MAX_DEPTH:
            raise too_deep(name)
