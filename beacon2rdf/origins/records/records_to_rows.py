"""From records to the door."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...model.columns import text_column
from ...model.links import COUNT
from ...model.options import RECORD_ROLES
from ...model.text import normalize, plural
from ...uris.relations import inverse, resolve_relation
from ..identifiers import NULLS, PLACEHOLDERS
from ..relations import meanings
from ..request import Request
from ..rows import SEVERAL, LinkRows, Rows
from .records import Register
from .role_finding import found_roles
from .roles import Roles, shown, told_roles
from .spreadsheet_numbers import without_number_formats


def records_to_rows(register: Register, request: Request, declared: Mapping[str, list[str]] | None = None) -> LinkRows:
    relation = meanings(request.relations[0], declared or {})[0] if request.relations else ""
    if len(request.relations) > 1:
        raise request.findings.refusal("bad-relation", "records take one --relation; for several, give them a column")
    fields = {"RELATION": inverse(relation) if request.invert else relation} if relation and not request.count else {}
    if not register.size:
        return LinkRows(iter(()), fields)
    roles = _roles(register, request)
    request.account.note(**{role: _spelt(roles.get(role, []), register) for role in (*RECORD_ROLES, "annotation")})
    holds = f"{plural(register.size, 'record')} with {shown(register)}"
    return LinkRows(_rows(register, roles, request), fields, holds=holds)


def _roles(register: Register, request: Request) -> Roles:
    findings = request.findings.of(register.first_file)
    if not request.columns and not register.roles:
        return found_roles(register, request)
    if not request.columns:
        return {role: [name] for role, name in (register.roles or {}).items() if role != "label" or request.wants_texts}
    roles = told_roles(request.columns, register, findings)
    if request.invert:
        if "target" not in roles:
            raise findings.refusal("no-usable-links", "--invert needs a target column; add one to --columns")
        roles["source"], roles["target"] = roles["target"], roles["source"]
    return roles


def _spelt(names: list[str], register: Register) -> str:
    return "+".join(name if register.has_names else f"column {name}" for name in names)


def _rows(register: Register, roles: Roles, request: Request) -> Iterator[Rows]:
    for columns, lines, file in register.read(name for names in roles.values() for name in names):
        cells = {role: _cells(role, [columns[name] for name in names], register) for role, names in roles.items()}
        labels, hits = _with_annotations(cells.get("label", []), cells.get("hits", []), cells.get("annotation", []))
        relations = cells.get("relation", [])
        if request.invert:
            relations = [_inverse(name) for name in relations]
        texts = text_column(labels), text_column(hits), text_column(cells.get("description", []))
        rows = Rows(
            cells["source"], cells.get("target"), *texts, text_column(relations) or "", lines if lines[0] else (), file
        )
        if register.has_lists:
            rows = _one_row_for_each_value(rows, splits_sources=not request.sources)
        if (rows := without_number_formats(rows, request.findings.of(file))).sources:
            yield rows


def _cells(role: str, columns: Sequence[list[str]], register: Register) -> list[str]:
    missing = PLACEHOLDERS if role in ("source", "target", "hits") else NULLS
    columns = [_blanked(column, missing) for column in columns]
    if register.has_lists and role not in ("source", "target"):
        columns = [[cell.partition(SEVERAL)[0] for cell in column] for column in columns]
    if len(columns) == 1:
        return columns[0]
    return [", ".join(filter(None, map(str.strip, cells))) for cells in zip(*columns, strict=True)]


def _blanked(column: list[str], missing: frozenset[str]) -> list[str]:
    return column if missing.isdisjoint(column) else ["" if cell in missing else cell for cell in column]


def _with_annotations(labels: list[str], hits: list[str], annotations: list[str]) -> tuple[list[str], list[str]]:
    """As in a dump, an annotation is either a count or a label."""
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
    """Under a PREFIX the sources stay together, so that a record without an identifier is counted once."""
    ends = [
        (row, source, target)
        for row, cell in enumerate(rows.sources)
        for source in (cell.split(SEVERAL) if splits_sources else [cell])
        for target in (rows.targets[row].split(SEVERAL) if rows.targets else [""])
    ]
    picked, sources, targets = zip(*ends, strict=True)
    return replace(rows.picked(picked), sources=list(sources), targets=None if rows.targets is None else list(targets))
