"""URI patterns: the part of RFC 6570 that BEACON uses, and the repairs that published patterns need."""

import re
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

from ..model.errors import DumpError
from ..model.findings import Report, ignore
from ..model.text import quoted, text_between
from .authorities import AUTHORITIES
from .encoding import encode_reserved, encode_simple, host, looks_like_uri, origin
from .pasted_twice import pasted_twice

_EXPRESSION = re.compile(r"\{(\+?)ID\}")
_OTHER_SPELLING = re.compile(r"\{(\+?)(?:TARGET)?ID\}|(?-i:\$PND)", re.IGNORECASE)
# Wikidata's placeholder, and an expression that is not closed. Beside a proper one, they are text.
_LAST_RESORTS = re.compile(r"\$1(?![0-9])|\{(\+?)ID(?![\w}]|[^{]*\})[)\]]?", re.IGNORECASE)
_DOUBLED_SCHEME = re.compile(r"^(?:https?://)+(?=https?://)")
_WHOLE_PAGE = re.compile(r"(?:\.(?:html?|php)|[?&][^=&]+=[^=&]*[^=&/:_.-])$")
_URL_PARAMETER = re.compile(r"[?&;][^=&;]*ur[il][^=&;]*=$", re.IGNORECASE)
_SCHEME = re.compile(r"^https?:", re.IGNORECASE)


@dataclass(frozen=True)
class Pattern:
    """A URI pattern, such as PREFIX or TARGET."""

    texts: tuple[str, ...]
    """The text around the expressions: one more than there are of them."""
    reserved: tuple[bool, ...]
    """For each expression, whether it is {+ID}."""

    @classmethod
    def parse(cls, written: str, field: str = "", report: Report = ignore, reserved: bool = False) -> "Pattern":
        """Read a field's value. With `reserved`, every expression counts as {+ID}."""
        if not written:
            return WHOLE_URI
        value = _OTHER_SPELLING.sub(lambda match: f"{{{match[1] or ''}ID}}", written)
        if not _EXPRESSION.search(value):
            value = _LAST_RESORTS.sub(lambda match: f"{{{match[1] or ''}ID}}", value)
        value = _with_authority_s_slash(_DOUBLED_SCHEME.sub("", value))
        parts = _EXPRESSION.split(value)
        if unknown := re.search(r"\{[^{}]*\}", " ".join(parts)):
            message = f"{field} has the expression {quoted(unknown[0])}; only {{ID}} and {{+ID}} are allowed"
            raise DumpError(message, "bad-pattern")
        texts = [encode_reserved(text) for text in parts[::2]]
        was_repaired = value != written or texts != parts[::2]
        marks = [reserved or mark == "+" for mark in parts[1::2]]
        pattern = cls(tuple(texts), tuple(marks)) if marks else cls((texts[0], ""), (reserved,))
        if was_repaired:
            report("pattern-repaired", f"{field} was read as {pattern}")
        if doubt := pasted_twice(value):
            report("url-doubt", f"{field} {doubt}")
        if not marks and _WHOLE_PAGE.search(value):
            report(
                "pattern-doubt",
                f"{field} has no {{ID}} and looks like a whole page, so each identifier is glued to its end: "
                f"{pattern}; put {{ID}} where the identifier belongs",
            )
        return pattern

    def __str__(self) -> str:
        expressions = ["{+ID}" if reserved else "{ID}" for reserved in self.reserved]
        return "".join(map(str.__add__, self.texts, [*expressions, ""]))

    def expand(self, token: str) -> str:
        uri = self.texts[0]
        for reserved, text in zip(self.reserved, self.texts[1:], strict=True):
            uri += (encode_reserved(token) if reserved else encode_simple(token)) + text
        return uri

    def find(self, uri: str) -> str | None:
        """What stands in the expression's place, still encoded. http and https count as the same."""
        before, *others = self.texts
        return text_between([_SCHEME.sub("http:", before), *others], _SCHEME.sub("http:", uri))

    def decode(self, inner: str) -> str:
        """The token for what `find` found."""
        return inner if all(self.reserved) else unquote(inner)

    def expects(self, url: str) -> bool:
        """Whether a URL that does not fit is meant to be expanded, as by a proxy or a web archive."""
        takes_urls = any(self.reserved) or any(_URL_PARAMETER.search(text) for text in self.texts[:-1])
        return takes_urls and host(url) != host(self.texts[0])

    @cached_property
    def is_whole_uri(self) -> bool:
        return self == WHOLE_URI

    @cached_property
    def encodes_path(self) -> bool:
        """Whether a token's slashes are encoded where they would have separated path segments."""
        return not self.reserved[0] and looks_like_uri(self.texts[0]) and not re.search("[?#]", self.texts[0])

    @cached_property
    def starts_past_host(self) -> bool:
        """Whether no token can change the scheme or the host."""
        start = origin(self.texts[0])
        return bool(start) and self.texts[0][len(start) :] not in ("", "/" * ("//" not in start))


WHOLE_URI = Pattern(("", ""), (True,))


def has_expression(value: str) -> bool:
    return "{" in value


def _with_authority_s_slash(value: str) -> str:
    start = expression.start() if (expression := _EXPRESSION.search(value)) else len(value)
    namespace = value[:start]
    lacks_slash = namespace[-1:].isalpha() and any(
        row.claimed(f"{namespace}/{row.example}") == row.example for row in AUTHORITIES
    )
    return f"{namespace}/{value[start:]}" if lacks_slash else value
