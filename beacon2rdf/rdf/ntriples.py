"""N-Triples and N-Quads."""

from collections.abc import Iterable

from ..bulk.interleaving import Pieces, interleave, only_where
from ..io.write_options import WriteOptions
from ..model.links import Batch, Uris
from ..model.vocabulary import OBJECT, PREDICATE, STATEMENT, SUBJECT, TYPE
from .link_triples import target_texts, where_link_is_new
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
        source, target = _nodes(batch.sources), _nodes(batch.targets)
        pieces = where_link_is_new(batch, [*source, " <", batch.relations, "> ", *target, self._end])
        return interleave(pieces + self._texts(target, batch), len(batch))

    def statements(self, names: Uris, lines: Batch) -> str:
        name, end = _nodes(names), self._end
        pieces = [
            *[*name, f" <{TYPE}> <{STATEMENT}>{end}"],
            *[*name, f" <{SUBJECT}> ", *_nodes(lines.sources), end],
            *[*name, f" <{PREDICATE}> <", lines.relations, f">{end}"],
            *[*name, f" <{OBJECT}> ", *_nodes(lines.targets), end],
        ]
        return interleave(pieces + self._texts(name, lines), len(lines))

    def _texts(self, subject: Pieces, batch: Batch) -> Pieces:
        pieces: Pieces = []
        for predicate, values, is_number in target_texts(batch) if self._options.labels else []:
            literals = values if is_number else escape_all(values)
            suffix = f"^^<{INTEGER}>" if is_number else self._options.tag(predicate)
            pieces += only_where(values, [*subject, f' <{predicate}> "', literals, f'"{suffix}{self._end}'])
        return pieces


def _nodes(uris: Uris) -> Pieces:
    return ["<", uris.before, uris.values, uris.after, ">"]


def _term(value: str | Literal) -> str:
    if isinstance(value, str):
        return f"<{value}>"
    return f'"{escape(value.text)}"' + (f"^^<{value.datatype}>" if value.datatype else "")
