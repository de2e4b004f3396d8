"""How many links a harvest adds to a source, and how many it removes."""

import sqlite3
from typing import Any

from ...bulk.hashes import HashCounter, differences, hashes_of
from ...bulk.spool import Spool

_LINKS = """SELECT uri || ' ' || relation || ' ' || target FROM links WHERE source = :source
    UNION ALL SELECT uri || ' ' || other FROM joins WHERE source = :source AND uri < other"""


def hashed_links(db: sqlite3.Connection, source: int, spool: Spool[Any]) -> HashCounter:
    """Return a hash for each link that a source has now. Labels and hits do not count."""
    hashes, cursor = HashCounter(spool), db.execute(_LINKS, {"source": source})
    while rows := cursor.fetchmany(4096):
        hashes.add(hashes_of(rows))
    return hashes


def added_and_removed(old: HashCounter, new: HashCounter) -> tuple[int, int]:
    counts = [(len(added), len(removed)) for removed, added in differences(old, new)]
    return sum(added for added, _ in counts), sum(removed for _, removed in counts)
