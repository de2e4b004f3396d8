"""The verdict on each link to one site. Many answer 200 for anything, so a made-up identifier is asked for first."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import count
from urllib.parse import urldefrag

from ..uris.pattern import Pattern
from .guest import Guest, Visit
from .pages import Page
from .results import CheckedLink, Verdict

_LAST_PART = re.compile(r".*[/=]([^/=&#]+?)(?:\.[a-z]{3,5})?/?(?:[&#].*)?")
_LONG_NUMBER = 8
_BUSY = (408, 429, 502, 503, 504)


def identifier_in(url: str, pattern: Pattern) -> str:
    """Return what stands under TARGET, or else the last part of the URL."""
    if not pattern.is_whole_uri and (token := pattern.find(url)):
        return token
    last = _LAST_PART.fullmatch(url) if "/" in url.partition("//")[2].rstrip("/") else None
    return last[1] if last else ""


class Site:
    """One dump's pages on one host."""

    def __init__(self, guest: Guest, pattern: Pattern, targets: Sequence[str]) -> None:
        self._guest, self._pattern, self._targets = guest, pattern, targets
        self._takes_head = True

    def check(self, source: str, target: str) -> CheckedLink:
        visit = self._visit(target)
        verdict, reason = self._verdict(visit, target)
        return CheckedLink(
            source, target, visit.status, verdict, reason, visit.moved_to if verdict == "moved" else None
        )

    @cached_property
    def _made_up(self) -> tuple[Visit, Page]:
        """The answer for an identifier that is like the real ones, and that nobody has."""
        for target in self._targets:
            if real := identifier_in(target, self._pattern):
                token = next(
                    text
                    for text in (_like(real, attempt) for attempt in count())
                    if text not in "\n".join(self._targets)
                )
                is_under_pattern = not self._pattern.is_whole_uri and self._pattern.find(target)
                before, _, after = target.rpartition(real)
                visit = self._guest.visit(
                    "GET", token.join(self._pattern.texts) if is_under_pattern else before + token + after
                )
                return visit, Page(visit.start, token)
        return Visit(""), Page(b"", "")

    def _visit(self, target: str) -> Visit:
        """Ask by HEAD where the status tells all. Some servers refuse it with any status, so GET has the last word."""
        if self._takes_head and not self._made_up[0].is_page:
            visit = self._guest.visit("HEAD", target)
            if visit.is_page:
                return visit
            if visit.status in (429, 503) or (visit.trouble and not visit.is_connection_broken):
                return visit
            by_get = self._guest.visit("GET", target)
            self._takes_head = by_get.status == visit.status
            return by_get
        return self._guest.visit("GET", target)

    def _verdict(self, visit: Visit, target: str) -> tuple[Verdict, str]:
        if not visit.is_page:
            return "dead" if visit.is_dead else "unknown", visit.outcome
        made_up, _ = self._made_up
        if made_up.is_page and (doubt := self._likeness_to_made_up(visit, target)):
            return doubt
        if _tells_nothing(made_up, visit):
            return "unknown", f"the page could not be compared with that of a made-up identifier: {made_up.outcome}"
        return ("moved", f"moved to {visit.moved_to}") if visit.moved_to else ("ok", "")

    def _likeness_to_made_up(self, visit: Visit, target: str) -> tuple[Verdict, str] | None:
        made_up, no_page = self._made_up
        identifier = identifier_in(target, self._pattern)
        if (
            identifier
            and identifier in target.partition("#")[2]
            and urldefrag(visit.url).url == urldefrag(made_up.url).url
        ):
            return "unknown", "the identifier stands after #, which the server never sees"
        if identifier and visit.url == made_up.url:
            return "dead", "redirected to the same place as a made-up identifier"
        page = Page(visit.start, identifier)
        if not identifier or not page.differs_in_numbers_only(no_page):
            return None
        if page.words != no_page.words:
            return "unknown", "the page differs from that of a made-up identifier only in its numbers"
        if page.is_filled_by_script:
            return "unknown", "a script fills the page, so it looks like that of a made-up identifier"
        if page.is_cut:
            return "unknown", "the page starts like that of a made-up identifier, and only its start is read"
        return "dead", "the same page as for a made-up identifier"


def _tells_nothing(made_up: Visit, real: Visit) -> bool:
    """Whether the site might answer 200 for anything, for all we know. A redirect of its own tells enough."""
    has_no_answer = bool(made_up.trouble) or made_up.status in _BUSY
    return has_no_answer and not made_up.is_dead and (real.is_redirected or not made_up.is_redirected)


def _like(identifier: str, attempt: int) -> str:
    """Return an identifier of the same shape if it is a long number, since a site may refuse any other shape."""
    if len(re.findall("[0-9]", identifier)) >= _LONG_NUMBER and "%" not in identifier and attempt < 10:
        return identifier[0] + re.sub("[0-9]", str(attempt), identifier[1:])
    return str(987_654_321 + attempt) if identifier.isdecimal() else f"zz{attempt}-no-such-page"
