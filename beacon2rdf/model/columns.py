"""Columns of text. Most checks and all spools want a column as one string, with a value in each line."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


class _ColumnWithText(list[str]):
    """A column that remembers itself as one string, and so must not be changed."""

    __slots__ = ("matches", "text")
    text: str | None
    """None until it is first asked for."""
    matches: set[str]
    """The regular expressions that all values are known to match."""

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("copy the column before changing it")

    __setitem__ = __delitem__ = __iadd__ = append = extend = insert = pop = remove = clear = sort = reverse = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return (text_to_column, (column_to_text(self), self.matches)) if self else (list, ())


def text_to_column(text: str, matches: Iterable[str] = ()) -> list[str]:
    column = _ColumnWithText(text.split("\n"))
    column.text, column.matches = text, set(matches)
    return column


def column_with_text(values: Iterable[str]) -> list[str]:
    """Return a column that keeps its joined text, for one that will be checked more than once."""
    column = _ColumnWithText(values)
    column.text, column.matches = None, set()
    return column


def column_to_text(column: Sequence[str]) -> str:
    if not isinstance(column, _ColumnWithText):
        return _joined(column)
    if column.text is None:
        column.text = _joined(column)
    return column.text


def known_matches(column: Sequence[str]) -> set[str]:
    """Return the expressions that all values match. Adding one saves the next step the same check."""
    return column.matches if isinstance(column, _ColumnWithText) else set()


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
    shorter: Any = _ColumnWithText(column) if isinstance(column, _ColumnWithText) else column.copy()
    for row in reversed(rows if column else ()):
        list.__delitem__(shorter, row)
    if isinstance(column, _ColumnWithText):
        shorter.text, shorter.matches = None, set(column.matches)
    return shorter  # type: ignore[no-any-return]
