"""Converting dumps: each to a file of its own, or several into one."""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple, Unpack

from ..bulk.duplicates import without_duplicates
from ..bulk.spool import temporary_space
from ..io.inputs import Source
from ..io.outputs import Destination, Output, is_replaced, open_output, path_of
from ..model.dump import DumpMetadata, metadata_of, take_batches
from ..model.errors import DumpError, OptionError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.options import ReadOptions, ReadSettings
from ..model.syntaxes import SYNTAXES, Syntax
from ..rdf.meta_to_void import dump_iri
from ..rdf.options import RdfOptions
from ..rdf.writer import DumpPart, write_rdf
from .reading import open_dump
from .support.destinations import choose_syntax, files_in_folder, is_folder, overwrites, protect_inputs
from .support.parallel import can_be_shared, run_each
from .support.results import InputResult, Summary, as_list, summarize


def convert(
    source: Source | Sequence[Source],
    destination: Destination,
    *,
    to: str | None = None,
    only: Literal["links", "metadata"] | None = None,
    labels: bool = True,
    lang: str | None = None,
    dump_iri: str | None = None,
    license: str | None = None,
    jobs: int = 1,
    force: bool = False,
    **options: Unpack[ReadOptions],
) -> Summary:
    """Convert one dump, or a list of them, into a file, a folder or a binary file object.

    A file is replaced only if all went well. With a folder, every input is tried before the first error is raised.
    Rewriting a dump in place needs `force` if lines would be lost.
    """
    rdf_options = RdfOptions(only, labels, lang, dump_iri, license)
    return summarize(convert_each(as_list(source), destination, to, rdf_options, ReadSettings.of(options), jobs, force))


def convert_each(
    sources: list[Source],
    destination: Destination,
    to: str | None,
    rdf_options: RdfOptions,
    reading: ReadSettings,
    jobs: int,
    force: bool,
) -> Iterator[InputResult]:
    conversion = _Conversion(choose_syntax(to, destination, list(SYNTAXES)), rdf_options, reading, force)
    if rdf_options.only == "metadata" and not conversion.syntax.is_rdf:
        raise OptionError("--only metadata needs an RDF syntax; choose one with --to")
    jobs = jobs if can_be_shared(sources) else 1
    destinations: Sequence[Destination] = [destination]
    if is_folder(destination) and (folder := path_of(destination)):
        destinations = files_in_folder(sources, folder, conversion.syntax)
    # Repairing a dump in place is the one good reason to write over an input.
    if conversion.syntax.family != "beacon":
        protect_inputs(sources, destinations)
    if len(sources) == len(destinations):
        return run_each(conversion.to_own_file, list(zip(sources, destinations, strict=True)), jobs)
    if conversion.syntax.family == "beacon":
        raise OptionError("a BEACON file holds one dump; give a folder as the output, as in -o repaired/")
    return _merge(conversion, sources, destination, jobs)


@dataclass(frozen=True)
class _Conversion:
    """The choices that hold for every input of one run of `convert`."""

    syntax: Syntax
    rdf_options: RdfOptions
    reading: ReadSettings
    force: bool = False

    @property
    def uses_dump_iris(self) -> bool:
        """Whether each dump's IRI is written: in its description, or as the name of its graph."""
        return self.syntax.is_rdf and (self.rdf_options.only != "links" or self.syntax.has_graphs)

    def write(self, parts: Iterator[DumpPart], output: Output) -> None:
        if self.syntax.is_rdf:
            write_rdf(parts, self.syntax, self.rdf_options, output)
            return
        from ..io.csv_output import links_as_csv

        for text in links_as_csv((batch for part in parts for batch in part.batches), self.rdf_options.labels):
            output.write(text)

    def count(self, result: InputResult, metadata: DumpMetadata) -> None:
        result.links = metadata.links
        if self.syntax.is_rdf and self.rdf_options.only != "metadata":
            result.triples = metadata.triples(self.rdf_options.labels)

    def to_own_file(self, job: tuple[Source, Destination]) -> InputResult:
        source, destination = job
        result = InputResult.start(source)
        result.destination = str(path_of(destination) or "")
        with result.catching(), open_dump(source, self.reading, result.findings) as dump:
            if self.syntax.family == "beacon":
                from .writing import Guards, write_beacon

                guards = Guards(self.reading.strict, against_loss=overwrites(source, destination) and not self.force)
                result.links = write_beacon(dump, destination, self.syntax, guards, self.rdf_options.labels)
            else:
                part = DumpPart(metadata_of(dump), take_batches(dump))
                with open_output(destination) as output:
                    self.write(iter([part]), output)
                self.count(result, part.metadata)
        return result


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


def _merge(
    conversion: _Conversion, sources: list[Source], destination: Destination, jobs: int
) -> Iterator[InputResult]:
    """Write several dumps into one output. All are read first, so that a bad one leaves no half behind."""
    with temporary_space():
        folder = tempfile.TemporaryDirectory(prefix="beacon2rdf-")
    with folder:
        work = [(source, Path(folder.name, str(index))) for index, source in enumerate(sources)]
        saved = list(run_each(partial(_read_to_file, conversion), work, jobs))
        good = [(dump, dump.metadata) for dump in saved if dump.metadata]
        if conversion.uses_dump_iris:
            _require_distinct_iris(good, conversion.rdf_options.dump_iri)
        # A file is replaced only by the whole. A pipe gets what there is.
        is_written = bool(good) and (len(good) == len(saved) or not is_replaced(destination))
        if is_written:
            with open_output(destination) as output:
                conversion.write(_parts(conversion, good), output)
    for dump in saved:
        if is_written:
            dump.result.destination = str(path_of(destination) or "")
        else:
            dump.result.note = "not written, since another input failed"
        yield dump.result


def _read_to_file(conversion: _Conversion, job: tuple[Source, Path]) -> _SavedDump:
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


def _parts(conversion: _Conversion, dumps: list[tuple[_SavedDump, DumpMetadata]]) -> Iterator[DumpPart]:
    batches: Iterator[Batch] = (batch for item, _ in dumps for batch in item.batches())
    shares_a_graph = conversion.syntax.is_rdf and not conversion.syntax.has_graphs
    if shares_a_graph and not conversion.reading.keep_duplicates:
        # One batch comes out for each that goes in, so they can still be counted off by dump.
        batches = without_duplicates(batches, ("", ""), Findings())
    for item, metadata in dumps:
        yield DumpPart(metadata, islice(batches, item.batch_count))
