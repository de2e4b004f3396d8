"""Columns of text. Most checks and all spools want a column as one string, with a value in each line."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar, cast

T = TypeVar("T")


class _Column(Sequence[str]):
    """A column that is given as values or as one string, and makes the other only when it is asked for.

    It stands in for a list that is read but not changed. Many columns pass from one spool to the next unsplit.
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

    def __add__(self, other: list[str]) -> list[str]:
        return [*self, *other]

    def __radd__(self, other: list[str]) -> list[str]:
        return [*other, *self]

    def __reduce__(self) -> tuple[Any, ...]:
        return (text_to_column, (self.text, self.matches, len(self))) if self else (list, ())

    def count(self, value: str) -> int:
        return self.values.count(value)

    def copy(self) -> list[str]:
        return self.values.copy()


def text_to_column(text: str, matches: Iterable[str] = (), rows: int = 0) -> list[str]:
    """Return the lines as a column. A caller who knows the number of `rows` saves counting them."""
    column = _Column(rows or text.count("\n") + 1, matches)
    column.text = text
    return cast(list[str], column)


def column_with_text(values: Iterable[str]) -> list[str]:
    """Return a column that keeps its joined text, for one that will be checked more than once. It takes a list over."""
    if isinstance(values, _Column):
        return cast(list[str], values)
    listed = values if isinstance(values, list) else list(values)
    column = _Column(len(listed), ())
    column.values = listed
    return cast(list[str], column)


def column_to_text(column: Sequence[str]) -> str:
    return column.text if isinstance(column, _Column) else _joined(column)


def as_list(column: Sequence[str]) -> Sequence[str]:
    """Return the list behind a column, which built-in functions read several times as fast."""
    return column.values if isinstance(column, _Column) else column


def known_matches(column: Sequence[str]) -> set[str]:
    """Return the expressions that all values match. Adding one saves the next step the same check."""
    return column.matches if isinstance(column, _Column) else set()


def _joined(column: Sequence[str]) -> str:
    """Join the values by line feeds. One inside a value becomes a CR, which every rule treats alike."""
    text = "\n".join(column)
    has_inner_line_feed = text.count("\n") >= len(column)
    if has_inner_line_feed:
        return "\n".join(value.replace("\n", "\r") for value in column)
    return text


def column_if_filled(values: list[str]) -> list[str]:
    """Return the values, or an empty list if all of them are empty."""
    return values if any(values) else []


def with_values(column: list[str], values: Mapping[int, str]) -> list[str]:
    """The column with other values in some rows: a copy, unless nothing changes."""
    if all(column[row] == value for row, value in values.items()):
        return column
    column = column.copy()
    for row, value in values.items():
        column[row] = value
    return column


def without_rows(column: list[T], rows: Sequence[int]) -> list[T]:
    """Return a copy without these rows, which must be in order. An empty column stays empty."""
    shorter: Any = column.copy()
    for row in reversed(rows if column else ()):
        del shorter[row]
    if isinstance(column, _Column):
        shorter = column_with_text(shorter)
        known_matches(shorter).update(column.matches)
    return cast(list[T], shorter)
