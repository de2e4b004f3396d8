"""At which level of a forest the records are: at its top, or in a list below some wrapper."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ....model.text import listing, quoted
from ...request import Request
from .. import field_names
from ..field_values import SampledField, fields_of
from ..paths import Path, dotted, is_below, names_at_any_depth, names_from_top
from .forest import Forest
from .tree_records import TreeRecords


@dataclass(eq=False)
class _Level:
    """The top of the trees, or the items of one list of objects."""

    path: Path
    count: int
    is_whole_file: bool
    """Whether each is the one object that a file holds."""
    fields: dict[Path, SampledField] = field(default_factory=dict)
    """Those that are not in a list further down."""
    lists: list["_Level"] = field(default_factory=list)

    def and_below(self) -> Iterator["_Level"]:
        yield self
        for level in self.lists:
            yield from level.and_below()


_Candidate = tuple[_Level, Sequence[Path]]
"""A level that may hold the records, and the fields that say so."""


def find_records(forest: Forest, request: Request, start: str | None = None) -> list[TreeRecords]:
    """The records at or below the key `start`. There are several sets if the files differ in shape."""
    chosen: list[Path] = []
    for top in _paths_called(start, forest, request) if start else [()]:
        levels = _levels_from(top, forest)
        told = _told_candidates(levels, forest, request) if request.columns else _Evidence(levels, request).candidates()
        chosen += _one_for_each_file(told, forest, request) or [top]
    return [TreeRecords(forest, path, _paths_of_records(path, chosen, forest)) for path in chosen]


def _paths_called(name: str, forest: Forest, request: Request) -> list[Path]:
    paths = {dotted(path): path for path in [*forest.branches, *(forest.lists - forest.leaves.keys())] if path}
    if found := names_at_any_depth(name, paths):
        return [paths[spelling] for spelling in found]
    counts = {dotted(path): column.count for path, column in forest.branches.items() if path}
    there = f"there are {listing(counts)}" if counts else "the records are at the top, so leave it out"
    raise request.findings.refusal("no-usable-links", f"--records names {quoted(name)}, but {there}")


def _levels_from(top: Path, forest: Forest) -> _Level:
    def new_level(path: Path) -> _Level:
        count = forest.branches[path].count if path in forest.branches else 0
        return _Level(path, count, is_whole_file=not path and path not in forest.lists)

    def level_around(path: Path) -> _Level:
        return next(levels[path[:depth]] for depth in range(len(path) - 1, -1, -1) if path[:depth] in levels)

    levels = {top: new_level(top)}
    for path in sorted(forest.branches, key=len):
        if path in forest.lists and is_below(path, top):
            levels[path] = new_level(path)
            level_around(path).lists.append(levels[path])
    records = TreeRecords(forest, top)
    for found in fields_of(records):
        path = records.path_of(found.name)
        level = level_around(path)
        level.fields[path] = found.renamed(dotted(path[len(level.path) :]))
    return levels[top]


def _told_candidates(top: _Level, forest: Forest, request: Request) -> list[_Candidate]:
    """The levels that have the told source right in them, and all other told names too."""

    def names_in(level: _Level) -> dict[str, Path]:
        return {dotted(path[len(level.path) :]): path for path in forest.leaves if is_below(path, level.path)}

    source = str(request.columns["source"]).split("+")[0]
    told = [name for name in request.told_columns if "+" not in name]
    # A wrapper's title or name says nothing about where the records are.
    texts = {request.columns.get(role) for role in ("label", "description")} if top.is_whole_file else set()
    told_at_top = [name for name in told if name not in texts and names_from_top(name, names_in(top))]
    candidates: list[_Candidate] = []
    for level in top.and_below():
        names = names_in(level)
        # A name that the top has means nothing further down, unless this level has it right in it too.
        has_all = all(names_at_any_depth(name, names) for name in told)
        has_all = has_all and all(names_from_top(name, names) for name in told_at_top)
        is_wrapped = top.is_whole_file and level in top.lists
        sources = names_at_any_depth(source, names) if is_wrapped else names_from_top(source, names)
        if sources and has_all:
            candidates.append((level, [names[name] for name in sources]))
    if len(candidates) < 2:
        return candidates
    if candidates[0][0] is top:
        # A wrapper may have an id and a url too.
        is_wrapper = top.is_whole_file and not field_names.authority_named(source)
        return candidates[1:] if is_wrapper else candidates
    # In a list of records, a name at several places means them all.
    return candidates if top.is_whole_file else []


class _Evidence:
    """Tells records from wrappers by where sources and targets stand."""

    def __init__(self, top: _Level, request: Request) -> None:
        self._top = top
        self._request = request

    def candidates(self, level: _Level | None = None) -> list[_Candidate]:
        level = level or self._top
        lists = [inner for inner in level.lists if self._has_sources(inner) and not self._is_identifier_list(inner)]
        below = [candidate for inner in lists for candidate in self.candidates(inner)]
        if lists and self._is_wrapper(level, lists):
            return below
        ends = [*self._own_sources(level), *self._own_targets(level)]
        # Other files may wrap the same kind of records.
        return [(level, ends), *below] if ends else [(level, list(level.fields))]

    def _is_wrapper(self, level: _Level, lists: Sequence[_Level]) -> bool:
        are_links = [self._has_links(inner) for inner in lists]
        if self._own_sources(level):
            is_alone = level.is_whole_file and level.count == 1
            return is_alone and any(has and inner.count > 1 for has, inner in zip(are_links, lists, strict=True))
        if any(are_links) or any(field_names.is_result_list(inner.path[-1]) for inner in lists):
            return True
        # The one URL of a file is more likely its own address than a page about everyone in it.
        targets = [level.fields[path] for path in self._own_targets(level)]
        are_pages = any(len(set(target.values)) > 1 or self._request.targets for target in targets)
        return level.is_whole_file and not are_pages

    def _has_sources(self, level: _Level) -> bool:
        return any(self._is_source(found) for inner in level.and_below() for found in inner.fields.values())

    def _has_links(self, level: _Level) -> bool:
        """Whether some item has a target of its own, beside or above a source."""
        return any(self._own_targets(inner) and self._has_sources(inner) for inner in level.and_below())

    def _is_identifier_list(self, level: _Level) -> bool:
        return field_names.is_identifier_list(level.path[-1]) and not self._own_targets(level)

    def _own_sources(self, level: _Level) -> list[Path]:
        """The fields that identify the level's own nodes."""
        sources = [path for path, found in level.fields.items() if self._is_source(found)]
        if level.is_whole_file:
            sources = [path for path in sources if self._identifies_a_file(level.fields[path])]
        for inner in filter(self._is_identifier_list, level.lists):
            sources += self._own_sources(inner)
        return sources

    def _identifies_a_file(self, source: SampledField) -> bool:
        """Whether it is the identifier of a file's one record, and not that of a publisher or a release."""
        if not source.holds_identifiers(self._request.sources):
            return False
        is_named = source.authority and field_names.is_only_name_of(source.name, source.authority.names)
        return bool(is_named) or source.role == "source" or len(set(source.values)) > 1

    def _own_targets(self, level: _Level) -> list[Path]:
        return [path for path, found in level.fields.items() if self._is_target(found)]

    def _is_target(self, found: SampledField) -> bool:
        sources, targets = self._request.sources, self._request.targets
        if found.word == "target":
            return True
        if not found.has_uris or found.holds_identifiers(sources):
            return False
        if targets:
            return found.fit(targets, bare=False) > 0.5
        return not found.authority and "." not in found.name and not field_names.is_paging_name(found.name)

    @cached_property
    def _is_source(self) -> Callable[[SampledField], bool]:
        """The strictest test that some field passes."""
        tests: list[Callable[[SampledField], bool]] = [
            lambda found: found.holds_identifiers(self._request.sources),
            lambda found: found.role == "source" or found.has_uris,
        ]
        fields = [found for level in self._top.and_below() for found in level.fields.values()]
        for test in tests:
            if sources := set(filter(test, fields)):
                return sources.__contains__
        return lambda _: True


def _one_for_each_file(candidates: Sequence[_Candidate], forest: Forest, request: Request) -> list[Path]:
    """Of the candidates that share a file, an outer one wins. Between two that stand side by side, the user chooses."""
    chosen: dict[_Level, set[int]] = {}
    rivals: dict[_Level, None] = {}
    for level, paths in candidates:
        files = {file for path in paths for file in forest.leaves[path].files}
        sharing = [other for other, other_files in chosen.items() if not files.isdisjoint(other_files)]
        if any(is_below(level.path, other.path) for other in sharing):
            continue
        if sharing:
            rivals.update(dict.fromkeys([*sharing, level]))
        chosen[level] = files
    if rivals:
        counts = {dotted(level.path): level.count for level in rivals}
        options = " or ".join(f"--records {shlex.quote(name)}" for name in list(counts)[:12])
        message = f"there are several lists of records: {listing(counts)}; choose with {options}"
        raise request.findings.refusal("no-usable-links", message)
    return [level.path for level in chosen]


def _paths_of_records(top: Path, chosen: Sequence[Path], forest: Forest) -> list[Path]:
    """The paths below `top`, without those of the records that other files wrap."""
    others = [path for path in chosen if is_below(path, top)]
    below = [path for path in forest.leaves if is_below(path, top)]
    return [path for path in below if not any(is_below(path, other) for other in others)]
