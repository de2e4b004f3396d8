"""A scheme or a host that was pasted twice, as in https://example.orghttps://example.org/page."""

import re

from ..model.text import quoted

URL_START = r"[Hh][Tt][Tt][Pp][Ss]?://[^/?#\n]*+/?/?"
"""Matches as much of a URL as is needed to tell. A URL in a path or a query lies beyond that."""

_SECOND_SCHEME = re.compile(r".*https?(?::/|:?//)", re.IGNORECASE)
_SECOND_HOST = re.compile(r"(?:www\.)?([\w-]+(?:\.[\w-]+)+)(?:www\.)?\1/*", re.IGNORECASE)
_LONGEST_START = 600


def url_start(url: str) -> str:
    match = re.match(URL_START, url)
    return match[0] if match else ""


def pasted_twice(url: str) -> str | None:
    """Say what is doubled at the start of the URL, if anything is."""
    start = url_start(url)
    past_scheme = start.partition("://")[2][:_LONGEST_START]
    if _SECOND_SCHEME.match(past_scheme):
        return f"{quoted(url)} has a second scheme in its host"
    return f"{quoted(url)} has its host twice" if _SECOND_HOST.fullmatch(past_scheme) else None
