"""The rows that every origin delivers. No later step knows where they came from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TypeVar

from ..model.chunks import BATCH_CHARACTERS, chunked
from ..model.columns import Column

T = TypeVar("T")

DescribedSpace = tuple[str, ...] | None
"""The text around the identifiers at one end, if a description gives it."""

SEVERAL = "\x1f"
"""Separates the values of a field that has several. It is white space, and so stands in no identifier."""


@dataclass(frozen=True)
class Rows:
    """Some links by column, whose ends may still be bare identifiers. An empty column is missing in every row."""

    sources: Column
    targets: Column | None
    """The targets, or None if there is no such column and so the source's identifier goes into TARGET."""
    labels: Column = field(default_factory=list)
    hits: Column = field(default_factory=list)
    descriptions: Column = field(default_factory=list)
    relations: Column | str = ""
    lines: Sequence[int] = ()
    file: str = ""
    records: Sequence[int] = ()
    """The number of each row's record, where a record may give several rows."""

    def picked(self, rows: Sequence[int]) -> "Rows":
        """Return these rows, in this order. A row may be named twice."""

        def pick(column: Sequence[T]) -> list[T]:
            return list(map(column.__getitem__, rows)) if column else []

        texts = pick(self.labels), pick(self.hits), pick(self.descriptions)
        relations = self.relations if isinstance(self.relations, str) else pick(self.relations)
        targets = None if self.targets is None else pick(self.targets)
        return Rows(pick(self.sources), targets, *texts, relations, pick(self.lines), self.file, pick(self.records))

    def in_batches(self) -> Iterator["Rows"]:
        """Yield the rows in parts of bounded size. Many may share one long text, which is free until it is written."""
        characters = sum(map(len, self.labels)) + sum(map(len, self.descriptions))
        if characters < BATCH_CHARACTERS:
            yield self
            return
        size = len(self.sources) // (characters // BATCH_CHARACTERS + 1) + 1
        yield from map(self.picked, chunked(range(len(self.sources)), size))

    def line(self, row: int) -> int | None:
        return self.lines[row] if self.lines else None


@dataclass(frozen=True)
class LinkRows:
    """What an origin found: rows, and what its data says about them."""

    rows: Iterator[Rows]
    fields: Mapping[str, str] = field(default_factory=dict)
    spaces: Sequence[DescribedSpace] = (None, None)
    reports_duplicates: bool = True
    """Whether a repeat is a finding. A repeated row is one, and a triple that a file or a query repeats is not."""
    holds: str = ""
    """What the data holds, to be said if it gives no link. Empty if it holds nothing."""
    is_register: bool = False
    """Whether each record is one thing, so that an identifier on several of them is worth a word."""
    is_counted: bool = False
    """Whether each row is a mention in a catalogue, so that they are counted even without --count."""
    has_whole_records: bool = False
    """Whether each `Rows` has no targets, and all the rows of its records. Those can be counted as they pass."""


def together(parts: Sequence[LinkRows]) -> LinkRows:
    """Join rows of several kinds. What one part's description says need not be true of the others, and is dropped."""
    if len(parts) == 1:
        return parts[0]
    return LinkRows(
        chain.from_iterable(map(_with_own_relation, parts)),
        reports_duplicates=all(part.reports_duplicates for part in parts),
        holds="; ".join(filter(None, (part.holds for part in parts))),
        is_counted=all(part.is_counted for part in parts),
        has_whole_records=all(part.has_whole_records for part in parts),
        is_register=all(part.is_register for part in parts),
    )


def _with_own_relation(part: LinkRows) -> Iterator[Rows]:
    return (replace(rows, relations=rows.relations or part.fields.get("RELATION", "")) for rows in part.rows)
