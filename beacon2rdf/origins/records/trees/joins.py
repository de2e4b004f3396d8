"""Which values of a tree make one link.

Two values belong together if they stand in the same node as far down as their paths agree. So `persons.gnd` and
`persons.id` must stand in the same person, while `authors.gnd` and `id` only need the same record. Values from
different items of one list can therefore never meet.

Every path is a column in document order, so a join only moves forward through each.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ....model.chunks import chunked
from ...notes import NOT_SELECTED, VALUES_NOT_SELECTED, Notes
from ...rows import SEVERAL
from ..paths import Path, shared_steps
from ..record_set import RECORDS_PER_CHUNK, Condition
from .conditions import Filter, divided, of_record
from .cursor import Cursor
from .forest import Forest, Place, PlacedValue, node_at

JoinedValues = tuple[str, ...]
"""A target, and then a text for each of the plan's."""


class EndPaths(NamedTuple):
    """The path of a source or a target, and those of the neighbours that may name its authority."""

    path: Path
    neighbours: Sequence[Path]
    spell: Callable[[str, list[str]], str]
    """Takes a value and those of its neighbours."""


class JoinPlan(NamedTuple):
    """The paths that links are made of."""

    record: Path
    sources: Sequence[EndPaths]
    targets: Sequence[EndPaths]
    texts: Sequence[Sequence[Path]]
    """For each text, the paths of which the nearest gives it."""
    conditions: Sequence[tuple[Condition, Sequence[Path]]]

    @property
    def no_cells(self) -> JoinedValues:
        return ("",) * (1 + len(self.texts))


class JoinedRow(NamedTuple):
    """The sources of one record that share their target and texts."""

    file: int
    record: int
    line: int
    sources: str
    cells: JoinedValues


def joined_rows(forest: Forest, plan: JoinPlan, notes: Notes) -> Iterator[JoinedRow]:
    """The rows of each record in turn. A record without a source gives an empty row."""
    sources = [_SourceValues(forest, source, plan, notes) for source in plan.sources]
    where = Filter(forest, [(condition, of_record(paths, plan.record)) for condition, paths in plan.conditions])
    is_judged_as_a_whole = not any(source.selects_items for source in sources)
    for record, _, line in forest.read(forest.branches[plan.record]):
        file, number = record[0], node_at(record, len(plan.record))
        if is_judged_as_a_whole and not where.keeps(record):
            notes.left_out[NOT_SELECTED] += 1
            continue
        values = chain.from_iterable(source.values_in(record) for source in sources)
        is_empty, targets = True, set[str]()
        # A record may be a whole file, and is then too large to hold.
        for chunk in chunked(values, RECORDS_PER_CHUNK):
            is_empty = False
            for cells, (first_line, texts) in _by_cells(chunk).items():
                if cells[0] and len(targets) < 2:
                    targets.add(cells[0])
                yield JoinedRow(file, number, first_line, SEVERAL.join(texts), cells)
        notes.with_several_targets += len(targets) > 1
        if is_empty and where.keeps(record):
            yield JoinedRow(file, number, line, "", plan.no_cells)
        elif is_empty:
            notes.left_out[NOT_SELECTED] += 1


def _by_cells(values: Sequence[tuple[str, int, list[JoinedValues]]]) -> dict[JoinedValues, tuple[int, list[str]]]:
    """Group sources by their other cells, so that two spellings of an identifier make one row and one link."""
    rows: dict[JoinedValues, tuple[int, list[str]]] = {}
    for source, line, all_cells in values:
        for cells in all_cells:
            rows.setdefault(cells, (line, []))[1].append(source)
    return rows


class _SourceValues:
    """The values of one source path, with what belongs to each."""

    def __init__(self, forest: Forest, source: EndPaths, plan: JoinPlan, notes: Notes) -> None:
        self._cursor = Cursor(forest, source.path, len(plan.record))
        self._spelling = _Spelling(forest, source)
        self._no_target = [plan.no_cells]
        self._notes = notes
        all_sources = {end.path for end in plan.sources}
        targets = [end for end in plan.targets if not _is_another_s(end.path, source.path, all_sources)]
        depth = max((shared_steps(end.path, source.path) for end in targets), default=len(source.path) - 1)
        nearest: list[EndPaths | None] = [end for end in targets if shared_steps(end.path, source.path) == depth]
        texts = [[path for path in paths if not _is_another_s(path, source.path, all_sources)] for paths in plan.texts]
        ends = [end.path for end in nearest if end]
        of_source, of_targets = divided(plan.conditions, source.path, ends, plan.record, forest.lists)
        self._where = Filter(forest, of_source)
        self._targets = [
            _Target(forest, source.path, end, texts, Filter(forest, of_targets[end.path] if end else []))
            for end in nearest or [None]
        ]
        self._selects_targets = any(of_targets.values())
        depths = (depth for _, paths in of_source for _, depth in paths)
        self.selects_items = self._selects_targets or any(depth > len(plan.record) for depth in depths)

    def values_in(self, record: Place) -> Iterator[tuple[str, int, list[JoinedValues]]]:
        """Each source with its line, and with the cells of each of its links."""
        for value in self._cursor.take(record):
            place, _, line = value
            is_kept = self._where.keeps(place)
            all_cells = [cells for target in self._targets for cells in target.cells(place)] if is_kept else []
            if is_kept and (all_cells or not self._selects_targets):
                yield self._spelling.of(value), line, all_cells or self._no_target
            else:
                self._notes.left_out[VALUES_NOT_SELECTED] += 1
                yield "", line, []


def _is_another_s(path: Path, source: Path, all_sources: set[Path]) -> bool:
    """Whether the path is beside a like source in another branch, as `editors.name` is for `authors.gnd`."""
    branch = shared_steps(path, source) + 1
    return branch < min(len(path), len(source)) and (*path[:branch], *source[branch:]) in all_sources


class _Target:
    """Finds the targets at one path, and the texts, for the sources at one path."""

    def __init__(
        self, forest: Forest, source: Path, target: EndPaths | None, texts: Sequence[Sequence[Path]], where: Filter
    ) -> None:
        self._where = where
        path = target.path if target else source
        self._cursor = Cursor(forest, path, shared_steps(source, path)) if target else None
        self._spelling = _Spelling(forest, target) if target else None
        self._texts = [_nearest_first(forest, paths, source, path) for paths in texts]
        self._values: list[PlacedValue] = []
        self._spelt: list[tuple[Place, str]] = []

    def cells(self, source: Place) -> list[JoinedValues]:
        return [
            (text, *[_first_text(finders, source, target) for finders in self._texts])
            for target, text in self._targets_of(source)
        ]

    def _targets_of(self, source: Place) -> list[tuple[Place, str]]:
        if not self._cursor or not self._spelling:
            return [(source, "")]
        values = self._cursor.within(source)
        if values is not self._values:
            self._values = values
            self._spelt = [(value[0], self._spelling.of(value)) for value in values if self._where.keeps(value[0])]
        return self._spelt


class _NearestText:
    """Finds the first value of a path that belongs with both ends of a link."""

    def __init__(self, forest: Forest, path: Path, source: Path, target: Path) -> None:
        self._follows_target = shared_steps(path, target) > shared_steps(path, source)
        self.depth = shared_steps(path, target if self._follows_target else source)
        # Several sources may go through the same targets, so all of their texts have to be at hand.
        self._cursor = Cursor(forest, path, shared_steps(source, target) if self._follows_target else self.depth)
        self._values: list[PlacedValue] = []
        self._by_node: dict[int, str] = {}

    def of(self, source: Place, target: Place) -> str:
        values = self._cursor.within(source)
        if not self._follows_target:
            return values[0][1] if values else ""
        if values is not self._values:
            self._values = values
            self._by_node = {node_at(place, self.depth): text for place, text, _ in reversed(values)}
        return self._by_node.get(node_at(target, self.depth), "")


class _Spelling:
    """Spells the values of an end, as they pass in document order."""

    def __init__(self, forest: Forest, end: EndPaths) -> None:
        self._spell = end.spell
        self._cursors = [Cursor(forest, path, shared_steps(path, end.path)) for path in end.neighbours]

    def of(self, value: PlacedValue) -> str:
        place, text, _ = value
        if not self._cursors:
            return text
        return self._spell(text, [name for cursor in self._cursors for name in cursor.texts_within(place)])


def _nearest_first(forest: Forest, paths: Sequence[Path], source: Path, target: Path) -> list[_NearestText]:
    finders = [_NearestText(forest, path, source, target) for path in sorted(paths, key=len)]
    return sorted(finders, key=lambda finder: -finder.depth)


def _first_text(finders: Sequence[_NearestText], source: Place, target: Place) -> str:
    for finder in finders:
        if text := finder.of(source, target):
            return text
    return ""
