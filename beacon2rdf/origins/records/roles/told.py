"""The fields that the user names with --columns and --where."""

import re
from collections.abc import Mapping, Sequence

from ....model.errors import OptionError
from ....model.findings import Findings
from ....model.options import RECORD_ROLES, ColumnRoles, columns_in_order
from ....model.text import normalize, quoted
from ..paths import shallowest
from ..record_set import Condition, NamedFields, RecordSet, Roles

Where = Mapping[str, str | Sequence[str]] | Sequence[str]
"""The value or values for each name, or texts of the form NAME=VALUE."""


def checked_columns(columns: ColumnRoles | None) -> dict[str, str | int]:
    """The column for each role, from any form of --columns."""
    if not columns:
        return {}
    if isinstance(columns, Mapping):
        pairs = [(role, str(name)) for role, name in columns.items()]
    else:
        text = columns if isinstance(columns, str) else ",".join(columns)
        if "=" not in text:
            return {role: place for place, role in enumerate(columns_in_order(text, RECORD_ROLES)) if role != "-"}
        # A header may have a comma of its own.
        pairs = [part.partition("=")[::2] for part in re.split(r",(?=\s*\w+\s*=)", text)]
    told: dict[str, str | int] = {role.strip().lower(): name.strip() for role, name in pairs}
    are_roles = len(told) == len(pairs) and set(told) <= set(RECORD_ROLES)
    if not are_roles or not all(told.values()):
        raise _wrong_columns()
    return told


def _wrong_columns() -> OptionError:
    others = ", ".join(RECORD_ROLES[1:])
    return OptionError(f"--columns must give source=NAME, and may give {others} once each, as in source=GND,label=Name")


def require_source(columns: Mapping[str, str | int]) -> None:
    """Refuse --columns without a source, which only a catalogue can do without."""
    if columns and "source" not in columns:
        raise _wrong_columns()


def checked_where(where: Where | None) -> dict[str, frozenset[str]]:
    """The accepted values for each name, from any form of --where."""
    if isinstance(where, Mapping):
        pairs = [(name, value) for name, values in where.items() for value in _as_texts(values)]
    else:
        texts = _as_texts(where or [])
        if any("=" not in text for text in texts):
            raise OptionError("write --where as NAME=VALUE, for example status=published")
        pairs = [text.partition("=")[::2] for text in texts]
    accepted: dict[str, set[str]] = {}
    for name, value in pairs:
        accepted.setdefault(name.strip(), set()).add(normalize(value))
    if "" in accepted or (isinstance(where, Mapping) and len(accepted) < len(where)):
        raise OptionError("--where needs a name and a value, for example status=published")
    return {name: frozenset(values) for name, values in accepted.items()}


def _as_texts(values: object) -> list[str]:
    listed = values if isinstance(values, list | tuple | set | frozenset) else [values]
    return [str(value).lower() if isinstance(value, bool) else str(value) for value in listed]


def told_roles(columns: Mapping[str, str | int], records: RecordSet, findings: Findings) -> Roles:
    roles: Roles = {}
    for role, told in columns.items():
        if isinstance(told, int):
            roles[role] = _column_at(told, records, may_be_empty=role == "source")
            continue
        # A header may have a plus of its own.
        names = [told] if records.fields_called(told) else told.split("+")
        roles[role] = [_column_called(name, "--columns", records, findings) for name in names]
        if role == "target" and _are_empty(roles[role], records):
            message = f"the target column {quoted(told)} is empty throughout; fill it, or leave it out of --columns"
            raise findings.refusal("no-usable-links", message)
    if not roles["source"]:
        message = f"--columns names more columns than there are: {records.describe_fields()}"
        raise findings.refusal("no-usable-links", message)
    sources = [field for column in roles["source"] for field in column.fields]
    roles["target"] = [_own_target(column, sources) for column in roles.get("target", [])]
    return {role: own for role, own in roles.items() if own}


def _own_target(column: NamedFields, sources: Sequence[str]) -> NamedFields:
    """Keep the shallowest of the paths that a name fits. If that has a source beside it, so may the others."""
    parents = {source.rpartition(".")[0] for source in sources}
    paired = [field for field in column.fields if field.rpartition(".")[0] in parents]
    own = shallowest(column.fields)
    fields = list(dict.fromkeys([*own, *paired])) if set(own) <= set(paired) else own
    return NamedFields(fields[0] if len(fields) == 1 else column.name, fields)


def told_conditions(where: Mapping[str, frozenset[str]], records: RecordSet, findings: Findings) -> list[Condition]:
    # Two spellings of one name are the same name twice.
    accepted: dict[tuple[str, ...], frozenset[str]] = {}
    for name, values in where.items():
        fields = tuple(_column_called(name, "--where", records, findings).fields)
        accepted[fields] = accepted.get(fields, frozenset()) | values
    return [Condition(fields, values) for fields, values in accepted.items()]


def _column_at(place: int, records: RecordSet, may_be_empty: bool) -> list[NamedFields]:
    names = list(records.samples)[place : place + 1]
    return [NamedFields.of(name) for name in names if may_be_empty or records.samples[name]]


def _column_called(name: str, option: str, records: RecordSet, findings: Findings) -> NamedFields:
    fields = records.fields_called(name)
    if not fields:
        message = f"{option} names {quoted(name)}, but there are only {records.describe_fields()}"
        raise findings.refusal("no-usable-links", message)
    return NamedFields(fields[0] if len(fields) == 1 else name, fields)


def _are_empty(columns: Sequence[NamedFields], records: RecordSet) -> bool:
    samples = records.all_samples()
    return not any(samples[field] for column in columns for field in column.fields)
