"""--skip-bad-identifiers: leaving out the links that the reader has reported as bad-identifier."""

from collections.abc import Iterable, Iterator

from ..model.columns import column_to_text
from ..model.dump import DumpMetadata
from ..model.links import Batch, Uris
from ..model.text import plural, unmatched_rows
from .authorities import AUTHORITIES, authority_around
from .identifier_checks import repair_uri


def without_bad_identifiers(batches: Iterable[Batch], metadata: DumpMetadata) -> Iterator[Batch]:
    left_out, earlier_notes = 0, metadata.notes

    def notes() -> list[str]:
        own = [f"left out: {plural(left_out, 'link')} with a bad identifier"] if left_out else []
        return earlier_notes() + own

    def cleaned(batch: Batch) -> Batch:
        nonlocal left_out
        rows = {row for uris in (batch.sources, batch.targets) for row in _doubtful_rows(uris) if _is_bad(uris.at(row))}
        left_out += len(rows)
        return batch.without(rows) if rows else batch

    metadata.notes = notes
    return map(cleaned, filter(len, batches))


def _doubtful_rows(uris: Uris) -> Iterable[int]:
    if authority := authority_around(uris.before, uris.after):
        return unmatched_rows(authority.identifier, uris.values)
    text = uris.before + column_to_text(uris.values) + uris.after
    return range(len(uris.values)) if any(authority.domain in text for authority in AUTHORITIES) else ()


def _is_bad(uri: str) -> bool:
    codes = []
    repair_uri(uri, lambda code, _: codes.append(code))
    return "bad-identifier" in codes
