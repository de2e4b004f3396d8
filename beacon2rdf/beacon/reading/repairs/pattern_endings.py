"""A comma or a semicolon at the end of a pattern: a spreadsheet's padding only if other lines have it too."""

from collections.abc import Mapping, Sequence

from ...grammar import IN_QUOTES, Line

PATTERN_FIELDS = ("PREFIX", "TARGET", "TARGETPREFIX", "ALTTARGET")


def own_ending(name: str, meta_lines: Mapping[str, Line], below: Sequence[Line]) -> str:
    """Return the commas and semicolons that belong to a pattern, though its line was read without them."""
    if _has_field_after(name, meta_lines):
        return ""
    line = meta_lines[name][1]
    if in_quotes := IN_QUOTES.fullmatch(line.strip()):
        return _ending(in_quotes[1])
    return _ending(line).rstrip(_padding(name, meta_lines, below))


def _ending(text: str) -> str:
    trailing = text[len(text.rstrip(" \t;,|")) :]
    return trailing.removesuffix(trailing.lstrip(";,"))


def _padding(name: str, meta_lines: Mapping[str, Line], below: Sequence[Line]) -> str:
    """Return the last characters of the lines that show whether the file is padded, such as FORMAT's."""
    others = {field: line for field, line in meta_lines.items() if line != meta_lines[name]}
    without_pattern = [line for field, line in others.items() if field not in PATTERN_FIELDS]
    witnesses = without_pattern[:1] or [*others.values(), *below[:1]]
    return "".join(text.rstrip()[-1:] for _, text in witnesses)


def _has_field_after(name: str, meta_lines: Mapping[str, Line]) -> bool:
    """Whether another field is glued to this one."""
    return [field for field, line in meta_lines.items() if line == meta_lines[name]][-1] != name
