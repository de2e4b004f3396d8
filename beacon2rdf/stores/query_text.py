"""Just enough of SPARQL's syntax to page a query without changing its meaning.

Strings, IRIs, comments and everything in brackets are masked with filler of the same length. Keywords are then found
in the mask, and the query is cut at the same places.
"""

import os
import re
from pathlib import Path

from ..model.errors import AccessError, OptionError
from ..model.vocabulary import NAMESPACES
from ..uris.authorities import AUTHORITIES

PREFIXES = {**NAMESPACES, "dct": NAMESPACES["dcterms"], **{row.prefix: row.before for row in AUTHORITIES}}

_OPAQUE = re.compile(
    r'"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\''
    r'|<[^<>"{}|^`\x00-\x20]*>|\\.|#[^\n]*',
    re.DOTALL,
)
_KEYWORD = r"(?<![\w?$:.-])"
_PROLOGUE = re.compile(r"(?:\s*(?:PREFIX\s*[^\s:]*:\s*<_*>|BASE\s*<_*>|DEFINE\s+\S+\s+\S+))*\s*", re.IGNORECASE)
_FROM = re.compile(_KEYWORD + r"FROM\b\s*(?:NAMED\b\s*)?(?:<_*>|[^\s{]+)", re.IGNORECASE)
_SLICE = re.compile(_KEYWORD + r"(LIMIT|OFFSET)\s+([0-9]+)", re.IGNORECASE)
_ORDER = re.compile(_KEYWORD + r"ORDER\s+BY\b", re.IGNORECASE)
_VALUES = re.compile(_KEYWORD + r"VALUES\b", re.IGNORECASE)
_GROUP = re.compile(r"\{ *\}")


class Query:
    """A SPARQL query's text, and the places of its clauses."""

    def __init__(self, text: str) -> None:
        self.text = _with_prefixes(text)
        self._masked = _mask(self.text)
        self._outline = _outline(self._masked)
        prologue = _PROLOGUE.match(self._outline)
        self._start = prologue.end() if prologue else 0
        self.prologue = self.text[: self._start]
        form = re.match(r"[A-Za-z]*", self._outline[self._start :])
        self.form = form[0].upper() if form else ""
        self.names_graphs = _FROM.search(self._outline) is not None
        numbers = {word.upper(): int(number) for word, number in _SLICE.findall(self._outline)}
        self.limit = numbers.get("LIMIT")
        self._offset = numbers.get("OFFSET", 0)

    @classmethod
    def given(cls, query: str | os.PathLike[str]) -> "Query":
        """From a query's text or its file's path."""
        if isinstance(query, str) and re.search(r"\{|(?i:DESCRIBE)\s", query) and not os.path.isfile(query):  # noqa: PTH113
            text = query
        else:
            try:
                text = Path(query).read_text(encoding="utf-8-sig")
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", None) or "it is not UTF-8"
                raise AccessError(
                    f"this is no query, and no readable file: {cause}", "unreadable", str(query)
                ) from None
        parsed = cls(text)
        if parsed.form not in ("SELECT", "CONSTRUCT", "ASK", "DESCRIBE"):
            raise OptionError("after its prefixes, a query starts with SELECT, CONSTRUCT, ASK or DESCRIBE")
        return parsed

    def page(self, names: list[str], start: int, size: int, nested: bool) -> str:
        """Ask for some rows of the result, in the user's order with ties broken by every column.

        Virtuoso will not sort past its ten-thousandth row unless the sorting is `nested` in a subquery; the standard
        does not promise that such an order survives, so other stores get the plain form.
        """
        values = _VALUES.search(self._outline)
        end = values.start() if values else len(self.text)
        datasets = list(_FROM.finditer(self._outline)) if nested else []
        body = self.text[:end]
        for match in [*_SLICE.finditer(self._outline, 0, end), *datasets]:
            body = body[: match.start()] + " " * len(match[0]) + body[match.end() :]
        order = "\n" + ("" if _ORDER.search(self._outline) else "ORDER BY ") + " ".join(f"?{name}" for name in names)
        window = f"\nLIMIT {size} OFFSET {self._offset + start}\n"
        if not nested:
            return body + order + window + self.text[end:]
        graphs = " ".join(self.text[match.start() : match.end()] for match in datasets)
        inner = f"{body[self._start :]}{order}\n{self.text[end:]}\n"
        return (
            f"{self.prologue}SELECT {' '.join(f'?{name}' for name in names)} {graphs} WHERE {{ {{ {inner}}} }}{window}"
        )

    def unsorted(self, limit: int) -> str:
        """The cheapest query that has the same columns."""
        ends = [match.start() for regex in (_ORDER, _SLICE, _VALUES) if (match := regex.search(self._outline))]
        values = _VALUES.search(self._outline)
        return f"{self.text[: min(ends, default=None)]}\nLIMIT {limit}\n{self.text[values.start() :] if values else ''}"

    def split_construct(self) -> tuple[str, list[str], "Query"]:
        """The template, its variables, and the SELECT query that binds them."""
        after_keyword = self._start + len("CONSTRUCT")
        group = _GROUP.search(self._outline, after_keyword)
        if not group:
            raise OptionError("the CONSTRUCT query has no template; check its braces")
        is_short_form = bool(self._outline[after_keyword : group.start()].strip())
        names = list(dict.fromkeys(re.findall(r"[?$](\w+)", self._masked[group.start() : group.end()])))
        columns = " ".join(f"?{name}" for name in names) or "*"
        rest = self.text[after_keyword if is_short_form else group.end() :]
        return self.text[group.start() : group.end()], names, Query(f"{self.prologue}SELECT {columns} {rest}")


def _mask(text: str) -> str:
    def filler(match: re.Match[str]) -> str:
        token = match[0]
        return f"<{'_' * (len(token) - 2)}>" if token[0] == "<" else (" " if token[0] == "#" else "_") * len(token)

    return _OPAQUE.sub(filler, text)


def _outline(masked: str) -> str:
    """Blank out what is inside brackets."""
    depth, chars = 0, []
    for char in masked:
        depth -= char in ")}"
        chars.append(char if depth <= 0 else " ")
        depth += char in "({"
    return "".join(chars)


def _with_prefixes(text: str) -> str:
    """Declare the usual prefixes that the query uses and does not declare. Its line numbers stay as they are."""
    masked = _mask(text)
    used = set(re.findall(r"(?<![\w:?$-])(\w+):", masked)) - set(re.findall(r"(?i:PREFIX)\s+(\w+):", masked))
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in sorted(used & set(PREFIXES))) + text
