"""Converting dumps: each to a file of its own, or several into one."""

import pickle
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple, Unpack

from ..bulk.duplicates import without_duplicates
from ..bulk.spool import temporary_space
from ..io.inputs import Source
from ..io.outputs import Destination, Output, is_replaced, open_output, path_of
from ..model.dump import Dump, DumpMetadata, metadata_of, take_batches
from ..model.errors import DumpError, OptionError
from ..model.findings import Findings
from ..model.links import Batch
from ..model.options import ReadOptions, ReadSettings
from ..model.syntaxes import SYNTAXES, Syntax
from ..rdf.meta_to_void import dump_iri
from ..rdf.options import RdfOptions
from ..rdf.writer import DumpPart, write_rdf
from .reading import open_dump, read_settings, require_strictness
from .support.destinations import choose_syntax, files_in_folder, is_folder, overwrites, protect_inputs, side_inputs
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
    property: str | None = None,
    **options: Unpack[ReadOptions],
) -> Summary:
    """Convert one dump, or a list of them, into a file, a folder or a binary file object.

    A file is replaced only if all went well. With a folder, every input is tried before the first error is raised.
    Rewriting a dump in place needs `force` if lines would be lost. `property` is Wikidata's, for QuickStatements.
    """
    rdf_options = RdfOptions(only, labels, lang, dump_iri, license)
    conversion = Conversion.of(to, destination, rdf_options, options, force, property)
    return summarize(convert_each(as_list(source), destination, conversion, jobs))


def convert_each(
    sources: list[Source], destination: Destination, conversion: "Conversion", jobs: int
) -> Iterator[InputResult]:
    via, family = conversion.reading.via, conversion.syntax.family
    jobs = jobs if can_be_shared([*sources, via] if via else sources) else 1
    destinations: Sequence[Destination] = [destination]
    if is_folder(destination) and (folder := path_of(destination)):
        destinations = files_in_folder(sources, folder, conversion.syntax)
    # Repairing a dump in place is the one good reason to write over an input.
    is_repair = family == "beacon" and via is None
    protect_inputs([*conversion.other_inputs, *([] if is_repair else sources)], destinations)
    if len(sources) == len(destinations):
        return run_each(conversion.to_own_file, list(zip(sources, destinations, strict=True)), jobs)
    if family == "beacon":
        raise OptionError("a BEACON file holds one dump; give a folder as the output, as in -o repaired/")
    if family == "quickstatements":
        raise OptionError("QuickStatements are written for one dump at a time; give a folder as the output")
    return _merge(conversion, sources, destination, jobs)


@dataclass(frozen=True)
class Conversion:
    """The choices that hold for every input of one run of `convert`."""

    syntax: Syntax
    rdf_options: RdfOptions
    reading: ReadSettings
    force: bool = False
    wikidata_property: str = ""
    other_inputs: Sequence[str] = ()
    """The paths of the redirect files and the concordance, which no output may replace."""

    @classmethod
    def of(
        cls,
        to: str | None,
        destination: Destination,
        rdf_options: RdfOptions,
        options: Mapping[str, Any],
        force: bool = False,
        wikidata_property: str | None = None,
    ) -> "Conversion":
        syntax = choose_syntax(to, destination, list(SYNTAXES))
        if rdf_options.only == "metadata" and not syntax.is_rdf:
            raise OptionError("--only metadata needs an RDF syntax; choose one with --to")
        if (syntax.family == "quickstatements") != (wikidata_property is not None):
            raise OptionError("--to quickstatements and --property go together, as in --property P1234")
        if wikidata_property is not None and not re.fullmatch(r"P[1-9][0-9]*", wikidata_property):
            raise OptionError("--property must be a property of Wikidata, such as P1234")
        return cls(syntax, rdf_options, read_settings(options), force, wikidata_property or "", side_inputs(options))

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
        with result.catching(), open_dump(source, self.reading, result.findings) as dump:
            self.write_dump(dump, destination, result, is_in_place=overwrites(source, destination))
        return result

    def write_dump(self, dump: Dump, destination: Destination, result: InputResult, is_in_place: bool = False) -> None:
        metadata = metadata_of(dump)
        result.destination = str(path_of(destination) or "")
        if self.syntax.family == "beacon":
            from .writing import Guards, write_beacon

            guards = Guards(self.reading.strict, against_loss=is_in_place and not self.force)
            result.links = write_beacon(dump, destination, self.syntax, guards, self.rdf_options.labels)
        elif self.syntax.family == "quickstatements":
            result.links = self._write_quickstatements(dump, destination)
        else:
            with open_output(destination) as output:
                self.write(iter([DumpPart(metadata, take_batches(dump))]), output)
            self.count(result, metadata)
        result.notes = metadata.notes()

    def _write_quickstatements(self, dump: Dump, destination: Destination) -> int:
        from .support.quickstatements import QuickStatements

        statements = QuickStatements(dump, self.wikidata_property)
        with open_output(destination) as output:
            for text in statements.text():
                output.write(text)
            require_strictness(self.reading.strict, dump.findings)
        return statements.commands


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


def _merge(conversion: Conversion, sources: list[Source], destination: Destination, jobs: int) -> Iterator[InputResult]:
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


def _read_to_file(conversion: Conversion, job: tuple[Source, Path]) -> _SavedDump:
    source, path = job
    result, count = InputResult.start(source), 0
    with result.catching(), open_dump(source, conversion.reading, result.findings) as dump:
        with temporary_space(), path.open("wb") as file:
            for batch in take_batches(dump):
                batch.lines, batch.text = (), ""
                pickle.dump(batch, file, pickle.HIGHEST_PROTOCOL)
                count += 1
        conversion.count(result, metadata_of(dump))
        # The notes are made by a function, which cannot be passed between processes.
        result.notes, metadata_of(dump).notes = metadata_of(dump).notes(), list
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
