"""The fast path: a block of lines to columns of tokens, with no Python call for a line.

Splitting and slicing make the columns. `LinkBuilder` then proves the form of their tokens, and no line that starts with
a token of a known form can be a comment, blank or in quotes. Lines that fail a proof, or whose tokens might have other
roles, take the general path and get their place in the same batch. So the result is the general path's to the byte; a
property test holds the two to that.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice, repeat, zip_longest

from ...model.columns import Column, column_with_text, text_to_column
from ...model.links import Batch
from ...model.text import normalize_all
from ..grammar import Line
from .link_builder import LinkBuilder, TokenColumns, TokenLine
from .token_roles import TokenRoles

_ALL_BUT_SEPARATORS = bytes(byte for byte in range(256) if byte not in b"|\n")


class FastPath:
    """Makes a batch of a block whose lines are mostly of a simple shape."""

    def __init__(self, builder: LinkBuilder, roles: TokenRoles, read_line: Callable[[Line], TokenLine | None]) -> None:
        self._builder = builder
        self._roles = roles
        self._read_line = read_line

    def build(self, text: str, numbers: Sequence[int]) -> Batch | None:
        """Return the batch, or None if the block has no simple shape. The text has no line break at its end."""
        typical = _middle_line(text).split("|")
        widths = self._roles.simple_widths(len(typical))
        if len(typical) not in widths:
            return None
        columns, odd_rows = _columns(text, len(numbers), widths)
        if any(token != token.strip(" ") for token in typical):
            columns = [list(map(str.strip, column, repeat(" "))) for column in columns]
        sources, labels, descriptions, targets = self._roles.name_columns(columns)
        nfkc = self._builder.nfkc
        labels, descriptions = normalize_all(labels, nfkc), normalize_all(descriptions, nfkc)
        odd_rows.update(self._roles.doubtful_rows(labels, targets))
        lines = cache(lambda: text.split("\n"))
        tokens = TokenColumns(numbers, text, sources, labels, descriptions, targets)
        return self._builder.build_columns(tokens, odd_rows, lambda row: self._read_line((numbers[row], lines()[row])))


def _middle_line(text: str) -> str:
    start = text.rfind("\n", 0, len(text) // 2) + 1
    end = text.find("\n", start)
    return text[start:end] if end >= 0 else text[start:]


def _columns(text: str, lines: int, widths: range) -> tuple[list[Column], set[int]]:
    """Return the columns of tokens, and the rows whose number of tokens is not in `widths`."""
    if "|" not in text:
        return [text_to_column(text, rows=lines)], set()
    # If the bars and line feeds repeat in one rhythm, a single split and a slice for each column do it all.
    separators = text.encode().translate(None, _ALL_BUT_SEPARATORS) + b"\n"
    width = separators.index(b"\n") + 1
    if width in widths and separators == separators[:width] * (len(separators) // width):
        tokens = text.replace("\n", "|").split("|")
        return [column_with_text(tokens[column::width]) for column in range(width)], set()
    most = widths[-1]
    rows = list(map(str.split, text.split("\n"), repeat("|"), repeat(most)))
    odd_rows = {row for row, length in enumerate(map(len, rows)) if length not in widths}
    return [list(column) for column in islice(zip_longest(*rows, fillvalue=""), most)], odd_rows
