"""Just enough of SPARQL's syntax to page a query without changing its meaning.

No parser that we know takes Virtuoso's DEFINE, Blazegraph's WITH or an undeclared prefix, and gives back text. So we
use only the grammar's terminals (SPARQL 1.1, 19.8): strings, IRIs, comments and everything in brackets are masked with
filler of the same length. Keywords are then found in the mask, and the query is cut at the same places.
"""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from ..model.errors import AccessError, DumpError, OptionError
from ..model.vocabulary import NAMESPACES
from ..uris.authorities import AUTHORITIES

PREFIXES = {**NAMESPACES, "dct": NAMESPACES["dcterms"], **{row.prefix: row.before for row in AUTHORITIES}}
VARIABLE_NAME = re.compile(r"[\w\u00b7\u0300-\u036f\u203f\u2040]+")

_OPAQUE = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"""|\'\'\'(?:[^\'\\]|\\.|\'(?!\'\'))*+\'\'\'|"(?:\\.|[^"\\\n])*+"|\'(?:\\.|[^\'\\\n])*+\''
    r'|<[^<>"{}|^`\x00-\x20]*+>|\\.|#[^\n\r]*',
    re.DOTALL,
)
_KEYWORD = r"(?<![\w?$:.@-])(?:{})(?![\w:-])"
_DEFINE = r"DEFINE\s+[\w:-]+\s*[^\s,]+(?:\s*,\s*[^\s,]+)*"
_PROLOGUE = re.compile(rf"(?:\s*+(?:PREFIX\s*[^\s:]*:\s*<_*>|BASE\s*<_*>|{_DEFINE}))*+\s*", re.IGNORECASE)
_FROM = re.compile(_KEYWORD.format("FROM") + r"\s*(?:NAMED\b\s*)?(?:<_*>|[^\s{]+)", re.IGNORECASE)
_SLICE = re.compile(
    r"(?<![\w?$:.-])(LIMIT|OFFSET)\s*([0-9]{1,30})(?:\s*(LIMIT|OFFSET)\s*([0-9]{1,30}))?", re.IGNORECASE
)
_LIMIT_OR_OFFSET = re.compile(r"(LIMIT|OFFSET)\s*([0-9]{1,30})", re.IGNORECASE)
_FORM = re.compile(r"SELECT|CONSTRUCT|ASK|DESCRIBE|[A-Z]*", re.IGNORECASE)

_ORDER = re.compile(_KEYWORD.format(r"ORDER\s+BY"), re.IGNORECASE)
_GROUPING = re.compile(_KEYWORD.format(r"GROUP\s+BY|HAVING"), re.IGNORECASE)
_AGGREGATE = re.compile(_KEYWORD.format("COUNT|SUM|MIN|MAX|AVG|SAMPLE|GROUP_CONCAT"), re.IGNORECASE)
_VALUES = re.compile(_KEYWORD.format("VALUES|BINDINGS"), re.IGNORECASE)
_SELECT = re.compile(r"SELECT(?:\s*" + _KEYWORD.format("DISTINCT|REDUCED") + ")?", re.IGNORECASE)
_DATA = re.compile(r"VALUES[^{}]*+\{[^{}]*+\}|(?<![\w.-])[\w.-]*+:[\w.:-]*\w|\^\^|@[\w-]++|\.(?=\d)", re.IGNORECASE)
_OPERATOR = re.compile(r"\|\||&&|[-+*/|!^;.{\[]|BIND|FILTER", re.IGNORECASE)
_BRACKET = re.compile(r"([({\[]|<<(?!\())|[)}\]]|(?<!\))>>")
_GROUP = re.compile(r"\{ *\}")


class Query:
    """A SPARQL query's text, and the places of its clauses."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._masked = _mask(text)
        self._outline = _outline(self._masked)
        prologue = _PROLOGUE.match(self._outline)
        self._start = prologue.end() if prologue else 0
        form = _FORM.match(self._outline, self._start)
        self.form = form[0].upper() if form else ""
        self.names_graphs = _FROM.search(self._outline) is not None
        # Where the clauses at the end start. They stand in the order ORDER BY, slice, VALUES, and any may be missing.
        self._values = self._place(_VALUES, len(text))
        self._slice = self._place(_SLICE, self._values)
        self._order = self._place(_ORDER, self._slice)
        self.ends_in_values = self._values < len(text)
        self.is_sliced = self._slice < self._values
        self.is_ordered = self._order < self._slice
        clauses = _LIMIT_OR_OFFSET.findall(self._outline, self._slice, self._values)
        numbers = {keyword.upper(): int(number) for keyword, number in clauses}
        self.limit, self.offset = numbers.get("LIMIT"), numbers.get("OFFSET", 0)

    @classmethod
    def given(cls, query: str | os.PathLike[str]) -> "Query":
        """Make a query of its text, or of its file's path."""
        looks_like_query = isinstance(query, str) and re.search(r"\{|(?i:DESCRIBE)\s", query)
        parsed = cls(str(query) if looks_like_query and not os.path.isfile(query) else _read_file(query))  # noqa: PTH113
        if parsed.form not in ("SELECT", "CONSTRUCT", "ASK", "DESCRIBE"):
            raise OptionError("after its prefixes, a query starts with SELECT, CONSTRUCT, ASK or DESCRIBE")
        return parsed

    @cached_property
    def undeclared_prefixes(self) -> list[str]:
        used = re.findall(r"(?<![\w:?$-])([^\W\d_](?:[\w-]|\.(?=[\w-]+:))*+|):", self._masked[self._start :])
        return sorted(set(used) - set(re.findall(r"(?i:PREFIX)\s*([^\s:]*):", self._masked[: self._start])))

    @property
    def depth(self) -> int:
        masked = re.sub("<_*>", " ", self._masked)
        return max(accumulate(1 if match[1] else -1 for match in _BRACKET.finditer(masked)), default=0)

    @property
    def operators(self) -> int:
        """Roughly the size of the algebra's tree. The data in VALUES and IN is flat, and does not count."""
        return len(_OPERATOR.findall(_DATA.sub(" ", self._masked)))

    def declaring(self, prefixes: Mapping[str, str]) -> "Query":
        """Return the query with those of the prefixes that it lacks. Its line numbers stay as they are."""
        added = "".join(f"PREFIX {name}: <{prefixes[name]}> " for name in self.undeclared_prefixes if name in prefixes)
        return Query(self.text[: self._start] + added + self.text[self._start :]) if added else self

    def distinct(self) -> "Query":
        select = _SELECT.match(self._outline, self._start)
        assert select
        return Query(f"{self.text[: self._start]}SELECT DISTINCT {self.text[select.end() :]}")

    def with_values_inside(self) -> "Query":
        """Move a trailing VALUES into WHERE: beside the pattern, or else beside the groups (SPARQL 1.1, 18.2.4.3)."""
        braces = list(_GROUP.finditer(self._outline, self._start, self._order))
        is_grouped = (
            not braces or _GROUPING.search(self._outline) or _AGGREGATE.search(self._masked, 0, braces[0].start())
        )
        if is_grouped:
            modifiers = self.text[self._order : self._values]
            return Query(self._as_subquery("*", "", joins_values=True) + modifiers)
        start, end = braces[-1].span()
        pattern = f"{{ {self.text[start:end]} {self.text[self._values :]}\n}}"
        return Query(self.text[:start] + pattern + self.text[end : self._values])

    def unsorted_page(self, start: int, size: int) -> str:
        """Return the query for some rows in the server's own order. Only the slice changes, so the meaning cannot."""
        return f"{self.text[: self._order]}\n{self._window(start, size)}{self.text[self._values :]}"

    def sorted_page(self, names: list[str], start: int, size: int, nested: bool) -> str:
        """Return the query for some rows in the user's order, with ties broken by every column.

        Virtuoso will not sort past its ten-thousandth row unless the sorting is `nested` in a subquery; the standard
        does not promise that such an order survives, so other stores get the plain form.
        """
        keys = " ".join(f"?{name}" for name in names if VARIABLE_NAME.fullmatch(name))
        own_order = self.text[self._order : self._slice] or ("ORDER BY" if keys else "")
        order = f"{own_order}\n{keys}\n"
        if nested:
            return self._as_subquery("*", order) + self._window(start, size)
        return f"{self.text[: self._order]}\n{order}{self._window(start, size)}{self.text[self._values :]}"

    def counting(self) -> str:
        """Return the query for the number of rows before any LIMIT and OFFSET."""
        return self._as_subquery("(COUNT(*) AS ?beacon2rdf_rows)", "")

    def split_construct(self) -> tuple["Query", list[str], "Query"]:
        """Return the template as a query without a pattern, its variables, and the SELECT query that binds them."""
        after_keyword = self._start + len("CONSTRUCT")
        group = _GROUP.search(self._outline, after_keyword)
        if not group:
            raise OptionError("the CONSTRUCT query has no template; check its braces")
        is_short_form = bool(self._outline[after_keyword : group.start()].strip())
        names = list(
            dict.fromkeys(re.findall(rf"[?$]({VARIABLE_NAME.pattern})", self._masked[group.start() : group.end()]))
        )
        columns = " ".join(f"?{name}" for name in names) or "*"
        rest = self.text[after_keyword if is_short_form else group.end() :]
        declarations = _without(
            self.text[: self._start], re.finditer(_DEFINE, self._outline[: self._start], re.IGNORECASE)
        )
        template = Query(f"{declarations}CONSTRUCT {self.text[group.start() : group.end()]}")
        return template, names, Query(f"{self.text[: self._start]}SELECT {columns} {rest}")

    def _place(self, keyword: re.Pattern[str], otherwise: int) -> int:
        match = keyword.search(self._outline, self._start, otherwise)
        return match.start() if match else otherwise

    def _window(self, start: int, size: int) -> str:
        return f"LIMIT {size} OFFSET {self.offset + start}\n"

    def _as_subquery(self, columns: str, order: str, joins_values: bool = False) -> str:
        """Wrap the query in another. Its FROM clauses move out, since a subquery may have none."""
        datasets = list(_FROM.finditer(self._outline, self._start, self._order))
        body, values = _without(self.text[: self._order], datasets), self.text[self._values :]
        graphs = " ".join(self.text[match.start() : match.end()] for match in datasets)
        inside, beside = ("", values) if joins_values else (values, "")
        inner = f"{body[self._start :]}\n{order}{inside}\n"
        return f"{body[: self._start]}SELECT {columns} {graphs} WHERE {{ {{ {inner}}} {beside}\n}}\n"


def invalid_sparql(what: str, error: Exception) -> DumpError:
    return DumpError(f"{what} is not valid SPARQL: {' '.join(str(error).split())[:300]}")


def _read_file(path: str | os.PathLike[str]) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "it is not UTF-8"
        raise AccessError(f"this is no query, and no readable file: {cause}", "unreadable", str(path)) from None


def _without(text: str, matches: Iterable[re.Match[str]]) -> str:
    """Replace the matches by blanks, which keep all places as they are."""
    for match in matches:
        text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return text


def _mask(text: str) -> str:
    """Replace strings and IRIs by underscores, and comments by blanks."""
    return _OPAQUE.sub(lambda match: _filler(match[0]), text)


def _filler(token: str) -> str:
    if token.startswith("<"):
        return f"<{'_' * (len(token) - 2)}>"
    return " " * len(token) if token.startswith("#") else "_" * len(token)


def _outline(masked: str) -> str:
    """Blank out what is inside brackets."""
    depth, chars = 0, []
    for char in masked:
        if char in ")}":
            depth -= 1
        chars.append(char if depth <= 0 else " ")
        if char in "({":
            depth += 1
    return "".join(chars)
