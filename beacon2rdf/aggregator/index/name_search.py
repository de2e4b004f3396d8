"""The inverted index of names: for each word of a source, the numbers of the names that have it.

Names are numbered within blocks, the shortest first, so that the first matches are the closest. This is not SQLite's
full-text search, which cannot drop one source's rows without reading them all again, and which some builds lack.
"""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from ...model.chunks import chunked
from ...model.dump import SAMPLE_SIZE
from .database import IndexReader
from .name_labels import NameFinder, folded, generic_labels
from .providers import ALL_SOURCES, Provider, SourceFilter, read_providers
from .schema import NAME_TABLES, format_of, run_script

MOST_SHOWN = 50
_NAMES_PER_PAGE = 64
_PAGES_PER_BLOCK = 4096
_MOST_CANDIDATES = 600
_MOST_WORDS = 12
_NUMBER = "<u4"


class Match(NamedTuple):
    """An identifier that a search has found, and the name that it was found by."""

    uri: str
    name: str


def index_names(db: sqlite3.Connection, source: int, meta: Mapping[str, str]) -> list[str]:
    """Index the names among a source's links, and return its generic labels, which were left out."""
    query = """SELECT uri, label, description FROM links
        WHERE source = ? AND (label NOT IN ('', ?) OR description != '') ORDER BY uri"""
    finder = NameFinder(meta)
    generic: set[str] = set()
    with closing(db.execute(query, [source, meta.get("MESSAGE", "")])) as cursor:
        for block, rows in enumerate(chunked(cursor, _NAMES_PER_PAGE * _PAGES_PER_BLOCK)):
            pairs = list(dict.fromkeys((uri, name) for uri, label, text in rows if (name := finder.name(label, text))))
            if block == 0:
                generic = generic_labels(pairs[:: len(pairs) // SAMPLE_SIZE + 1])
            names = sorted((pair for pair in pairs if pair[1] not in generic), key=lambda pair: len(pair[1]))
            if names:
                _write_block(db, source, block * _PAGES_PER_BLOCK, names)
    return sorted(generic)


def _write_block(db: sqlite3.Connection, source: int, first_page: int, names: Sequence[tuple[str, str]]) -> None:
    from ...bulk.numpy_import import numpy

    lines = list(map(" ".join, names))
    pages = ("\n".join(lines[start : start + _NAMES_PER_PAGE]) for start in range(0, len(lines), _NAMES_PER_PAGE))
    db.executemany(f"INSERT INTO name_pages VALUES ({source}, ?, ?)", enumerate(pages, first_page))
    numbers: defaultdict[str, list[int]] = defaultdict(list)
    for number, line in enumerate(folded("\n".join([name for _, name in names])).split("\n")):
        for word in line.split():
            numbers[word].append(number)
    rows = ((word, numpy.array(numbers[word], _NUMBER).tobytes()) for word in sorted(numbers))
    db.executemany(f"INSERT INTO name_words VALUES ({source}, ?, {first_page}, ?)", rows)


class NameSearch:
    """Searches by name. It has a connection of its own, for use in a thread."""

    def __init__(self, path: Path) -> None:
        self._reader = IndexReader(path)
        self._version: object = None
        self._providers: dict[int, Provider] = {}

    def close(self) -> None:
        self._reader.close()

    def find(self, text: str, wanted: SourceFilter = ALL_SOURCES) -> tuple[list[Match], bool]:
        """Return the closest matches that have all the words, and whether there are more."""
        words = sorted(set(folded(text).split()), key=len, reverse=True)
        if not 0 < len(words) <= _MOST_WORDS:
            return [], False
        with self._reader.snapshot() as db:
            self._refresh(db)
            sources = [source for source, provider in self._providers.items() if wanted.takes(provider)]
            blocks = [block for source in sources for block in _blocks_with(db, source, words)]
            per_block = max(_MOST_CANDIDATES // max(len(blocks), 1), 1)
            candidates = [
                _name_at(db, source, page, number) for source, page, numbers in blocks for number in numbers[:per_block]
            ]
        matches = _best_first(candidates)
        has_more = len(matches) > MOST_SHOWN or any(len(numbers) > per_block for _, _, numbers in blocks)
        return matches[:MOST_SHOWN], has_more

    def _refresh(self, db: sqlite3.Connection) -> None:
        if self._version == self._reader.version:
            return
        self._providers = read_providers(db)
        run_script(db, "DROP TABLE IF EXISTS temp.name_pages; DROP TABLE IF EXISTS temp.name_words")
        # A server never writes to the index, so it keeps its own copy of what format 1 lacks.
        if format_of(db, self._reader.path) == 1:
            run_script(db, NAME_TABLES.replace("CREATE TABLE", "CREATE TEMP TABLE"))
            for source, provider in self._providers.items():
                index_names(db, source, provider.meta)
        self._version = self._reader.version


def _best_first(candidates: list[Match]) -> list[Match]:
    """Return each identifier once, by its shortest name. Those that most names agree on come first."""
    votes = Counter(match.uri for match in candidates)
    shortest: dict[str, Match] = {}
    for match in sorted(candidates, key=lambda match: (len(match.name), match)):
        shortest.setdefault(match.uri, match)
    return sorted(shortest.values(), key=lambda match: -votes[match.uri])


def _blocks_with(db: sqlite3.Connection, source: int, words: list[str]) -> Iterator[tuple[int, int, list[int]]]:
    """Yield the source, a block's first page, and the first numbers there of names that have all the words."""
    from ...bulk.numpy_import import numpy

    query = "SELECT first_page, numbers FROM name_words WHERE source = ? AND word = ?"
    for first_page, blob in db.execute(query, [source, words[0]]).fetchall():
        numbers = numpy.frombuffer(blob, _NUMBER)
        for word in words[1:]:
            row = len(numbers) and db.execute(f"{query} AND first_page = ?", [source, word, first_page]).fetchone()
            has_word = numpy.zeros(_NAMES_PER_PAGE * _PAGES_PER_BLOCK, bool)
            has_word[numpy.frombuffer(row[1] if row else b"", _NUMBER)] = True
            numbers = numbers[has_word[numbers]]
        if len(numbers):
            yield source, first_page, list(dict.fromkeys(numbers[: 2 * _MOST_CANDIDATES].tolist()))


def _name_at(db: sqlite3.Connection, source: int, first_page: int, number: int) -> Match:
    page, line = divmod(number, _NAMES_PER_PAGE)
    (text,) = db.execute(
        "SELECT names FROM name_pages WHERE source = ? AND page = ?", [source, first_page + page]
    ).fetchone()
    return Match(*text.split("\n")[line].split(" ", 1))
