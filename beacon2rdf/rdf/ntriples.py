"""N-Triples and N-Quads."""

from collections.abc import Iterable

from ..bulk.interleaving import Pieces, interleave, only_where
from ..io.write_options import WriteOptions
from ..model.links import Batch
from .link_triples import link_statements, target_texts
from .meta_to_void import VoidDescription
from .terms import INTEGER, Literal, Triple, escape, escape_all


class NTriples:
    """Writes N-Triples, or N-Quads if `in_graphs`."""

    def __init__(self, options: WriteOptions, in_graphs: bool = False) -> None:
        self._options = options
        self.in_graphs = in_graphs
        self._end = " .\n"

    def begin(self, description: VoidDescription, head: list[Triple]) -> str:
        if self.in_graphs:
            self._end = f" <{description.iri}> .\n"
        return self.triples(head)

    def end(self, tail: list[Triple]) -> str:
        return self.triples(tail)

    def triples(self, triples: Iterable[Triple]) -> str:
        return "".join(f"<{subject}> <{predicate}> {_term(value)}{self._end}" for subject, predicate, value in triples)

    def links(self, batch: Batch) -> str:
        sources, targets, end = batch.sources, batch.targets, self._end
        source: Pieces = ["<", sources.before, sources.values, sources.after, ">"]
        target: Pieces = ["<", targets.before, targets.values, targets.after, ">"]
        pieces = link_statements(batch, [*source, " <", batch.relations, "> ", *target, end])
        texts = target_texts(batch) if self._options.labels else []
        for predicate, values, is_number in texts:
            literals = values if is_number else escape_all(values)
            suffix = f"^^<{INTEGER}>" if is_number else self._options.tag(predicate)
            pieces += only_where(values, [*target, f' <{predicate}> "', literals, f'"{suffix}{end}'])
        return interleave(pieces, len(batch))


def _term(value: str | Literal) -> str:
    if isinstance(value, str):
        return f"<{value}>"
    return f'"{escape(value.text)}"' + (f"^^<{value.datatype}>" if value.datatype else "")
