"""Which column of a table is which."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ...model.findings import Findings
from ...model.links import COUNT
from ...model.text import normalize
from ..rows import Row
from ..terms import Solutions, node_text

Cells = tuple[int | None, list[str]]
"""A row's number, if it has one, and its cells."""

_NAMES = ("source", "target", "label", "hits", "description", "relation", "annotation")
_SYNONYMS = {"id": "source", "count": "hits"}


def role_of(name: str) -> str | None:
    name = normalize(name).lower().lstrip("?")
    return name if name in _NAMES else _SYNONYMS.get(name)


def rows_of_results(solutions: Solutions, columns: Sequence[str] | None, findings: Findings) -> Iterator[Row]:
    cells = ((None, list(map(node_text, row))) for row in solutions.rows)
    return assign(cells, roles_of(solutions.names, columns, findings))


def roles_of(names: list[str], columns: Sequence[str] | None, findings: Findings) -> list[str | None]:
    if columns:
        return list(columns)
    roles = [role_of(name) for name in names]
    if roles.count("source") > 1:
        # Beside a "source", an "id" is the table's own row number.
        roles = [None if normalize(name).lower() == "id" else role for name, role in zip(names, roles, strict=True)]
    if twice := next((role for role in roles if role and roles.count(role) > 1), None):
        raise findings.refusal("no-usable-links", f"two columns are named as the {twice}; rename one, or use --columns")
    if "source" not in roles:
        unnamed = [index for index, role in enumerate(roles) if role is None]
        if not unnamed:
            raise findings.refusal("no-usable-links", "no column is the source; name one 'source', or use --columns")
        roles[unnamed[0]] = "source"
        if "target" not in roles and unnamed[1:2] == [1]:
            roles[1] = "target"
    return roles


def assign(rows: Iterable[Cells], roles: list[str | None]) -> Iterator[Row]:
    source, target, label, hits, description, relation, annotation = (
        roles.index(name) if name in roles else -1 for name in _NAMES
    )
    padding = [""] * (len(roles) + 1)
    for number, cells in rows:
        cells = cells + padding
        text, count = cells[label], cells[hits]
        if note := cells[annotation]:
            text, count = (text, count or note) if re.fullmatch(COUNT, note.strip()) else (text or note, count)
        target_cell = cells[target] if target >= 0 else None
        yield Row(cells[source], target_cell, text, count, cells[description], cells[relation], number)
