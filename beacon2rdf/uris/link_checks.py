"""Doubts about finished links. They change no link, so they are checked a column at a time."""

import re
from collections.abc import Iterable, Iterator

from ..model.columns import column_to_text
from ..model.dump import DumpMetadata
from ..model.findings import Findings
from ..model.links import Batch, Uris
from .authorities import ORCID
from .pasted_twice import URL_START, pasted_twice, url_start

_Doubt = tuple[int, str, str]
"""A row, a code and a message."""

_URL_STARTS = re.compile(f"\n({URL_START})")


def with_link_checks(batches: Iterable[Batch], metadata: DumpMetadata, findings: Findings) -> Iterator[Batch]:
    # A pattern's own fault has been reported with the header.
    reported = {url_start(space.texts[0]) for space in (metadata.sources, metadata.targets)}
    for batch in batches:
        doubts: list[_Doubt] = []
        for uris in (batch.sources, batch.targets) if len(batch) else ():
            starts = _url_starts(uris)
            if any(map(pasted_twice, starts - reported)):
                doubts += _doubled_starts(uris, reported)
            if any(ORCID.domain in start for start in starts):
                doubts += _wrong_orcids(uris)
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


def _wrong_orcids(uris: Uris) -> Iterator[_Doubt]:
    for row, uri in enumerate(uris.full()):
        match = ORCID.uri.fullmatch(uri)
        if match and match[1][-1] != _orcid_check_digit(match[1]):
            yield row, "check-digit", f"the ORCID iD {match[1]} has a wrong check digit"


def _orcid_check_digit(orcid: str) -> str:
    """The check digit by ISO 7064, MOD 11-2."""
    total = 0
    for digit in orcid[:-1].replace("-", ""):
        total = 2 * (total + int(digit))
    return "0123456789X"[(12 - total) % 11]
