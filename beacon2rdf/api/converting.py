"""Converting dumps: each to a file of its own, or several into one."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Literal, Unpack

from ..bulk.duplicates import with_repeats_marked
from ..bulk.saved_dumps import save_dump, saved_batches
from ..bulk.spool import temporary_folder
from ..io.inputs import Source
from ..io.outputs import Destination, is_replaced, protect_inputs
from ..io.write_options import WriteOptions
from ..model.dump import Dump, SavedDump, dump_of
from ..model.errors import DumpError, OptionError
from ..model.links import Batch
from ..model.options import ReadOptions, ReadSettings
from ..model.syntaxes import SyntaxName
from ..rdf.meta_to_void import dump_iri
from .reading import open_dump, settings_for
from .support.destinations import choose_syntax, files_for
from .support.parallel import processes_for, run_each
from .support.results import InputResult, OnResult, Summary, summarize
from .support.sources import files_of, findings_of, listed, own_file
from .writing import Writing


def convert(
    source: Source | Dump | Sequence[Source | Dump],
    destination: Destination,
    *,
    to: SyntaxName | None = None,
    only: Literal["links", "metadata"] | None = None,
    labels: bool = True,
    lang: str | None = None,
    dump_iri: str | None = None,
    license: str | None = None,
    annotate: Literal["targets", "links"] | None = None,
    jobs: int = 1,
    force: bool = False,
    property: str | None = None,
    _on_result: OnResult = None,
    **options: Unpack[ReadOptions],
) -> Summary:
    """Convert one dump, or a list of them, into a file, a folder or a binary file object.

    A file is replaced only if all went well. With a folder, every input is tried before the first error is raised.
    Rewriting a dump in place needs `force` if lines would be lost. `property` is Wikidata's, for QuickStatements.
    """
    wanted = WriteOptions(
        only=only, labels=labels, lang=lang, dump_iri=dump_iri, license=license, annotate=annotate, property=property
    )
    writing = Writing(choose_syntax(to, destination, "ttl"), wanted, force)
    sources: list[Source | Dump] = listed(source)
    with settings_for(sources, options) as reading:
        return summarize(
            _convert_each(sources, destination, reading, writing, processes_for(sources, jobs)), _on_result
        )


def _convert_each(
    sources: list[Source | Dump], destination: Destination, reading: ReadSettings, writing: Writing, processes: int
) -> Iterator[InputResult]:
    files = files_for(sources, destination, writing.syntax)
    # A dump knows only what has been opened so far, and its output might replace a later input.
    inputs = files_of(sources) + reading.files_read
    for source, file in zip(sources, files, strict=False):
        protect_inputs(file, inputs, own_file(source) if writing.syntax.is_dump else None)
    if len(files) == len(sources):
        return run_each(partial(_to_own_file, reading, writing), list(zip(sources, files, strict=True)), processes)
    if not writing.syntax.holds_several_dumps:
        raise OptionError(f"a {writing.syntax.name} file holds one dump; give a folder as the output, as in -o out/")
    return _merge(sources, destination, reading, writing, processes)


def _to_own_file(reading: ReadSettings, writing: Writing, job: tuple[Source | Dump, Destination]) -> InputResult:
    source, destination = job
    result = InputResult(findings_of(source))
    with result.catching(), open_dump(source, reading, result.findings) as dump:
        writing.write_one(dump, destination, result)
    return result


def _merge(
    sources: list[Source | Dump], destination: Destination, reading: ReadSettings, writing: Writing, processes: int
) -> Iterator[InputResult]:
    """Write several dumps into one output. All are read first, so that a bad one leaves no half behind."""
    with temporary_folder() as folder:
        jobs = [(source, folder / str(index)) for index, source in enumerate(sources)]
        outcomes = list(run_each(partial(_save, reading), jobs, processes))
        good = [saved for _, saved in outcomes if saved]
        _require_distinct_iris(good, writing)
        # A file is replaced only by the whole. A pipe gets what there is.
        is_written = bool(good) and (len(good) == len(outcomes) or not is_replaced(destination))
        if is_written:
            writing.write(_reopened(good, reading, writing), destination)
    for result, saved in outcomes:
        if saved:
            writing.note(result, saved.metadata, destination if is_written else "-")
            result.note = "" if is_written else "not written, since another input failed"
        yield result


def _save(reading: ReadSettings, job: tuple[Source | Dump, Path]) -> tuple[InputResult, SavedDump | None]:
    source, path = job
    result = InputResult(findings_of(source))
    with result.catching(), open_dump(source, reading, result.findings) as dump:
        return result, save_dump(dump, path)
    return result, None


def _require_distinct_iris(dumps: list[SavedDump], writing: Writing) -> None:
    # A dump's IRI is written in its description, or as the name of its graph.
    if not (writing.syntax.has_graphs or (writing.syntax.is_rdf and writing.options.only != "links")):
        return
    owners: dict[str, str] = {}
    for saved in dumps:
        iri, name = dump_iri(saved.metadata, writing.options.dump_iri), saved.findings.file
        if iri in owners:
            message = f"{owners[iri] or 'a Dump'} has the same dump IRI, {iri}; convert the two into separate files"
            raise DumpError(message, file=name)
        owners[iri] = name


def _reopened(dumps: list[SavedDump], reading: ReadSettings, writing: Writing) -> list[Dump]:
    batches: Iterator[Batch] = chain.from_iterable(map(saved_batches, dumps))
    shares_a_graph = writing.syntax.is_rdf and not writing.syntax.has_graphs
    if shares_a_graph and not reading.keep_duplicates:
        # One batch comes out for each that goes in, so they can still be counted off by dump.
        batches = with_repeats_marked(batches, ("", ""))
    return [dump_of(saved.metadata, islice(batches, saved.batches), saved.findings) for saved in dumps]
