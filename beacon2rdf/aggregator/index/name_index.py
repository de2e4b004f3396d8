"""The inverted index of names: for each word of a source, the numbers of the names that have it.

Names are numbered within blocks, the shortest first, so that the first matches are the closest. A page gives the
identifier for each number; the name itself is among that identifier's links. This is not SQLite's full-text search,
which cannot drop one source's rows without reading them all again, and which some builds lack.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from itertools import compress, count
from typing import NamedTuple

from ...model.columns import Column
from ...model.dump import SAMPLE_SIZE
from ...model.text import common_start
from .name_labels import NameFinder, for_search, generic_labels

NAMES_PER_PAGE = 64
NAMES_PER_BLOCK = 4096 * NAMES_PER_PAGE
NUMBER = "<u4"
_END_OF_NAME = "."
"""A word that no folded name has."""


class LinkTexts(NamedTuple):
    """The columns of some links in which names are looked for. One without any text may be empty."""

    uris: Column
    labels: Column
    descriptions: Column


def stored_texts(db: sqlite3.Connection, source: int) -> Iterator[LinkTexts]:
    query = "SELECT uri, label, description FROM links WHERE source = ? AND (label != '' OR description != '')"
    with closing(db.execute(query, [source])) as cursor:
        while rows := cursor.fetchmany(4096):
            yield LinkTexts(*map(list, zip(*rows, strict=True)))


def index_names(
    db: sqlite3.Connection,
    source: int,
    meta: Mapping[str, str],
    texts: Iterable[LinkTexts],
    are_all_names: bool = False,
) -> list[str]:
    """Index the names among a source's links, and return its generic labels, which were left out."""
    generic: set[str] = set()
    for block, (uris, names) in enumerate(_blocks(texts, NameFinder(meta))):
        if block == 0 and not are_all_names:
            step = len(names) // SAMPLE_SIZE + 1
            generic = generic_labels(set(zip(uris[::step], names[::step], strict=True)))
        lengths = list(map(len, names))
        rows = sorted([row for row, name in enumerate(names) if name not in generic], key=lengths.__getitem__)
        if rows:
            first_page = block * NAMES_PER_BLOCK // NAMES_PER_PAGE
            _write_pages(db, source, first_page, [uris[row] for row in rows])
            _write_words(db, source, first_page, [names[row] for row in rows])
    return sorted(generic)


def uri_at(db: sqlite3.Connection, source: int, first_page: int, number: int) -> str:
    """Return the URI that has the name with this number."""
    page, line = divmod(number, NAMES_PER_PAGE)
    query = "SELECT * FROM name_pages WHERE source = ? AND page = ?"
    _, _, lines, *start = db.execute(query, [source, first_page + page]).fetchone()
    # Format 2 has no shared start, and has the name after each URI.
    return "".join([*start, lines.split("\n")[line].partition(" ")[0]])


def _blocks(texts: Iterable[LinkTexts], finder: NameFinder) -> Iterator[tuple[list[str], list[str]]]:
    """Yield the URIs that have names and those names, a block at a time."""
    uris: list[str] = []
    names: list[str] = []
    for own in texts:
        found = finder.names(own.labels, own.descriptions)
        uris += compress(own.uris, found)
        names += filter(None, found)
        while len(names) >= NAMES_PER_BLOCK:
            yield uris[:NAMES_PER_BLOCK], names[:NAMES_PER_BLOCK]
            del uris[:NAMES_PER_BLOCK], names[:NAMES_PER_BLOCK]
    yield uris, names


def _write_pages(db: sqlite3.Connection, source: int, first_page: int, uris: list[str]) -> None:
    def row(page: int, own: list[str]) -> tuple[int, int, str, str]:
        start = common_start(own)
        return source, page, ("\n" + "\n".join(own)).replace("\n" + start, "\n")[1:], start

    pages = (uris[first : first + NAMES_PER_PAGE] for first in range(0, len(uris), NAMES_PER_PAGE))
    db.executemany("INSERT INTO name_pages VALUES (?, ?, ?, ?)", (row(*page) for page in enumerate(pages, first_page)))


def _write_words(db: sqlite3.Connection, source: int, first_page: int, names: list[str]) -> None:
    numbers = _numbers_by_word(names)
    rows = ((word, numbers[word]) for word in sorted(numbers))
    db.executemany(f"INSERT INTO name_words VALUES ({source}, ?, {first_page}, ?)", rows)


def _numbers_by_word(names: list[str]) -> dict[str, bytes]:
    """Return the numbers of the names that have each word. Sorting integers is far quicker than a list for each."""
    from ...bulk.numpy_import import numpy

    words = [_END_OF_NAME, *for_search("\n".join(names)).replace("\n", f" {_END_OF_NAME} ").split()]
    first_places: dict[str, int] = {}
    # A word is known by the place where it first stands, so the end of a name is 0.
    places = numpy.fromiter(map(first_places.setdefault, words, count()), numpy.int64, len(words))
    pairs = numpy.sort(places << 32 | (numpy.cumsum(places == 0) - 1))
    data = (pairs & 0xFFFFFFFF).astype(NUMBER).tobytes()
    ends = (4 * numpy.bincount(places)[list(first_places.values())].cumsum()).tolist()
    return {word: data[start:end] for word, start, end in zip(list(first_places)[1:], ends, ends[1:], strict=False)}
