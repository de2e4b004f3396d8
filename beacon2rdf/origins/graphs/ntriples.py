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
    """Yield the file's triples as `quads_to_groups` would make them: by the fast path for as long as it applies."""
    lines = 0
    if _may_be_lines(file, syntax):
        blocks = _blocks(file.chunks)
        for block in blocks:
            read = _block_to_groups(block, syntax == RdfFormat.N_QUADS, blank, file.name)
            if read is None:
                file = replace(file, chunks=chain([block], blocks))
                break
            block_lines, groups = read
            lines += block_lines
            yield from groups
        else:
            return
    try:
        for quads in parse_quads(file, syntax, lenient=True, declare=declare):
            yield quads_to_groups(quads, blank)
    except DumpError as error:
        if error.line:
            error.line += lines
        raise


def _may_be_lines(file: Input, syntax: RdfFormat) -> bool:
    """Whether the file may be N-Triples. What is called Turtle often is, but with a base its IRIs may be relative."""
    is_turtle = syntax in (RdfFormat.TURTLE, RdfFormat.TRIG)
    return syntax in (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS) or (is_turtle and not file.base)


def _blocks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield blocks that end where a line does, unless a line is too long to wait for."""
    waiting: list[bytes] = []
    size = 0
    for chunk in chunks:
        size += len(chunk)
        end = chunk.rfind(b"\n") + 1 if size >= _BLOCK_SIZE else 0
        if not end and size > _LONGEST_LINE:
            end = len(chunk)
        if end:
            yield b"".join([*waiting, chunk[:end]])
            waiting, size = [], len(chunk) - end
        waiting.append(chunk[end:])
    yield b"".join(waiting)


def _block_to_groups(block: bytes, has_graphs: bool, blank: str, name: str) -> tuple[int, list[Groups]] | None:
    """Return the block's number of lines and its triples, or None if it is not whole lines of valid N-Triples."""
    if len(block) > _LONGEST_LINE and not block.endswith(b"\n"):
        return None
    syntax = RdfFormat.N_QUADS if has_graphs else RdfFormat.N_TRIPLES
    try:
        text = block.decode()
        parts = _split(text.replace("\r\n", "\n") if "\r" in text else text, has_graphs)
        other_lines = "".join(parts[::_GROUPS])
        quads = pyoxigraph.parse(next(shallow_turtle([other_lines.encode()], name)), syntax, lenient=True)
        groups = [_plain_groups(parts), quads_to_groups(quads, blank)]
    except (SyntaxError, ValueError):
        return None
    return len(parts) // _GROUPS + other_lines.count("\n"), groups


def _split(text: str, has_graphs: bool) -> list[Any]:
    """Return a flat list with six items for each plain line: the other lines before it, and its five groups."""
    if "\\" not in text and "\r" not in text:
        parts = _expression(_QUICK, has_graphs).split(text)
        if len(parts) // _GROUPS == text.count("\n") and not any(parts[::_GROUPS]):
            return parts
    return _expression(_CAREFUL, has_graphs).split(text)


@lru_cache
def _expression(classes: tuple[str, str], has_graphs: bool) -> re.Pattern[str]:
    line_start = "^" if classes == _CAREFUL else ""
    return re.compile(line_start + (_PLAIN + _ENDS[has_graphs]).format(*classes), re.MULTILINE)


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
    """Yield for each predicate and suffix its first line, and a function that picks all its lines from a column."""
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
    if suffix is None:
        return None
    return suffix[1:].lower() if suffix.startswith("@") else ""
