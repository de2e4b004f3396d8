"""A table's columns, kept until their roles are known."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

from ....bulk.column_table import Packed
from ....bulk.spool import Spool
from ....model.columns import Column, column_to_text, text_to_column
from ...identifiers import IdentifierSelector
from ...notes import NOT_SELECTED
from ...request import Request
from ...rows import SEVERAL
from ..neighbours import heeds_neighbours, names_an_authority, naming_fields, with_authority
from ..paths import names_at_any_depth
from ..record_set import Condition, NamedFields, RecordSet, RoleCells, Roles, extend_sample

_COLUMN_NUMBER = re.compile(r"\s*[1-9][0-9]{0,5}\s*")


class TableChunk(NamedTuple):
    """Some rows of a table, by column."""

    columns: Mapping[str, Sequence[str]]
    lines: Sequence[int]
    """One for each row; 0 where there is none."""
    has_names: bool = True


class Table(RecordSet):
    """The rows of all tables with one header."""

    def __init__(self, spool: Spool[tuple[dict[str, Packed], Sequence[int]]]) -> None:
        self.samples = {}
        self.size = 0
        self.first_file = ""
        self._spool = spool
        self._chunks: list[tuple[int, str]] = []

    def add(self, chunk: TableChunk, file: str) -> None:
        for name, column in chunk.columns.items():
            extend_sample(self.samples.setdefault(name, []), column)
        self.has_names = chunk.has_names
        self.first_file = self.first_file or file
        if chunk.lines:
            packed = {name: column_to_text(column) for name, column in chunk.columns.items()}
            self._chunks.append((self._spool.append((packed, chunk.lines)), file))
            self.size += len(chunk.lines)

    def fields_called(self, name: str) -> list[str]:
        found = names_at_any_depth(name, self.samples)
        if not found and _COLUMN_NUMBER.fullmatch(name):
            return list(self.samples)[int(name) - 1 : int(name)]
        return found

    def neighbours(self, field: str) -> list[str]:
        return naming_fields(field, self.samples)

    def values(self, field: str) -> Iterator[Column]:
        for place, _ in self._chunks:
            packed, _ = self._spool.at(place)
            yield text_to_column(packed[field])

    def read(self, roles: Roles, conditions: Sequence[Condition], request: Request) -> Iterator[RoleCells]:
        has_lists = any(len(column.fields) > 1 for columns in roles.values() for column in columns)
        neighbours = {
            (role, field): self.neighbours(field)
            for role, columns in roles.items()
            for column in columns
            for field in column.fields
            if heeds_neighbours(
                role, [self.samples[name] for name in self.neighbours(field)], request.selector_of(role)
            )
        }
        for place, file in self._chunks:
            chunk = _Chunk(*self._spool.at(place))
            request.notes.left_out[NOT_SELECTED] += chunk.keep(conditions)
            if chunk.lines:
                cells = {
                    role: [chunk.cells(role, column, neighbours, request) for column in columns]
                    for role, columns in roles.items()
                }
                yield RoleCells(cells, chunk.lines if chunk.lines[0] else (), file, has_lists)


class _Chunk:
    """Some rows from the spool. Only the columns that are asked for are unpacked."""

    def __init__(self, packed: Mapping[str, Packed], lines: Sequence[int]) -> None:
        self.lines = lines
        self._packed = packed
        self._is_kept: list[bool] = []

    def keep(self, conditions: Sequence[Condition]) -> int:
        """Drop the rows that fail a condition, and return their number."""
        if not conditions:
            return 0
        verdicts = [self._verdicts(condition) for condition in conditions]
        self._is_kept = list(map(all, zip(*verdicts, strict=True)))
        self.lines = list(compress(self.lines, self._is_kept))
        return len(self._is_kept) - len(self.lines)

    def cells(
        self, role: str, column: NamedFields, neighbours: Mapping[tuple[str, str], list[str]], request: Request
    ) -> Column:
        selector = request.selector_of(role)
        fields = [self._with_authorities(name, neighbours.get((role, name), []), selector) for name in column.fields]
        if len(fields) == 1:
            return fields[0]
        return [SEVERAL.join(filter(None, values)) for values in zip(*fields, strict=True)]

    def _verdicts(self, condition: Condition) -> list[bool]:
        rows = list(zip(*map(self._field, condition.fields), strict=True))
        verdicts = {values: condition.is_met_by(values) for values in set(rows)}
        return [verdicts[values] for values in rows]

    def _field(self, name: str) -> Column:
        values = text_to_column(self._packed[name])
        return list(compress(values, self._is_kept)) if self._is_kept else values

    def _with_authorities(self, name: str, neighbours: list[str], selector: IdentifierSelector | None) -> Column:
        values = self._field(name)
        beside = [self._field(neighbour) for neighbour in neighbours]
        if not any(names_an_authority(text, selector) for column in beside for text in set(column)):
            return values
        return [with_authority(value, texts, selector) for value, *texts in zip(values, *beside, strict=True)]
