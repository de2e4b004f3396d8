"""Records: named fields, each with any number of values. Tables, query results, JSON and TEI all come to this."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import filterfalse, islice
from typing import NamedTuple

from ...bulk.columns import Packed
from ...bulk.spill import Spool
from ...model.columns import column_to_text, text_to_column
from ...model.dump import chunked
from ..identifiers import PLACEHOLDERS
from ..rows import SEVERAL

RECORDS_PER_CHUNK = 2048
_VALUES_SAMPLED = 200

Record = dict[str, list[str]]


class Records(NamedTuple):
    """Some records, by field. `SEVERAL` joins the values in a cell, and a missing field is empty in all of them."""

    columns: Mapping[str, Sequence[str]]
    lines: Sequence[int]
    """One for each record; 0 where there is none."""
    has_names: bool = True
    """False for a table without a header, whose fields are called 1, 2, 3."""
    has_lists: bool = False


def in_chunks(records: Iterable[tuple[int, Record]]) -> Iterator[Records]:
    for chunk in chunked(records, RECORDS_PER_CHUNK // 4):
        columns: dict[str, list[str]] = {}
        for row, (_, record) in enumerate(chunk):
            for name, values in record.items():
                if name not in columns:
                    columns[name] = [""] * len(chunk)
                columns[name][row] = SEVERAL.join(value.replace(SEVERAL, " ") for value in values)
        yield Records(columns, [line for line, _ in chunk], has_lists=True)


class Register:
    """Records that wait in a spool, and a sample of each field's values.

    Which field is which can be told only at the end: a column may be empty for its first million rows.
    """

    def __init__(
        self, spool: Spool[tuple[dict[str, Packed], Sequence[int]]], roles: Mapping[str, str] | None = None
    ) -> None:
        self.roles = roles
        """The field for each role, where the format says so."""
        self.samples: dict[str, list[str]] = {}
        self.has_names = True
        self.has_lists = False
        self.size = 0
        self.first_file = ""
        self._spool = spool
        self._places: list[tuple[int, str]] = []

    def add(self, records: Records, file: str) -> None:
        for name, column in records.columns.items():
            sample = self.samples.setdefault(name, [])
            filled = filterfalse(PLACEHOLDERS.__contains__, map(str.strip, filter(None, column)))
            sample += islice(filled, _VALUES_SAMPLED - len(sample))
        self.has_names, self.first_file = records.has_names, self.first_file or file
        self.has_lists |= records.has_lists
        if records.lines:
            packed = {name: column_to_text(column) for name, column in records.columns.items()}
            self._places.append((self._spool.append((packed, records.lines)), file))
            self.size += len(records.lines)

    def read(self, names: Iterable[str]) -> Iterator[tuple[dict[str, list[str]], Sequence[int], str]]:
        """Chunks of these fields, with their lines and their file."""
        names = set(names)
        for place, file in self._places:
            packed, lines = self._spool.at(place)
            columns = {name: text_to_column(packed[name]) if name in packed else [""] * len(lines) for name in names}
            yield columns, lines, file
