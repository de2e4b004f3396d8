"""How many links a harvest adds to a source, and how many it removes."""

import sqlite3
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

from ...bulk.hashes import HashCounter, differences, hashes_of
from ...bulk.spool import Spool
from ...model.links import Batch
from ...origins.terms import term_text
from ...stores.interfaces import Queryable, Scope

_LINKS = """SELECT uri || ' ' || relation || ' ' || target FROM links WHERE source = :source
    UNION ALL SELECT uri || ' ' || other FROM joins WHERE source = :source AND uri < other"""


def hashed_links(db: sqlite3.Connection, source: int, spool: Spool[Any]) -> HashCounter:
    """Return a hash for each link that a source has now. Labels and hits do not count."""
    hashes, cursor = HashCounter(spool), db.execute(_LINKS, {"source": source})
    while rows := cursor.fetchmany(4096):
        hashes.add(hashes_of(rows))
    return hashes


def hashed_graph(store: Queryable, graph: str, spool: Spool[Any]) -> HashCounter:
    """Return a hash for each link in the graph of a dump whose IRI is the graph's."""
    hashes, scope = HashCounter(spool), Scope(store, graph)
    for (relation,) in list(scope.select("?p", scope.around(f"<{graph}> void:linkPredicate ?p")).rows):
        pattern = f"?s <{term_text(relation)}> ?o FILTER (isIRI(?o) && ?s != <{graph}>)"
        for block in scope.select("?s ?o", scope.around(pattern)).blocks:
            sources, targets = block.column("s").texts, block.column("o").texts
            hashes.add(hashes_of(list(zip(sources, repeat(term_text(relation)), targets))))
    return hashes


def hashing_links(batches: Iterable[Batch], hashes: HashCounter) -> Iterator[Batch]:
    """Pass the batches on, and hash their links as `hashed_graph` does."""
    for batch in batches:
        hashes.add(hashes_of([row[:3] for row in batch.rows()]))
        yield batch


def added_and_removed(old: HashCounter, new: HashCounter) -> tuple[int, int]:
    counts = [(len(added), len(removed)) for removed, added in differences(old, new)]
    return sum(added for added, _ in counts), sum(removed for _, removed in counts)
