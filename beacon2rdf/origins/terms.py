"""RDF terms, triples and query results as plain text."""

from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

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


def node_text(node: object) -> str:
    if type(node) is NamedNode or type(node) is Literal:
        return node.value
    # A quoted triple can no more be a link's end than a blank node can.
    return "" if node is None else BLANK + str(node).removeprefix(BLANK)
