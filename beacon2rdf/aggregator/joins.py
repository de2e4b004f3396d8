"""Identifiers that same-as sources join into a cluster.

Each join is stored in both directions, and a look-up follows them. So no table of clusters has to be kept in step with
the sources, and the cap holds whatever a harvest is doing.
"""

import sqlite3
from array import array
from collections.abc import Sequence
from itertools import islice

MOST_JOINED = 50
_EACH_ONCE = "FROM joins WHERE uri < other"


def cluster_of(db: sqlite3.Connection, sources: Sequence[int], uris: Sequence[str]) -> list[str] | None:
    """These URIs first, then all that they are joined to. None if that is more than the cap."""
    query = f"SELECT other FROM joins WHERE source IN ({','.join(map(str, sources))}) AND uri = ?"
    members = list(uris)
    for member in members if sources else ():
        for (other,) in db.execute(query, [member]):
            if other not in members:
                members.append(other)
            if len(members) > MOST_JOINED:
                return None
    return members


def oversized_clusters(db: sqlite3.Connection) -> list[tuple[str, int]]:
    """A member and the size of each cluster past the cap, the largest first. Only hashes are held in memory."""
    from ..bulk.numpy_import import numpy

    hashes, cursor = array("q"), db.execute(f"SELECT uri, other {_EACH_ONCE}")
    while rows := cursor.fetchmany(4096):
        hashes.extend([hash(uri) for row in rows for uri in row])
    distinct, numbers = numpy.unique(numpy.frombuffer(hashes, numpy.int64), return_inverse=True)
    left, right, roots = numbers[::2], numbers[1::2], numpy.arange(len(distinct))
    # Each round hangs the higher of two joined roots under the lower, and then flattens the trees.
    while (roots[left] != roots[right]).any():
        numpy.minimum.at(roots, numpy.maximum(roots[left], roots[right]), numpy.minimum(roots[left], roots[right]))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    sizes = numpy.bincount(roots)[roots[left]]
    rows_past_cap = numpy.flatnonzero(sizes > MOST_JOINED)
    firsts = rows_past_cap[numpy.unique(roots[left[rows_past_cap]], return_index=True)[1]]
    size_at = dict(zip(firsts.tolist(), sizes[firsts].tolist(), strict=True))
    uris = islice(db.execute(f"SELECT uri, other {_EACH_ONCE}"), max(size_at, default=-1) + 1)
    found = [(uri, size_at[row]) for row, (uri, _) in enumerate(uris) if row in size_at]
    return sorted(found, key=lambda cluster: -cluster[1])
