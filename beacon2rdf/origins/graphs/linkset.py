"""The triples of the chosen predicates, each turned so that its source comes first."""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import ge, gt, not_

from ...bulk.column_table import ColumnTable
from ...model.columns import Column, text_to_column
from ...model.vocabulary import short_name
from ...uris.relations import inverse
from ..notes import BLANK_LINKS, OTHER_IDENTIFIERS
from ..request import Request
from ..rows import T
from ..terms import BLANK, UNKNOWN_VALUE, marked_nodes
from .triples import TriplesByPredicate
from .void_to_meta import DescribedDatasets


class Linkset:
    """The links of a graph. The end that fits a given PREFIX is the source; failing that, --invert decides."""

    def __init__(
        self, triples: TriplesByPredicate, relations: Sequence[str], datasets: DescribedDatasets, request: Request
    ) -> None:
        self._spool = triples.spool
        self._request = request
        self.tables: dict[str, ColumnTable] = {}
        """Targets and sources, by the relation that holds between them."""
        self.triples = 0
        """The number of link triples, before a PREFIX has selected among them."""
        self.is_inverted = request.invert and not request.sources
        described = {predicate for node in datasets.linksets for predicate in datasets.predicates(node)}
        for relation in relations:
            tables = triples.tables(relation)
            if None in tables and relation in described:
                # The texts that we write beside links may have the links' own predicate.
                tables = {None: tables[None]}
            for language, table in tables.items():
                self._add_table(relation, table, datasets.subjects_describing(relation), language is not None)

    def _add_table(self, relation: str, table: ColumnTable, describing: set[str], are_literals: bool) -> None:
        for stretch, places in table.places_by_stretch().items():
            subjects, objects = map(text_to_column, table.at(places))
            if describing and not describing.isdisjoint(subjects):
                are_links = [subject not in describing for subject in subjects]
                subjects, objects = _where(are_links, subjects), _where(are_links, objects)
            if subjects:
                self.triples += len(subjects)
                self._add(relation, subjects, objects, stretch, are_literals)

    def _add(self, relation: str, subjects: Column, objects: Column, stretch: int, are_literals: bool) -> None:
        subjects, objects, are_turned = self._selected(subjects, objects, are_literals)
        subjects = marked_nodes(subjects)
        objects = objects if are_literals else marked_nodes(objects)
        name, notes = short_name(relation), self._request.notes
        if not all(are_turned):
            are_straight = list(map(not_, are_turned))
            self._append(relation, _where(are_straight, objects), _where(are_straight, subjects), stretch)
            notes.add_roles(source=f"subject of {name}", target="its object")
        if any(are_turned):
            self._append(inverse(relation), _where(are_turned, subjects), _where(are_turned, objects), stretch)
            notes.add_roles(source=f"object of {name}", target="its subject")
            self.is_inverted = True

    def _selected(self, subjects: Column, objects: Column, are_literals: bool) -> tuple[Column, Column, Sequence[bool]]:
        """Return the triples with an end that PREFIX may take, and for each whether that end is its object."""
        selector, invert = self._request.sources, self._request.invert
        if not selector:
            return subjects, objects, [invert] * len(subjects)
        subject_fits = selector.fit_of_nodes(subjects)
        object_fits = selector.fit_of_literals(objects) if are_literals else selector.fit_of_nodes(objects)
        fits_better = ge if invert else gt  # --invert decides a tie.
        are_turned = list(map(fits_better, object_fits, subject_fits))
        are_kept = list(map(max, subject_fits, object_fits))
        if not all(are_kept):
            self._count_left_out(compress(objects, map(not_, are_kept)))
        return _where(are_kept, subjects), _where(are_kept, objects), _where(are_kept, are_turned)

    def _append(self, relation: str, targets: Column, sources: Column, stretch: int) -> None:
        self.tables.setdefault(relation, ColumnTable(self._spool)).append(targets, sources, stretch=stretch)

    def _count_left_out(self, objects: Iterable[str]) -> None:
        are_blank = [value.startswith(BLANK) or UNKNOWN_VALUE in value for value in objects]
        counts = {BLANK_LINKS: are_blank.count(True), OTHER_IDENTIFIERS: are_blank.count(False)}
        self._request.notes.left_out.update(counts)


def _where(kept: Sequence[object], column: Sequence[T]) -> Sequence[T]:
    return column if all(kept) else list(compress(column, kept))
