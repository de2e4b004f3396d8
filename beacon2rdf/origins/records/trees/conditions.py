"""What --where is asked of: the item of a list that it shares with an end of the link, or else the record."""

from collections.abc import Collection, Sequence

from ..paths import Path, shared_steps
from ..record_set import Condition
from .cursor import Cursor
from .forest import Forest, Place, node_at

Scoped = list[tuple[Path, int]]
"""Paths, each with the depth of the node in which its values are looked for."""
Tests = list[tuple[Condition, Scoped]]


def of_record(paths: Sequence[Path], record: Path) -> Scoped:
    return [(path, shared_steps(path, record)) for path in paths]


def divided(
    conditions: Sequence[tuple[Condition, Sequence[Path]]],
    source: Path,
    targets: Sequence[Path],
    record: Path,
    lists: Collection[Path],
) -> tuple[Tests, dict[Path, Tests]]:
    """Return the tests for each source at this path, and those for the targets at each of their paths."""
    of_source: Tests = []
    of_targets: dict[Path, Tests] = {target: [] for target in targets}
    for condition, paths in conditions:
        in_targets = {
            target: _in_nearest_item(paths, target, max(shared_steps(source, target), len(record)), lists)
            for target in targets
        }
        for target, scoped in in_targets.items():
            of_targets[target] += [(condition, scoped)] if scoped else []
        taken = {path for scoped in in_targets.values() for path, _ in scoped}
        if scoped := _in_nearest_item([path for path in paths if path not in taken], source, len(record), lists):
            of_source.append((condition, scoped))
        elif not taken:
            of_source.append((condition, of_record(paths, record)))
    return of_source, of_targets


def _in_nearest_item(paths: Sequence[Path], end: Path, above: int, lists: Collection[Path]) -> Scoped:
    """Return the paths that pass through the innermost item that any shares with the end, below this depth."""
    for depth in range(len(end), above, -1):
        if end[:depth] in lists and (inside := [(path, depth) for path in paths if path[:depth] == end[:depth]]):
            return inside
    return []


class Filter:
    """Tests conditions on nodes in document order."""

    def __init__(self, forest: Forest, tests: Tests) -> None:
        self._tests = [_Test(forest, condition, scoped) for condition, scoped in tests]

    def keeps(self, place: Place) -> bool:
        return not self._tests or all(test.is_met_at(place) for test in self._tests)


class _Test:
    """One condition. It keeps its last verdict, since thousands of sources may ask about one node."""

    def __init__(self, forest: Forest, condition: Condition, scoped: Scoped) -> None:
        self._condition = condition
        self._cursors = [Cursor(forest, path, depth) for path, depth in scoped]
        self._depth = max(depth for _, depth in scoped)
        self._node, self._verdict = -1, False

    def is_met_at(self, place: Place) -> bool:
        if (node := node_at(place, self._depth)) != self._node:
            values = [text for cursor in self._cursors for text in cursor.texts_within(place)]
            self._node, self._verdict = node, self._condition.is_met_by(values)
        return self._verdict
