"""Giving links the labels, hits and descriptions of their targets.

A graph has one table for each predicate and language. They are read from the most to the least welcome, and a target
keeps what the first table that knows it has to say.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import compress, filterfalse, repeat, zip_longest
from typing import NamedTuple

from ...bulk.column_table import Columns, ColumnTable, Packed
from ...bulk.joining import parts_to_join
from ...bulk.spool import Spool
from ...model.columns import column_if_filled
from ...model.text import quoted
from ...model.vocabulary import DESCRIPTION, HITS, LABEL, both_schemes, short_name, term
from ...uris.option_checks import is_language_tag
from ..request import Request
from ..rows import Rows
from .triples import TriplesByPredicate
from .void_to_meta import DescribedDatasets

_GND_ENTITIES = (
    "Person",
    "CorporateBody",
    "ConferenceOrEvent",
    "Family",
    "PlaceOrGeographicName",
    "SubjectHeading",
    "Work",
)
_GND_NAMES = ["gndo:preferredName", *(f"gndo:preferredNameForThe{entity}" for entity in _GND_ENTITIES)]
_NAMES = ["rdfs:label", "skos:prefLabel", "schema:name", "foaf:name", *_GND_NAMES, "dcterms:title"]
NAME_PREDICATES = [iri for name in _NAMES for iri in both_schemes(term(name))]
_ROLES = ("label", "hits", "description")


class TextKind(NamedTuple):
    """The literals of one predicate in one language, and the role that they play."""

    role: str
    predicate: str
    language: str


class _Texts(NamedTuple):
    """The values for one role, by target."""

    first: dict[str, str]
    several: dict[str, set[str]]

    def column(self, targets: list[str]) -> list[str]:
        return column_if_filled(list(map(self.first.get, targets, repeat("")))) if self.first else []


def text_predicates(annotation: str) -> dict[str, list[str]]:
    """By role. An ANNOTATION other than the default is the only label there is."""
    labels = NAME_PREDICATES if annotation == LABEL else [annotation]
    return {
        "label": labels,
        "hits": [HITS] * (HITS not in labels),
        "description": [DESCRIPTION] * (DESCRIPTION not in labels),
    }


def text_tables(
    triples: TriplesByPredicate, annotation: str, relations: Sequence[str], lang: str | None
) -> dict[TextKind, ColumnTable]:
    """From the most to the least welcome."""
    tables = {
        TextKind(role, predicate, language): table
        for role, predicates in text_predicates(annotation).items()
        for predicate in predicates
        if predicate not in relations or None in triples.tables(predicate)
        for language, table in triples.tables(predicate).items()
        if language is not None
    }
    frequency: Counter[str] = Counter()
    for kind, table in tables.items():
        frequency[kind.language] += table.rows
    places = {predicate: place for place, predicate in enumerate(dict.fromkeys(kind.predicate for kind in tables))}
    wanted = (lang or "").lower()

    def rank(kind: TextKind) -> tuple[object, ...]:
        is_close = kind.language.partition("-")[0] == wanted.partition("-")[0]
        by_wish = (not is_close, bool(kind.language) and not is_close) if wanted else ()
        return *by_wish, places[kind.predicate], kind.language != wanted, -frequency[kind.language], kind.language

    return {kind: tables[kind] for kind in sorted(tables, key=rank)}


def labelled_rows(
    links: Mapping[str, ColumnTable],
    tables: Mapping[TextKind, ColumnTable],
    spool: Spool[list[Packed]],
    datasets: DescribedDatasets,
    request: Request,
) -> Iterator[Rows]:
    for part in parts_to_join(list(links.values()), list(tables.values()), spool):
        own_links, own_texts = dict(zip(links, part, strict=False)), dict(zip(tables, part[len(links) :], strict=True))
        yield from _joined(own_links, own_texts, datasets, request)


def _joined(
    links: Mapping[str, Iterable[Columns]],
    tables: Mapping[TextKind, Iterable[Columns]],
    datasets: DescribedDatasets,
    request: Request,
) -> Iterator[Rows]:
    """The tables can be read more than once, and hold all texts of the links' targets."""
    texts = {role: _Texts({}, {}) for role in _ROLES}
    sample = cache(lambda: [target for table in links.values() for target in next(iter(table), [[]])[0]])
    for kind, table in tables.items():
        values, is_noted = texts[kind.role], _name_of(kind) in request.account.roles.get(kind.role, ())
        lacking = () if is_noted or not table else list(filterfalse(values.first.__contains__, sample()))
        _read(table, kind, datasets.subjects_describing(kind.predicate), values)
        if any(map(values.first.__contains__, lacking)):
            _note_use(kind, request)
    doubtful = {target for values in texts.values() for target in values.several}
    if doubtful:
        _drop_ambiguous(links, texts, doubtful, request)
    for relation, table in links.items():
        for targets, sources in table:
            if not doubtful or doubtful.isdisjoint(targets):
                labels, hits, descriptions = (values.column(targets) for values in texts.values())
                yield Rows(sources, targets, labels, hits, descriptions, relation)
            else:
                yield _one_row_for_each_text(sources, targets, relation, texts)


def _read(table: Iterable[Columns], kind: TextKind, describing: set[str], texts: _Texts) -> None:
    own = texts.first if not texts.first else {}
    several: dict[str, set[str]] = {}
    for subjects, values in table:
        # rdf:value serves many ends, and only a whole number can be hits.
        is_hits = kind.role == "hits"
        if (is_hits and not all(map(str.isdecimal, values))) or (describing and not describing.isdisjoint(subjects)):
            pairs = zip(subjects, values, strict=True)
            kept = [subject not in describing and (value.isdecimal() or not is_hits) for subject, value in pairs]
            subjects, values = list(compress(subjects, kept)), list(compress(values, kept))
        firsts = list(map(own.setdefault, subjects, values))
        for subject, first, value in zip(subjects, firsts, values, strict=True) if firsts != values else ():
            if first != value:
                several.setdefault(subject, {first}).add(value)
    if own is not texts.first:
        several = {subject: values for subject, values in several.items() if subject not in texts.first}
        texts.first.update((subject, own[subject]) for subject in own.keys() - texts.first.keys())
    texts.several.update(several)


def _name_of(kind: TextKind) -> str:
    return short_name(kind.predicate) + (f"@{kind.language}" if kind.language else "")


def _note_use(kind: TextKind, request: Request) -> None:
    if kind.language and not is_language_tag(kind.language):
        message = f"some texts are tagged {quoted(kind.language)}, which is no language tag"
        request.findings.add("bad-language-tag", message)
    request.account.note(**{kind.role: _name_of(kind)})


def _drop_ambiguous(
    links: Mapping[str, Iterable[Columns]], texts: Mapping[str, _Texts], doubtful: set[str], request: Request
) -> None:
    """RDF does not say which of a target's several labels came with which of its several links."""
    first_links: dict[str, tuple[str, str]] = {}
    shared = {
        target
        for relation, table in links.items()
        for targets, sources in table
        for target, source in zip(targets, sources, strict=True)
        if target in doubtful
        if first_links.setdefault(target, (source, relation)) != (source, relation)
    }
    for target in sorted(shared):
        for values, name in zip(texts.values(), ("labels", "hit counts", "descriptions"), strict=True):
            if target in values.several:
                del values.first[target]
                message = f"{target} has {len(values.several.pop(target))} {name} and several links"
                request.findings.add("ambiguous-label", f"{message}; these are written without one")


def _one_row_for_each_text(sources: list[str], targets: list[str], relation: str, texts: Mapping[str, _Texts]) -> Rows:
    rows = [
        # Without a label, the second line of a link would get MESSAGE as one.
        (source, target, label or texts["label"].first.get(target, ""), *others)
        for source, target in zip(sources, targets, strict=True)
        for label, *others in zip_longest(
            *(sorted(values.several.get(target) or [values.first.get(target, "")]) for values in texts.values()),
            fillvalue="",
        )
    ]
    sources, targets, labels, hits, descriptions = map(list, zip(*rows, strict=True))
    return Rows(
        sources, targets, column_if_filled(labels), column_if_filled(hits), column_if_filled(descriptions), relation
    )
