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

_TRIPLE_TERM = b"<<("
# A triple term holds another only as its object (Turtle 1.2), so no literal or bracket stands between two that nest.
_SUBJECT_AND_PREDICATE = re.compile(rb"""(?:[^<>"'()#\\]++|<[^<>]*+>|#[^\n\r]*+[\n\r]|\\.)*+""", re.DOTALL)
_UNFINISHED = re.compile(rb"(<<|<[^<>]?|#|\\|)[^<>]*+|#.*", re.DOTALL)


def too_deep(name: str, line: int | None = None) -> DumpError:
    return DumpError(f"this is nested more than {MAX_DEPTH} levels deep; flatten it", "too-large", name, line)


def shallow_json(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Pass the bytes on once they have been checked. ijson also crashes on a number that Python will not convert."""
    depth, is_in_string, escape, unquoted = 0, False, b"", b""
    for chunk in chunks:
        data = _ESCAPE.sub(b"", escape + chunk) if escape or b"\\" in chunk else chunk
        escape = b"\\" * data.endswith(b"\\")
        parts = data.split(b'"')
        new = b"".join(parts[is_in_string::2])
        depths = list(accumulate(array("b", new.translate(_JSON_STEPS, _NO_BRACKETS)), initial=depth))
        if max(depths) > MAX_DEPTH:
            raise too_deep(name)
        unquoted = unquoted[-_MOST_DIGITS:] + new.translate(_AS_ZEROS, b"+-")
        if b"0" * (_MOST_DIGITS + 1) in unquoted or b"0e" + b"0" * 10 in unquoted:
            raise DumpError(f"a number has more than {_MOST_DIGITS} digits; put it in quotes", "too-large", name)
        depth, is_in_string = depths[-1], is_in_string == bool(len(parts) % 2)
        yield chunk


def shallow_turtle(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    """Likewise for the Turtle family. Lists and blank nodes are parsed without recursion, and may nest freely."""
    depth, rest = 0, b""
    for chunk in chunks:
        data, position = rest + chunk, 0
        rest = data[-2:]
        while depth or (position := data.find(_TRIPLE_TERM, position)) >= 0:
            between = _SUBJECT_AND_PREDICATE.match(data, position)
            position = between.end() if between else position
            if data.startswith(_TRIPLE_TERM, position):
                depth, position = depth + 1, position + len(_TRIPLE_TERM)
            elif data[position : position + 1] in b"<#\\" and (unfinished := _UNFINISHED.fullmatch(data, position)):
                rest = unfinished[1] or data[position : position + 1]
                break
            else:
                depth = 0
            if depth > MAX_DEPTH:
                raise too_deep(name)
        yield chunk
