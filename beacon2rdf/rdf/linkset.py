"""Picking the links out of gathered triples, and giving them their targets' labels."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from ..model.errors import DumpError
from ..model.findings import Findings
from ..model.statements import BLANK, Row
from ..model.text import plural
from ..model.vocabulary import DESCRIPTION, HITS
from .gathered import Gathered, Pairs
from .undescribe import Descriptions

Values = dict[str, str | list[str]]
"""By subject: its one value, or its several."""

_CANDIDATES_SHOWN = 12


class Linkset:
    def __init__(self, triples: Gathered, relation: str | None, favourite: str | None, findings: Findings) -> None:
        """`relation` decides. `favourite` only settles a choice that the triples leave open."""
        self._triples = triples
        self._findings = findings
        self._descriptions = descriptions = Descriptions(triples)
        described = descriptions.predicates(descriptions.linksets[0]) if len(descriptions.linksets) == 1 else []
        self.relations = [relation] if relation else described or self._only_predicate(favourite)
        dataset = descriptions.dataset_of(self.relations)
        self.fields = descriptions.fields(dataset) if dataset else {}
        self.spaces: list[tuple[str, ...] | None] = descriptions.spaces(dataset) if dataset else [None, None]

    def _only_predicate(self, favourite: str | None) -> list[str]:
        counts: Counter[str] = Counter()
        for predicate, pairs in self._triples.nodes.items():
            others = self._descriptions.subjects_describing(predicate)
            if count := sum(
                1 for s, o in pairs if s not in others and not (s.startswith(BLANK) or o.startswith(BLANK))
            ):
                counts[predicate] = count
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

    def _links(self, invert: bool) -> Iterator[tuple[str, str, str]]:
        for relation in self.relations:
            others = self._descriptions.subjects_describing(relation)
            # Literals count only where there are no IRIs: Wikidata gives GND numbers as strings.
            for subject, value in self._triples.nodes.get(relation) or self._triples.literals.get(relation, Pairs()):
                if subject not in others:
                    yield (value, relation, subject) if invert else (subject, relation, value)

    def rows(self, label_predicate: str | None, invert: bool) -> Iterator[Row]:
        """The links, with texts unless `label_predicate` is None. One with several labels takes several rows."""
        predicates = [label_predicate, HITS, DESCRIPTION] if label_predicate else []
        texts = [
            self._values(predicate) if predicate not in (*self.relations, *predicates[:index]) else {}
            for index, predicate in enumerate(predicates)
        ]
        if not any(texts):
            yield from (Row(source, target, "", "", "", relation) for source, relation, target in self._links(invert))
            return
        self._drop_ambiguous(texts, invert)
        labels, hits, descriptions = (values.get for values in texts)
        for source, relation, target in self._links(invert):
            label, count, description = labels(target, ""), hits(target, ""), descriptions(target, "")
            if type(label) is str and type(count) is str and type(description) is str:
                yield Row(source, target, label, count, description, relation)
            else:
                columns = (
                    [value] if isinstance(value, str) else sorted(value) for value in (label, count, description)
                )
                for label, count, description in zip_longest(*columns, fillvalue=""):
                    yield Row(source, target, label, count, description, relation)

    def _values(self, predicate: str) -> Values:
        values: Values = {}
        several: dict[str, set[str]] = {}
        for subject, value in self._triples.literals.pop(predicate, Pairs()):
            if predicate == HITS and not re.fullmatch(r"[0-9]+", value):
                continue
            first = values.setdefault(subject, value)
            if first != value and isinstance(first, str):
                several.setdefault(subject, {first}).add(value)
        values.update((subject, list(texts)) for subject, texts in several.items())
        return values

    def _drop_ambiguous(self, texts: list[Values], invert: bool) -> None:
        """RDF does not say which of a target's several labels came with which of its several links."""
        doubtful = {target for values in texts for target, value in values.items() if isinstance(value, list)}
        links = {link for link in self._links(invert) if link[2] in doubtful} if doubtful else ()
        for target, count in sorted(Counter(target for _, _, target in links).items()):
            if count > 1:
                for values, kind in zip(texts, ("labels", "hit counts", "descriptions"), strict=True):
                    if isinstance(values.get(target), list):
                        message = f"{target} has {len(values.pop(target))} {kind} and {plural(count, 'link')}"
                        self._findings.add("ambiguous-label", f"{message}; these are written without one")
