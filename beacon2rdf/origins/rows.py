"""The one door: every origin delivers `LinkRows`, and nothing after it knows where they came from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.dump import SAMPLE_SIZE, chunked
from ..model.links import text_column

Texts = tuple[str, ...] | None
"""The text around the identifiers, if a description gives it."""


class Row(NamedTuple):
    """A link whose ends may still be bare identifiers. "" is missing; a `target` of None means there is no column."""

    source: str
    target: str | None
    label: str = ""
    hits: str = ""
    description: str = ""
    relation: str = ""
    line: int | None = None


@dataclass(frozen=True)
class Rows:
    """Some rows, by column. An empty column is missing in every row."""

    sources: list[str]
    targets: list[str] | None
    labels: list[str] = field(default_factory=list)
    hits: list[str] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)
    relations: list[str] | str = ""
    lines: Sequence[int] = ()


def in_columns(rows: Iterable[Row]) -> Iterator[Rows]:
    for chunk in chunked(rows, SAMPLE_SIZE):
        sources, targets, labels, hits, descriptions, relations, lines = map(list, zip(*chunk, strict=True))
        texts = text_column(labels), text_column(hits), text_column(descriptions)
        yield Rows(sources, None if None in targets else targets, *texts, relations, lines if lines[0] else ())


@dataclass(frozen=True)
class LinkRows:
    """What an origin found: rows, and what its data says about them."""

    rows: Iterator[Rows]
    fields: Mapping[str, str] = field(default_factory=dict)
    spaces: Sequence[Texts] = (None, None)
    reports_duplicates: bool = True
    """A repeated row is worth a word. A triple that a file or a query repeats is not."""
