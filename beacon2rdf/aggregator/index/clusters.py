"""Identifiers that same-as sources join into a cluster.

Each join is stored in both directions, and a look-up follows them. So no table of clusters has to be kept in step with
the sources, and the cap holds whatever a harvest is doing.
"""

import sqlite3
from array import array
from collections.abc import Sequence
from itertools import islice

MOST_JOINED = 50
_EACH_JOIN_ONCE = "SELECT uri, other FROM joins WHERE uri < other"


def cluster_of(db: sqlite3.Connection, sources: Sequence[int], uris: Sequence[str]) -> list[str] | None:
    """Return these URIs and then all that they are joined to, or None if that is more than the cap.

    The URIs count as one identifier: they are its spellings and its old numbers.
    """
    members = list(uris)
    if not sources:
        return members
    query = f"SELECT other FROM joins WHERE source IN ({','.join(map(str, sources))}) AND uri = ?"
    for member in members:  # The list grows as we go.
        for (other,) in db.execute(query, [member]):
            if other not in members:
                members.append(other)
            if len(members) - len(uris) >= MOST_JOINED:
                return None
    return members


def oversized_clusters(db: sqlite3.Connection) -> list[tuple[str, int]]:
    """Return a member and the size of each cluster past the cap, the largest first. Only hashes are held in memory."""
    hashes, cursor = array("q"), db.execute(_EACH_JOIN_ONCE)
    while rows := cursor.fetchmany(4096):
        hashes.extend([hash(uri) for row in rows for uri in row])
    size_by_row = _sizes_past_cap(hashes)
    joins = islice(db.execute(_EACH_JOIN_ONCE), max(size_by_row, default=-1) + 1)
    found = [(uri, size_by_row[row]) for row, (uri, _) in enumerate(joins) if row in size_by_row]
    return sorted(found, key=lambda cluster: -cluster[1])


def _sizes_past_cap(pairs: "array[int]") -> dict[int, int]:
    """Return the size of each oversized cluster, by the first of its pairs. This is union-find on whole arrays."""
    from ...bulk.numpy_import import numpy

    distinct, numbers = numpy.unique(numpy.frombuffer(pairs, numpy.int64), return_inverse=True)
    left, right, roots = numbers[::2], numbers[1::2], numpy.arange(len(distinct))
    # Each round hangs the higher of two joined roots under the lower, and then flattens the trees.
    while (roots[left] != roots[right]).any():
        numpy.minimum.at(roots, numpy.maximum(roots[left], roots[right]), numpy.minimum(roots[left], roots[right]))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    sizes = numpy.bincount(roots)[roots[left]]
    rows_past_cap = numpy.flatnonzero(sizes > MOST_JOINED)
    _, first_of_each = numpy.unique(roots[left[rows_past_cap]], return_index=True)
    rows = rows_past_cap[first_of_each]
    return dict(zip(rows.tolist(), sizes[rows].tolist(), strict=True))
