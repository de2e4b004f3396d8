"""Writing a dump as BEACON."""

from typing import Literal

from ..beacon.writing.writer import AbbreviatedDump
from ..io.outputs import Destination, is_replaced, open_output, path_of
from ..model.dump import Dump, count_links, has_shrunk, metadata_of
from ..model.errors import AccessError, DumpError
from ..model.syntaxes import BEACON_SYNTAXES, Syntax
from .destinations import choose_syntax
from .reading import read, require_strictness
from .results import InputResult, Summary, summarize


def write(
    dump: Dump, destination: Destination, *, to: Literal["beacon", "beacon-xml"] | None = None, force: bool = False
) -> Summary:
    """Write a dump as BEACON text or XML, abbreviated and sorted.

    Replacing a dump with one that has under half its links needs `force`.
    """
    with dump:
        links = write_beacon(dump, destination, choose_syntax(to, destination, BEACON_SYNTAXES), force=force)
    return summarize([InputResult(dump.findings, links, notes=metadata_of(dump).notes())])


def write_beacon(
    dump: Dump, destination: Destination, syntax: Syntax, force: bool, strict: bool = False, labels: bool = True
) -> int:
    """Return the number of links written."""
    with open_output(destination) as output:
        abbreviated = AbbreviatedDump(dump, syntax.name == "beacon-xml", labels)
        require_strictness(strict, dump.findings)
        if not force and has_shrunk(old := _links_in(destination), len(abbreviated.lines)):
            message = (
                f"it has {old:,} links and the new dump only {len(abbreviated.lines):,}; --force replaces it anyway"
            )
            raise AccessError(message, file=str(destination))
        for text in abbreviated.text():
            output.write(text)
    return len(abbreviated.lines)


def _links_in(destination: Destination) -> int:
    path = path_of(destination)
    if not (path and is_replaced(path) and path.exists()):
        return 0
    try:
        with read(path) as old:
            return count_links(old)
    except DumpError:
        return 0
