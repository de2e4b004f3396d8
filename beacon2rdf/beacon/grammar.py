"""The kinds of line in BEACON text."""

import re

from ..model.meta import FIELD_NAME, KNOWN_FIELDS

MAX_HEADER = 1 << 20

XML_NAMESPACE = "http://purl.org/net/beacon"
XML_NAMESPACE_2012 = "http://purl.org/net/example"

_PADDING = r"\s\ufeff\x00\x1a"
_META = re.compile(rf"#(?P<gap>\s*)(?P<name>{FIELD_NAME})(?:\s*(?P<mark>:(?!//)[;,]?|=)|\s|$)(?P<value>.*)", re.DOTALL)
_FORMAT_WITHOUT_HASH = re.compile(r"FORMAT\s*[:=\s]\s*((?:[PG]ND-)?BEACON)[\s;,]*", re.IGNORECASE)
_BLANK = re.compile(rf"[{_PADDING};,]*+|[{_PADDING}|]*+|(?:\"\"[\s;,]*+)++")
_HASH = re.compile(rf'[{_PADDING}]*+"?#')
_CONFLICT_MARKER = re.compile(r"(?:<{7}|>{7}|\|{7})(?: .*)?|={7}\s*")
# The look-behind lets only the first character of a run try, which keeps the search linear.
_TRAILING_SEPARATORS = re.compile(r"(?<![\s;,|])[\s;,|]++$")
IN_QUOTES = re.compile(r'"((?:[^"]|"")*+)"[\s;,]*')


def is_blank(line: str) -> bool:
    """Spreadsheets save an empty row as separators alone."""
    return _BLANK.fullmatch(line) is not None and "|||||||" not in line


def is_conflict_marker(line: str) -> bool:
    return _CONFLICT_MARKER.fullmatch(line) is not None


def is_header_line(line: str) -> bool:
    """A meta line or a comment."""
    return bool(_HASH.match(line) or _FORMAT_WITHOUT_HASH.fullmatch(line))


def is_prose(line: str) -> bool:
    return " " in line.strip() and "|" not in line and "\t" not in line.strip()


def read_meta_line(line: str) -> tuple[str, str] | None:
    """The name and raw value of a header line, or None for a comment."""
    if bare := _FORMAT_WITHOUT_HASH.fullmatch(line):
        return "FORMAT", bare[1]
    line = line.lstrip().lstrip("\ufeff\x00\x1a").lstrip()
    if quoted := IN_QUOTES.fullmatch(line):
        line = quoted[1].replace('""', '"')
    match = _META.fullmatch(_TRAILING_SEPARATORS.sub("", line))
    # "# exported nightly" is a remark, "# TARGET http://…" a field.
    if not match or (match["gap"] and not match["mark"] and match["name"] not in KNOWN_FIELDS):
        return None
    return match["name"].upper(), match["value"]
