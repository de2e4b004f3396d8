"""Picking the links out of gathered triples, and giving them their targets' labels."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress, repeat, zip_longest
from typing import NamedTuple

from ...model.errors import DumpError
from ...model.findings import Findings
from ...model.links import text_column
from ...model.text import plural
from ...model.vocabulary import DESCRIPTION, HITS
from ..rows import Row, Rows, in_columns
from ..terms import BLANK
from .triples import Pairs, TriplesByPredicate
from .void_to_meta import DescribedDatasets

_CANDIDATES_SHOWN = 12


class _Texts(NamedTuple):
    """One predicate's values, by subject."""

    first: dict[str, str]
    several: dict[str, set[str]]

    def column(self, subjects: list[str]) -> list[str]:
        return text_column(list(map(self.first.get, subjects, repeat("")))) if self.first else []


class Linkset:
    """The links among some triples, and their description."""

    def __init__(
        self, triples: TriplesByPredicate, relation: str | None, favourite: str | None, findings: Findings
    ) -> None:
        """`relation` decides. `favourite` only settles a choice that the triples leave open."""
        self._triples = triples
        self._findings = findings
        self._descriptions = descriptions = DescribedDatasets(triples)
        described = descriptions.predicates(descriptions.linksets[0]) if len(descriptions.linksets) == 1 else []
        self.relations = [relation] if relation else described or self._only_predicate(favourite)
        dataset = descriptions.dataset_of(self.relations)
        self.fields = descriptions.fields(dataset) if dataset else {}
        self.spaces: list[tuple[str, ...] | None] = descriptions.spaces(dataset) if dataset else [None, None]

    def _only_predicate(self, favourite: str | None) -> list[str]:
        counts: Counter[str] = Counter()
        for predicate, pairs in self._triples.nodes.items():
            others = self._descriptions.subjects_describing(predicate)
            for subjects, objects in pairs.columns():
                if others or BLANK in "".join(subjects) + "".join(objects):
                    ends = zip(subjects, objects, strict=True)
                    subjects = [s for s, o in ends if s not in others and BLANK not in (s[:2], o[:2])]
                if subjects:
                    counts[predicate] += len(subjects)
        if favourite and favourite in counts:
            return [favourite]
        if len(counts) > 1:
            listed = ", ".join(f"{name} ({count:,})" for name, count in counts.most_common(_CANDIDATES_SHOWN))
            message = f"{len(counts)} predicates could be the links; choose one with --relation: {listed}"
            raise DumpError(message, file=self._findings.file)
        if not counts and not self._descriptions.linksets:
            message = "no triple joins two IRIs; check the input, or name a predicate with --relation"
            raise self._findings.refusal("no-usable-links", message)
        return list(counts)

    def _links(self, invert: bool) -> Iterator[Rows]:
        for relation in self.relations:
            others = self._descriptions.subjects_describing(relation)
            # Literals count only where there are no IRIs: Wikidata gives GND numbers as strings.
            pairs = self._triples.nodes.get(relation) or self._triples.literals.get(relation, Pairs())
            for subjects, objects in pairs.columns():
                if not others.isdisjoint(subjects):
                    are_links = [subject not in others for subject in subjects]
                    subjects, objects = list(compress(subjects, are_links)), list(compress(objects, are_links))
                if subjects:
                    yield (
                        Rows(objects, subjects, relations=relation)
                        if invert
                        else Rows(subjects, objects, relations=relation)
                    )

    def rows(self, label_predicate: str | None, invert: bool) -> Iterator[Rows]:
        """The links, with texts unless `label_predicate` is None."""
        predicates = [label_predicate or "", HITS, DESCRIPTION]
        texts = [
            self._texts(predicate)
            if label_predicate and predicate not in (*self.relations, *predicates[:index])
            else _Texts({}, {})
            for index, predicate in enumerate(predicates)
        ]
        doubtful = {target for kind in texts for target in kind.several}
        if doubtful:
            self._drop_ambiguous(texts, doubtful, invert)
        for rows in self._links(invert):
            targets = rows.targets or []
            if doubtful.isdisjoint(targets):
                labels, hits, descriptions = (kind.column(targets) for kind in texts)
                yield Rows(rows.sources, targets, labels, hits, descriptions, rows.relations)
            else:
                yield from in_columns(_one_row_for_each_text(rows, texts))

    def _texts(self, predicate: str) -> _Texts:
        texts = _Texts({}, {})
        for subjects, values in self._triples.literals.pop(predicate, Pairs()).columns():
            if predicate == HITS and not all(map(str.isdecimal, values)):
                # rdf:value serves many ends, and only a whole number can be hits.
                subjects = list(compress(subjects, map(str.isdecimal, values)))
                values = list(filter(str.isdecimal, values))
            firsts = list(map(texts.first.setdefault, subjects, values))
            for subject, first, value in zip(subjects, firsts, values, strict=True) if firsts != values else ():
                if first != value:
                    texts.several.setdefault(subject, {first}).add(value)
        return texts

    def _drop_ambiguous(self, texts: list[_Texts], doubtful: set[str], invert: bool) -> None:
        """RDF does not say which of a target's several labels came with which of its several links."""
        links = {
            (source, rows.relations, target)
            for rows in self._links(invert)
            for source, target in zip(rows.sources, rows.targets or [], strict=True)
            if target in doubtful
        }
        for target, count in sorted(Counter(target for _, _, target in links).items()):
            for kind, name in zip(texts, ("labels", "hit counts", "descriptions"), strict=True):
                if count > 1 and target in kind.several:
                    del kind.first[target]
                    message = f"{target} has {len(kind.several.pop(target))} {name} and {plural(count, 'link')}"
                    self._findings.add("ambiguous-label", f"{message}; these are written without one")


def _one_row_for_each_text(rows: Rows, texts: list[_Texts]) -> Iterator[Row]:
    for source, target in zip(rows.sources, rows.targets or [], strict=True):
        columns = (sorted(kind.several.get(target) or [kind.first.get(target, "")]) for kind in texts)
        for label, hits, description in zip_longest(*columns, fillvalue=""):
            yield Row(source, target, label, hits, description, str(rows.relations))
