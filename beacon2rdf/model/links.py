"""Links, one by one for people and in columns for speed."""

import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import repeat, starmap
from typing import Any, NamedTuple

from .columns import column_to_text, remembering_text, text_column, text_to_column, with_values, without_rows
from .findings import Findings
from .text import all_match, normalize_all, quoted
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
    """From plain text, with "" for what is missing."""
    return Link(source, relation, target, label or None, int(hits) if hits else None, description or None)


class Uris(NamedTuple):
    """A column of URIs. Text that all share is held once."""

    values: list[str]
    before: str = ""
    after: str = ""

    def at(self, row: int) -> str:
        return self.before + self.values[row] + self.after

    def between(self, before: str, after: str) -> list[str] | None:
        """What stands between the two texts in each URI, if they all fit."""
        if (before, after) == (self.before, self.after):
            return self.values
        if not self.values or not self.at(0).startswith(before):
            return None
        full = self.full()
        stripped = map(str.removeprefix, full, repeat(before))
        inner = remembering_text(map(str.removesuffix, stripped, repeat(after)) if after else stripped)
        return (
            inner if len(column_to_text(full)) - len(column_to_text(inner)) == len(full) * len(before + after) else None
        )

    def replaced(self, uris: Mapping[int, str]) -> "Uris":
        """With other URIs in some rows. The shared text stays apart if they have it too."""
        values, before, after = self
        least = len(before + after)
        if not all(len(uri) > least and uri.startswith(before) and uri.endswith(after) for uri in uris.values()):
            values, before, after = self.full(), "", ""
        inner = {row: uri[len(before) : len(uri) - len(after)] for row, uri in uris.items()}
        return Uris(with_values(values, inner), before, after)

    def full(self) -> list[str]:
        _, before, after = self
        return [f"{before}{value}{after}" for value in self.values] if before or after else self.values


@dataclass(slots=True)
class Batch:
    """Some consecutive links. A text column is empty if no link has a value, and no value holds a line break."""

    sources: Uris
    relations: str | list[str]
    targets: Uris
    labels: list[str] = field(default_factory=list)
    hits: list[str] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)
    label_predicate: str = LABEL
    lines: Sequence[int] = ()
    text: str = ""
    """The links as written, one a line, for quoting."""
    repeats: dict[int, int] = field(default_factory=dict)
    """For a row, the SAYS bits of those of its triples that an earlier link has said."""
    file: str = ""
    """The input that the lines belong to, where there are several."""

    @classmethod
    def of(cls, links: Sequence[Link], label_predicate: str = LABEL) -> "Batch":
        return cls(
            Uris([link.source for link in links]),
            [link.relation for link in links],
            Uris([link.target for link in links]),
            text_column([link.label or "" for link in links]),
            text_column(["" if link.hits is None else str(link.hits) for link in links]),
            text_column([link.description or "" for link in links]),
            label_predicate,
        )

    def __len__(self) -> int:
        return len(self.sources.values)

    def __iter__(self) -> Iterator[Link]:
        return starmap(link_of, self.rows())

    def rows(self) -> Iterator[tuple[str, str, str, str, str, str]]:
        """The links as plain text, with "" for what is missing."""
        relations = self.relation_column()
        labels, hits, descriptions = (column or repeat("") for column in self.texts())
        return zip(self.sources.full(), relations, self.targets.full(), labels, hits, descriptions, strict=False)

    def relation_column(self) -> list[str]:
        return [self.relations] * len(self) if isinstance(self.relations, str) else self.relations

    def distinct_relations(self) -> set[str]:
        return {self.relations} if isinstance(self.relations, str) else set(self.relations)

    def texts(self) -> tuple[list[str], list[str], list[str]]:
        return self.labels, self.hits, self.descriptions

    def characters(self) -> int:
        frames = self.sources.before + self.sources.after + self.targets.before + self.targets.after
        columns = self.sources.values, self.targets.values, *self.texts()
        return len(frames) * len(self) + sum(len(column_to_text(column)) for column in columns)

    def first(self, count: int) -> Iterator[Link]:
        sources, targets = (uris._replace(values=uris.values[:count]) for uris in (self.sources, self.targets))
        return iter(replace(self, sources=sources, targets=targets))

    def without(self, rows: Iterable[int]) -> "Batch":
        dropped = sorted(rows)

        kept: Callable[[list[str]], list[str]] = partial(without_rows, rows=dropped)
        sources = self.sources._replace(values=kept(self.sources.values))
        are_twins = self.targets.values is self.sources.values
        targets = self.targets._replace(values=sources.values if are_twins else kept(self.targets.values))
        relations = self.relations if isinstance(self.relations, str) else kept(self.relations)
        labels, hits, descriptions = (text_column(kept(column)) for column in self.texts())
        gone = set(dropped)
        repeats = {row - bisect(dropped, row): said for row, said in self.repeats.items() if row not in gone}
        lines = () if self.text else without_rows(list(self.lines), dropped)
        texts = labels, hits, descriptions
        return Batch(sources, relations, targets, *texts, self.label_predicate, lines, repeats=repeats, file=self.file)

    def clean_texts(self, findings: Findings, nfkc: bool) -> None:
        """Normalise labels and descriptions that did not come from a dump."""

        def cleaned(column: list[str]) -> list[str]:
            if (tidy := normalize_all(column, nfkc)) is column:
                return column
            for row, text in enumerate(column):
                if len(text.strip().splitlines()) > 1:
                    self.report(findings, row, "text-changed", f"line breaks in {quoted(text)} became spaces")
            return text_column(tidy)

        self.labels, self.descriptions = cleaned(self.labels), cleaned(self.descriptions)

    def report(self, findings: Findings, row: int, code: str, message: str) -> None:
        quote = self.text.split("\n", row + 1)[row] if self.text and findings.wants(code) else ""
        findings.of(self.file).add(code, message, self.lines[row] if self.lines else None, quote)

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickling a column as one string is several times faster than as a list.
        sources, targets = self.sources, self.targets
        columns = [sources.values, [] if targets.values is sources.values else targets.values, *self.texts()]
        frames = (sources.before, sources.after), (targets.before, targets.after)
        rest = self.label_predicate, self.lines, self.text, self.repeats, self.file
        return _unpack, (list(map(_pack, columns)), frames, self.relations, rest)


def _pack(column: list[str]) -> tuple[str, int]:
    """The values as one string, and how often they repeat: a MESSAGE is held once."""
    is_constant = bool(column) and column[0] == column[-1] and column.count(column[0]) == len(column)
    return (column[0], len(column)) if is_constant else (column_to_text(column), 1 if column else 0)


def _unpack(packed: list[tuple[str, int]], frames: Any, relations: str | list[str], rest: Any) -> Batch:
    sources, targets, labels, hits, descriptions = (
        text_to_column(text) if times == 1 else [text] * times for text, times in packed
    )
    uris = Uris(sources, *frames[0]), Uris(targets or sources, *frames[1])
    return Batch(uris[0], relations, uris[1], labels, hits, descriptions, *rest)


def has_counts(labels: list[str]) -> bool:
    return _SOME_COUNT.search(f"\n{column_to_text(labels)}\n") is not None


def are_counts(labels: list[str]) -> bool:
    """Whether each is a count or empty."""
    return all_match(f"{COUNT}|", labels)
