"""Several dumps into one output. All are read before any is written, so that a bad one leaves no half behind."""

import pickle
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..bulk.duplicates import without_duplicates
from ..bulk.spool import temporary_space
from ..io.inputs import Source
from ..io.outputs import Destination, is_replaced, open_output, path_of
from ..model.dump import DumpMetadata, metadata_of, take_batches
from ..model.errors import DumpError
from ..model.findings import Findings
from ..model.links import Batch
from ..rdf.meta_to_void import dump_iri
from ..rdf.writer import DumpPart
from .conversion import Conversion
from .parallel import run_each
from .reading import open_dump
from .results import InputResult


class _SavedDump(NamedTuple):
    """A dump that has been read to its end, and waits in a file."""

    result: InputResult
    metadata: DumpMetadata | None
    path: Path
    batch_count: int

    def batches(self) -> Iterator[Batch]:
        with self.path.open("rb") as file:
            for _ in range(self.batch_count):
                yield pickle.load(file)


def merge(conversion: Conversion, sources: list[Source], destination: Destination, jobs: int) -> Iterator[InputResult]:
    with temporary_space():
        folder = tempfile.TemporaryDirectory(prefix="beacon2rdf-")
    with folder:
        work = [(source, Path(folder.name, str(index))) for index, source in enumerate(sources)]
        staged = list(run_each(partial(_stage, conversion), work, jobs))
        good = [(item, item.metadata) for item in staged if item.metadata]
        if conversion.syntax.is_rdf and (conversion.rdf_options.only != "links" or conversion.syntax.has_graphs):
            _require_distinct_iris(good, conversion.rdf_options.dump_iri)
        is_written = bool(good) and (len(good) == len(staged) or not is_replaced(destination))
        if is_written:
            with open_output(destination) as output:
                conversion.write(_parts(conversion, good), output)
    for item in staged:
        item.result.destination = str(path_of(destination) or "") if is_written else ""
        item.result.note = "" if is_written else "not written, since another input failed"
        yield item.result


def _stage(conversion: Conversion, job: tuple[Source, Path]) -> _SavedDump:
    source, path = job
    result, count = InputResult.start(source), 0
    with result.catching(), open_dump(source, conversion.reading, result.findings) as dump:
        with temporary_space(), path.open("wb") as file:
            for batch in take_batches(dump):
                batch.lines, batch.text = (), ""
                pickle.dump(batch, file, pickle.HIGHEST_PROTOCOL)
                count += 1
        conversion.count(result, metadata_of(dump))
        return _SavedDump(result, metadata_of(dump), path, count)
    return _SavedDump(result, None, path, 0)


def _require_distinct_iris(dumps: list[tuple[_SavedDump, DumpMetadata]], chosen: str | None) -> None:
    owners: dict[str, str] = {}
    for item, metadata in dumps:
        iri, name = dump_iri(metadata, chosen), item.result.findings.file
        if iri in owners:
            message = f"{owners[iri]} has the same dump IRI, {iri}; convert the two into separate files"
            raise DumpError(message, file=name)
        owners[iri] = name


def _parts(conversion: Conversion, dumps: list[tuple[_SavedDump, DumpMetadata]]) -> Iterator[DumpPart]:
    batches: Iterator[Batch] = (batch for item, _ in dumps for batch in item.batches())
    shares_a_graph = conversion.syntax.is_rdf and not conversion.syntax.has_graphs
    if shares_a_graph and not conversion.reading.keep_duplicates:
        # One batch comes out for each that goes in, so they can still be counted off by dump.
        batches = without_duplicates(batches, ("", ""), Findings())
    for item, metadata in dumps:
        yield DumpPart(metadata, islice(batches, item.batch_count))
