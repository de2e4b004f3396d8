"""The fields for each role, as the user tells them with --columns."""

import re
from collections.abc import Mapping

from ...model.errors import OptionError
from ...model.findings import Findings
from ...model.options import RECORD_ROLES, Columns, columns_in_order
from ...model.text import normalize, printable, quoted
from ..rows import SEVERAL
from .records import Register

Roles = dict[str, list[str]]
"""The fields whose values are joined for each role."""

_FIELDS_SHOWN = 30


def checked_columns(columns: Columns | None) -> dict[str, str | int]:
    """From any form of --columns."""
    if not columns:
        return {}
    if not isinstance(columns, Mapping):
        text = columns if isinstance(columns, str) else ",".join(columns)
        if "=" not in text:
            return {role: place for place, role in enumerate(columns_in_order(text, RECORD_ROLES)) if role != "-"}
        # A header may have a comma of its own.
        pairs = [part.partition("=")[::2] for part in re.split(r",(?=\s*\w+\s*=)", text)]
    else:
        pairs = [(role, str(name)) for role, name in columns.items()]
    told: dict[str, str | int] = {role.strip().lower(): name.strip() for role, name in pairs}
    if "source" not in told or len(told) < len(pairs) or not set(told) <= set(RECORD_ROLES) or not all(told.values()):
        others = ", ".join(RECORD_ROLES[1:])
        raise OptionError(
            f"--columns must give source=NAME, and may give {others} once each, as in source=GND,label=Name"
        )
    return told


def told_names(columns: Mapping[str, str | int]) -> list[str]:
    """The headers that the user expects."""
    names = (part for name in columns.values() if isinstance(name, str) for part in (name, *name.split("+")))
    return [name for name in names if not name.strip().isdecimal()]


def folded(name: str) -> str:
    return normalize(name).lstrip("?").casefold()


def told_roles(columns: Mapping[str, str | int], register: Register, findings: Findings) -> Roles:
    names = list(register.samples)
    roles: Roles = {}
    for role, told in columns.items():
        if isinstance(told, int):
            roles[role] = [name for name in names[told : told + 1] if register.samples[name] or role == "source"]
            continue
        whole = _field_called(told, names)
        roles[role] = [whole] if whole else [_required(part, register, findings) for part in told.split("+")]
        if role == "target" and not any(register.samples[name] for name in roles[role]):
            message = f"the target column {quoted(told)} is empty throughout; fill it, or leave it out of --columns"
            raise findings.refusal("no-usable-links", message)
    if not roles["source"]:
        raise findings.refusal("no-usable-links", f"--columns names more columns than there are: {shown(register)}")
    return {role: fields for role, fields in roles.items() if fields}


def shown(register: Register) -> str:
    """The fields, with a value each."""
    fields = [
        f"{name} ({printable(values[0].replace(SEVERAL, ', '), 50) if values else 'empty'})"
        for name, values in list(register.samples.items())[:_FIELDS_SHOWN]
    ]
    more = len(register.samples) - len(fields)
    return ", ".join(fields) + f" and {more:,} more" * bool(more)


def _required(told: str, register: Register, findings: Findings) -> str:
    if name := _field_called(told, list(register.samples)):
        return name
    raise findings.refusal("no-usable-links", f"--columns names {quoted(told)}, but there are only {shown(register)}")


def _field_called(told: str, names: list[str]) -> str | None:
    if told in names:
        return told
    by_number = names[int(told) - 1 : int(told)] if re.fullmatch(r"\s*[1-9][0-9]{0,5}\s*", told) else []
    return next(iter([name for name in names if folded(name) == folded(told)] + by_number), None)
