"""Writing a dump as BEACON."""

from typing import Literal, NamedTuple

from ..beacon.writing.writer import AbbreviatedDump
from ..bulk.column_table import Packed
from ..bulk.spool import Spool
from ..io.outputs import Destination, is_replaced, open_output, path_of
from ..model.dump import Dump, count_links, has_lost_half, metadata_of
from ..model.errors import AccessError, DumpError
from ..model.findings import Findings
from ..model.syntaxes import BEACON_SYNTAXES, Syntax
from .reading import read, require_strictness
from .support.destinations import choose_syntax
from .support.results import InputResult, Summary, summarize

_LOSES_TEXT = ("stray-text", "column-doubt", "repeated-field", "text-changed")


class Guards(NamedTuple):
    """The checks that can keep a new dump from replacing the old."""

    strict: bool = False
    against_shrinking: bool = False
    against_loss: bool = False
    """Whether to refuse if any text was not read, as a dump must that replaces its own input."""


def write(
    dump: Dump, destination: Destination, *, to: Literal["beacon", "beacon-xml"] | None = None, force: bool = False
) -> Summary:
    """Write a dump as BEACON text or XML, abbreviated and sorted.

    Replacing a dump with one that has under half its links needs `force`.
    """
    with dump:
        syntax = choose_syntax(to, destination, BEACON_SYNTAXES)
        links = write_beacon(dump, destination, syntax, Guards(against_shrinking=not force))
    return summarize([InputResult(dump.findings, links, notes=metadata_of(dump).notes())])


def write_beacon(dump: Dump, destination: Destination, syntax: Syntax, guards: Guards, labels: bool = True) -> int:
    """Write the dump unless a guard objects, and return the number of its lines."""
    with open_output(destination) as output, Spool[list[Packed]]() as spool:
        abbreviated = AbbreviatedDump(dump, spool, syntax.name == "beacon-xml", labels)
        require_strictness(guards.strict, dump.findings)
        if guards.against_loss:
            _require_no_loss(dump.findings)
        for text in abbreviated.text():
            output.write(text)
        new = abbreviated.lines_written
        old = _links_in(destination) if guards.against_shrinking else 0
        if has_lost_half(old, new):
            message = f"it has {old:,} links and the new dump only {new:,}; --force replaces it anyway"
            raise AccessError(message, file=str(destination))
    return new


def _require_no_loss(findings: Findings) -> None:
    if lost := [finding for finding in findings if finding.severity == "error" or finding.code in _LOSES_TEXT]:
        message = (
            "rewriting the dump in place would lose text of this line; mend it, write to another file, or use --force"
        )
        raise findings.refusal(lost[0].code, message, lost[0].line)


def _links_in(destination: Destination) -> int:
    """Return the number of links in the dump that would be replaced; 0 if there is none."""
    path = path_of(destination)
    if not (path and is_replaced(path) and path.exists()):
        return 0
    try:
        with read(path) as old:
            return count_links(old)
    except DumpError:
        return 0
