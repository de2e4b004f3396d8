"""URIs from a whole column of tokens at once.

The rules are those of `UriBuilder.build`, and are not written again here. A *form* is a regular expression for tokens
that those rules treat alike: plain tokens, tokens that need only percent-encoding, and an identifier in a constant
wrapping such as "(DE-588)…". What becomes of a wrapping is learnt from `build` itself, by two examples. One match shows
the form of many tokens, and those of no form are left to `build`.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import compress, count
from operator import itemgetter, ne
from typing import NamedTuple

from ..model.columns import Column, with_values, without_items
from ..model.links import Uris
from ..model.text import normalize_all
from .authorities import identify
from .encoding import encode_reserved, encode_simple
from .pattern import Pattern
from .plain_tokens import PlainTokens
from .uri_builder import UNRESERVED_TOKEN, UriBuilder

FEWEST_TOKENS = 8
"""Fewer are built faster one by one."""
_FORMS_PER_COLUMN = 4
_MOST_FORMS = 32
# It starts like no URL, and like no line that is not a link.
_WORD = r"(?!(?i:https?://|FORMAT))[\w(]"
_WRAPPING = re.compile(r"(?:[A-Za-z(][!-~]*[/:)=])?\0(?:[/.?&][!-~]*)?")


class Form(NamedTuple):
    """Tokens that fare alike. Once `inner` has encoded or unwrapped them, they go into their URIs like plain ones."""

    tokens: PlainTokens
    inner: Callable[[Column], Column] | None = None
    codes: tuple[str, ...] = ()
    """The findings that each token earns."""
    inner_is_identifier: bool = False
    may_be_untidy: bool = False
    """Whether the expression also matches tokens that normalising would change."""
    is_unreserved: bool = False
    """Whether it matches only `UNRESERVED_TOKEN`s."""

    def uris(self, tokens: Column) -> Uris:
        """Return the URIs. Those of the `other_rows` mean nothing."""
        return Uris(self.inner(tokens) if self.inner else tokens, self.tokens.before, self.tokens.after)

    def other_rows(self, tokens: Column) -> list[int]:
        """Return the rows of the tokens that do not have this form."""
        rows = self.tokens.other_rows(tokens)
        tidy = normalize_all(tokens) if self.may_be_untidy else tokens
        if tidy is tokens:
            return rows
        return sorted({*rows, *compress(count(), map(ne, tokens, tidy))})


@dataclass
class BuiltColumn:
    """The URIs of a column, and the identifiers that its tokens stand for."""

    uris: Uris
    identifiers: Column
    unbuilt: Sequence[int]
    """The rows of no form, whose values mean nothing yet."""
    findings: list[tuple[tuple[str, ...], list[int]]] = field(default_factory=list)
    """Sets of finding codes, each with the rows that earn it."""
    are_unreserved: bool = False
    """Whether the identifiers of all built rows are known to be `UNRESERVED_TOKEN`s."""

    def rows_with_findings(self) -> Iterator[int]:
        return (row for _, rows in self.findings for row in rows)


class ColumnBuilder:
    """Builds the URIs at one end of a dump's links, and remembers the forms that it has met."""

    def __init__(self, builder: UriBuilder) -> None:
        self._builder = builder
        self._forms = _forms_of_pattern(builder)
        self._plain_between = lru_cache(maxsize=64)(partial(_plain_tokens_between, builder))

    def build_from(self, other_end: BuiltColumn) -> BuiltColumn:
        """Build this end of the other end's identifiers, without checking again what is known of them."""
        if other_end.are_unreserved and self._builder.only_encodes:
            return BuiltColumn(self._forms[0].uris(other_end.identifiers), other_end.identifiers, other_end.unbuilt)
        return self.build(other_end.identifiers)

    def plain_urls(self, urls: Uris, likely_texts: tuple[str, ...] = ()) -> Uris | None:
        """Return a column of full URLs with their shared text split off, or None if any URL needs work.

        The shared text is the column's own, else `likely_texts`, else the folder of the first URL.
        """
        first = urls.at(0)
        folder = first[: max(first.rfind("/"), first.rfind("=")) + 1]
        for texts in ((urls.before, urls.after), likely_texts, (folder, "")):
            if len(texts) == 2 and texts[0]:
                plain, tokens = self._plain_between(texts), urls.between(*texts)
                if plain and tokens and (uris := plain.uris(tokens)):
                    return uris
        plain = self._builder.plain_tokens
        return plain.uris(urls.full()) if plain else None

    def build(self, tokens: Column) -> BuiltColumn:
        """Build the column by its commonest form, and then what is left by further forms."""
        form = self._form_among(tokens)
        if not form:
            return BuiltColumn(Uris(tokens), tokens, range(len(tokens)))
        built = _build_by(form, tokens)
        for _ in range(_FORMS_PER_COLUMN - 1):
            rest = [tokens[row] for row in built.unbuilt]
            form = self._form_among(rest)
            if not form:
                break
            built = _with_rest(built, _build_by(form, rest))
        return built

    def _form_among(self, tokens: Column) -> Form | None:
        """Return the form of the first, the last or the middle token, and learn it if it is new."""
        if len(tokens) < FEWEST_TOKENS:
            return None
        for token in map(tokens.__getitem__, (0, -1, len(tokens) // 2)):
            for form in self._forms:
                if not form.other_rows([token]):
                    return form
            if len(self._forms) < _MOST_FORMS and (learnt := _form_by_example(self._builder, token)):
                self._forms.append(learnt)
                return learnt
        return None


def _build_by(form: Form, tokens: Column) -> BuiltColumn:
    uris, others = form.uris(tokens), form.other_rows(tokens)
    findings = [(form.codes, without_items(range(len(tokens)), others))] if form.codes else []
    return BuiltColumn(uris, uris.values if form.inner_is_identifier else tokens, others, findings, form.is_unreserved)


def _with_rest(column: BuiltColumn, rest: BuiltColumn) -> BuiltColumn:
    """Fill in a column's unbuilt rows from `rest`, which was built of those rows alone."""
    row_in_column = column.unbuilt
    built_rows = without_items(range(len(row_in_column)), rest.unbuilt)
    return BuiltColumn(
        column.uris.replaced({row_in_column[row]: rest.uris.at(row) for row in built_rows}),
        with_values(column.identifiers, {row_in_column[row]: rest.identifiers[row] for row in built_rows}),
        [row_in_column[row] for row in rest.unbuilt],
        column.findings + [(codes, [row_in_column[row] for row in rows]) for codes, rows in rest.findings],
    )


def _plain_tokens_between(builder: UriBuilder, texts: tuple[str, ...]) -> PlainTokens | None:
    return builder.with_pattern(Pattern(tuple(map(encode_reserved, texts)), (True,))).plain_tokens


def _forms_of_pattern(builder: UriBuilder) -> list[Form]:
    """Return the forms that need no example: plain tokens, and tokens that only need encoding."""
    plain = builder.plain_tokens
    if not plain:
        return []
    forms = [Form(plain, is_unreserved=plain.regex == UNRESERVED_TOKEN or builder.authority is not None)]
    if not builder.only_encodes:
        return forms
    if builder.pattern.reserved[0]:
        rest, encode = r"(?:[^\n%#\[\]]++|%(?!0A))*+", partial(_encode_all, encode_reserved)
    else:
        rest, encode = r"[^\n/#]*+" if builder.pattern.encodes_path else ".*+", partial(_encode_all, encode_simple)
    return [*forms, Form(plain._replace(regex=_WORD + rest), encode, may_be_untidy=True)]


def _encode_all(encode: Callable[[str], str], tokens: Column) -> Column:
    """Encode a column in one call, and split it at the encoded line feeds."""
    parts = encode("\n".join(tokens).encode(errors="replace").decode()).split("%0A")
    if len(parts) == len(tokens):
        return parts
    # A token of another form has added a part.
    return [encode(token.encode(errors="replace").decode()) for token in tokens]


def _form_by_example(builder: UriBuilder, token: str) -> Form | None:
    """Return the form of a token that wraps an identifier, if another identifier in that wrapping fares the same."""
    if not token.isascii():
        return None
    uri, stands_for, codes = _trial(builder, token)
    inside = _identifier_inside(builder, uri) if uri else None
    if not uri or not inside:
        return None
    identifier, shape, other_identifier = inside
    start, is_in_token, end = token.rpartition(identifier)
    if not is_in_token or stands_for not in (token, identifier) or not _WRAPPING.fullmatch(f"{start}\0{end}"):
        return None
    before, _, after = uri.rpartition(identifier)
    other_uri, _, other_codes = _trial(builder, start + other_identifier + end)
    if other_uri != before + other_identifier + after or other_codes != codes:
        return None
    unwrap = itemgetter(slice(len(start), -len(end) or None))
    wrapped = PlainTokens(f"{re.escape(start)}(?:{shape}){re.escape(end)}", before, after)
    return Form(wrapped, lambda tokens: list(map(unwrap, tokens)), codes, inner_is_identifier=stands_for != token)


def _trial(builder: UriBuilder, token: str) -> tuple[str | None, str, tuple[str, ...]]:
    """Return a token's URI, the identifier that it stands for, and the codes of its findings."""
    codes: list[str] = []
    uri, identifier = builder.build(token, lambda code, _: codes.append(code))
    return uri, identifier, tuple(codes)


def _identifier_inside(builder: UriBuilder, uri: str) -> tuple[str, str, str] | None:
    """Return the identifier in a URI, the expression for such identifiers, and a second example."""
    if found := identify(uri):
        authority, identifier = found
        shape, example = authority.identifier, authority.example
    elif builder.only_encodes:
        identifier, shape, example = builder.pattern.find(uri) or "", UNRESERVED_TOKEN, "0other"
    else:
        return None
    return (identifier, shape, example) if re.fullmatch(shape, identifier) else None
