"""Records to rows: their fields get roles, and the cells of each role become one column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...model.columns import Column, column_if_filled
from ...model.links import COUNT
from ...model.options import RECORD_ROLES
from ...model.text import normalize, plural
from ...uris.authorities import GND
from ...uris.relations import inverse, resolve_relation
from ..identifiers import NULLS, PLACEHOLDERS
from ..relations import meanings
from ..request import Request
from ..rows import SEVERAL, LinkRows, Rows
from .neighbours import names_an_authority
from .record_set import Condition, NamedFields, RecordSet, RoleCells, Roles
from .roles.found import found_roles
from .roles.told import told_conditions, told_roles
from .spreadsheet_numbers import IdentifierColumn, without_number_formats


def records_to_rows(records: RecordSet, request: Request, prefixes: Mapping[str, list[str]]) -> LinkRows:
    """Give the records' fields their roles, and return the rows. `prefixes` may expand a --relation."""
    fields = relation_field(request, prefixes)
    if not records.size:
        return LinkRows(iter(()), fields)
    conditions = told_conditions(request.where, records, request.findings.of(records.first_file))
    roles = _roles(records, request)
    _note_roles(records, roles, conditions, request)
    holds = f"{plural(records.size, 'record')} with {records.describe_fields()}"
    return LinkRows(_rows(records, roles, conditions, request), fields, holds=holds, is_register=True)


def relation_field(request: Request, declared: Mapping[str, list[str]]) -> dict[str, str]:
    if not request.relations:
        return {}
    relation = meanings(request.relations[0], declared)[0]
    if len(request.relations) > 1:
        raise request.findings.refusal("bad-relation", "records take one --relation; for several, give them a column")
    if request.count:
        return {}
    return {"RELATION": inverse(relation) if request.invert else relation}


def _roles(records: RecordSet, request: Request) -> Roles:
    if not request.columns and records.default_roles:
        wanted = [role for role in records.default_roles if role != "label" or request.wants_texts]
        return {role: [NamedFields.of(records.default_roles[role])] for role in wanted}
    if not request.columns:
        return found_roles(records, request)
    findings = request.findings.of(records.first_file)
    roles = told_roles(request.columns, records, findings)
    if request.invert:
        if "target" not in roles:
            raise findings.refusal("no-usable-links", "--invert needs a target column; add one to --columns")
        roles["source"], roles["target"] = roles["target"], roles["source"]
    return roles


def _note_roles(records: RecordSet, roles: Roles, conditions: Sequence[Condition], request: Request) -> None:
    """Tell the summary which columns were used for what, and which were not."""

    def shown(name: str) -> str:
        return name if records.has_names else f"column {name}"

    for role in (*RECORD_ROLES, "annotation"):
        request.notes.add_roles(**{role: "+".join(shown(column.name) for column in roles.get(role, []))})
    if records.default_roles:
        return
    used = {field for columns in roles.values() for column in columns for field in column.fields}
    used.update(field for condition in conditions for field in condition.fields)
    used.update(field for column in roles["source"] for field in _naming_neighbours(column, records, request))
    unused = [name for name, sample in records.samples.items() if sample and name not in used]
    request.notes.unused.update(dict.fromkeys(map(shown, unused)))


def _naming_neighbours(column: NamedFields, records: RecordSet, request: Request) -> list[str]:
    samples = records.all_samples()
    neighbours = [neighbour for field in column.fields for neighbour in records.neighbours(field)]
    return [name for name in neighbours if any(names_an_authority(text, request.sources) for text in samples[name])]


def _rows(records: RecordSet, roles: Roles, conditions: Sequence[Condition], request: Request) -> Iterator[Rows]:
    def values_of(role: str) -> Iterator[Column]:
        return (chunk for column in roles[role] for field in column.fields for chunk in records.values(field))

    # Without a PREFIX, GND numbers are taken for what they look like.
    sources = IdentifierColumn(lambda: values_of("source"), request.sources.authority if request.sources else GND)
    targets = IdentifierColumn(lambda: values_of("target"), request.targets.authority if request.targets else None)
    for cells in records.read(roles, conditions, request):
        rows = _as_rows(cells, request.invert)
        if cells.has_lists or len(roles["source"]) > 1:
            rows = _one_row_for_each_value(rows, splits_sources=not request.sources)
        rows = without_number_formats(rows, sources, targets, request.findings.of(cells.file))
        if rows.sources:
            yield rows


def _as_rows(cells: RoleCells, invert: bool) -> Rows:
    columns = {role: _one_column(role, parts, cells.has_lists) for role, parts in cells.columns.items()}
    labels, hits = _with_annotations(columns.get("label", []), columns.get("hits", []), columns.get("annotation", []))
    relations = columns.get("relation", [])
    if invert:
        relations = [_inverse(name) for name in relations]
    return Rows(
        columns["source"],
        columns.get("target"),
        column_if_filled(labels),
        column_if_filled(hits),
        column_if_filled(columns.get("description", [])),
        column_if_filled(relations) or "",
        cells.lines,
        cells.file,
        cells.records,
    )


def _one_column(role: str, parts: Sequence[Column], has_lists: bool) -> Column:
    """The cells of a role. Columns that are joined with + give several sources, or one text."""
    missing = PLACEHOLDERS if role in ("source", "target", "hits") else NULLS
    parts = [_blanked(part, missing) for part in parts]
    if has_lists and role not in ("source", "target"):
        parts = [[cell.partition(SEVERAL)[0] for cell in part] for part in parts]
    if len(parts) == 1:
        return parts[0]
    separator = SEVERAL if role == "source" else ", "
    return [separator.join(filter(None, map(str.strip, cells))) for cells in zip(*parts, strict=True)]


def _blanked(column: Column, missing: frozenset[str]) -> Column:
    return column if missing.isdisjoint(column) else ["" if cell in missing else cell for cell in column]


def _with_annotations(labels: Column, hits: Column, annotations: Column) -> tuple[Column, Column]:
    """The labels and hits, filled up with annotations. As in a dump, an annotation is either a count or a label."""
    if not annotations:
        return labels, hits
    counts = [note if re.fullmatch(COUNT, note.strip()) else "" for note in annotations]
    names = ["" if count else note for note, count in zip(annotations, counts, strict=True)]
    return (
        [own or name for own, name in zip(labels or names, names, strict=True)],
        [own or count for own, count in zip(hits or counts, counts, strict=True)],
    )


def _inverse(name: str) -> str:
    relation = resolve_relation(normalize(name))
    return inverse(relation) if relation else name


def _one_row_for_each_value(rows: Rows, splits_sources: bool) -> Rows:
    """Give each source and target of a cell its own row.

    Under a PREFIX the sources stay together, so that a record without an identifier is counted once.
    """
    ends = [
        (row, source, target)
        for row, cell in enumerate(rows.sources)
        for source in (cell.split(SEVERAL) if splits_sources else [cell])
        for target in (rows.targets[row].split(SEVERAL) if rows.targets else [""])
    ]
    picked, sources, targets = zip(*ends, strict=True)
    return replace(rows.picked(picked), sources=list(sources), targets=None if rows.targets is None else list(targets))
