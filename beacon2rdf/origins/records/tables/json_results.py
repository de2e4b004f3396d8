"""SPARQL results in JSON, parsed while they arrive.

The list of bindings is cut after a row, and each piece goes to the standard parser in one call, which is several times
as fast as a parser that streams. A cut in the wrong place, as inside a string, gives a piece that is no JSON. So a
piece that parses proves its cut. What stands before and after the list is parsed last, as a document without rows.
"""

import json
import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from ...solutions import BNODE, UNBOUND, SolutionBlock, TermColumn, kind_of
from ...terms import BLANK

_PIECE_SIZE = 1 << 18
_LONGEST_PIECE = 64 << 20
_START_OF_ROWS = re.compile(rb'"bindings"\s*:\s*\[')
_BETWEEN_ROWS = re.compile(rb"\}\s*(,)\s*\{")
_CUTS_TRIED = 3


class JsonResults:
    """Reads one answer. Raises SyntaxError or ValueError if it is damaged."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = chunks
        self.names: list[str] = []
        """The variables, which are known once the blocks have been read: they may stand last."""
        self.verdict: bool | None = None

    def blocks(self) -> Iterator[SolutionBlock]:
        opening, waiting, enough = b"", bytearray(), _PIECE_SIZE
        for chunk in self._chunks:
            waiting += chunk
            if len(waiting) < enough:
                continue
            if not opening:
                opening = _take_opening(waiting)
            if opening and (rows := _take_rows(waiting)):
                yield _block(rows)
            if len(waiting) > _LONGEST_PIECE:
                raise SyntaxError("a row does not end")
            enough = max(_PIECE_SIZE, 2 * len(waiting))
        if rows := self._finish(_parsed(opening + waiting)):
            yield _block(rows)

    def _finish(self, document: Any) -> list[Any]:
        """Note what the document says besides its rows, and return the last of those."""
        head, results = (document.get(key) if isinstance(document, dict) else None for key in ("head", "results"))
        variables = head.get("vars") if isinstance(head, dict) else None
        # Some servers give the answer to ASK an empty list of variables.
        if not variables and isinstance(document, dict) and "boolean" in document:
            self.verdict = document["boolean"] in (True, "true")
            return []
        if not isinstance(variables, list):
            raise SyntaxError("it names no variables")
        rows = results.get("bindings") if isinstance(results, dict) else None
        if not isinstance(rows, list):
            raise SyntaxError("it has no bindings")
        self.names = list(map(str, variables))
        return rows


def _parsed(data: bytes | bytearray) -> Any:
    return json.loads(data.removeprefix(BOM_UTF8).decode())


def _take_opening(waiting: bytearray) -> bytes:
    """Take off all that stands before the first row, if that is there yet."""
    for start in islice(_START_OF_ROWS.finditer(bytes(waiting)), _CUTS_TRIED):
        opening = bytes(waiting[: start.end()])
        with suppress(ValueError, LookupError, TypeError):
            if _parsed(opening + b"0]}}")["results"]["bindings"] == [0]:
                del waiting[: start.end()]
                return opening
    return b""


def _take_rows(waiting: bytearray) -> list[Any]:
    """Take off the rows that are whole, but for the last."""
    cuts = [cut.start(1) for cut in _BETWEEN_ROWS.finditer(waiting, max(len(waiting) - 8192, 0))]
    cuts = cuts or [cut.start(1) for cut in _BETWEEN_ROWS.finditer(waiting)]
    for cut in reversed(cuts[-_CUTS_TRIED:]):
        with suppress(ValueError):
            rows: list[Any] = _parsed(b"[" + waiting[:cut] + b"]")
            del waiting[: cut + 1]
            return rows
    return []


def _block(rows: list[Any]) -> SolutionBlock:
    try:
        return SolutionBlock(len(rows), {name: _column([row.get(name) for row in rows]) for name in set().union(*rows)})
    except (AttributeError, KeyError, TypeError):
        raise SyntaxError("a binding has no type or no value") from None


def _column(terms: list[Any]) -> TermColumn:
    texts = [str(node["value"]) if node else "" for node in terms]
    kinds = [
        kind_of(node["type"], node.get("xml:lang", ""), node.get("datatype", "")) if node else UNBOUND for node in terms
    ]
    return with_blank_nodes_marked(texts, kinds)


def with_blank_nodes_marked(texts: list[str], kinds: list[str]) -> TermColumn:
    if BNODE in kinds:
        labelled = zip(texts, kinds, strict=True)
        texts = [BLANK + text.removeprefix("nodeID://") if kind == BNODE else text for text, kind in labelled]
    return TermColumn(texts, kinds)
