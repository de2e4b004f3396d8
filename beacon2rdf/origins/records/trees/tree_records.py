"""The records at one level of a forest."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import groupby
from operator import attrgetter

from ....model.chunks import chunked_by_size
from ....model.columns import Column, column_to_text, text_to_column
from ...request import Request
from .. import field_names
from ..field_values import SampledField
from ..neighbours import heeds_neighbours, naming_fields, with_authority
from ..paths import Path, dotted, is_below, names_at_any_depth, names_from_top, shared_steps
from ..record_set import RECORDS_PER_CHUNK, Condition, NamedFields, RecordSet, RoleCells, Roles
from .forest import Forest, node_at
from .joins import EndPaths, JoinPlan, joined_rows


class TreeRecords(RecordSet):
    """The nodes at one path, as records. They inherit the values of what encloses them."""

    def __init__(self, forest: Forest, top: Path = (), own: Collection[Path] | None = None) -> None:
        """`own` are the paths below `top` that count, if not all do."""
        self._forest = forest
        self._top = top
        self._records = forest.branches.get(top)
        self.size = self._records.count if self._records else 0
        self.first_file = forest.files[min(self._records.files)] if self._records and self.size else ""
        below = [path for path in forest.leaves if is_below(path, top)] if own is None else own
        self._paths = {dotted(path[len(top) :]): path for path in below}
        self.samples = {name: forest.leaves[path].sample for name, path in self._paths.items()}
        self._in_full = {dotted(path): name for name, path in self._paths.items()}
        for path in forest.leaves if top else ():
            if self._is_inherited(path):
                self._paths.setdefault(dotted(path), path)

    def path_of(self, field: str) -> Path:
        return self._paths[field]

    def all_samples(self) -> Mapping[str, list[str]]:
        return {name: self._forest.leaves[path].sample for name, path in self._paths.items()}

    def fields_called(self, name: str) -> list[str]:
        return (
            names_from_top(name, self.samples)
            or [self._in_full[found] for found in names_from_top(name, self._in_full)]
            or names_at_any_depth(name, self.samples)
            or names_at_any_depth(name, self._paths)
        )

    def neighbours(self, field: str) -> list[str]:
        path = self._paths[field]
        attributes = {step: name for step, name in self._children.get(path, {}).items() if step.startswith("@")}
        return [
            beside[step]
            for beside in (attributes, self._children[path[:-1]])
            for step in naming_fields(path[-1], beside)
        ]

    def values(self, field: str) -> Iterator[list[str]]:
        for chunk in self._forest.chunks(self._forest.leaves[self._paths[field]]):
            yield [text for _, text, _ in chunk]

    def has_lists(self, field: str) -> bool:
        path = self._paths[field]
        if not any(path[:depth] in self._forest.lists for depth in range(len(self._top) + 1, len(path) + 1)):
            return False
        values = next(self._forest.chunks(self._forest.leaves[path]))
        return len({node_at(place, len(self._top)) for place, _, _ in values}) < len(values)

    def with_nearest_texts(self, roles: Roles) -> Roles:
        """Add the texts of other levels. One in the target's own item comes first, and one around the record last."""
        end = self._paths[roles.get("target", roles["source"])[0].fields[0]]
        items = [end[:depth] for depth in range(len(end) - 1, -1, -1) if end[:depth] in self._forest.lists]
        inner = [item for item in items if is_below(item, self._top)]
        is_page = bool(self._top) and field_names.is_result_list(self._top[-1])
        outer = [item for item in items if is_below(self._top, item) and not is_page]
        # Both ends may stand in one object of the record, as in {"data": {"gnd": …, "url": …, "title": …}}.
        holder = [end[:-1]] if self._paths[roles["source"][0].fields[0]][:-1] == end[:-1] else []
        holder = [path for path in holder if is_below(path, self._top) and path not in inner]
        nearest = dict(roles)
        for role in ("label", "description", "hits"):
            own = roles.get(role, [])
            before = self._fields_with_role(role, inner if own or role == "hits" else [*holder, *inner])
            # The count of what encloses the records is the number of these.
            after = self._fields_with_role(role, outer) if role != "hits" else []
            fields = [*before, *(own[0].fields if len(own) == 1 else []), *after]
            if before or (after and len(own) < 2):
                nearest[role] = [NamedFields(" or ".join(fields), fields)]
        return nearest

    def read(self, roles: Roles, conditions: Sequence[Condition], request: Request) -> Iterator[RoleCells]:
        targets = roles.get("target", [])
        texts = [("target", column) for column in targets[1:]]
        texts += [(role, column) for role in roles if role not in ("source", "target") for column in roles[role]]
        plan = JoinPlan(
            self._top,
            self._ends("source", roles["source"], request),
            self._ends("target", targets[:1], request),
            [self._paths_of(column.fields) for _, column in texts],
            [(condition, self._paths_of(condition.fields)) for condition in conditions],
        )
        rows = joined_rows(self._forest, plan, request.notes)
        for file, rows_of_file in groupby(rows, attrgetter("file")):
            for chunk in chunked_by_size(rows_of_file, RECORDS_PER_CHUNK, lambda row: len(row.sources)):
                _, records, lines, sources, cells = zip(*chunk, strict=True)
                target_cells, *text_cells = map(_as_column, zip(*cells, strict=True))
                columns = {"source": [_as_column(sources)], "target": [target_cells]}
                for (role, _), column in zip(texts, text_cells, strict=True):
                    columns.setdefault(role, []).append(column)
                if not targets:
                    del columns["target"]
                yield RoleCells(columns, lines, self._forest.files[file], has_lists=True, records=records)

    def _paths_of(self, fields: Sequence[str]) -> list[Path]:
        return [self._paths[field] for field in fields]

    def _ends(self, role: str, columns: Sequence[NamedFields], request: Request) -> list[EndPaths]:
        selector = request.selector_of(role)
        spell = partial(with_authority, selector=selector)
        ends = []
        for field in dict.fromkeys(field for column in columns for field in column.fields):
            neighbours = self._paths_of(self.neighbours(field))
            samples = (self._forest.leaves[path].sample for path in neighbours)
            ends.append(
                EndPaths(self._paths[field], neighbours if heeds_neighbours(role, samples, selector) else [], spell)
            )
        return ends

    def _is_inherited(self, path: Path) -> bool:
        """Whether the values stand around the records, and not in the items of another list."""
        apart = range(shared_steps(path, self._top) + 1, len(path))
        return not is_below(path, self._top) and not any(path[:depth] in self._forest.lists for depth in apart)

    @cached_property
    def _children(self) -> dict[Path, dict[str, str]]:
        """For each path, the fields right below it by their last step."""
        children: dict[Path, dict[str, str]] = {}
        for name, path in self._paths.items():
            children.setdefault(path[:-1], {})[path[-1]] = name
        return children

    def _fields_with_role(self, role: str, items: Sequence[Path]) -> list[str]:
        """The most telling field of each item that has one."""
        found = []
        for item in items:
            names = self._children.get(item, {})
            samples = {step: self._forest.leaves[(*item, step)].sample for step in names}
            fields = [SampledField(step, sample) for step, sample in samples.items() if sample]
            fitting = [field for field in fields if field.role == role]
            if fitting:
                found.append(names[min(fitting, key=lambda field: field_names.rank(field.word)).name])
        return found


def _as_column(cells: Sequence[str]) -> Column:
    """The cells as a table would give them, with no line feed in any."""
    return text_to_column(column_to_text(cells))
