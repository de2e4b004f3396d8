import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import options

if TYPE_CHECKING:
    from ..aggregator.lookup.answer_types import SeeAlso
    from ..model.options import ReadSettings

_FORMATS = ("json", "csv", "xml", "table")
_IN_TABLE = ("provider", "target", "hits", "label")


@click.command(
    "lookup", cls=options.GroupedCommand, short_help="Write the see-also links of identifiers from a link index."
)
@click.argument("given", nargs=-1, metavar="[ID]...")
@click.option("--index", required=True, metavar="FILE", help=options.INDEX_HELP)
@click.option("--ids", metavar="FILE", help="A list with one identifier a line, or a dump. - is standard input.")
@click.option("--exclude", multiple=True, metavar="NAMES", help="Leave out these sources, by their short names.")
@click.option("--sources", multiple=True, metavar="NAMES", help="Keep only these sources.")
@options.output
@click.option(
    "--to", type=click.Choice(_FORMATS), help="The syntax.  [default: by extension; table on a terminal; else json]"
)
@options.quiet
def command(
    given: tuple[str, ...],
    index: str,
    ids: str | None,
    exclude: tuple[str, ...],
    sources: tuple[str, ...],
    output: str,
    to: str | None,
    quiet: bool,
) -> None:
    """Write the links that a harvested index has for some identifiers, as the server would answer.

    An ID is a bare identifier, a URI, or a spelling such as (DE-588)118540238. Separate several NAMES with commas.

    \b
      beacon2rdf lookup 118540238 --index links.db
      beacon2rdf lookup --index links.db --ids beacon.txt --exclude our-site -o see-also.json
    """
    from ..aggregator.index.providers import SourceFilter
    from ..aggregator.lookup.answer_formats import FORMATS, rows_of
    from ..aggregator.lookup.answers import answers
    from ..aggregator.lookup.link_index import LinkIndex
    from ..io.inputs import identity_of
    from ..model.options import ReadSettings
    from ..model.text import plural, printable, quoted
    from .reporting import say, write_out
    from .result_formats import table

    reading = ReadSettings(files_read=Counter(identity_of(index + part) for part in ("", "-wal", "-shm")))
    identifiers, wanted = _identifiers(given, ids, reading, quiet), SourceFilter.of(sources, exclude)
    syntax = to or _default_syntax(output)
    counts: Counter[str] = Counter()
    with closing(LinkIndex(Path(index), is_mapped=False)) as opened:
        unknown = (wanted.only | wanted.excluded) - {provider.name for provider in opened.providers()}
        with closing(answers(opened, identifiers, wanted)) as each:
            found = _counted(each, counts)
            is_table = syntax == "table"
            write_out(
                table(["id", *_IN_TABLE], rows_of(found, _IN_TABLE), [3]) if is_table else FORMATS[syntax](found),
                output,
                reading.files_read,
            )
    if not quiet:
        for name in sorted(unknown):
            say(f"{printable(index)}: no source is called {quoted(name)}; harvest shows the short names")
        summary = (
            f"{plural(counts['links'], 'link')} for {counts['found']:,} of {plural(len(identifiers), 'identifier')}"
        )
        say(summary if output == "-" else printable(f"{summary} → {output}"))


def _identifiers(given: tuple[str, ...], ids: str | None, reading: "ReadSettings", quiet: bool) -> dict[str, str]:
    from ..aggregator.lookup.identifier_lists import read_identifiers
    from ..io.inputs import name_of
    from ..model.findings import Findings
    from .reporting import show_findings

    if not given and not ids:
        raise click.UsageError("Give an ID, or a file of them with --ids.")
    identifiers = {text: text for text in given}
    if ids:
        findings = Findings(name_of(ids))
        identifiers |= read_identifiers(ids, reading, findings)
        if not quiet:
            show_findings(findings)
    return identifiers


def _default_syntax(output: str) -> str:
    from ..api.support.destinations import refuse_other_format
    from .streams import is_terminal

    by_extension = [suffix[1:] for suffix in Path(output.lower()).suffixes if suffix[1:] in _FORMATS]
    if by_extension:
        return by_extension[-1]
    refuse_other_format(output, _FORMATS)
    return "table" if output == "-" and is_terminal(sys.stdout) else "json"


def _counted(answers: "Iterator[SeeAlso]", counts: Counter[str]) -> "Iterator[SeeAlso]":
    for answer in answers:
        counts["links"] += len(answer["links"])
        counts["found"] += bool(answer["links"])
        yield answer
