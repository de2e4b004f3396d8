"""What we know of an authority file, and what follows from that. `authorities` has the rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

SAME_SITE = r"(?:www\.|sws\.|m\.)?"
_AFTER_IDENTIFIER = (
    r"(?:/about(?:/\w+|\.\w+)?|(?:/[^/?#\s]+)?\.html|\.json|\.rdf|/id|-agent|-place)?/?(?:(?:[?#&]|%26any)\S*)?"
)


@dataclass(frozen=True, eq=False)
class Authority:
    """An authority file: the pattern of its URIs, the shape of its identifiers, and other spellings."""

    noun: str
    names: tuple[str, ...]
    """What columns and TEI call it, in lower case. The first is its prefix."""
    pattern: str
    identifier: str
    example: str
    own_uris: str
    """Matches the authority's own URIs past the scheme. `--canonical` rewrites these, and no mirror's."""
    namespaces: str
    """Matches what stands before an identifier on its own site and on its mirrors, past the scheme and any www."""
    marks: str = ""
    """Matches what else may stand before an identifier, besides a name and a colon."""
    other_words: tuple[str, ...] = ()
    """A word from each spelling that has none of the names in it, in lower case. Catalogues are searched for these."""
    shared_names: tuple[str, ...] = ()
    """Words that may mean something else, and name the authority only once PREFIX has chosen it."""
    normalised: Callable[[str], str] = str.upper
    with_blanks: str = "(?!)"
    """Matches an identifier that is printed with blanks in it."""
    printed: Callable[[str], list[str]] = lambda _: []
    """Returns the usual ways to write an identifier, besides the normal form."""
    optional_start: str = ""
    """What all identifiers start with, and some people count as a part of PREFIX."""
    wrong_check_digits: Callable[[Sequence[str]], list[int]] = lambda _: []
    is_distinctive: bool = True
    """Whether a bare identifier can be told from a year, a row number and another authority's."""
    is_advisory: bool = True
    """Whether a doubt in a dump is only advice. So it is for each new row, or --strict would fail where it passed."""

    @property
    def prefix(self) -> str:
        return self.names[0]

    @property
    def title(self) -> str:
        return self.noun.rpartition(" ")[0] or self.noun

    @cached_property
    def before(self) -> str:
        return self.pattern.partition("{ID}")[0]

    @cached_property
    def after(self) -> str:
        return self.pattern.partition("{ID}")[2]

    @cached_property
    def domain(self) -> str:
        # Not encoding.host, since --help would then import pyoxigraph.
        return site_of(self.pattern.split("/")[2])

    @property
    def words(self) -> tuple[str, ...]:
        """One of these is in each spelling but the bare one."""
        return *self.names, *self.other_words

    @cached_property
    def shape(self) -> re.Pattern[str]:
        return re.compile(self.identifier)

    @cached_property
    def uri(self) -> re.Pattern[str]:
        """Matches the authority's own URIs, and captures the identifier."""
        return re.compile("https?://" + self.own_uris.replace("{ID}", f"({self.identifier})"))

    @cached_property
    def any_uri(self) -> re.Pattern[str]:
        """Matches the authority's own URIs, and captures whatever stands in the identifier's place."""
        return re.compile("https?://" + self.own_uris.replace("{ID}", "([^/?#]+)"))

    @cached_property
    def _spelling(self) -> re.Pattern[str]:
        uri = rf"(?:(?:https?://)?(?:www\.)?(?:{self.namespaces}))+"
        mark = "|".join(filter(None, [*(f"{name}:" for name in self.names), self.marks]))
        in_uri, after_mark = rf"n/a|#n/a|[^/?#\s]*?|{self.with_blanks}", rf"\S*|{self.with_blanks}"
        return re.compile(rf"{uri} ?({in_uri}){_AFTER_IDENTIFIER}|(?:{mark}) ?({after_mark})", re.IGNORECASE)

    def may_be_in(self, text: str) -> bool:
        return any(map(text.lower().__contains__, self.words))

    def identifier_in(self, text: str) -> str | None:
        """Return what the text presents as this authority's identifier, in any spelling. It may be malformed."""
        match = self._spelling.fullmatch(text)
        return (match[1] or match[2] or "") if match else None

    def read(self, text: str) -> str | None:
        """Return the well-formed identifier that the text is, bare or in any spelling."""
        bare = self.normalised(text)
        if self.shape.fullmatch(bare):
            return bare
        # Spellings may nest, and the limit on length keeps the recursion shallow.
        inner = self.identifier_in(text) if len(text) < 500 else None
        return self.read(inner) if inner and inner != text else None

    def token_under(self, before: str, identifier: str) -> str:
        """Return what follows this start of a URI, which may have the start of the identifier already."""
        return identifier.removeprefix(self.optional_start) if before.endswith(self.optional_start) else identifier

    def uri_of(self, identifier: str) -> str:
        return self.before + identifier + self.after


def site_of(host_name: str) -> str:
    """Return a host without the first label, if that only says which face of the site it is."""
    return re.sub(f"^{SAME_SITE}", "", host_name)
