"""ALTTARGET, the older form of a concordance: a second identifier fills {ALTID}, and {ID} is still the source."""

import re

from ....model.meta import ALTERNATIVE_ID
from ....uris.encoding import encode_reserved, encode_simple, is_http
from ....uris.pattern import Pattern

_SOURCE_ID = re.compile(r"\{(\+?)ID\}", re.IGNORECASE)


class AlternativeTarget:
    """The pattern for the lines that have a second identifier."""

    def __init__(self, written: str) -> None:
        self._written = written
        self.takes_source = _SOURCE_ID.search(written) is not None
        self.pattern = self.for_source("0")

    def for_source(self, source: str) -> Pattern:
        """Return the pattern with this source filled in, and {ID} in the place of the second identifier."""
        text = _SOURCE_ID.sub(
            lambda match: encode_reserved(source) if match[1] else encode_simple(source), self._written
        )
        return Pattern.parse(ALTERNATIVE_ID.sub(r"{\1ID}", text), "ALTTARGET")


def split_identifiers(token: str) -> tuple[str, str]:
    """Return the two sides of id=altid. A URL keeps its equals sign."""
    if is_http(token):
        return token.strip(), ""
    source, _, alternative = token.partition("=")
    return source.strip(), alternative.strip()
