"""The shortcut for tokens that go into a URI as they are: with no encoding, no repair and no finding."""

import re
from typing import NamedTuple

from ..model.columns import Column
from ..model.links import Uris
from ..model.text import all_match, unmatched_rows


class PlainTokens(NamedTuple):
    """The tokens that match `regex`. Each gives the URI `before + token + after`."""

    regex: str
    before: str
    after: str

    def uri(self, token: str) -> str | None:
        return self.before + token + self.after if re.fullmatch(self.regex, token) else None

    def uris(self, tokens: Column) -> Uris | None:
        """Return the URIs if all tokens are plain, which one regular expression shows for the whole column."""
        return Uris(tokens, self.before, self.after) if all_match(self.regex, tokens) else None

    def other_rows(self, tokens: Column) -> list[int]:
        """Return the rows of the tokens that are not plain."""
        return unmatched_rows(self.regex, tokens)
