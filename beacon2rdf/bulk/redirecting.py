"""Giving links the identifiers that have taken the place of merged ones."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import compress, count

from ..model.columns import Column
from ..model.findings import Findings
from ..model.links import Batch, Uris
from ..model.redirects import AMBIGUOUS, DELETED, IN_A_CIRCLE, NO_SUCCESSOR, WHOLE_URIS, Redirects
from ..uris.authorities import BY_PREFIX
from ..uris.identifier_columns import identifiers_in

RowReport = Callable[[int, str, str], None]
"""Takes a row, a code and a message."""

_MANY_REDIRECTS = 50_000
_FINDINGS = {
    DELETED: ("deleted-identifier", "has been deleted by its authority; its link is kept"),
    IN_A_CIRCLE: ("redirect-doubt", "is redirected in a circle, and so stays as it is"),
    AMBIGUOUS: ("redirect-doubt", "is redirected to more than one identifier, and so stays as it is"),
}


def with_redirects(batches: Iterable[Batch], redirects: Redirects, findings: Findings) -> Iterator[Batch]:
    """Follow the redirects of sources, and of targets that are an authority's own URIs. A provider's page stays."""
    findings.extend(redirects.findings)
    for batch in filter(len, batches):
        report = partial(batch.report, findings)
        batch.sources = redirected(batch.sources, redirects, report, is_source=True)
        batch.targets = redirected(batch.targets, redirects, report, is_source=False)
        yield batch


def redirected(uris: Uris, redirects: Redirects, report: RowReport, is_source: bool) -> Uris:
    """Return the column with each old identifier replaced, in the spelling that its URI has."""
    new_uris = {}
    for prefix, successors in redirects.by_authority.items():
        if prefix == WHOLE_URIS:
            identifiers = uris.full() if is_source else []
        else:
            identifiers = identifiers_in(uris, BY_PREFIX[prefix], on_mirrors=is_source)
        for row in _old_rows(identifiers, redirects, prefix):
            old, uri = identifiers[row], uris.at(row)
            new = successors[old]
            if new in NO_SUCCESSOR:
                code, what = _FINDINGS[new]
                report(row, code, f"{old} {what}")
                continue
            report(row, "merged-identifier", f"{old} has been merged into {new}")
            start = uri.upper().rfind(old.upper())
            new_uris[row] = uri[:start] + new + uri[start + len(old) :]
    return uris.replaced(new_uris) if new_uris else uris


def _old_rows(identifiers: Column, redirects: Redirects, prefix: str) -> Iterable[int]:
    successors = redirects.by_authority[prefix]
    if len(successors) < _MANY_REDIRECTS or not identifiers:
        return compress(count(), map(successors.__contains__, identifiers))
    from .hashes import Sieve

    if prefix not in redirects.sieves:
        redirects.sieves[prefix] = Sieve(successors)
    return [row for row in redirects.sieves[prefix].rows(identifiers) if identifiers[row] in successors]
