"""The fast path of N-Triples and N-Quads: one regular expression splits a block of plain lines into columns.

Lines with a blank node, an escape or unusual spacing go to the parser. If it refuses them, the file is damaged or is
Turtle; since all lines before were whole statements, the parser can then take over for the rest.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain
from operator import itemgetter
from typing import Any

import pyoxigraph
from pyoxigraph import RdfFormat

from ...io.inputs import Input
from ...io.nesting_guard import shallow_turtle
from ...model.errors import DumpError
from .parsing import parse_quads, quads_to_groups
from .triples import Groups, Pairs

_BLOCK_SIZE = 1 << 17
_LONGEST_LINE = 1 << 24
# Classes of one character are matched twice as fast as others. What they let through is ruled out by counting.
_PLAIN = r'<({0}*+)> <({0}*+)> (?:<({0}*+)>|"({1}*+)"(@[A-Za-z]++(?:-[A-Za-z0-9]++)*+|\^\^<{0}*+>|))'
_ENDS = {False: r" \.\n", True: r"(?: <{0}*+>|) \.\n"}
_QUICK, _CAREFUL = ("[^>]", '[^"]'), (r"[^>\\\n\r]", r'[^"\\\n\r]')
_GROUPS = 6
_LONGEST_PERIOD = 16


def read_groups(
    file: Input, syntax: RdfFormat, blank: str, declare: Callable[[dict[str, str]], None]
) -> Iterator[Groups]:
    """As `quads_to_groups` makes them of what the parser reads."""
    lines = 0
    may_be_lines = syntax in (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS) or (
        syntax in (RdfFormat.TURTLE, RdfFormat.TRIG) and not file.base
    )
    if may_be_lines:
        blocks = _blocks(file.chunks)
        for block in blocks:
            if (read := _block_to_groups(block, syntax == RdfFormat.N_QUADS, blank, file.name)) is None:
                file = replace(file, chunks=chain([block], blocks))
                break
            yield from read[1]
            lines += read[0]
        else:
            return
    try:
        yield from (quads_to_groups(quads, blank) for quads in parse_quads(file, syntax, lenient=True, declare=declare))
    except DumpError as error:
        error.line = error.line and error.line + lines
        raise


def _blocks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    waiting, size = list[bytes](), 0
    for chunk in chunks:
        size += len(chunk)
        end = (chunk.rfind(b"\n") + 1 or len(chunk) * (size > _LONGEST_LINE)) if size >= _BLOCK_SIZE else 0
        if end:
            yield b"".join([*waiting, chunk[:end]])
            waiting, size = [], len(chunk) - end
        waiting.append(chunk[end:])
    yield b"".join(waiting)


def _block_to_groups(block: bytes, has_graphs: bool, blank: str, name: str) -> tuple[int, list[Groups]] | None:
    """With the number of lines. None if the block is not whole lines of valid N-Triples."""
    try:
        text = block.decode()
        parts = _split(text.replace("\r\n", "\n") if "\r" in text else text, has_graphs)
        others = "".join(parts[::_GROUPS])
        if len(block) > _LONGEST_LINE and not block.endswith(b"\n"):
            return None
        quads = pyoxigraph.parse(
            next(shallow_turtle([others.encode()], name)),
            RdfFormat.N_QUADS if has_graphs else RdfFormat.N_TRIPLES,
            lenient=True,
        )
        return len(parts) // _GROUPS + others.count("\n"), [_plain_groups(parts), quads_to_groups(quads, blank)]
    except (SyntaxError, ValueError):
        return None


def _split(text: str, has_graphs: bool) -> list[Any]:
    """For each plain line: the other lines before it, and its five groups."""
    if "\\" not in text and "\r" not in text:
        parts = _expression(_QUICK, has_graphs).split(text)
        if len(parts) // _GROUPS == text.count("\n") and not any(parts[::_GROUPS]):
            return parts
    return _expression(_CAREFUL, has_graphs).split(text)


@lru_cache
def _expression(classes: tuple[str, str], has_graphs: bool) -> re.Pattern[str]:
    return re.compile("^" * (classes == _CAREFUL) + (_PLAIN + _ENDS[has_graphs]).format(*classes), re.MULTILINE)


def _plain_groups(parts: list[Any]) -> Groups:
    subjects, predicates, nodes, literals, suffixes = (parts[place::_GROUPS] for place in range(1, _GROUPS))
    groups: dict[tuple[str, str | None], Pairs] = {}
    for first, pick in _lines_by_kind(predicates, suffixes):
        own_subjects, own_objects = groups.setdefault((predicates[first], _language(suffixes[first])), ([], []))
        own_subjects += pick(subjects)
        own_objects += pick(nodes if suffixes[first] is None else literals)
    return groups


def _lines_by_kind(
    predicates: list[str], suffixes: list[str | None]
) -> Iterator[tuple[int, Callable[[list[str]], Iterable[str]]]]:
    """For lines that are alike in both: the first, and what picks them all from a column."""
    # An export often repeats the same few predicates in turns.
    period = len(set(predicates[:_LONGEST_PERIOD]))
    if predicates[period:] == predicates[:-period] and suffixes[period:] == suffixes[:-period]:
        yield from ((first, itemgetter(slice(first, None, period))) for first in range(period))
        return
    rows_of: defaultdict[tuple[str, str | None], list[int]] = defaultdict(list)
    for row, kind in enumerate(zip(predicates, suffixes, strict=True)):
        rows_of[kind].append(row)
    yield from ((rows[0], partial(_picked, rows)) for rows in rows_of.values())


def _picked(rows: list[int], column: list[str]) -> Iterable[str]:
    return map(column.__getitem__, rows)


def _language(suffix: str | None) -> str | None:
    return None if suffix is None else suffix[1:].lower() if suffix.startswith("@") else ""
