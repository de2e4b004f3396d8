"""Converting dumps: each to a file of its own, or several into one."""

from collections.abc import Iterator, Sequence
from typing import Literal, Unpack

from ..io.inputs import Source
from ..io.outputs import Destination, path_of
from ..model.errors import OptionError
from ..model.options import ReadOptions, ReadSettings
from ..model.syntaxes import SYNTAXES
from ..rdf.options import RdfOptions
from .conversion import Conversion
from .destinations import choose_syntax, files_in_folder, is_folder, protect_inputs
from .parallel import can_be_shared, run_each
from .results import InputResult, Summary, as_list, summarize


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
    conversion = Conversion(choose_syntax(to, destination, list(SYNTAXES)), rdf_options, reading, force)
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
    from .merging import merge

    return merge(conversion, sources, destination, jobs)
