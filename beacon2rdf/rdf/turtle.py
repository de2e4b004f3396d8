"""Turtle and TriG, laid out as a person would write them."""

from ..bulk.interleaving import Pieces, interleave, only_where
from ..io.write_options import WriteOptions
from ..model.columns import Column
from ..model.links import Batch, Uris
from ..model.vocabulary import OBJECT, PREDICATE, STATEMENT, SUBJECT, TYPE
from .link_triples import target_texts, where_link_is_new
from .meta_to_void import VoidDescription
from .prefixed_names import PrefixedNames
from .spelling import spell_links
from .terms import INTEGER, Literal, Triple, escape, escape_all

_NEXT_PREDICATE = " ;\n    "


class Turtle:
    """Writes Turtle, or TriG if `in_graphs`."""

    def __init__(self, options: WriteOptions, in_graphs: bool = False) -> None:
        self._options = options
        self.in_graphs = in_graphs
        self._names = PrefixedNames({})
        self._declared: dict[str, str] = {}
        self._is_first = True

    def begin(self, description: VoidDescription, head: list[Triple]) -> str:
        parts = [] if self._is_first else ["\n"]
        self._is_first = False
        if declarations := self._new_declarations(description, head):
            parts += [declarations, "\n"]
        if self.in_graphs:
            parts.append(f"<{description.iri}> {{\n\n")
        parts.append(self._triples(head))
        do_links_follow = description.metadata.sample and not self._options.only
        if head and do_links_follow:
            parts.append("\n")
        return "".join(parts)

    def _new_declarations(self, description: VoidDescription, head: list[Triple]) -> str:
        """Choose this dump's prefixes by a trial run on its metadata and sample. Later links make do with them."""
        metadata = description.metadata
        self._names = PrefixedNames.offering_all(metadata.sources.texts[0])
        self._triples(head)
        if metadata.sample and self._options.only != "metadata":
            spell_links(Batch.of(metadata.sample, description.label_predicate), self, description)
        self._names = self._names.narrowed()
        new = {prefix: iri for iri, prefix in self._names.prefixes.items() if self._declared.get(prefix) != iri}
        self._declared.update(new)
        return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in new.items())

    def end(self, tail: list[Triple]) -> str:
        text = "\n" + self._triples(tail) if tail else ""
        return text + "\n}\n" if self.in_graphs else text

    def links(self, batch: Batch) -> str:
        names, relation = self._names, self._relations(batch)
        target = names.column(batch.targets)
        pieces = where_link_is_new(batch, [*names.column(batch.sources), " ", *relation, " ", *target, " .\n"])
        if self._options.labels and (texts := target_texts(batch)):
            pieces += self._about_targets(target, texts)
        return interleave(pieces, len(batch))

    def statements(self, names: Uris, lines: Batch) -> str:
        one, column = self._names.one, self._names.column
        start = [
            *[*column(names), f" a {one(STATEMENT)}"],
            *[f"{_NEXT_PREDICATE}{one(SUBJECT)} ", *column(lines.sources)],
            *[f"{_NEXT_PREDICATE}{one(PREDICATE)} ", *self._relations(lines)],
            *[f"{_NEXT_PREDICATE}{one(OBJECT)} ", *column(lines.targets), _NEXT_PREDICATE.removesuffix(" ")],
        ]
        return interleave(self._about_targets(start, target_texts(lines)), len(lines))

    def _relations(self, batch: Batch) -> Pieces:
        relations = batch.relations
        return [self._names.one(relations)] if isinstance(relations, str) else self._names.column(Uris(relations))

    def _about_targets(self, target: Pieces, texts: list[tuple[str, Column, bool]]) -> Pieces:
        """Return one statement for each target, with those of the predicates that it has a value for."""
        pieces = [*target, " "]
        earlier: Column = []  # For each row, one of the values so far, if it has any.
        for predicate, values, is_number in texts:
            if earlier:
                pieces.append(_separators(earlier, values))
            value: Pieces = [values] if is_number else ['"', escape_all(values), '"' + self._options.tag(predicate)]
            pieces += only_where(values, [self._names.one(predicate), " ", *value])
            if not earlier:
                earlier = values
            elif not all(earlier):
                earlier = [old or new for old, new in zip(earlier, values, strict=True)]
        return only_where(earlier, [*pieces, " .\n"])

    def _triples(self, triples: list[Triple]) -> str:
        subjects: dict[str, dict[str, list[str]]] = {}
        for subject, predicate, value in triples:
            verb = "a" if predicate == TYPE else self._names.one(predicate)
            subjects.setdefault(self._names.one(subject), {}).setdefault(verb, []).append(self._term(value))
        return "\n".join(
            f"{subject}\n    " + _NEXT_PREDICATE.join(_predicate(*pair) for pair in predicates.items()) + " .\n"
            for subject, predicates in subjects.items()
        )

    def _term(self, value: str | Literal) -> str:
        if isinstance(value, str):
            return self._names.one(value)
        if value.datatype == INTEGER:
            return value.text
        return f'"{escape(value.text)}"' + (f"^^{self._names.one(value.datatype)}" if value.datatype else "")


def _separators(earlier: Column, values: Column) -> str | list[str]:
    """Return what stands before a further predicate: nothing in the rows where it or all before it are missing."""
    if all(earlier) and all(values):
        return _NEXT_PREDICATE
    return [_NEXT_PREDICATE if old and new else "" for old, new in zip(earlier, values, strict=True)]


def _predicate(verb: str, values: list[str]) -> str:
    separator = ", " if sum(map(len, values)) < 80 else ",\n        "
    return f"{verb} {separator.join(values)}"
