"""Any number of trees, kept on disk as one column for each path.

Each node gets a number as it is read, and each value carries the numbers of all nodes above it. So the values of one
path can be read on their own, in document order, and still tell which others they stood with.
"""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, count

from ....bulk.spool import Spool
from ....model.chunks import BATCH_CHARACTERS
from ....model.errors import DumpError
from ...rows import SEVERAL
from ..paths import Path
from ..record_set import extend_sample

Place = tuple[int, ...]
"""The number of a file, then those of the nodes from a tree's top down to one node."""
PlacedValue = tuple[Place, str, int]
"""A node's place, its text and its line. A plain tuple, since there are millions."""

MOST_PATHS = 100_000
_WEIGHT_OF_A_NODE = 64


def node_at(place: Place, depth: int) -> int:
    """The number of the ancestor that is this many steps below the tree's top."""
    return place[depth + 1]


@dataclass
class PathColumn:
    """What is known of all nodes at one path."""

    count: int = 0
    sample: list[str] = field(default_factory=list)
    files: "array[int]" = field(default_factory=lambda: array("I"))
    chunks: "array[int]" = field(default_factory=lambda: array("Q"))


class Forest:
    """The trees of all inputs of one kind."""

    def __init__(self, spool: Spool[list[PlacedValue]]) -> None:
        self.files: list[str] = []
        self.leaves: dict[Path, PathColumn] = {}
        """The nodes that have a text."""
        self.branches: dict[Path, PathColumn] = {}
        """The nodes that have children."""
        self.lists: set[Path] = set()
        """The paths whose nodes are the items of a list."""
        self._spool = spool
        self._numbers = count()
        self._waiting_leaves: defaultdict[Path, list[PlacedValue]] = defaultdict(list)
        self._waiting_branches: defaultdict[Path, list[PlacedValue]] = defaultdict(list)
        self._waiting_size = 0

    def add_file(self, name: str) -> Place:
        """Return the place that the file's trees stand in."""
        self.files.append(name)
        return (len(self.files) - 1,)

    def new_place(self, parent: Place) -> Place:
        return (*parent, next(self._numbers))

    def add_branch(self, path: Path, place: Place, line: int) -> None:
        self._waiting_branches[path].append((place, "", line))
        self._grow(0)

    def add_leaf(self, path: Path, place: Place, text: str, line: int) -> None:
        """Add a value. An empty text is none, but its name becomes known."""
        waiting = self._waiting_leaves[path]
        if text:
            waiting.append((place, text.replace(SEVERAL, " "), line))
        self._grow(len(text))

    def flush(self) -> None:
        """Put what is waiting aside. The forest can be read after that."""
        for waiting, columns in ((self._waiting_leaves, self.leaves), (self._waiting_branches, self.branches)):
            for path, values in waiting.items():
                self._put_aside(values, columns.setdefault(path, PathColumn()))
            waiting.clear()
        self._waiting_size = 0
        if len(self.leaves) > MOST_PATHS:
            message = f"the records have more than {MOST_PATHS:,} different names; put data into values, not into keys"
            raise DumpError(message, "too-large", self.files[-1])

    def withdraw(self, tops: Collection[int]) -> None:
        """Take out the trees that have these nodes at their top."""
        self.flush()
        for columns in (self.leaves, self.branches) if tops else ():
            for path, old in columns.items():
                columns[path] = PathColumn()
                for values in self.chunks(old):
                    self._put_aside([value for value in values if node_at(value[0], 0) not in tops], columns[path])

    def chunks(self, column: PathColumn) -> Iterator[list[PlacedValue]]:
        return map(self._spool.at, column.chunks)

    def read(self, column: PathColumn) -> Iterator[PlacedValue]:
        return chain.from_iterable(self.chunks(column))

    def _grow(self, characters: int) -> None:
        self._waiting_size += characters + _WEIGHT_OF_A_NODE
        if self._waiting_size > BATCH_CHARACTERS:
            self.flush()

    def _put_aside(self, values: list[PlacedValue], column: PathColumn) -> None:
        if values:
            column.count += len(values)
            column.chunks.append(self._spool.append(values))
            column.files.extend({place[0] for place, _, _ in values})
            extend_sample(column.sample, (text for _, text, _ in values))
