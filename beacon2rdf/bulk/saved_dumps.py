"""Putting a whole dump aside, and reading it again."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..model.dump import Dump, SavedDump, metadata_of, take_batches
from ..model.links import Batch
from .spool import Spool


def save_dump(dump: Dump, path: Path) -> SavedDump:
    count = 0
    with Spool[Batch](path=path) as spool:
        for batch in take_batches(dump):
            batch.lines, batch.text = (), ""
            spool.append(batch)
            count += 1
    metadata = metadata_of(dump)
    # The function that makes the notes cannot be passed between processes, but a list's method can.
    return SavedDump(replace(metadata, notes=metadata.notes().copy), dump.findings, path, count)


def saved_batches(saved: SavedDump) -> Iterator[Batch]:
    with Spool[Batch](path=saved.path) as spool:
        yield from spool
