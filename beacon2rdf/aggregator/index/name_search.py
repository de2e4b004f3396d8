"""Finding identifiers by the words of a name."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .database import IndexReader
from .name_index import NAMES_PER_BLOCK, NUMBER, index_names, stored_texts, uri_at
from .name_labels import NameFinder, for_search
from .providers import ALL_SOURCES, Provider, SourceFilter, read_providers
from .schema import NAME_TABLES, URI_STARTS, format_of, run_script

MOST_SHOWN = 50
_MOST_CANDIDATES = 200
_MOST_WORDS = 12
_PAST_ALL_LETTERS = "\U0010ffff"
_ABBREVIATED = re.compile(r"[^\W\d_]+(?=\.)|(?<![\w'’])[^\W\d_](?![\w'’])")
_WHOLE_WORD = "SELECT first_page, numbers FROM name_words WHERE source = ? AND word = ?"
_LONGER_WORDS = "SELECT first_page, numbers, word FROM name_words WHERE source = ? AND word >= ? AND word < ?"


class Match(NamedTuple):
    """An identifier that a search has found, and the name that it was found by."""

    uri: str
    name: str


class _Words(NamedTuple):
    """The folded words of a search. The last one and the abbreviated ones may be only the beginnings of words."""

    whole: frozenset[str]
    beginnings: frozenset[str]

    @classmethod
    def typed_in(cls, text: str) -> "_Words":
        typed = for_search(text).split()
        abbreviated = for_search(" ".join(_ABBREVIATED.findall(text))).split()
        beginnings = frozenset([*abbreviated, *typed[-1:]]).intersection(typed)
        return cls(frozenset(typed) - beginnings, beginnings)

    def fit(self, name: str) -> bool:
        own = set(for_search(name).split())
        others = own - self.whole
        return self.whole <= own and all(any(word.startswith(start) for word in others) for start in self.beginnings)


class _BlockMatches(NamedTuple):
    """The matches in one block of a source's names."""

    source: int
    first_page: int
    numbers: list[int]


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
        words = _Words.typed_in(text)
        if not 0 < len(words.whole | words.beginnings) <= _MOST_WORDS:
            return [], False
        matches: dict[str, Match] = {}
        with self._reader.snapshot() as db:
            self._refresh(db)
            sources = [
                source for source, provider in self._providers.items() if provider.gives_names or wanted.takes(provider)
            ]
            for is_beginning in (False, True):
                blocks = [block for source in sources for block in _blocks_with(db, source, words, is_beginning)]
                per_block = max(_MOST_CANDIDATES // max(len(blocks), 1), 1)
                candidates = [match for block in blocks for match in self._matches(db, block, per_block, words)]
                for match in _best_first(candidates):
                    matches.setdefault(match.uri, match)
                has_more = len(matches) > MOST_SHOWN or any(len(block.numbers) > per_block for block in blocks)
                if has_more:
                    break
        return list(matches.values())[:MOST_SHOWN], has_more

    def _matches(self, db: sqlite3.Connection, block: _BlockMatches, most: int, words: _Words) -> Iterator[Match]:
        provider = self._providers[block.source]
        finder = NameFinder(provider.meta)
        query = "SELECT DISTINCT label, description FROM links WHERE source = ? AND uri = ?"
        for uri in dict.fromkeys(uri_at(db, block.source, block.first_page, number) for number in block.numbers[:most]):
            names = {finder.name(*texts) for texts in db.execute(query, [block.source, uri])}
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
        self._version = self._reader.version


def _best_first(candidates: list[Match]) -> list[Match]:
    """Return each identifier once, by its shortest name. Those that most names agree on come first."""
    votes = Counter(match.uri for match in candidates)
    shortest: dict[str, Match] = {}
    for match in sorted(candidates, key=lambda match: (len(match.name), match)):
        shortest.setdefault(match.uri, match)
    return sorted(shortest.values(), key=lambda match: -votes[match.uri])


def _blocks_with(db: sqlite3.Connection, source: int, words: _Words, is_beginning: bool) -> Iterator[_BlockMatches]:
    """Yield a source's blocks with the first numbers of the names that have all the words."""
    from ...bulk.numpy_import import numpy

    found: dict[int, Any] | None = None
    for rows in _rows_of_each_word(db, source, words, is_beginning):
        own = _numbers_by_block(rows)
        if found is not None:
            own = {page: _shared(found[page], own[page]) for page in found if page in own}
        found = {page: numbers for page, numbers in own.items() if len(numbers)}
        if not found:
            return
    for first_page, numbers in (found or {}).items():
        ordered = numpy.sort(numbers) if is_beginning else numbers
        yield _BlockMatches(source, first_page, list(dict.fromkeys(ordered[: 2 * _MOST_CANDIDATES].tolist())))


def _rows_of_each_word(
    db: sqlite3.Connection, source: int, words: _Words, is_beginning: bool
) -> Iterator[list[tuple[int, bytes]]]:
    """Yield each word's blocks and numbers. The longest words come first, since they are the rarest."""
    for word in sorted(words.whole if is_beginning else words.whole | words.beginnings, key=len, reverse=True):
        yield db.execute(_WHOLE_WORD, [source, word]).fetchall()
    # An only beginning has been searched for as a whole word already.
    skipped = words.whole | words.beginnings if len(words.beginnings) == 1 else words.whole
    for start in sorted(words.beginnings, key=len, reverse=True) if is_beginning else ():
        with closing(db.execute(_LONGER_WORDS, [source, start, start + _PAST_ALL_LETTERS])) as cursor:
            rows = ((page, numbers) for page, numbers, word in cursor if word not in skipped)
            # Where no other word narrows the search, each of these words is a match.
            yield list(rows if len(words.whole | words.beginnings) > 1 else islice(rows, _MOST_CANDIDATES + 1))


def _numbers_by_block(rows: Iterable[tuple[int, bytes]]) -> dict[int, Any]:
    from ...bulk.numpy_import import numpy

    blobs: dict[int, list[bytes]] = {}
    for first_page, blob in rows:
        blobs.setdefault(first_page, []).append(blob)
    return {first_page: numpy.frombuffer(b"".join(own), NUMBER) for first_page, own in blobs.items()}


def _shared(numbers: Any, others: Any) -> Any:
    from ...bulk.numpy_import import numpy

    is_among_others = numpy.zeros(NAMES_PER_BLOCK, bool)
    is_among_others[others] = True
    return numbers[is_among_others[numbers]]
