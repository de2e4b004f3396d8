"""Converting dumps: each to a file of its own, or several into one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Unpack

from ..io.inputs import Source
from ..io.outputs import Destination, Output, open_output, path_of
from ..model.dump import Profile, profile_of, take_batches
from ..model.errors import OptionError
from ..model.options import Reading, ReadOptions
from ..rdf.options import Style
from ..rdf.writer import SYNTAXES, Part, write_rdf
from .destinations import BEACON_SYNTAXES, EXTENSIONS, choose_syntax, files_in_folder, is_folder, protect_inputs
from .parallel import can_be_shared, run_each
from .reading import open_dump
from .results import Outcome, Summary, as_list, summarize


@dataclass(frozen=True)
class Conversion:
    syntax: str
    style: Style
    reading: Reading

    def write(self, parts: Iterator[Part], output: Output) -> None:
        if self.syntax in SYNTAXES:
            write_rdf(parts, self.syntax, self.style, output)
            return
        from ..io.csv_output import links_as_csv

        for text in links_as_csv((batch for part in parts for batch in part.batches), self.style.labels):
            output.write(text)

    def count(self, outcome: Outcome, profile: Profile) -> None:
        outcome.links = profile.links
        if self.syntax in SYNTAXES and self.style.only != "metadata":
            outcome.triples = profile.triples(self.style.labels)

    def to_own_file(self, job: tuple[Source, Destination]) -> Outcome:
        source, destination = job
        outcome = Outcome.start(source)
        outcome.destination = str(path_of(destination) or "")
        with outcome.catching(), open_dump(source, self.reading, outcome.findings) as dump:
            if self.syntax in BEACON_SYNTAXES:
                from .writing import write_beacon

                strict, labels = self.reading.strict, self.style.labels
                outcome.links = write_beacon(dump, destination, self.syntax, force=True, strict=strict, labels=labels)
            else:
                part = Part(profile_of(dump), take_batches(dump))
                with open_output(destination) as output:
                    self.write(iter([part]), output)
                self.count(outcome, part.profile)
        return outcome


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
    style = Style(only, labels, lang, dump_iri, license)
    return summarize(convert_each(as_list(source), destination, to, style, Reading.of(options), jobs))


def convert_each(
    sources: list[Source], destination: Destination, to: str | None, style: Style, reading: Reading, jobs: int
) -> Iterator[Outcome]:
    conversion = Conversion(choose_syntax(to, destination, list(EXTENSIONS)), style, reading)
    if style.only == "metadata" and conversion.syntax not in SYNTAXES:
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
