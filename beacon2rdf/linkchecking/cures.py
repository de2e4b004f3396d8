"""A TARGET under which a dump's links would work."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from ..uris.pattern import Pattern
from .results import CheckedLink
from .verdicts import Site

_FEW = 3


def pattern_of_moved(links: Sequence[CheckedLink], pattern: Pattern) -> str | None:
    """Return the one pattern that the new addresses of all moved links fit."""
    frames = [_frames(pattern.find(link.target), link.moved_to) for link in links if link.moved_to]
    if not frames or pattern.is_whole_uri or not (shared := set.intersection(*frames)):
        return None
    # A short identifier may also stand in the host or the path, so its last place is the likeliest.
    return str(Pattern(max(shared, key=lambda frame: len(frame[0])), pattern.reserved[:1]))


def unencoded_pattern(links: Sequence[CheckedLink], pattern: Pattern, site: Site) -> str | None:
    """Return the pattern with {+ID} if every link is dead, and some work when their identifier is not encoded."""
    if any(link.verdict != "dead" for link in links):
        return None
    other = Pattern(pattern.texts, (True,) * len(pattern.reserved))
    urls = {link.target: other.expand(unquote(token)) for link in links if (token := pattern.find(link.target))}
    tried = [url for target, url in urls.items() if url != target and other != pattern][:_FEW]
    return str(other) if any(site.check("", url).verdict in ("ok", "moved") for url in tried) else None


def _frames(identifier: str | None, url: str) -> set[tuple[str, str]]:
    places = re.finditer(re.escape(identifier), url) if identifier else ()
    return {(url[: place.start()], url[place.end() :]) for place in places}
