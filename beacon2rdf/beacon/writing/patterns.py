"""Choosing the patterns that a person would choose, and the tokens under them.

Candidates are tried from the most to the least welcome: for TARGET, the pattern that makes most targets of their
source's token, so that lines need no target token; then the pattern that the data describes; then the start and end
that all URIs share; then the start alone. Each is tried with {ID} before {+ID}.

The first that fits every URI wins. "Fits" is never reasoned out: a token counts only if the reader's own builder makes
the URI of it again. If no pattern fits, the lines hold full URIs.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import unquote

from ...model.links import Uris
from ...model.text import common_start, normalize
from ...uris.encoding import decode_needless, encode_reserved, encode_simple, is_http
from ...uris.pattern import WHOLE_URI, Pattern
from ...uris.uri_builder import UriBuilder
from .. import grammar

_BEFORE_IDENTIFIER = re.compile(r".*[/#=:?&]", re.DOTALL)
_AFTER_IDENTIFIER = re.compile(r"(?:[/?#&]|\.[A-Za-z]+(?![^/?#&])).*(?<![,;])$")
_NEVER_IN_URI = re.compile("%(?:20|22|3C|3E|5C|5E|60|7B|7D)")

Texts = tuple[str, ...]


class Abbreviation:
    """The tokens for one end's URIs. Each is proved by reading it back."""

    def __init__(self, pattern: Pattern, field: str, allows_urls: bool = False) -> None:
        self.pattern = pattern
        self._end = UriBuilder(pattern, field)
        self._is_source = field == "PREFIX"
        self._allows_urls = allows_urls

    def tokens(self, uris: Uris) -> Sequence[str | None]:
        """None where a URI has no token."""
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

    def token(self, uri: str) -> str | None:
        inner = uri if self.pattern.is_whole_uri else self.pattern.find(uri)
        # Other readers encode a % again under {+ID}, so whatever can be is written unencoded.
        options = [self.pattern.decode(inner), inner] if inner else []
        if inner and "%" in inner and all(self.pattern.reserved):
            readable = decode_needless(inner)
            options[:0] = [_NEVER_IN_URI.sub(lambda match: unquote(match[0]), readable), readable]
        for token in options:
            if self._is_safe(token) and self.gives(token, uri) and (self.pattern.is_whole_uri or self._is_bare(token)):
                return token
        return uri if self._allows_urls and self.gives(uri, uri) else None

    def gives(self, token: str, uri: str) -> bool:
        return self._end.build(token)[0] == uri

    def _is_bare(self, token: str) -> bool:
        return not is_http(token) or self.pattern.expects(token)

    def _is_safe(self, token: str) -> bool:
        """Whether the token comes back from a line as it went in."""
        if "|" in token or normalize(token) != token:
            return False
        return not self._is_source or not (
            token.startswith('"') or grammar.is_header_line(token) or grammar.is_conflict_marker(token)
        )


def choose_source(sources: Iterable[Uris], described: Texts | None) -> Abbreviation:
    return _first_that_fits([described], "PREFIX", sources)


def choose_target(
    targets: Iterable[Uris], described: Texts | None, source: Abbreviation, sample: list[tuple[str, str]]
) -> Abbreviation:
    candidates = [_around_source_token(sample, source, described), described]
    return _first_that_fits(candidates, "TARGET", targets)


def choose_relation(relations: list[str], described: Texts | None) -> Abbreviation:
    return _first_that_fits([described], "RELATION", [Uris(relations)])


def _first_that_fits(known: list[Texts | None], field: str, columns: Iterable[Uris]) -> Abbreviation:
    """A pattern must fit every URI, since other readers would glue a full URL into it."""

    def candidates() -> Iterator[Texts | None]:
        yield from dict.fromkeys(known)
        yield (common := _common_texts(columns))
        yield common and (common[0], "")

    for texts in filter(None, candidates()):
        for reserved in (False, True):
            pattern = Pattern(texts, (reserved,) * (len(texts) - 1))
            if _survives_the_header(pattern, field):
                abbreviation = Abbreviation(pattern, field)
                if all(all(abbreviation.tokens(uris)) for uris in columns):
                    return abbreviation
    return Abbreviation(WHOLE_URI, field)


def _survives_the_header(pattern: Pattern, field: str) -> bool:
    if not any(pattern.texts) or any(encode_reserved(text) != text for text in pattern.texts):
        return False
    line = grammar.read_meta_line(f"#{field}: {pattern}")
    return line is not None and Pattern.parse(line[1].strip()) == pattern


def _common_texts(columns: Iterable[Uris]) -> Texts | None:
    """The start and end that all URIs share, cut back to where an identifier begins and ends."""
    starts, lengths = [], []
    ends: list[str] = []
    for values, start, end in columns:
        starts.append(start + common_start(values))
        ends.append(end[::-1] + common_start([(start + value)[::-1] for value in values]) if all(ends[-1:]) else "")
        lengths.append(len(start) + min(map(len, values)) + len(end))
    shortest, end = min(lengths, default=0), common_start(ends)[::-1]
    before = _BEFORE_IDENTIFIER.match(common_start(starts)[: shortest - 1])
    if not before or not _is_past_host((before[0], "")):
        return None
    room = shortest - len(before[0]) - 1
    after = _AFTER_IDENTIFIER.search(end[max(0, len(end) - room) :])
    return before[0], after[0] if after else ""


def _around_source_token(sample: list[tuple[str, str]], source: Abbreviation, described: Texts | None) -> Texts | None:
    """The texts that make most targets of their source's token, so that the target token can be left out."""
    if source.pattern.is_whole_uri:
        return None
    pairs = [(token, target) for uri, target in sample if (token := source.token(uri))]

    def share(texts: Texts) -> float:
        find = Pattern(texts, (True,) * (len(texts) - 1)).find
        return sum(1 for token, uri in pairs if (inner := find(uri)) and token in (inner, unquote(inner))) / len(pairs)

    guesses = [described] if described and any(described) else []
    for token, uri in pairs[:: len(pairs) // 10 + 1]:
        for inner in (encode_simple(token), encode_reserved(token)):
            before, _, after = uri.rpartition(inner)
            # The token must stand on its own: "1" is not in "page21".
            if before and not (before[-1].isdigit() and "%" not in before[-3:]) and not after[:1].isdigit():
                guesses += [texts for texts in (tuple(uri.split(inner)), (before, after)) if _is_past_host(texts)]
    best = max(dict.fromkeys(guesses), key=share, default=None) if pairs else None
    return best if best and share(best) > 0.5 else None


def _is_past_host(texts: Texts) -> bool:
    return Pattern(texts, (False,)).starts_past_host
