"""A data frame of pandas or polars as a table. Neither library is imported."""

from collections.abc import Iterable, Iterator
from typing import Any, Protocol, TypeGuard

from ....model.given_links import is_missing
from ..record_set import RECORDS_PER_CHUNK
from .header import distinct_names
from .table_records import TableChunk
from .workbook_worker import value_to_cell

FRAME_NAME = "<frame>"


class DataFrame(Protocol):
    """What the frames of both libraries have."""

    @property
    def columns(self) -> Any: ...

    @property
    def shape(self) -> tuple[int, int]: ...


def is_frame(source: object) -> TypeGuard[DataFrame]:
    return hasattr(type(source), "itertuples") or hasattr(type(source), "iter_slices")


def frame_to_columns(frame: Any) -> Iterator[TableChunk]:
    """Yield the rows as text. Findings count them from 1."""
    is_pandas = hasattr(type(frame), "itertuples")
    if is_pandas and any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = distinct_names(list(map(_header_cell, frame.columns)))
    has_names = any(not isinstance(name, int) for name in frame.columns)
    yield TableChunk(dict.fromkeys(names, ()), (), has_names)
    for start in range(0, len(frame), RECORDS_PER_CHUNK):
        end = min(start + RECORDS_PER_CHUNK, len(frame))
        columns = (column for _, column in frame.iloc[start:end].items()) if is_pandas else frame[start:end]
        cells = (list(map(_cell, column.to_list())) for column in columns)
        yield TableChunk(dict(zip(names, cells, strict=True)), range(start + 1, end + 1), has_names)


def _header_cell(name: object) -> str:
    # pandas numbers the columns of a table without a header.
    return "" if isinstance(name, int) else str(name)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, Iterable) and not isinstance(value, dict):
        return "; ".join(filter(None, map(_cell, value)))
    # A column of numbers that has a gap holds floats, as a workbook does. An int is exact however long it is.
    return "" if is_missing(value) else value_to_cell(value) if isinstance(value, float) else str(value)
