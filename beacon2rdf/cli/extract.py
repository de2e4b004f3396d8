from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ..model.syntaxes import BEACON_SYNTAXES
from . import options

if TYPE_CHECKING:
    from ..api.support.results import InputResult


@click.command(
    "extract", cls=options.GroupedCommand, short_help="Make a dump of a table, a catalogue, TEI, JSON or RDF."
)
@click.argument("source", nargs=-1, metavar="[INPUT]...")
@options.output
@click.option(
    "--set",
    "meta",
    multiple=True,
    callback=options.fields,
    metavar="FIELD=VALUE",
    help="Give the dump a meta field. PREFIX selects the authority, and TARGET is your pages' address. Repeatable.",
)
@click.option("--header", metavar="FILE", help="Take meta fields from this file's meta lines.")
@click.option(
    "--columns",
    metavar="LIST",
    help="Which column, path or field has which role: by name, as in source=GND,target=Nr,label=Name, or by position, "
    "as in source,-,label. The other roles are hits, description and relation.",
)
@click.option(
    "--records",
    metavar="NAME",
    help="What a record is: a key in JSON, an element in XML, or for MARC and PICA authority or bibliographic.",
)
@click.option("--where", multiple=True, metavar="NAME=VALUE", help="Keep the records with this value. Repeatable.")
@click.option("--invert", is_flag=True, help="Swap source and target.")
@click.option("--count", is_flag=True, help="Write one line for each source, with the number of its links as hits.")
@options.labels
@click.option("--lang", metavar="TAG", help="Of labels in several languages, take this one.")
@click.option("--sheet", metavar="NAME|NUMBER", help="The sheet of a workbook.")
@click.option("--context", metavar="FILE", help="The JSON-LD context, in place of a remote one.")
@click.option("--relation", multiple=True, metavar="IRI", help="In RDF, the predicate of the links. Repeatable.")
@click.option("--endpoint", metavar="URL", help="Read from this SPARQL endpoint.")
@click.option("--store", metavar="FOLDER", help="Read from this embedded store.")
@click.option("--graph", metavar="IRI", help="Read only this named graph.")
@click.option("--query", metavar="FILE|TEXT", help="Take the links from this SELECT or CONSTRUCT query.")
@options.page_size
@click.option("--to", type=click.Choice(BEACON_SYNTAXES), help="The syntax.  [default: by extension, else beacon]")
@click.option(
    "--force", is_flag=True, help="Replace a dump even with under half its links, and read an unfinished graph."
)
@options.redirects
@options.via
@options.any_input
def command(output: str, to: str | None, quiet: bool, **given: Any) -> None:
    """Make a dump of your own data, a SPARQL endpoint or the embedded store.

    An INPUT is CSV, TSV, a workbook, JSON, TEI, other XML, RDF, SSSOM, saved SPARQL results, a catalogue (MARC,
    PICA, MODS, EAD, LIDO, MEI, CMIF), or a folder or archive of these. Without --columns, the columns are found by
    their names and values.

    \b
      beacon2rdf extract people.xlsx -o beacon.txt --set PREFIX=https://d-nb.info/gnd/ \\
          --set 'TARGET=https://example.org/person/{ID}'
      beacon2rdf extract --endpoint https://example.org/sparql --relation owl:sameAs
    """
    from ..api.extracting import Selection, extract_to_file
    from ..api.reading import read_settings
    from ..api.support.destinations import choose_syntax, protect_inputs, side_inputs
    from ..api.support.origins import Origin
    from .reporting import report

    given["source"] = given["source"] or None
    origin, selection = options.take(Origin, given), options.take(Selection, given)
    reading, syntax = read_settings(given), choose_syntax(to, output, BEACON_SYNTAXES)
    protect_inputs([*origin.sources, origin.query, selection.context, *side_inputs(given)], [output])

    def run() -> "Iterator[InputResult]":
        yield extract_to_file(origin, selection, reading, output, syntax)

    report(run(), quiet, uses_stdout=output == "-")
