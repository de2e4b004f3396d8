"""Triples gathered by predicate, compactly: labels may stand anywhere in a file, so all of it has to be seen."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from ..terms import Statement

_ROWS_PER_CHUNK = 4096
_SEPARATOR = "\0"


class Pairs:
    """Subjects and objects. Full chunks are joined, since a short string costs more in overhead than in text."""

    def __init__(self) -> None:
        self.open: list[str] = []
        self._chunks: list[str | list[str]] = []

    def pack(self) -> None:
        joined = _SEPARATOR.join(self.open)
        self._chunks.append(joined if joined.count(_SEPARATOR) == len(self.open) - 1 else self.open.copy())
        self.open.clear()

    def columns(self) -> Iterator[tuple[list[str], list[str]]]:
        for chunk in [*self._chunks, self.open]:
            values = chunk.split(_SEPARATOR) if isinstance(chunk, str) else chunk
            yield values[::2], values[1::2]

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for subjects, objects in self.columns():
            yield from zip(subjects, objects, strict=True)

    def objects(self, subject: str) -> list[str]:
        chunks = [chunk for chunk in [*self._chunks, self.open] if subject in chunk]
        lists = [chunk.split(_SEPARATOR) if isinstance(chunk, str) else chunk for chunk in chunks]
        return sorted({o for values in lists for s, o in zip(values[::2], values[1::2], strict=True) if s == subject})


class TriplesByPredicate:
    """A graph as one table of subjects and objects for each predicate."""

    def __init__(self, statements: Iterable[Statement]) -> None:
        self.nodes: defaultdict[str, Pairs] = defaultdict(Pairs)
        self.literals: defaultdict[str, Pairs] = defaultdict(Pairs)
        nodes, literals = self.nodes, self.literals
        for subject, predicate, value, is_literal in statements:
            pairs = (literals if is_literal else nodes)[predicate]
            pairs.open += subject, value
            if len(pairs.open) >= 2 * _ROWS_PER_CHUNK:
                pairs.pack()

    def values(self, subject: str, predicate: str) -> list[str]:
        """The objects, sorted: nodes first, then literals."""
        return self.linked(subject, predicate) + self.literals.get(predicate, Pairs()).objects(subject)

    def linked(self, subject: str, predicate: str) -> list[str]:
        return self.nodes.get(predicate, Pairs()).objects(subject)

    def subjects(self, predicate: str, values: Collection[str]) -> list[str]:
        return sorted({subject for subject, value in self.nodes.get(predicate, Pairs()) if value in values})
