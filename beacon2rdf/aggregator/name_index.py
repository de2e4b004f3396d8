"""The inverted index of names: for each word of a source, the numbers of the names that have it.

Names are numbered within blocks, the shortest first, so that the first matches are the closest. This is not SQLite's
full-text search, which cannot drop one source's rows without reading them all again, and which some builds lack.
"""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..model.dump import SAMPLE_SIZE
from .index_file import IndexReader
from .names import NameFinder, folded, stock_labels
from .providers import ALL_SOURCES, Choice, Provider, read_providers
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
    """From the source's links. Returns the stock labels, which were left out."""
    query = """SELECT uri, label, description FROM links
        WHERE source = ? AND (label NOT IN ('', ?) OR description != '') ORDER BY uri"""
    name_of, stock = NameFinder(meta).name, None
    with closing(db.execute(query, [source, meta.get("MESSAGE", "")])) as cursor:
        for first_page in count(0, _PAGES_PER_BLOCK):
            if not (rows := cursor.fetchmany(_NAMES_PER_PAGE * _PAGES_PER_BLOCK)):
                break
            pairs = dict.fromkeys((uri, name) for uri, label, text in rows if (name := name_of(label, text)))
            stock = stock_labels(list(pairs)[:: len(pairs) // SAMPLE_SIZE + 1]) if stock is None else stock
            if names := sorted((pair for pair in pairs if pair[1] not in stock), key=lambda pair: len(pair[1])):
                _write_block(db, source, first_page, names)
    return sorted(stock or ())


def _write_block(db: sqlite3.Connection, source: int, first_page: int, names: Sequence[tuple[str, str]]) -> None:
    from ..bulk.numpy_import import numpy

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

    def find(self, text: str, choice: Choice = ALL_SOURCES) -> tuple[list[Match], bool]:
        """The closest matches that have all the words, and whether there are more."""
        words = sorted(set(folded(text).split()), key=len, reverse=True)
        if not 0 < len(words) <= _MOST_WORDS:
            return [], False
        with self._reader.snapshot() as db:
            self._refresh(db)
            sources = [source for source, provider in self._providers.items() if choice.takes(provider)]
            blocks = [block for source in sources for block in _blocks_with(db, source, words)]
            share = max(_MOST_CANDIDATES // max(len(blocks), 1), 1)
            found = [
                _name_at(db, source, page, number) for source, page, numbers in blocks for number in numbers[:share]
            ]
        votes, closest = Counter(match.uri for match in found), dict[str, Match]()
        for match in sorted(found, key=lambda match: (len(match.name), match)):
            closest.setdefault(match.uri, match)
        matches = sorted(closest.values(), key=lambda match: -votes[match.uri])
        return matches[:MOST_SHOWN], len(matches) > MOST_SHOWN or any(len(block[2]) > share for block in blocks)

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


def _blocks_with(db: sqlite3.Connection, source: int, words: list[str]) -> Iterator[tuple[int, int, list[int]]]:
    """The source, a block's first page, and the first numbers there of names that have all the words."""
    from ..bulk.numpy_import import numpy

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
