"""Doubts about finished links. They change no link, so they are checked a column at a time."""

import re
from collections.abc import Iterable, Iterator

from ..model.columns import column_to_text
from ..model.dump import DumpMetadata
from ..model.findings import Findings
from ..model.links import Batch, Uris
from .authorities import ORCID
from .pasted_twice import URL_START, pasted_twice, url_start

_URL_STARTS = re.compile(f"\n({URL_START})")


def with_link_checks(batches: Iterable[Batch], metadata: DumpMetadata, findings: Findings) -> Iterator[Batch]:
    # A pattern's own fault has been reported with the header.
    reported = {url_start(space.texts[0]) for space in (metadata.sources, metadata.targets)}
    for batch in batches:
        doubts = []
        for uris in (batch.sources, batch.targets) if len(batch) else ():
            doubts += [(row, "url-doubt", doubt) for row, doubt in _doubled_starts(uris, reported)]
            doubts += [(row, "check-digit", doubt) for row, doubt in _wrong_orcids(uris)]
        for row, code, message in sorted(doubts):
            batch.report(findings, row, code, message)
        yield batch


def _doubled_starts(uris: Uris, reported: set[str]) -> Iterator[tuple[int, str]]:
    shared_start = url_start(uris.before)
    if shared_start.count("/") > 2 and not shared_start.endswith(("p/", "s/", ":/")):
        starts = {shared_start}
    else:
        starts = set(_URL_STARTS.findall("\n" + column_to_text(uris.full())))
    doubtful = set(filter(pasted_twice, starts - reported))
    for row, uri in enumerate(uris.full()) if doubtful else ():
        if url_start(uri) not in reported and (doubt := pasted_twice(uri)):
            yield row, doubt


def _wrong_orcids(uris: Uris) -> Iterator[tuple[int, str]]:
    has_shared_host = url_start(uris.before).count("/") > 2
    if ORCID.domain not in (uris.before if has_shared_host else column_to_text(uris.full())):
        return
    for row, uri in enumerate(uris.full()):
        match = ORCID.uri.fullmatch(uri)
        if match and match[1][-1] != _orcid_check_digit(match[1]):
            yield row, f"the ORCID iD {match[1]} has a wrong check digit"


def _orcid_check_digit(orcid: str) -> str:
    """The check digit by ISO 7064, MOD 11-2."""
    total = 0
    for digit in orcid[:-1].replace("-", ""):
        total = 2 * (total + int(digit))
    return "0123456789X"[(12 - total) % 11]
