"""The triples of the chosen predicates, each turned so that its source comes first."""

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import ge, gt, not_

from ...bulk.column_table import ColumnTable
from ...model.columns import text_to_column
from ...model.vocabulary import short_name
from ...uris.relations import inverse
from ..request import BLANK_LINKS, OTHER_IDENTIFIERS, Request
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
        """Before a PREFIX has selected among them."""
        self.is_inverted = request.invert and not request.sources
        described = {predicate for node in datasets.linksets for predicate in datasets.predicates(node)}
        for relation in relations:
            describing = datasets.subjects_describing(relation)
            tables = triples.tables(relation)
            # The texts that we write beside links may have the links' own predicate.
            is_ours = None in tables and relation in described
            for language, table in tables.items():
                for stretch, places in () if is_ours and language is not None else table.places_by_stretch().items():
                    subjects, objects = map(text_to_column, table.at(places))
                    if describing and not describing.isdisjoint(subjects):
                        are_links = [subject not in describing for subject in subjects]
                        subjects, objects = _where(are_links, subjects), _where(are_links, objects)
                    if subjects:
                        self._add(relation, subjects, objects, stretch, are_literals=language is not None)

    def _add(self, relation: str, subjects: list[str], objects: list[str], stretch: int, are_literals: bool) -> None:
        selector, invert = self._request.sources, self._request.invert
        self.triples += len(subjects)
        turned = [invert] * len(subjects)
        if selector:
            own = selector.fit_of_nodes(subjects)
            other = selector.fit_of_literals(objects) if are_literals else selector.fit_of_nodes(objects)
            turned = list(map(ge if invert else gt, other, own))
            if not all(kept := list(map(max, own, other))):
                self._count_left_out(compress(zip(subjects, objects, strict=True), map(not_, kept)))
                subjects, objects, turned = _where(kept, subjects), _where(kept, objects), _where(kept, turned)
        subjects, objects = marked_nodes(subjects), objects if are_literals else marked_nodes(objects)
        for is_turned, rows in ((False, list(map(not_, turned))), (True, turned)):
            if not any(rows):
                continue
            ends = (subjects, objects) if is_turned else (objects, subjects)
            table = self.tables.setdefault(inverse(relation) if is_turned else relation, ColumnTable(self._spool))
            table.append(*(ends if all(rows) else (_where(rows, end) for end in ends)), stretch=stretch)
            self.is_inverted |= is_turned
            source, target = ("object", "subject") if is_turned else ("subject", "object")
            self._request.account.note(source=f"{source} of {short_name(relation)}", target=f"its {target}")

    def _count_left_out(self, pairs: Iterable[tuple[str, str]]) -> None:
        are_blank = [value.startswith(BLANK) or UNKNOWN_VALUE in value for _, value in pairs]
        self._request.account.left_out.update({BLANK_LINKS: sum(are_blank), OTHER_IDENTIFIERS: are_blank.count(False)})


def _where(kept: Sequence[object], column: list[T]) -> list[T]:
    return list(compress(column, kept))
