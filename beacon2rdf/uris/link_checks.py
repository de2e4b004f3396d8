"""Doubts about finished links. They change no link, so they are checked a column at a time."""

import re
from collections.abc import Iterable, Iterator

from ..model.columns import column_to_text, picked, with_values
from ..model.dump import DumpMetadata
from ..model.findings import Findings
from ..model.links import Batch, Uris
from ..model.text import unmatched_rows
from .authorities import GND, authorities_at
from .authority import Authority
from .encoding import host
from .identifier_columns import identifiers_in
from .pasted_twice import URL_START, pasted_twice, url_start
from .private_addresses import is_private

_Doubt = tuple[int, str, str]
"""A row, a code and a message."""

_URL_STARTS = re.compile(f"\n({URL_START})")


def with_link_checks(
    batches: Iterable[Batch], metadata: DumpMetadata, findings: Findings, is_extracted: bool = False
) -> Iterator[Batch]:
    # A pattern's own fault has been reported with the header.
    reported = {url_start(space.texts[0]) for space in (metadata.sources, metadata.targets)}
    for batch in batches:
        doubts: list[_Doubt] = []
        for uris in (batch.sources, batch.targets) if len(batch) else ():
            starts = _url_starts(uris)
            if any(map(pasted_twice, starts - reported)):
                doubts += _doubled_starts(uris, reported)
            for authority in _authorities_at(starts) - {GND}:
                if is_extracted or not is_left_to_validate(authority):
                    wrong = wrong_check_digits(uris, authority)
                    doubts += [(row, "check-digit", check_digit_message(authority, own)) for row, own in wrong]
        for row, code, message in sorted(doubts):
            batch.report(findings, row, code, message)
        yield batch


def _url_starts(uris: Uris) -> set[str]:
    """The schemes and hosts in a column. Most columns have one, which is quick to prove."""
    first = url_start(uris.at(0))
    is_usual = first.endswith("/") and not first.lower().endswith(("http/", "https/", ":/"))
    if is_usual and uris.before.startswith(first):
        return {first}
    if uris.before or uris.after:
        uris = Uris(uris.full())
    text = "\n" + column_to_text(uris.values)
    if is_usual and text.count("\n" + first) == len(uris.values):
        return {first}
    return set(_URL_STARTS.findall(text))


def _doubled_starts(uris: Uris, reported: set[str]) -> Iterator[_Doubt]:
    for row, uri in enumerate(uris.full()):
        if url_start(uri) not in reported and (doubt := pasted_twice(uri)):
            yield row, "url-doubt", doubt


def wrong_check_digits(uris: Uris, authority: Authority) -> list[tuple[int, str]]:
    """Return the row and the identifier of each of the authority's URIs whose check digit is wrong."""
    identifiers = identifiers_in(uris, authority, on_mirrors=False)
    others = unmatched_rows(authority.identifier, identifiers) if identifiers else []
    checked = with_values(identifiers, dict.fromkeys(others, authority.example))
    rows = authority.wrong_check_digits(checked) if checked else []
    return list(zip(rows, picked(checked, rows), strict=True)) if rows else []


def check_digit_message(authority: Authority, identifier: str) -> str:
    return f"the {authority.noun} {identifier} has a wrong check digit"


def private_hosts(uris: Uris) -> set[str]:
    return set(filter(is_private, map(host, _url_starts(uris))))


def authorities_in(uris: Uris) -> set[Authority]:
    return _authorities_at(_url_starts(uris))


def _authorities_at(starts: set[str]) -> set[Authority]:
    return {authority for start in starts for authority in authorities_at(start)}


def is_left_to_validate(authority: Authority) -> bool:
    """Whether only `validate` tests a dump's check digits: to save time for the GND, and else since it is advice."""
    return authority is GND or authority.is_advisory
