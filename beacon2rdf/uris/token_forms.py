"""URIs from a whole column of tokens at once.

The rules are those of `UriBuilder.build`, and are not written again here. A *form* is a regular expression for tokens
that those rules treat alike: tokens that need no work, tokens that need only percent-encoding, and an identifier in a
constant wrapping such as "(DE-588)…". What becomes of a wrapping is learnt from `build` itself, by two examples. One
match proves the form of many tokens, and those of no form are left to `build`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, count
from operator import itemgetter, ne
from typing import NamedTuple

from ..model.columns import with_values, without_rows
from ..model.links import Uris
from ..model.text import normalize_all, unmatched_rows
from .authorities import identify
from .builder import SAFE_TOKEN, UriBuilder
from .encoding import encode_reserved, encode_simple

FEWEST_TOKENS = 8
"""Fewer are built faster one by one."""
_FORMS_PER_COLUMN = 4
_MOST_FORMS = 32
# It starts like no URL, and like no line that is not a link.
_WORD = r"(?!(?i:https?://|FORMAT))[\w(]"
_WRAPPING = re.compile(r"(?:[A-Za-z(][!-~]*[/:)=])?\0(?:[/.?&][!-~]*)?")

Tokens = list[str]


def _as_they_are(tokens: Tokens) -> Tokens:
    return tokens


class Form(NamedTuple):
    """A promise: a token that matches `regex` gives `before + inner(token) + after`, and these findings."""

    regex: str
    before: str
    after: str
    inner: Callable[[Tokens], Tokens] = _as_they_are
    codes: tuple[str, ...] = ()
    inner_is_identifier: bool = False
    may_be_untidy: bool = False
    """Whether the expression also matches tokens that normalising would change."""
    is_safe: bool = False
    """Whether it matches only `SAFE_TOKEN`s."""

    def misfits(self, tokens: Tokens) -> list[int]:
        rows = unmatched_rows(self.regex, tokens)
        if self.may_be_untidy and (tidy := normalize_all(tokens)) is not tokens:
            return sorted({*rows, *compress(count(), map(ne, tokens, tidy))})
        return rows


@dataclass
class BuiltColumn:
    """The URIs of a column, and the identifiers that its tokens stand for."""

    uris: Uris
    identifiers: Tokens
    unbuilt: Sequence[int]
    """The rows of no form, whose values mean nothing yet."""
    findings: list[tuple[tuple[str, ...], list[int]]] = field(default_factory=list)
    """Codes, and the rows that each earn them."""
    are_safe: bool = False
    """Whether the identifiers of all built rows are known to be `SAFE_TOKEN`s."""

    def rows_with_findings(self) -> Iterator[int]:
        return (row for _, rows in self.findings for row in rows)


class ColumnBuilder:
    """Builds the URIs at one end of a dump's links, and remembers the forms that it has met."""

    def __init__(self, builder: UriBuilder) -> None:
        self._builder = builder
        self._forms = _forms_of_pattern(builder)

    def build_from(self, other_end: BuiltColumn) -> BuiltColumn:
        """Of the same identifiers."""
        if other_end.are_safe and self._builder.only_encodes:
            uris = Uris(other_end.identifiers, self._forms[0].before, self._forms[0].after)
            return BuiltColumn(uris, other_end.identifiers, other_end.unbuilt)
        return self.build(other_end.identifiers)

    def build(self, tokens: Tokens) -> BuiltColumn:
        built, rest = BuiltColumn(Uris(tokens), tokens, range(len(tokens))), tokens
        for _ in range(_FORMS_PER_COLUMN):
            if len(rest) < FEWEST_TOKENS or not (form := self._form_among(rest)):
                break
            misfits, inner = form.misfits(rest), form.inner(rest)
            rows = without_rows(list(built.unbuilt), misfits) if form.codes or rest is not tokens else []
            if rest is tokens:
                built.uris = Uris(inner, form.before, form.after)
                built.identifiers = inner if form.inner_is_identifier else tokens
            else:
                values = dict(zip(rows, without_rows(inner, misfits), strict=True))
                built.uris = built.uris.replaced({row: form.before + text + form.after for row, text in values.items()})
                own = values if form.inner_is_identifier else {row: tokens[row] for row in rows}
                built.identifiers = with_values(built.identifiers, own)
            built.are_safe = form.is_safe and rest is tokens
            if form.codes:
                built.findings.append((form.codes, rows))
            built.unbuilt, rest = [built.unbuilt[row] for row in misfits], [rest[row] for row in misfits]
        return built

    def _form_among(self, tokens: Tokens) -> Form | None:
        for token in (tokens[len(tokens) // 2], tokens[0], tokens[-1]):
            if known := next((form for form in self._forms if not form.misfits([token])), None):
                return known
            if len(self._forms) < _MOST_FORMS and (learnt := _form_by_example(self._builder, token)):
                self._forms.append(learnt)
                return learnt
        return None


def _forms_of_pattern(builder: UriBuilder) -> list[Form]:
    if not (safe := builder.safe_tokens):
        return []
    plain = Form(*safe, is_safe=safe.regex == SAFE_TOKEN or builder.authority is not None)
    if not builder.only_encodes:
        return [plain]
    encode: Callable[[str], str]
    if builder.pattern.reserved[0]:
        regex, encode = _WORD + r"(?:[^\n%#\[\]]++|%(?!0A))*+", encode_reserved
    else:
        regex, encode = _WORD + (r"[^\n/#]*+" if builder.pattern.encodes_path else ".*+"), encode_simple

    def encoded(tokens: Tokens) -> Tokens:
        parts = encode("\n".join(tokens).encode(errors="replace").decode()).split("%0A")
        # Only a token of another form can add a part.
        return (
            parts
            if len(parts) == len(tokens)
            else [encode(token.encode(errors="replace").decode()) for token in tokens]
        )

    return [plain, Form(regex, safe.before, safe.after, encoded, may_be_untidy=True)]


def _form_by_example(builder: UriBuilder, token: str) -> Form | None:
    """The form of a token that wraps an identifier, if another identifier in the same wrapping fares the same."""
    codes: list[str] = []
    uri, stands_for = builder.build(token, lambda code, _: codes.append(code)) if token.isascii() else (None, "")
    if not uri:
        return None
    if found := identify(uri):
        identifier, shape, other = found[1], found[0].identifier, found[0].example
    else:
        identifier, shape, other = builder.pattern.find(uri) or "", SAFE_TOKEN, "0other"
    if not re.fullmatch(shape, identifier) or identifier not in token or not (found or builder.only_encodes):
        return None
    (start, _, end), (before, _, after) = token.rpartition(identifier), uri.rpartition(identifier)
    other_codes: list[str] = []
    other_uri = builder.build(start + other + end, lambda code, _: other_codes.append(code))[0]
    is_alike = (other_uri, other_codes) == (before + other + after, codes) and stands_for in (token, identifier)
    if not is_alike or not _WRAPPING.fullmatch(f"{start}\0{end}"):
        return None
    cut = itemgetter(slice(len(start), -len(end) or None))
    regex = f"{re.escape(start)}(?:{shape}){re.escape(end)}"
    return Form(regex, before, after, lambda tokens: list(map(cut, tokens)), tuple(codes), stands_for != token)
