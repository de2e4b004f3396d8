"""What the RDF syntaxes have in common."""

from collections.abc import Iterable, Iterator
from typing import Protocol

from ..model.links import Batch, Uris
from .meta_to_void import VoidDescription
from .terms import Triple


class Spelling(Protocol):
    """Writes the parts of a dump in one syntax."""

    in_graphs: bool

    def begin(self, description: VoidDescription, head: list[Triple]) -> str: ...
    def links(self, batch: Batch) -> str: ...
    def statements(self, names: Uris, lines: Batch) -> str: ...
    def end(self, tail: list[Triple]) -> str: ...


def spell_links(batch: Batch, spelling: Spelling, description: VoidDescription) -> tuple[str, int]:
    """Return the text of some links, and the number of triples that --annotate links has made of their texts."""
    if not description.annotator:
        return spelling.links(batch), 0
    annotated = description.annotator.annotated(batch)
    statements = spelling.statements(annotated.statements, annotated.lines) if len(annotated.lines) else ""
    return spelling.links(annotated.rest) + statements, annotated.text_triples()


def spelt_links(batches: Iterable[Batch], spelling: Spelling, description: VoidDescription) -> Iterator[str]:
    """Yield the text of all links, and complete the description's count of their triples."""
    for batch in batches:
        text, triples = spell_links(batch, spelling, description)
        description.metadata.annotation_triples += triples
        yield text
