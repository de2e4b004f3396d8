"""Finding identifiers by the words of a name."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from .database import IndexReader
from .name_index import NUMBER, index_names, stored_texts, uri_at
from .name_labels import for_search
from .providers import ALL_SOURCES, Provider, SourceFilter, read_providers
from .schema import NAME_TABLES, URI_STARTS, format_of, run_script

MOST_SHOWN = 50
_MOST_CANDIDATES = 200
_MOST_WORDS = 12
_PAST_ALL_LETTERS = "\U0010ffff"
_ABBREVIATED = re.compile(r"[^\W\d_]+(?=\.)|(?<![\w'’])[^\W\d_](?![\w'’])")
_NUMBERS = "SELECT source, first_page, numbers FROM name_words WHERE source IN ({}) AND "
_IS_WORD = "word = ?"
_HAS_NAMES = "SELECT 1 FROM name_words WHERE source = ? LIMIT 1"

_Block = tuple[int, int]
"""A block of names, by its source and its first page."""


class Match(NamedTuple):
    """An identifier that a search has found, and the name that it was found by."""

    uri: str
    name: str


class Words(NamedTuple):
    """The folded words of a search. The last one and the abbreviated ones may be only the beginnings of words."""

    whole: frozenset[str]
    beginnings: frozenset[str]

    @classmethod
    def typed_in(cls, text: str) -> "Words":
        typed = for_search(text).split()
        abbreviated = for_search(" ".join(_ABBREVIATED.findall(text))).split()
        beginnings = frozenset([*abbreviated, *typed[-1:]]).intersection(typed)
        return cls(frozenset(typed) - beginnings, beginnings)

    def fit(self, name: str) -> bool:
        own = set(for_search(name).split())
        others = own - self.whole
        return self.whole <= own and all(any(word.startswith(start) for word in others) for start in self.beginnings)


class NameSearch:
    """Searches by name. It has a connection of its own, for use in a thread."""

    def __init__(self, path: Path) -> None:
        self._reader = IndexReader(path)
        self._version: object = None
        self._providers: dict[int, Provider] = {}

    def close(self) -> None:
        self._reader.close()

    def find(self, text: str, wanted: SourceFilter = ALL_SOURCES) -> tuple[list[Match], bool]:
        """Return the closest matches, and whether there are more. Those with the last word whole come first."""
        words = Words.typed_in(text)
        if not 0 < len(words.whole | words.beginnings) <= _MOST_WORDS:
            return [], False
        matches: dict[str, Match] = {}
        with self._reader.snapshot() as db:
            self._refresh(db)
            sources = [
                source for source, provider in self._providers.items() if provider.gives_names or wanted.takes(provider)
            ]
            for is_beginning in (False, True):
                blocks = _names_with(db, sources, words, is_beginning)
                per_block = max(_MOST_CANDIDATES // max(len(blocks), 1), 1)
                first = {block: _first_distinct(blocks[block], per_block + 1) for block in blocks}
                candidates = [
                    match for block in first for match in self._matches(db, block, first[block][:per_block], words)
                ]
                for match in _best_first(candidates):
                    matches.setdefault(match.uri, match)
                has_more = len(matches) > MOST_SHOWN or any(len(numbers) > per_block for numbers in first.values())
                if has_more:
                    break
        return list(matches.values())[:MOST_SHOWN], has_more

    def _matches(self, db: sqlite3.Connection, block: _Block, numbers: list[int], words: Words) -> Iterator[Match]:
        source, first_page = block
        provider = self._providers[source]
        query = "SELECT label, description FROM links WHERE source = ? AND uri = ?"
        for uri in dict.fromkeys(uri_at(db, source, first_page, number) for number in numbers):
            names = {provider.name_finder.name(*texts) for texts in set(db.execute(query, [source, uri]))}
            # An only name is the one that the index has matched.
            fitting = names if len(names) == 1 else filter(words.fit, names - {*provider.generic_labels})
            yield from (Match(uri, name) for name in fitting)

    def _refresh(self, db: sqlite3.Connection) -> None:
        if self._version == self._reader.version:
            return
        self._providers = read_providers(db)
        run_script(db, "DROP TABLE IF EXISTS temp.name_pages; DROP TABLE IF EXISTS temp.name_words")
        # A server never writes to the index, so it keeps its own copy of what format 1 lacks.
        if format_of(db, self._reader.path) == 1:
            run_script(db, NAME_TABLES.replace("CREATE TABLE", "CREATE TEMP TABLE") + ";" + URI_STARTS)
            for source, provider in self._providers.items():
                index_names(db, source, provider.meta, stored_texts(db, source))
        self._providers = {
            source: provider
            for source, provider in self._providers.items()
            if db.execute(_HAS_NAMES, [source]).fetchone()
        }
        self._version = self._reader.version


def _best_first(candidates: list[Match]) -> list[Match]:
    """Return each identifier once, by its shortest name. Those that most names agree on come first."""
    votes = Counter(match.uri for match in candidates)
    shortest: dict[str, Match] = {}
    for match in sorted(candidates, key=lambda match: (len(match.name), match)):
        shortest.setdefault(match.uri, match)
    return sorted(shortest.values(), key=lambda match: -votes[match.uri])


def _names_with(db: sqlite3.Connection, sources: list[int], words: Words, is_beginning: bool) -> dict[_Block, Any]:
    """Return the numbers of the names that have all the words, in order. Each word narrows the sources to be asked."""
    from ...bulk.numpy_import import numpy

    is_alone = len(words.whole | words.beginnings) == 1
    found: dict[_Block, Any] = {}
    for condition, values in _condition_for_each_word(words, is_beginning):
        if is_beginning and is_alone:
            # Where no other word narrows the search, each of these words is a match.
            query = f"{_NUMBERS.format('?')}{condition} LIMIT {_MOST_CANDIDATES + 1}"
            rows = [row for source in sources for row in db.execute(query, [source, *values]).fetchall()]
        else:
            rows = db.execute(_NUMBERS.format(",".join(map(str, sources))) + condition, values).fetchall()
        own = _numbers_by_block(rows)
        if found:
            own = {block: _shared(found[block], own[block], condition == _IS_WORD) for block in found if block in own}
        found = {block: numbers for block, numbers in own.items() if len(numbers)}
        if not (sources := sorted({source for source, _ in found})):
            break
    return {block: numpy.sort(numbers) for block, numbers in found.items()} if is_beginning else found


def _condition_for_each_word(words: Words, is_beginning: bool) -> Iterator[tuple[str, list[str]]]:
    """Whole words come first, whose numbers are stored in order. Among them the longest do, which are the rarest."""
    for word in sorted(words.whole if is_beginning else words.whole | words.beginnings, key=len, reverse=True):
        yield _IS_WORD, [word]
    # An only beginning has been searched for as a whole word already.
    skipped = words.whole | words.beginnings if len(words.beginnings) == 1 else words.whole
    for start in sorted(words.beginnings, key=len, reverse=True) if is_beginning else ():
        own = [word for word in skipped if word.startswith(start)]
        yield "word >= ? AND word < ?" + " AND word != ?" * len(own), [start, start + _PAST_ALL_LETTERS, *own]


def _numbers_by_block(rows: Iterable[tuple[int, int, bytes]]) -> dict[_Block, Any]:
    from ...bulk.numpy_import import numpy

    blobs: defaultdict[_Block, list[bytes]] = defaultdict(list)
    for block, run in groupby(rows, itemgetter(0, 1)):
        blobs[block] += map(itemgetter(2), run)
    return {block: numpy.frombuffer(b"".join(own), NUMBER) for block, own in blobs.items()}


def _shared(numbers: Any, others: Any, are_in_order: bool) -> Any:
    from ...bulk.numpy_import import numpy

    if not are_in_order:
        return numbers[numpy.isin(numbers, others, kind="table")]
    fewer, more = sorted([numbers, others], key=len)
    return fewer[more.take(more.searchsorted(fewer), mode="clip") == fewer]


def _first_distinct(numbers: Any, count: int) -> list[int]:
    """A name stands once for each of its words that fits."""
    return list(dict.fromkeys(numbers[: _MOST_WORDS * count].tolist()))[:count]
