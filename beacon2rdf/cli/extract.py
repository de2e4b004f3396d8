from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ..model.syntaxes import BEACON_SYNTAXES
from . import options

if TYPE_CHECKING:
    from ..api.results import InputResult


@click.command("extract", short_help="Make a dump of RDF, an endpoint, a store or a table.")
@click.argument("source", required=False, metavar="[INPUT]")
@options.endpoint
@options.store
@click.option("--query", metavar="FILE|TEXT", help="A SELECT or CONSTRUCT query.")
@options.graph
@click.option("--relation", metavar="IRI", help="The predicate of the links; a prefixed name will do.")
@click.option("--invert", is_flag=True, help="Swap source and target.")
@click.option("--count", is_flag=True, help="One line for each source, with the number of its links as hits.")
@options.labels
@click.option("--header", metavar="FILE", help="Take meta fields from this file's meta lines.")
@options.page_size
@options.output
@click.option("--to", type=click.Choice(BEACON_SYNTAXES), help="The syntax.  [default: by extension, else beacon]")
@options.force
@options.reading
def command(output: str, to: str | None, force: bool, quiet: bool, **given: Any) -> None:
    """Make a dump of RDF, a SPARQL endpoint, the embedded store or a table.

    INPUT is an RDF file, saved SPARQL results, CSV, TSV, xlsx or ods.

    \b
      beacon2rdf extract links.ttl -o beacon.txt
      beacon2rdf extract --endpoint https://example.org/sparql --relation owl:sameAs
      beacon2rdf extract people.xlsx --set 'TARGET=https://example.org/gnd/{ID}'
    """
    from ..api.destinations import choose_syntax, protect_inputs
    from ..api.extracting import Selection, extract_dump
    from ..api.origins import Origin
    from ..api.results import InputResult
    from ..api.writing import write_beacon
    from ..model.findings import Findings
    from ..model.options import TABLE_COLUMNS, ReadSettings
    from .reporting import report

    origin, selection = options.take(Origin, given), options.take(Selection, given)
    reading, syntax = ReadSettings.of(given, TABLE_COLUMNS), choose_syntax(to, output, BEACON_SYNTAXES)
    protect_inputs([origin.source, origin.query], [output])

    def run() -> "Iterator[InputResult]":
        result = InputResult(Findings(origin.name), destination="" if output == "-" else output)
        with result.catching(), extract_dump(origin, selection, reading, result.findings) as dump:
            result.links = write_beacon(dump, output, syntax, force, reading.strict)
        yield result

    report(run(), quiet, uses_stdout=output == "-")
