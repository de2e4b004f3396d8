"""Moving forward through the values of one path."""

import sys
from collections.abc import Iterator

from ....io.nesting_guard import MAX_DEPTH
from ..paths import Path
from .forest import Forest, Place, PlacedValue, node_at

_END: PlacedValue = ((sys.maxsize,) * (2 * MAX_DEPTH), "", 0)


class Cursor:
    """Finds the values of a path that stand in a given node, for nodes in document order."""

    def __init__(self, forest: Forest, path: Path, depth: int) -> None:
        """`depth` is that of the nodes that will be asked about."""
        self._values = forest.read(forest.leaves[path])
        self._next = next(self._values, _END)
        self._depth = depth
        self._node = -1
        self._found: list[PlacedValue] = []

    def take(self, place: Place) -> Iterator[PlacedValue]:
        """The values in the node, once, without holding them."""
        depth, node = self._depth, node_at(place, self._depth)
        while (own_node := node_at(self._next[0], depth)) <= node:
            value, self._next = self._next, next(self._values, _END)
            if own_node == node:
                yield value

    def within(self, place: Place) -> list[PlacedValue]:
        """The values in the node. The same node may be asked about again."""
        node = node_at(place, self._depth)
        if node != self._node:
            self._node, self._found = node, list(self.take(place))
        return self._found

    def texts_within(self, place: Place) -> list[str]:
        return [text for _, text, _ in self.within(place)]
