from typing import Any

import click

from . import options


@click.command("query", cls=options.GroupedCommand, short_help="Run SPARQL on the embedded store or an endpoint.")
@click.argument("text", metavar="QUERY")
@click.option("--store", metavar="FOLDER", help="Ask the embedded store in this folder.")
@click.option("--endpoint", metavar="URL", help="Ask this SPARQL endpoint.")
@click.option("--graph", metavar="IRI", help="Ask only this named graph.")
@options.page_size
@click.option(
    "--to", type=click.Choice(["table", "csv", "json"]), default="table", help="The syntax.  [default: table]"
)
def command(text: str, to: str, **given: Any) -> None:
    """Run SPARQL on the embedded store or an endpoint.

    QUERY is the query or its file. The usual prefixes, such as rdfs:, void: and gnd:, need no declaration.

    \b
      beacon2rdf query 'SELECT * { gnd:118540238 ?p ?o }' --store links.store
    """
    from ..api.querying import answer_of, query
    from .reporting import show_findings, write_out
    from .result_formats import FORMATS

    result = query(text, **given)
    write_out(FORMATS[to](answer_of(result)))
    show_findings(result.findings)
