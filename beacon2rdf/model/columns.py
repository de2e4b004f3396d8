"""Columns of text. Most checks and all spools want a column as one string, with a value in each line."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

T = TypeVar("T")

Column = Sequence[str]
"""The values of one column, which are read but never changed: a list, or one that is split only on demand."""


class _LazyColumn(Sequence[str]):
    """A column that is given as values or as one string, and makes the other only when it is asked for.

    Many columns pass from one spool to the next unsplit.
    """

    def __init__(self, length: int, matches: Iterable[str]) -> None:
        self._length = length
        self.matches = set(matches)
        """The regular expressions that all values are known to match."""

    @cached_property
    def values(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def text(self) -> str:
        return _joined(self.values)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        # A look at either end is no reason to split the rest.
        if index in (0, -1) and "values" not in vars(self):
            return self.text.rpartition("\n")[2] if index else self.text.partition("\n")[0]
        return self.values[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __contains__(self, value: object) -> bool:
        return value in self.values

    def __eq__(self, other: object) -> bool:
        return self.values == other

    def __reduce__(self) -> tuple[Any, ...]:
        return (text_to_column, (self.text, self.matches, len(self))) if self else (list, ())

    def count(self, value: str) -> int:
        return self.values.count(value)


def text_to_column(text: str, matches: Iterable[str] = (), rows: int = 0) -> Column:
    """Return the lines as a column. A caller who knows the number of `rows` saves counting them."""
    column = _LazyColumn(rows or text.count("\n") + 1, matches)
    column.text = text
    return column


def column_with_text(values: Iterable[str]) -> Column:
    """Return a column that keeps its joined text, for one that will be checked more than once. It takes a list over."""
    if isinstance(values, _LazyColumn):
        return values
    listed = values if isinstance(values, list) else list(values)
    column = _LazyColumn(len(listed), ())
    column.values = listed
    return column


def column_to_text(column: Column) -> str:
    return column.text if isinstance(column, _LazyColumn) else _joined(column)


def as_list(column: Column) -> Column:
    """Return the list behind a column, which built-in functions read several times as fast."""
    return column.values if isinstance(column, _LazyColumn) else column


def known_matches(column: Column) -> set[str]:
    """Return the expressions that all values match. Adding one saves the next step the same check."""
    return column.matches if isinstance(column, _LazyColumn) else set()


def _joined(column: Column) -> str:
    """Join the values by line feeds. One inside a value becomes a CR, which every rule treats alike."""
    text = "\n".join(column)
    has_inner_line_feed = text.count("\n") >= len(column)
    if has_inner_line_feed:
        return "\n".join(value.replace("\n", "\r") for value in column)
    return text


def column_if_filled(values: Column) -> Column:
    """Return the values, or an empty list if all of them are empty."""
    return values if any(values) else []


def with_values(column: Column, values: Mapping[int, str]) -> Column:
    """The column with other values in some rows: a copy, unless nothing changes."""
    if all(column[row] == value for row, value in values.items()):
        return column
    changed = list(as_list(column))
    for row, value in values.items():
        changed[row] = value
    return changed


def without_rows(column: Column, rows: Sequence[int]) -> Column:
    """Return a copy without these rows, which must be in order. An empty column stays empty."""
    shorter = without_items(as_list(column), rows)
    if not isinstance(column, _LazyColumn):
        return shorter
    lazy = column_with_text(shorter)
    known_matches(lazy).update(column.matches)
    return lazy


def without_items(items: Sequence[T], rows: Sequence[int]) -> list[T]:
    shorter = list(items)
    for row in reversed(rows if items else ()):
        del shorter[row]
    return shorter


def picked(column: Column, rows: Sequence[int]) -> list[str]:
    """Return the values of these rows. An empty column stays empty."""
    return list(map(as_list(column).__getitem__, rows)) if column and rows else []
