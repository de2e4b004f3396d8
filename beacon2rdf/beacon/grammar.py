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


def find_glued_field(name: str, value: str) -> int | None:
    """Where another meta line starts inside a value. A URL's fragment, and a field that a text speaks of, are none."""
    for match in _INNER_FIELD.finditer(value):
        start, is_upper = match.start(), match["name"].isupper()
        if name in _WITHOUT_SPACES and match["gap"] and match.end() < len(value):
            return start
        is_quoted = value[start - 1 : start] in (" ", "(", '"', "'")
        is_fragment = not match["gap"] and "{" in value[match.end() :] and not value.startswith("http", match.end())
        if is_upper and not is_quoted and not is_fragment:
            return start
    return None


def takes_prose(name: str) -> bool:
    return name not in (*_WITHOUT_SPACES, "TIMESTAMP", "DATE", "COUNT", "VERSION", "REVISIT")
