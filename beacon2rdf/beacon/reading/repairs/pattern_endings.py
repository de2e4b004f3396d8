"""A comma or a semicolon at the end of a pattern: a spreadsheet's padding only if other lines have it too."""

import re
from collections.abc import Mapping, Sequence

from ...grammar import IN_QUOTES, Line

PATTERN_FIELDS = ("PREFIX", "TARGET", "TARGETPREFIX", "ALTTARGET")

_ENDING = re.compile(r"[;,]*+")


def own_ending(name: str, value: str, meta_lines: Mapping[str, Line], below: Sequence[Line]) -> str:
    """The commas and semicolons that belong to a pattern, though the line was read without them."""
    number, line = meta_lines[name]
    in_quotes = IN_QUOTES.fullmatch(line.strip())
    text = in_quotes[1] if in_quotes else line
    last_character = len(text.rstrip(" \t;,|")) - 1
    match = _ENDING.match(text, last_character + 1)
    is_last_field = text[: last_character + 1].endswith(value[-1]) and not _has_field_after(name, meta_lines)
    if not match or not is_last_field:
        return ""
    if in_quotes:
        return match[0]
    others = {field: other for field, (other_number, other) in meta_lines.items() if other_number != number}
    plain = [other for field, other in others.items() if field not in PATTERN_FIELDS]
    witnesses = plain[:1] or [*others.values(), *(link for _, link in below[:1])]
    padding = "".join(witness.rstrip()[-1:] for witness in witnesses)
    return match[0].rstrip(padding)


def _has_field_after(name: str, meta_lines: Mapping[str, Line]) -> bool:
    """Whether another field is glued to this one."""
    return [field for field, line in meta_lines.items() if line == meta_lines[name]][-1] != name
