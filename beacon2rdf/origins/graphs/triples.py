"""A graph that waits in a spool: labels may stand anywhere in a file, so all of it has to be seen first."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from ...bulk.column_table import Columns, ColumnTable, Packed
from ...bulk.spool import Spool
from ...model.chunks import chunked_by_size
from ...model.columns import Column
from ..solutions import Solutions, language_of
from ..terms import Statement

_STATEMENTS_PER_CHUNK = 1 << 14
_CHARACTERS_PER_STRETCH = 1 << 19

Pairs = tuple[list[str], list[str]]
"""Subjects and their objects."""
Groups = Mapping[tuple[str, str | None], Pairs]
"""Triples by predicate and language."""


class LinkTexts(NamedTuple):
    """Texts that belong to one link, and not to its target."""

    source: str
    relation: str
    target: str
    label: str = ""
    hits: str = ""
    description: str = ""


def grouped(statements: Iterable[Statement]) -> Groups:
    in_turns: defaultdict[tuple[str, str | None], list[str]] = defaultdict(list)
    for subject, predicate, value, language in statements:
        in_turns[predicate, language] += subject, value
    return {kind: (values[::2], values[1::2]) for kind, values in in_turns.items()}


class TriplesByPredicate:
    """A table of subjects and objects for each predicate and language. Nodes have the language None."""

    def __init__(self, spool: Spool[list[Packed]], is_needed: Callable[[str, bool], bool] = lambda *_: True) -> None:
        """`is_needed` takes a predicate, and whether its objects are literals."""
        self.spool = spool
        self._is_needed = is_needed
        self._characters = 0
        self._tables: dict[str, dict[str | None, ColumnTable]] = {}
        self.counts: Counter[str] = Counter()
        """The triples of each predicate, needed or not."""
        self.prefixes: defaultdict[str, dict[str, None]] = defaultdict(dict)
        """What the inputs declare each prefix as."""
        self.mapping_relations: dict[str, None] = {}
        """The predicates that an input says are links, other than by a VoID description."""
        self.fields: dict[str, str] = {}
        """The meta fields that an input gives, other than by a VoID description."""
        self.has_only_typed_links = False
        """Whether a store has applied --type already."""
        self.link_texts = ColumnTable(spool)
        """Targets, each with a source and relation, and with that link's label, hits and description."""

    def add_link_texts(self, links: Iterable[LinkTexts]) -> None:
        rows = [(target, f"{source} {relation}", *texts) for source, relation, target, *texts in links if any(texts)]
        if rows:
            self.append_to(self.link_texts, *zip(*rows, strict=True))

    def append_to(self, table: ColumnTable, *columns: Column) -> None:
        """Add rows to a table that will be joined with this graph's."""
        size_before = table.characters
        table.append(*columns, stretch=self._characters // _CHARACTERS_PER_STRETCH)
        self._characters += table.characters - size_before

    def add(self, statements: Iterable[Statement]) -> None:
        for chunk in chunked_by_size(statements, _STATEMENTS_PER_CHUNK, lambda statement: len(statement[2])):
            self.add_groups(grouped(chunk))

    def add_pairs(self, predicate: str, answer: Solutions) -> None:
        """Add the triples of an answer with a subject and an object in each row."""
        for block in answer.blocks:
            subjects, objects = map(block.column, answer.names)
            if len(set(objects.kinds)) == 1:
                self.add_groups({(predicate, language_of(objects.kinds[0])): (subjects.texts, objects.texts)})
            else:
                self.add(Solutions(answer.names, [block]).statements(predicate))

    def add_groups(self, groups: Groups) -> None:
        stretch = self._characters // _CHARACTERS_PER_STRETCH
        for (predicate, language), (subjects, objects) in groups.items():
            self.counts[predicate] += len(subjects)
            if self._is_needed(predicate, language is not None):
                table = self._tables.setdefault(predicate, {}).setdefault(language, ColumnTable(self.spool))
                size_before = table.characters
                table.append(subjects, objects, stretch=stretch)
                self._characters += table.characters - size_before

    def declare(self, prefixes: Mapping[str, str]) -> None:
        for prefix, namespace in prefixes.items():
            self.prefixes[prefix][namespace] = None

    def tables(self, predicate: str) -> Mapping[str | None, ColumnTable]:
        return self._tables.get(predicate, {})

    def replace_table(self, predicate: str, language: str | None, table: ColumnTable) -> None:
        self._tables[predicate][language] = table

    def nodes(self, predicate: str) -> Iterable[Columns]:
        return self.tables(predicate).get(None, ())

    def subjects(self, predicate: str, values: Collection[str] | None = None) -> set[str]:
        """Return the subjects that have one of these nodes as the predicate's object, or without `values` any node."""
        found: set[str] = set()
        for subjects, objects in self.nodes(predicate):
            if values is None:
                found.update(subjects)
            elif not set(values).isdisjoint(objects):
                found.update(subject for subject, value in zip(subjects, objects, strict=True) if value in values)
        return found

    def about(self, wanted: set[str], predicates: Iterable[str]) -> Iterator[Statement]:
        """Yield the triples with these subjects and predicates."""
        if not wanted:
            return
        for predicate in predicates:
            for language, table in self.tables(predicate).items():
                for subject, value in _pairs_with(wanted, table):
                    yield subject, predicate, value, language


def _pairs_with(wanted: set[str], table: ColumnTable) -> Iterator[tuple[str, str]]:
    for packed_subjects, packed_objects in table.packed(0):
        subjects = packed_subjects.split("\n")
        # Few chunks have a wanted subject, so the objects are mostly never split.
        if not wanted.isdisjoint(subjects):
            pairs = zip(subjects, packed_objects.split("\n"), strict=True)
            yield from ((subject, value) for subject, value in pairs if subject in wanted)
