"""Converting one dump."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..io.inputs import Source
from ..io.outputs import Destination, Output, open_output, path_of
from ..model.dump import DumpMetadata, metadata_of, take_batches
from ..model.options import ReadSettings
from ..model.syntaxes import Syntax
from ..rdf.options import RdfOptions
from ..rdf.writer import DumpPart, write_rdf
from .destinations import overwrites
from .reading import open_dump
from .results import InputResult


@dataclass(frozen=True)
class Conversion:
    """The choices that hold for every input of one run of `convert`."""

    syntax: Syntax
    rdf_options: RdfOptions
    reading: ReadSettings
    force: bool = False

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
