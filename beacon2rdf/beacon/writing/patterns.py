"""Choosing the patterns that a person would choose, and the tokens under them.

Candidates are tried from the most to the least welcome: for TARGET, the pattern that makes most targets of their
source's token, so that lines need no target token; then the pattern that the data describes; then the start and end
that all URIs share; then the start alone. Each is tried with {ID} before {+ID}.

The first that fits every URI wins. "Fits" is never reasoned out: a token counts only if the reader's own builder makes
the URI of it again. If no pattern fits, the lines hold full URIs.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from ...model.links import Uris
from ...model.text import common_start, normalize
from ...uris.encoding import decode_needless, encode_reserved, encode_simple, is_http
from ...uris.pattern import WHOLE_URI, Pattern
from ...uris.uri_builder import UriBuilder
from .. import grammar
from .spooled_batches import ColumnOutline, SpooledUris

_BEFORE_IDENTIFIER = re.compile(r".*[/#=:?&]", re.DOTALL)
_AFTER_IDENTIFIER = re.compile(r"(?:[/?#&]|\.[A-Za-z]+(?![^/?#&])).*(?<![,;])$")
_NEVER_IN_URI = re.compile("%(?:20|22|3C|3E|5C|5E|60|7B|7D)")

PatternTexts = tuple[str, ...]


class Abbreviation:
    """The tokens for one end's URIs. Each is proved by reading it back."""

    def __init__(self, pattern: Pattern, field: str, allows_urls: bool = False) -> None:
        self.pattern = pattern
        self._end = UriBuilder(pattern, field)
        self._is_source = field == "PREFIX"
        self._allows_urls = allows_urls

    def tokens(self, uris: Uris) -> Sequence[str | None]:
        """Return the token of each URI, or None where it has none."""
        inner = uris.between(*self.pattern.texts) if len(self.pattern.texts) == 2 else None
        if not inner or not self._end.plain_tokens:
            return list(map(self.token, uris.full()))
        # In a whole URI, an escape may be needless.
        has_escapes = self.pattern.is_whole_uri and "%" in "".join(inner)
        others = range(len(inner)) if has_escapes else self._end.plain_tokens.other_rows(inner)
        if not others:
            return inner
        tokens: list[str | None] = [*inner]
        for row in others:
            tokens[row] = self.token(uris.at(row))
        return tokens

    def fits(self, columns: Iterable[Uris]) -> bool:
        """Whether every URI has a token."""
        unproved = columns.without(self._is_proved) if isinstance(columns, SpooledUris) else columns
        return all((tokens := self.tokens(uris)) is uris.values or all(tokens) for uris in unproved)

    def token(self, uri: str) -> str | None:
        for token in self._spellings(uri):
            if self._survives_the_line(token) and self.gives(token, uri) and self._is_expanded(token):
                return token
        return uri if self._allows_urls and self.gives(uri, uri) else None

    def _is_proved(self, summary: ColumnOutline) -> bool:
        """Whether a column is known to have only plain tokens under this pattern."""
        before, after, matches = summary
        plain = self._end.plain_tokens
        return bool(plain and before and (before, after) == self.pattern.texts and plain.regex in matches)

    def _spellings(self, uri: str) -> list[str]:
        """Return the tokens that may give the URI, the most readable first."""
        inner = uri if self.pattern.is_whole_uri else self.pattern.find(uri)
        if not inner:
            return []
        spellings = [self.pattern.decode(inner), inner]
        if "%" not in inner or not all(self.pattern.reserved):
            return spellings
        # Other readers encode a % again under {+ID}, so whatever can be is written unencoded.
        readable = decode_needless(inner)
        return [_NEVER_IN_URI.sub(lambda match: unquote(match[0]), readable), readable, *spellings]

    def gives(self, token: str, uri: str) -> bool:
        return self._end.build(token)[0] == uri

    def _is_expanded(self, token: str) -> bool:
        """Whether a reader puts the token into the pattern, and does not take it for a full URL."""
        return self.pattern.is_whole_uri or not is_http(token) or self.pattern.expects(token)

    def _survives_the_line(self, token: str) -> bool:
        """Whether the token comes back from a line as it went in."""
        if "|" in token or normalize(token) != token:
            return False
        if not self._is_source:
            return True
        return not (token.startswith('"') or grammar.is_header_line(token) or grammar.is_conflict_marker(token))


class Ends(NamedTuple):
    """How each part of a dump's links is abbreviated. The relation has tokens only if there are several."""

    source: Abbreviation
    relation: Abbreviation | None
    target: Abbreviation


def choose_source(sources: Iterable[Uris], described: PatternTexts | None) -> Abbreviation:
    return _first_that_fits([described], "PREFIX", sources)


def choose_target(
    targets: Iterable[Uris], described: PatternTexts | None, source: Abbreviation, sample: list[tuple[str, str]]
) -> Abbreviation:
    candidates = [_around_source_token(sample, source, described), described]
    return _first_that_fits(candidates, "TARGET", targets)


def choose_relation(relations: list[str], described: PatternTexts | None) -> Abbreviation:
    return _first_that_fits([described], "RELATION", [Uris(relations)])


def _first_that_fits(known: list[PatternTexts | None], field: str, columns: Iterable[Uris]) -> Abbreviation:
    """Return the first pattern that fits every URI. Other readers would glue a full URL into one that does not."""
    for pattern in _candidates(known, columns):
        abbreviation = Abbreviation(pattern, field)
        if _survives_the_header(pattern, field) and abbreviation.fits(columns):
            return abbreviation
    return Abbreviation(WHOLE_URI, field)


def _candidates(known: list[PatternTexts | None], columns: Iterable[Uris]) -> Iterator[Pattern]:
    """Yield the known patterns, and only then go through the URIs for the text that they share."""
    for texts in filter(None, dict.fromkeys(known)):
        yield from _with_either_expression(texts)
    if common := _common_texts(columns):
        yield from _with_either_expression(common)
        yield from _with_either_expression((common[0], ""))


def _with_either_expression(texts: PatternTexts) -> list[Pattern]:
    return [Pattern(texts, (reserved,) * (len(texts) - 1)) for reserved in (False, True)]


def _survives_the_header(pattern: Pattern, field: str) -> bool:
    if not any(pattern.texts) or any(encode_reserved(text) != text for text in pattern.texts):
        return False
    line = grammar.read_meta_line(f"#{field}: {pattern}")
    return line is not None and Pattern.parse(line[1].strip()) == pattern


def _common_texts(columns: Iterable[Uris]) -> PatternTexts | None:
    """Return the start and the end that all URIs share, cut back to where an identifier begins and ends."""
    starts, lengths = [], []
    reversed_ends: list[str] = []
    for values, before, after in columns:
        starts.append(before + common_start(values))
        lengths.append(len(before) + min(map(len, values)) + len(after))
        if "" not in reversed_ends[-1:]:
            reversed_ends.append(after[::-1] + common_start([(before + value)[::-1] for value in values]))
    # Even the shortest URI must keep a character for its identifier.
    room = min(lengths, default=0) - 1
    start = _BEFORE_IDENTIFIER.match(common_start(starts)[:room])
    if not start or not _is_past_host((start[0], "")):
        return None
    end = _AFTER_IDENTIFIER.search(common_start(reversed_ends)[: room - len(start[0])][::-1])
    return start[0], end[0] if end else ""


def _around_source_token(
    sample: list[tuple[str, str]], source: Abbreviation, described: PatternTexts | None
) -> PatternTexts | None:
    """Return the texts that make most targets of their source's token, so that the target token can be left out."""
    if source.pattern.is_whole_uri:
        return None
    tokens = source.tokens(Uris([uri for uri, _ in sample]))
    pairs = [(token, target) for token, (_, target) in zip(tokens, sample, strict=True) if token]
    guesses = [described] if described and any(described) else []
    for token, target in pairs[:: len(pairs) // 10 + 1]:
        guesses += _texts_around(token, target)
    if not pairs or not guesses:
        return None
    shares = {texts: _share_made_of_token(texts, pairs) for texts in dict.fromkeys(guesses)}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > 0.5 else None


def _texts_around(token: str, uri: str) -> Iterator[PatternTexts]:
    """Yield the texts around every place of the token in the URI, and around the last place alone."""
    for inner in (encode_simple(token), encode_reserved(token)):
        before, _, after = uri.rpartition(inner)
        # The token must stand on its own: "1" is not in "page21".
        follows_digit = before[-1:].isdigit() and "%" not in before[-3:]
        if before and not follows_digit and not after[:1].isdigit():
            yield from filter(_is_past_host, [tuple(uri.split(inner)), (before, after)])


def _share_made_of_token(texts: PatternTexts, pairs: list[tuple[str, str]]) -> float:
    pattern = Pattern(texts, (True,) * (len(texts) - 1))
    found = ((token, pattern.find(target)) for token, target in pairs)
    return sum(1 for token, inner in found if inner and token in (inner, unquote(inner))) / len(pairs)


def _is_past_host(texts: PatternTexts) -> bool:
    return Pattern(texts, (False,)).starts_past_host
