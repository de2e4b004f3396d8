"""Whether two pages are the same but for their identifier, and for what changes with each request."""

import html
import re
from urllib.parse import unquote

from .guest import START_OF_PAGE

_UNSEEN = re.compile(r"<(script|style)\b.*?(?:</\1|\Z)|<!--.*?(?:-->|\Z)", re.IGNORECASE | re.DOTALL)
_TAG = re.compile(r"<[^<>]*>")
_CHANGING = re.compile(r"[0-9]+(?:[-:.,/T][0-9]+)+|(?<![\w-])(?=[A-Za-z_-]{0,40}[0-9])[\w-]{8,}")
"""Matches times, durations and the numbers of sessions."""
_AWAITS_SCRIPT = re.compile(r"""<(?:app-root|\w+ id=["']?(?:app|root|__next|__nuxt)\b)[^<>]*>\s*<(?:/|noscript)""")
_SAYS_NOT_FOUND = re.compile(r"not found|nicht gefunden|\b404\b", re.IGNORECASE)
_FEW_WORDS = 30


class Page:
    """What a visitor would read at the start of a page."""

    def __init__(self, start: bytes, identifier: str) -> None:
        self._source = start.decode(errors="replace")
        text = html.unescape(_TAG.sub(" ", _UNSEEN.sub(" ", self._source)))
        for spelling in filter(None, (identifier, unquote(identifier))):
            text = re.sub(rf"(?<![^\W_]){re.escape(spelling)}(?![^\W_])", " ", text)
        self.words = _CHANGING.sub(" ", text).split()
        self.is_cut = len(start) >= START_OF_PAGE

    def differs_in_numbers_only(self, other: "Page") -> bool:
        own, others = (re.sub("[0-9]+", "", " ".join(page.words)) for page in (self, other))
        return own == others

    @property
    def is_filled_by_script(self) -> bool:
        is_shell = len(self.words) < _FEW_WORDS or _AWAITS_SCRIPT.search(self._source)
        return bool(is_shell) and "<script" in self._source.lower() and not _SAYS_NOT_FOUND.search(" ".join(self.words))
