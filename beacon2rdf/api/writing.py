"""Writing dumps. Every output of every function goes through `Writing.write`, which has the guards."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from ..io.inputs import identity_of
from ..io.outputs import Destination, open_output, path_of
from ..io.write_options import WriteOptions
from ..model.codes import CODES
from ..model.dump import Dump, DumpMetadata, count_links, has_lost_half, metadata_of, require_strictness
from ..model.errors import AccessError, DumpError, OptionError
from ..model.findings import Findings
from ..model.options import ReadSettings
from ..model.syntaxes import Syntax, SyntaxName
from ..writers import writer_of
from .reading import open_dump, read
from .support.destinations import choose_syntax, files_for
from .support.results import InputResult, OnResult, Summary, note_triples, summarize
from .support.sources import files_of
from .support.unchanged_files import differ_beyond


def write(
    dump: Dump,
    destination: Destination,
    *,
    to: SyntaxName | None = None,
    only: Literal["links", "metadata"] | None = None,
    labels: bool = True,
    lang: str | None = None,
    dump_iri: str | None = None,
    license: str | None = None,
    annotate: Literal["targets", "links"] | None = None,
    property: str | None = None,
    force: bool = False,
    _on_result: OnResult = None,
) -> Summary:
    """Write a dump in the syntax of `to` or of the destination's extension, else as BEACON.

    Replacing a file with one that has under half its links needs `force`.
    """
    if not isinstance(dump, Dump):
        raise OptionError("write takes a Dump; make one with read, extract or Dump(meta, links)")
    with dump:
        options = WriteOptions(
            only=only,
            labels=labels,
            lang=lang,
            dump_iri=dump_iri,
            license=license,
            annotate=annotate,
            property=property,
        )
        writing = Writing(choose_syntax(to, destination, "beacon"), options, force, is_nightly=True)
        result = InputResult(dump.findings)
        with result.catching():
            ready = dump if writing.syntax.is_dump else open_dump(dump, ReadSettings(), dump.findings)
            writing.write_one(ready, destination, result)
    return summarize([result], _on_result)


@dataclass(frozen=True)
class Writing:
    """The choices that hold for every output of one run."""

    syntax: Syntax
    options: WriteOptions
    force: bool = False
    is_nightly: bool = False
    """Whether an old file is an earlier version, which stays if nothing has changed or if most links would be lost."""

    def __post_init__(self) -> None:
        if self.options.only == "metadata" and not self.syntax.is_rdf:
            raise OptionError("--only metadata needs an RDF syntax; choose one with --to")
        if self.options.annotate == "links" and not self.syntax.is_rdf:
            raise OptionError("--annotate needs an RDF syntax; the others keep each text with its link anyway")
        if self.syntax.is_for_wikidata != (self.options.property is not None):
            raise OptionError("--to quickstatements and --property go together, as in --property P1234")

    def write(self, dumps: Sequence[Dump], destination: Destination) -> None:
        """Write the dumps into one output. A file is replaced only if no guard objects."""
        metadata, findings = metadata_of(dumps[0]), dumps[0].findings
        files_read = metadata.files_read if len(dumps) == 1 else files_of(dumps)
        repaired = metadata.own_file if self.syntax.is_dump else None
        is_wanted = partial(self._is_newer, metadata) if self.is_nightly else None
        with open_output(destination, files_read, repaired, is_wanted) as output:
            writer_of(self.syntax)(dumps, output, self.options)
            require_strictness(metadata.is_strict, findings)
            if repaired and repaired == identity_of(path_of(destination)) and not self.force:
                _require_no_loss(findings)

    def write_one(self, dump: Dump, destination: Destination, result: InputResult) -> None:
        (file,) = files_for([dump], destination, self.syntax)
        self.write([dump], file)
        self.note(result, metadata_of(dump), file)

    def note(self, result: InputResult, metadata: DumpMetadata, destination: Destination) -> None:
        """Put into the result what has been written of its dump."""
        result.links, result.notes = metadata.links, metadata.notes()
        result.destination = str(path_of(destination) or "")
        if self.syntax.is_rdf and self.options.only != "metadata":
            note_triples(result, metadata, self.options)

    def _is_newer(self, metadata: DumpMetadata, new: Path, old: Path) -> bool:
        if not differ_beyond(metadata.generated_at, new, old):
            metadata.notes = [*metadata.notes(), "unchanged, so the file stays as it was"].copy
            return False
        old_links = 0 if self.force else self._links_in(old)
        if has_lost_half(old_links, metadata.links):
            message = f"it has {old_links:,} links and the new dump only {metadata.links:,}; --force replaces it anyway"
            raise AccessError(message, file=str(old))
        return True

    def _links_in(self, path: Path) -> int:
        """Return the number of links in a file that we may have written; 0 if it gives none."""
        with suppress(DumpError):
            if self.syntax.is_dump:
                return count_links(read(path))
            from .extracting import extract

            return count_links(extract(path, labels=False, keep_duplicates=True))
        return 0


def _require_no_loss(findings: Findings) -> None:
    if lost := [finding for finding in findings if CODES[finding.code].loses_text]:
        message = (
            "rewriting the dump in place would lose text of this line; mend it, write to another file, or use --force"
        )
        raise findings.refusal(lost[0].code, message, lost[0].line)
