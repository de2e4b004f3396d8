"""Links, one by one for people and in columns for speed."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat, starmap
from typing import Any, NamedTuple

from .columns import (
    Column,
    column_if_filled,
    column_to_text,
    column_with_text,
    picked,
    with_values,
    without_items,
    without_rows,
)
from .findings import Findings
from .text import all_match, normalize_all, quoted, stands_between
from .vocabulary import LABEL

COUNT = r"[1-9][0-9]{0,14}+|0"
"""A label token of this shape is a number of hits."""

_SOME_COUNT = re.compile(rf"\n(?:{COUNT})\n")

# What a link says, as bits: one for each of its triples.
SAYS_LINK, SAYS_LABEL, SAYS_HITS, SAYS_DESCRIPTION = 1, 2, 4, 8


class Link(NamedTuple):
    """A link with full URIs, and what the dump says about its target."""

    source: str
    relation: str
    target: str
    label: str | None = None
    hits: int | None = None
    description: str | None = None


def link_of(source: str, relation: str, target: str, label: str, hits: str, description: str) -> Link:
    """Make a link of plain texts, in which "" stands for what is missing."""
    return Link(source, relation, target, label or None, int(hits) if hits else None, description or None)


class Uris(NamedTuple):
    """A column of URIs. Text that all share is held once."""

    values: Column
    before: str = ""
    after: str = ""

    def at(self, row: int) -> str:
        return self.before + self.values[row] + self.after

    def between(self, before: str, after: str) -> Column | None:
        """Return what stands between the two texts in each URI, or None unless all URIs have both."""
        if (before, after) == (self.before, self.after):
            return self.values
        if not self.values or not self.at(0).startswith(before):
            return None
        full = self.full()
        stripped = map(str.removeprefix, full, repeat(before))
        inner = column_with_text(map(str.removesuffix, stripped, repeat(after)) if after else stripped)
        # Comparing lengths shows that every URI lost both texts, with no Python call for each.
        removed = len(column_to_text(full)) - len(column_to_text(inner))
        return inner if removed == len(full) * len(before + after) else None

    def replaced(self, uris: Mapping[int, str]) -> "Uris":
        """Return the column with other URIs in some rows. The shared text stays apart if these have it too."""
        values, before, after = self
        if not all(stands_between(before, uri, after) for uri in uris.values()):
            values, before, after = self.full(), "", ""
        inner = {row: uri[len(before) : len(uri) - len(after)] for row, uri in uris.items()}
        return Uris(with_values(values, inner), before, after)

    def full(self) -> Column:
        _, before, after = self
        return [f"{before}{value}{after}" for value in self.values] if before or after else self.values


@dataclass(slots=True)
class Batch:
    """Some consecutive links. A text column is empty if no link has a value, and no value holds a line break."""

    sources: Uris
    relations: str | Column
    targets: Uris
    labels: Column = field(default_factory=list)
    hits: Column = field(default_factory=list)
    descriptions: Column = field(default_factory=list)
    label_predicate: str = LABEL
    lines: Sequence[int] = ()
    text: str = ""
    """The links as written, one a line, for quoting."""
    repeats: dict[int, int] = field(default_factory=dict)
    """The triples of each row that an earlier link has already given, as SAYS bits."""
    file: str = ""
    """The input that the lines belong to, where there are several."""

    @classmethod
    def of(cls, links: Sequence[Link], label_predicate: str = LABEL) -> "Batch":
        return cls(
            Uris([link.source for link in links]),
            [link.relation for link in links],
            Uris([link.target for link in links]),
            column_if_filled([link.label or "" for link in links]),
            column_if_filled(["" if link.hits is None else str(link.hits) for link in links]),
            column_if_filled([link.description or "" for link in links]),
            label_predicate,
        )

    def __len__(self) -> int:
        return len(self.sources.values)

    def __iter__(self) -> Iterator[Link]:
        return starmap(link_of, self.rows())

    def rows(self) -> Iterator[tuple[str, str, str, str, str, str]]:
        """Return the links as tuples of plain text, with "" for what is missing."""
        relations = self.relation_column()
        labels, hits, descriptions = (column or repeat("") for column in self.texts())
        return zip(self.sources.full(), relations, self.targets.full(), labels, hits, descriptions, strict=False)

    def relation_column(self) -> Column:
        return [self.relations] * len(self) if isinstance(self.relations, str) else self.relations

    def distinct_relations(self) -> set[str]:
        return {self.relations} if isinstance(self.relations, str) else set(self.relations)

    def texts(self) -> tuple[Column, Column, Column]:
        return self.labels, self.hits, self.descriptions

    def characters(self) -> int:
        frames = self.sources.before + self.sources.after + self.targets.before + self.targets.after
        columns = self.sources.values, self.targets.values, *self.texts()
        return len(frames) * len(self) + sum(len(column_to_text(column)) for column in columns)

    def first(self, count: int) -> Iterator[Link]:
        sources, targets = (uris._replace(values=uris.values[:count]) for uris in (self.sources, self.targets))
        return iter(replace(self, sources=sources, targets=targets))

    def picked(self, rows: Sequence[int]) -> "Batch":
        """Return the links of these rows, without their lines and repeats."""
        sources, targets = (uris._replace(values=picked(uris.values, rows)) for uris in (self.sources, self.targets))
        relations = self.relations if isinstance(self.relations, str) else picked(self.relations, rows)
        labels, hits, descriptions = (picked(column, rows) for column in self.texts())
        return Batch(sources, relations, targets, labels, hits, descriptions, self.label_predicate)

    def without(self, rows: Iterable[int]) -> "Batch":
        """Return a copy without these rows. It has no `text`, and no `lines` if these belonged to a text."""
        dropped = sorted(rows)
        sources = without_rows(self.sources.values, dropped)
        has_same_tokens = self.targets.values is self.sources.values
        targets = sources if has_same_tokens else without_rows(self.targets.values, dropped)
        labels, hits, descriptions = (column_if_filled(without_rows(column, dropped)) for column in self.texts())
        gone = set(dropped)
        return replace(
            self,
            sources=self.sources._replace(values=sources),
            relations=self.relations if isinstance(self.relations, str) else without_rows(self.relations, dropped),
            targets=self.targets._replace(values=targets),
            labels=labels,
            hits=hits,
            descriptions=descriptions,
            lines=() if self.text else without_items(self.lines, dropped),
            text="",
            repeats={row - bisect(dropped, row): said for row, said in self.repeats.items() if row not in gone},
        )

    def clean_texts(self, findings: Findings, nfkc: bool) -> None:
        """Normalise labels and descriptions that did not come from a dump."""

        def cleaned(column: Column) -> Column:
            if (tidy := normalize_all(column, nfkc)) is column:
                return column
            for row, text in enumerate(column):
                if len(text.strip().splitlines()) > 1:
                    self.report(findings, row, "text-changed", f"line breaks in {quoted(text)} became spaces")
            return column_if_filled(tidy)

        self.labels, self.descriptions = cleaned(self.labels), cleaned(self.descriptions)

    def report(self, findings: Findings, row: int, code: str, message: str) -> None:
        """Add a finding about one row, with its line and its text."""
        quote = self.text.split("\n", row + 1)[row] if self.text and findings.wants(code) else ""
        findings.of(self.file).add(code, message, self.lines[row] if self.lines else None, quote)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling a column as one string is several times faster than as a list.
        sources, targets = self.sources, self.targets
        columns = [sources.values, [] if targets.values is sources.values else targets.values, *self.texts()]
        frames = (sources.before, sources.after), (targets.before, targets.after)
        rest = self.label_predicate, self.lines, self.text, self.repeats, self.file
        return _unpack, (list(map(_pack, columns)), frames, self.relations, rest)


def _pack(column: Column) -> tuple[Column, int]:
    """Return a column that is pickled as one string, and a number of copies. A constant, as MESSAGE, is held once."""
    if column and column[0] == column[-1] and column.count(column[0]) == len(column):
        return [column[0]], len(column)
    return column_with_text(column), 1


def _unpack(packed: list[tuple[Column, int]], frames: Any, relations: str | Column, rest: Any) -> Batch:
    sources, targets, labels, hits, descriptions = (
        column if times == 1 else [column[0]] * times for column, times in packed
    )
    uris = Uris(sources, *frames[0]), Uris(targets or sources, *frames[1])
    return Batch(uris[0], relations, uris[1], labels, hits, descriptions, *rest)


def has_counts(labels: Column) -> bool:
    """Whether any label is a number of hits."""
    return _SOME_COUNT.search(f"\n{column_to_text(labels)}\n") is not None


def are_counts(labels: Column) -> bool:
    """Whether every label is a number of hits, or empty."""
    return all_match(f"{COUNT}|", labels)
