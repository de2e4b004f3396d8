"""The kinds of line in BEACON text."""

import re

from ..model.meta import FIELD_NAME, KNOWN_FIELDS, LINK_FIELDS

Line = tuple[int, str]
"""A line's number and its text."""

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
_OTHER_USUAL_FIELDS = ("ALTTARGET", "VERSION", "REVISIT", "ISIL", "EXAMPLES", "DATE", "COUNT", "REMARK", "COMMENT")
_INNER_FIELD = re.compile(rf"#(?P<name>{'|'.join(KNOWN_FIELDS + _OTHER_USUAL_FIELDS)}):(?P<gap>\s*)", re.IGNORECASE)
_WITHOUT_SPACES = (
    "FORMAT",
    *LINK_FIELDS,
    "ALTTARGET",
    "ANNOTATION",
    "FEED",
    "HOMEPAGE",
    "SOURCESET",
    "TARGETSET",
    "UPDATE",
)
IN_QUOTES = re.compile(r'"((?:[^"]|"")*+)"[\s;,]*')


def is_blank(line: str) -> bool:
    """Whether the line is empty, or has only the separators that a spreadsheet saves an empty row as."""
    return _BLANK.fullmatch(line) is not None and "|||||||" not in line


def is_conflict_marker(line: str) -> bool:
    return _CONFLICT_MARKER.fullmatch(line) is not None


def is_header_line(line: str) -> bool:
    """Whether the line is a meta line or a comment."""
    return bool(_HASH.match(line) or _FORMAT_WITHOUT_HASH.fullmatch(line))


def is_prose(line: str) -> bool:
    return " " in line.strip() and "|" not in line and "\t" not in line.strip()


def read_meta_line(line: str) -> tuple[str, str] | None:
    """Return the name and the raw value of a header line, or None for a comment."""
    if bare := _FORMAT_WITHOUT_HASH.fullmatch(line):
        return "FORMAT", bare[1]
    line = line.lstrip().lstrip("\ufeff\x00\x1a").lstrip()
    if quoted := IN_QUOTES.fullmatch(line):
        line = quoted[1].replace('""', '"')
    match = _META.fullmatch(_TRAILING_SEPARATORS.sub("", line))
    if not match:
        return None
    # "# exported nightly" is a remark, "# TARGET http://…" a field.
    is_remark = match["gap"] and not match["mark"] and match["name"] not in KNOWN_FIELDS
    return None if is_remark else (match["name"].upper(), match["value"])


def find_glued_field(name: str, value: str) -> int | None:
    """Return where another meta line starts inside a field's value, if one does."""
    for match in _INNER_FIELD.finditer(value):
        has_spaced_value = match["gap"] and match.end() < len(value)
        if name in _WITHOUT_SPACES and has_spaced_value:
            return match.start()
        if match["name"].isupper() and not _is_spoken_of(match) and not _is_url_fragment(match):
            return match.start()
    return None


def _is_spoken_of(field: re.Match[str]) -> bool:
    """Whether a text only mentions the field, as in "we set #LINK: by hand"."""
    return field.string[: field.start()].endswith((" ", "(", '"', "'"))


def _is_url_fragment(field: re.Match[str]) -> bool:
    """Whether what looks like a field is part of a pattern, as in …/#NAME:{ID}."""
    rest = field.string[field.end() :]
    return not field["gap"] and "{" in rest and not rest.startswith("http")


def takes_prose(name: str) -> bool:
    """Whether the field's value may be running text, which an editor might wrap."""
    return name not in (*_WITHOUT_SPACES, "TIMESTAMP", "DATE", "COUNT", "VERSION", "REVISIT")
