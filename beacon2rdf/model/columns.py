"""Columns of text. Most proofs and all spools want a column as one string, with a value in each line."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


class _KnownText(list[str]):
    """A column that remembers itself as one string, and so must not be changed."""

    __slots__ = ("text",)
    text: str

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError("copy the column before changing it")

    __setitem__ = __delitem__ = __iadd__ = append = extend = insert = pop = remove = clear = sort = reverse = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return text_to_column, (self.text,)


def text_to_column(text: str) -> list[str]:
    column = _KnownText(text.split("\n"))
    column.text = text
    return column


def remembering_text(values: Iterable[str]) -> list[str]:
    """For a column whose text will be wanted more than once."""
    column = _KnownText(values)
    column.text = _joined(column)
    return column


def column_to_text(column: Sequence[str]) -> str:
    return column.text if isinstance(column, _KnownText) else _joined(column)


def _joined(column: Sequence[str]) -> str:
    """A line break in a value becomes a CR, which every rule treats alike."""
    text = "\n".join(column)
    return text if text.count("\n") < len(column) else "\n".join(value.replace("\n", "\r") for value in column)


def text_column(values: list[str]) -> list[str]:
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
    """The rows are in order."""
    column = column.copy()
    for row in reversed(rows) if column else ():
        del column[row]
    return column
