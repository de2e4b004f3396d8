"""Triples and rows as plain text, on their way back to links."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from ..model.dump import SAMPLE_SIZE, chunked
from ..model.links import text_column

Statement = tuple[str, str, str, bool]
"""Subject, predicate, object, and whether the object is a literal."""

BLANK = "_:"
"""A blank node's text starts with this, as no IRI can."""


Node = NamedNode | BlankNode | Literal | Triple | None


class Solutions(NamedTuple):
    """The answer to a SELECT query; that to a CONSTRUCT query has three columns."""

    names: list[str]
    rows: Iterator[tuple[Node, ...]]

    def statements(self) -> Iterator[Statement]:
        for subject, predicate, value in self.rows:
            yield node_text(subject), node_text(predicate), node_text(value), type(value) is Literal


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


def node_text(node: object) -> str:
    if type(node) is NamedNode or type(node) is Literal:
        return node.value
    # A quoted triple can no more be a link's end than a blank node can.
    return "" if node is None else BLANK + str(node).removeprefix(BLANK)
