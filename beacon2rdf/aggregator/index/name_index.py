"""The inverted index of names: for each word of a source, the numbers of the names that have it.

Names are numbered within blocks, the shortest first, so that the first matches are the closest. A page gives the
identifier for each number; the name itself is among that identifier's links. This is not SQLite's full-text search,
which cannot drop one source's rows without reading them all again, and which some builds lack.
"""

import sqlite3
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import partial

from ...model.dump import SAMPLE_SIZE
from ...model.text import common_start
from .name_labels import NameFinder, folded, generic_labels

NAMES_PER_PAGE = 64
NAMES_PER_BLOCK = 4096 * NAMES_PER_PAGE
NUMBER = "<u4"

_Pair = tuple[str, str]
"""A URI and one of its names."""


def index_names(db: sqlite3.Connection, source: int, meta: Mapping[str, str]) -> list[str]:
    """Index the names among a source's links, and return its generic labels, which were left out."""
    generic: set[str] = set()
    for block, pairs in enumerate(_blocks_of_names(db, source, meta)):
        if block == 0:
            generic = generic_labels(pairs[:: len(pairs) // SAMPLE_SIZE + 1])
        names = sorted((pair for pair in pairs if pair[1] not in generic), key=lambda pair: len(pair[1]))
        if names:
            first_page = block * NAMES_PER_BLOCK // NAMES_PER_PAGE
            _write_pages(db, source, first_page, [uri for uri, _ in names])
            _write_words(db, source, first_page, [name for _, name in names])
    return sorted(generic)


def uri_at(db: sqlite3.Connection, source: int, first_page: int, number: int) -> str:
    """Return the URI that has the name with this number."""
    page, line = divmod(number, NAMES_PER_PAGE)
    query = "SELECT * FROM name_pages WHERE source = ? AND page = ?"
    _, _, lines, *start = db.execute(query, [source, first_page + page]).fetchone()
    # Format 2 has no shared start, and has the name after each URI.
    return "".join([*start, lines.split("\n")[line].partition(" ")[0]])


def _blocks_of_names(db: sqlite3.Connection, source: int, meta: Mapping[str, str]) -> Iterator[list[_Pair]]:
    query = """SELECT uri, label, description FROM links
        WHERE source = ? AND (label NOT IN ('', ?) OR description != '') ORDER BY uri"""
    finder = NameFinder(meta)
    with closing(db.execute(query, [source, meta.get("MESSAGE", "")])) as cursor:
        while rows := cursor.fetchmany(NAMES_PER_BLOCK):
            uris, labels, descriptions = ([row[column] for row in rows] for column in range(3))
            del rows
            pairs = zip(uris, finder.names(labels, descriptions), strict=True)
            yield [pair for pair in dict.fromkeys(pairs) if pair[1]]


def _write_pages(db: sqlite3.Connection, source: int, first_page: int, uris: list[str]) -> None:
    def row(page: int, own: list[str]) -> tuple[int, int, str, str]:
        start = common_start(own)
        return source, page, "\n".join([uri[len(start) :] for uri in own]), start

    pages = (uris[first : first + NAMES_PER_PAGE] for first in range(0, len(uris), NAMES_PER_PAGE))
    db.executemany("INSERT INTO name_pages VALUES (?, ?, ?, ?)", (row(*page) for page in enumerate(pages, first_page)))


def _write_words(db: sqlite3.Connection, source: int, first_page: int, names: list[str]) -> None:
    numbers: defaultdict[str, array[int]] = defaultdict(partial(array, "I"))
    for number, line in enumerate(folded("\n".join(names)).split("\n")):
        for word in line.split():
            numbers[word].append(number)
    if sys.byteorder == "big":
        for own in numbers.values():
            own.byteswap()
    rows = ((word, numbers[word]) for word in sorted(numbers))
    db.executemany(f"INSERT INTO name_words VALUES ({source}, ?, {first_page}, ?)", rows)
