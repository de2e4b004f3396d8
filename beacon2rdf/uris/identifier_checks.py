"""Checking the identifier in an authority's URI, and taking off what is wrapped around it."""

from urllib.parse import unquote

from ..model.findings import Report
from ..model.text import quoted
from . import gnd
from .authorities import GND, authorities_at
from .authority import Authority


def repair_uri(uri: str, report: Report) -> str:
    """Return the URI with its authority's identifier repaired. One that cannot be repaired stays, with a finding."""
    for authority in authorities_at(uri):
        uri = gnd.repair_number(uri, report) if authority is GND else _repair(authority, uri, report)
    return uri


def _repair(authority: Authority, uri: str, report: Report) -> str:
    match = authority.any_uri.fullmatch(uri)
    if not match or authority.shape.fullmatch(match[1]):
        return uri
    written = unquote(match[1])
    if identifier := authority.read(written.strip(" /")):
        report(
            "identifier-spelling" if authority.is_advisory else "identifier-repaired",
            f"{quoted(written)} was read as {identifier}",
        )
        return uri[: match.start(1)] + identifier + uri[match.end(1) :]
    # Such as search.html and Special:Search: the site's other pages are not meant as identifiers.
    if ":" in match[1] or match[1].endswith((".html", ".php")):
        return uri
    if not authority.is_advisory:
        report("bad-identifier", f"{quoted(written)} is no {authority.noun}")
    elif not authority.read(uri):
        report("identifier-doubt", f"{quoted(written)} is no {authority.noun}")
    return uri
