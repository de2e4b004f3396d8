"""Giving links the labels, hits and descriptions of their targets.

A graph has one table for each predicate and language. They are read from the most to the least welcome, and a target
keeps what the first table that knows it has to say.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import compress, repeat, zip_longest
from typing import NamedTuple

from ...bulk.column_table import Columns, ColumnTable, Packed
from ...bulk.joining import parts_to_join
from ...bulk.spool import Spool
from ...model.columns import Column, column_if_filled
from ...model.text import quoted
from ...model.vocabulary import DESCRIPTION, HITS, LABEL, both_schemes, short_name, term
from ...uris.option_checks import is_language_tag
from ..request import Request
from ..rows import Rows
from .link_texts import with_link_texts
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


class _TextsByTarget(NamedTuple):
    """The values for one role, by target."""

    first: dict[str, str]
    several: dict[str, set[str]]

    def all_of(self, target: str) -> list[str]:
        return sorted(self.several.get(target) or [self.first.get(target, "")])

    def column(self, targets: Column) -> Column:
        return column_if_filled(list(map(self.first.get, targets, repeat("")))) if self.first else []


def text_predicates(annotation: str) -> dict[str, list[str]]:
    """Return the predicates for each role. An ANNOTATION other than the default is the only label there is."""
    labels = NAME_PREDICATES if annotation == LABEL else [annotation]
    return {
        "label": labels,
        "hits": [] if HITS in labels else [HITS],
        "description": [] if DESCRIPTION in labels else [DESCRIPTION],
    }


def text_tables(
    triples: TriplesByPredicate, annotation: str, relations: Sequence[str], lang: str | None
) -> dict[TextKind, ColumnTable]:
    """Return the tables of literals that may be texts of targets, from the most to the least welcome."""
    tables: dict[TextKind, ColumnTable] = {}
    for role, predicates in text_predicates(annotation).items():
        for predicate in predicates:
            by_language = triples.tables(predicate)
            are_literals_the_links = predicate in relations and None not in by_language
            for language, table in by_language.items():
                if language is not None and not are_literals_the_links:
                    tables[TextKind(role, predicate, language)] = table
    return {kind: tables[kind] for kind in _by_preference(tables, (lang or "").lower())}


def _by_preference(tables: Mapping[TextKind, ColumnTable], wanted: str) -> list[TextKind]:
    """Sort by the wanted language, then by predicate, then untagged or exact first, then by frequency."""
    frequency: Counter[str] = Counter()
    for kind, table in tables.items():
        frequency[kind.language] += table.rows
    predicates = list(dict.fromkeys(kind.predicate for kind in tables))

    def distance(language: str) -> int:
        if not wanted or language.partition("-")[0] == wanted.partition("-")[0]:
            return 0
        return 2 if language else 1

    def rank(kind: TextKind) -> tuple[object, ...]:
        language = kind.language
        return distance(language), predicates.index(kind.predicate), language != wanted, -frequency[language], language

    return sorted(tables, key=rank)


def labelled_rows(
    links: Mapping[str, ColumnTable],
    tables: Mapping[TextKind, ColumnTable],
    link_texts: ColumnTable,
    spool: Spool[list[Packed]],
    datasets: DescribedDatasets,
    request: Request,
) -> Iterator[Rows]:
    """Yield the links with their own texts and those of their targets, joined one part of the graph at a time."""
    for *part, own_texts in parts_to_join(list(links.values()), [*tables.values(), link_texts], spool):
        own_links = dict(zip(links, part[: len(links)], strict=True))
        own_tables = dict(zip(tables, part[len(links) :], strict=True))
        rows = _joined(own_links, _texts_by_role(own_links, own_tables, datasets, request), request)
        yield from with_link_texts(rows, own_texts) if link_texts.rows else rows


def _texts_by_role(
    links: Mapping[str, Iterable[Columns]],
    tables: Mapping[TextKind, Iterable[Columns]],
    datasets: DescribedDatasets,
    request: Request,
) -> dict[str, _TextsByTarget]:
    """Read the tables, and note for the summary each one that gives a text to some of the first links."""
    texts = {role: _TextsByTarget({}, {}) for role in _ROLES}
    first_targets = cache(lambda: [target for table in links.values() for target in next(iter(table), [[]])[0]])
    for kind, table in tables.items():
        known = texts[kind.role].first
        is_noted = _name_of(kind) in request.notes.roles.get(kind.role, ())
        lacking = [target for target in first_targets() if target not in known] if table and not is_noted else []
        _read(table, kind, datasets.subjects_describing(kind.predicate), texts[kind.role])
        if any(target in known for target in lacking):
            _note_use(kind, request)
    return texts


def _joined(
    links: Mapping[str, Iterable[Columns]], texts: Mapping[str, _TextsByTarget], request: Request
) -> Iterator[Rows]:
    with_several = {target for values in texts.values() for target in values.several}
    if with_several:
        _drop_ambiguous(links, texts, with_several, request)
    for relation, table in links.items():
        for targets, sources in table:
            if with_several and not with_several.isdisjoint(targets):
                yield _one_row_for_each_text(sources, targets, relation, texts)
            else:
                labels, hits, descriptions = (values.column(targets) for values in texts.values())
                yield Rows(sources, targets, labels, hits, descriptions, relation)


def _read(table: Iterable[Columns], kind: TextKind, describing: set[str], texts: _TextsByTarget) -> None:
    """Add a table's values for the targets that no more welcome table has given one."""
    # The first table is read straight into the result, which saves copying it.
    first = {} if texts.first else texts.first
    several: dict[str, set[str]] = {}
    for chunk in table:
        subjects, values = _usable(chunk, kind, describing)
        earliest = list(map(first.setdefault, subjects, values))
        if earliest != values:
            for subject, earlier, value in zip(subjects, earliest, values, strict=True):
                if earlier != value:
                    several.setdefault(subject, {earlier}).add(value)
    if first is not texts.first:
        several = {subject: values for subject, values in several.items() if subject not in texts.first}
        texts.first.update({subject: first[subject] for subject in first.keys() - texts.first.keys()})
    texts.several.update(several)


def _usable(chunk: Columns, kind: TextKind, describing: set[str]) -> Columns:
    """Drop what is said about a description's nodes, and hits that are no whole numbers: rdf:value serves many ends."""
    subjects, values = chunk
    if kind.role == "hits" and not all(map(str.isdecimal, values)):
        subjects, values = list(compress(subjects, map(str.isdecimal, values))), list(filter(str.isdecimal, values))
    if describing and not describing.isdisjoint(subjects):
        kept = [subject not in describing for subject in subjects]
        subjects, values = list(compress(subjects, kept)), list(compress(values, kept))
    return [subjects, values]


def _name_of(kind: TextKind) -> str:
    return short_name(kind.predicate) + (f"@{kind.language}" if kind.language else "")


def _note_use(kind: TextKind, request: Request) -> None:
    if kind.language and not is_language_tag(kind.language):
        message = f"some texts are tagged {quoted(kind.language)}, which is no language tag"
        request.findings.add("bad-language-tag", message)
    request.notes.add_roles(**{kind.role: _name_of(kind)})


def _drop_ambiguous(
    links: Mapping[str, Iterable[Columns]],
    texts: Mapping[str, _TextsByTarget],
    with_several: set[str],
    request: Request,
) -> None:
    """Drop a target's several texts if it has several links too. RDF does not say which came with which."""
    for target in sorted(_shared_targets(links, with_several)):
        for values, name in zip(texts.values(), ("labels", "hit counts", "descriptions"), strict=True):
            if target in values.several:
                del values.first[target]
                message = f"{target} has {len(values.several.pop(target))} {name} and several links"
                request.findings.add("ambiguous-label", f"{message}; these are written without one")


def _shared_targets(links: Mapping[str, Iterable[Columns]], among: set[str]) -> set[str]:
    first_links: dict[str, tuple[str, str]] = {}
    shared = set()
    for relation, table in links.items():
        for targets, sources in table:
            for target, source in zip(targets, sources, strict=True):
                if target in among and first_links.setdefault(target, (source, relation)) != (source, relation):
                    shared.add(target)
    return shared


def _one_row_for_each_text(
    sources: Column, targets: Column, relation: str, texts: Mapping[str, _TextsByTarget]
) -> Rows:
    rows = []
    for source, target in zip(sources, targets, strict=True):
        first_label = texts["label"].first.get(target, "")
        for label, count, description in zip_longest(
            *(values.all_of(target) for values in texts.values()), fillvalue=""
        ):
            # Without a label, the second line of a link would get MESSAGE as one.
            rows.append((source, target, label or first_label, count, description))
    sources, targets, labels, hits, descriptions = map(list, zip(*rows, strict=True))
    return Rows(
        sources, targets, column_if_filled(labels), column_if_filled(hits), column_if_filled(descriptions), relation
    )
