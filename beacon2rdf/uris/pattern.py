"""URI patterns: the part of RFC 6570 that BEACON uses, and the repairs that published patterns need."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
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
        value = _repaired(written)
        parts = _EXPRESSION.split(value)
        if unknown := re.search(r"\{[^{}]*\}", " ".join(parts)):
            message = f"{field} has the expression {quoted(unknown[0])}; only {{ID}} and {{+ID}} are allowed"
            raise DumpError(message, "bad-pattern")
        written_texts, operators = parts[::2], parts[1::2]
        texts = [encode_reserved(text) for text in written_texts]
        if operators:
            pattern = cls(tuple(texts), tuple(reserved or operator == "+" for operator in operators))
        else:
            pattern = cls((texts[0], ""), (reserved,))
        if value != written or texts != written_texts:
            report("pattern-repaired", f"{field} was read as {pattern}")
        if doubt := pasted_twice(value):
            report("url-doubt", f"{field} {doubt}")
        if not operators and _WHOLE_PAGE.search(value):
            cause = f"{field} has no {{ID}} and looks like a whole page, so each identifier is glued to its end"
            report("pattern-doubt", f"{cause}: {pattern}; put {{ID}} where the identifier belongs")
        return pattern

    def __str__(self) -> str:
        expressions = ["{+ID}" if reserved else "{ID}" for reserved in self.reserved]
        return "".join(text + expression for text, expression in zip_longest(self.texts, expressions, fillvalue=""))

    def expand(self, token: str) -> str:
        uri = self.texts[0]
        for reserved, text in zip(self.reserved, self.texts[1:], strict=True):
            uri += (encode_reserved(token) if reserved else encode_simple(token)) + text
        return uri

    def find(self, uri: str) -> str | None:
        """Return what stands in the expression's place in a URI, still encoded. http and https count as the same."""
        before, *others = self.texts
        return text_between([_SCHEME.sub("http:", before), *others], _SCHEME.sub("http:", uri))

    def decode(self, inner: str) -> str:
        """Return the token for a text that `find` returned."""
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
        rest = self.texts[0][len(start) :]
        may_open_a_host = "//" not in start and rest == "/"
        return bool(start and rest) and not may_open_a_host


WHOLE_URI = Pattern(("", ""), (True,))


def has_expression(value: str) -> bool:
    return "{" in value


def _repaired(written: str) -> str:
    """Return a pattern with the usual spelling of its expressions, one scheme, and an authority's slash."""
    value = _OTHER_SPELLING.sub(_usual_expression, written)
    if not _EXPRESSION.search(value):
        value = _LAST_RESORTS.sub(_usual_expression, value)
    value = _DOUBLED_SCHEME.sub("", value)
    expression = _EXPRESSION.search(value)
    namespace = value[: expression.start()] if expression else value
    return f"{namespace}/{value[len(namespace) :]}" if _lacks_slash(namespace) else value


def _usual_expression(match: re.Match[str]) -> str:
    return "{+ID}" if match[1] else "{ID}"


def _lacks_slash(namespace: str) -> bool:
    """Whether the text is an authority's namespace but for its last slash, as http://viaf.org/viaf is."""
    if not namespace[-1:].isalpha():
        return False
    rows = (row for row in AUTHORITIES if row.may_be_in(namespace))
    return any(row.identifier_in(f"{namespace}/{row.example}") == row.example for row in rows)
