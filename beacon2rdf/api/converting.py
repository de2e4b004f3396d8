"""Converting dumps: each to a file of its own, or several into one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Unpack

from ..io.inputs import Source
from ..io.outputs import Destination, Output, open_output, path_of
from ..model.dump import DumpMetadata, metadata_of, take_batches
from ..model.errors import OptionError
from ..model.options import ReadOptions, ReadSettings
from ..rdf.options import RdfOptions
from ..rdf.writer import SYNTAXES, DumpPart, write_rdf
from .destinations import BEACON_SYNTAXES, EXTENSIONS, choose_syntax, files_in_folder, is_folder, protect_inputs
from .parallel import can_be_shared, run_each
from .reading import open_dump
from .results import InputResult, Summary, as_list, summarize


@dataclass(frozen=True)
class Conversion:
    syntax: str
    rdf_options: RdfOptions
    reading: ReadSettings

    def write(self, parts: Iterator[DumpPart], output: Output) -> None:
        if self.syntax in SYNTAXES:
            write_rdf(parts, self.syntax, self.rdf_options, output)
            return
        from ..io.csv_output import links_as_csv

        for text in links_as_csv((batch for part in parts for batch in part.batches), self.rdf_options.labels):
            output.write(text)

    def count(self, result: InputResult, metadata: DumpMetadata) -> None:
        result.links = metadata.links
        if self.syntax in SYNTAXES and self.rdf_options.only != "metadata":
            result.triples = metadata.triples(self.rdf_options.labels)

    def to_own_file(self, job: tuple[Source, Destination]) -> InputResult:
        source, destination = job
        result = InputResult.start(source)
        result.destination = str(path_of(destination) or "")
        with result.catching(), open_dump(source, self.reading, result.findings) as dump:
            if self.syntax in BEACON_SYNTAXES:
                from .writing import write_beacon

                strict, labels = self.reading.strict, self.rdf_options.labels
                result.links = write_beacon(dump, destination, self.syntax, force=True, strict=strict, labels=labels)
            else:
                part = DumpPart(metadata_of(dump), take_batches(dump))
                with open_output(destination) as output:
                    self.write(iter([part]), output)
                self.count(result, part.metadata)
        return result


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
    **options: Unpack[ReadOptions],
) -> Summary:
    """Convert one dump, or a list of them, into a file, a folder or a binary file object.

    A file is replaced only if all went well. With a folder, every input is tried before the first error is raised.
    """
    rdf_options = RdfOptions(only, labels, lang, dump_iri, license)
    return summarize(convert_each(as_list(source), destination, to, rdf_options, ReadSettings.of(options), jobs))


def convert_each(
    sources: list[Source],
    destination: Destination,
    to: str | None,
    rdf_options: RdfOptions,
    reading: ReadSettings,
    jobs: int,
) -> Iterator[InputResult]:
    conversion = Conversion(choose_syntax(to, destination, list(EXTENSIONS)), rdf_options, reading)
    if rdf_options.only == "metadata" and conversion.syntax not in SYNTAXES:
        raise OptionError("--only metadata needs an RDF syntax; choose one with --to")
    jobs = jobs if can_be_shared(sources) else 1
    destinations: Sequence[Destination] = [destination]
    if is_folder(destination) and (folder := path_of(destination)):
        destinations = files_in_folder(sources, folder, conversion.syntax)
    # Repairing a dump in place is the one good reason to write over an input.
    if conversion.syntax not in BEACON_SYNTAXES:
        protect_inputs(sources, destinations)
    if len(sources) == len(destinations):
        return run_each(conversion.to_own_file, list(zip(sources, destinations, strict=True)), jobs)
    if conversion.syntax in BEACON_SYNTAXES:
        raise OptionError("a BEACON file holds one dump; give a folder as the output, as in -o repaired/")
    from .merging import merge

    return merge(conversion, sources, destination, jobs)
