from contextlib import closing

import click

from . import options


@click.command("query", cls=options.GroupedCommand, short_help="Run SPARQL on the embedded store or an endpoint.")
@click.argument("query", metavar="QUERY")
@click.option("--store", metavar="FOLDER", help="Ask the embedded store in this folder.")
@click.option("--endpoint", metavar="URL", help="Ask this SPARQL endpoint.")
@click.option("--graph", metavar="IRI", help="Ask only this named graph.")
@options.page_size
@click.option(
    "--to", type=click.Choice(["table", "csv", "json"]), default="table", help="The syntax.  [default: table]"
)
def command(
    query: str, store: str | None, endpoint: str | None, graph: str | None, page_size: int | None, to: str
) -> None:
    """Run SPARQL on the embedded store or an endpoint.

    QUERY is the query or its file. The usual prefixes, such as rdfs:, void: and gnd:, need no declaration.

    \b
      beacon2rdf query 'SELECT * { gnd:118540238 ?p ?o }' --store links.store
    """
    from ..api.support.origins import open_queryable
    from ..io.secrets import public_url
    from ..model.findings import Findings
    from ..model.options import DEFAULT_MAX_SIZE
    from ..stores.construct_queries import each_once
    from ..stores.query_text import Query
    from ..uris.option_checks import require_iri
    from .reporting import show_findings, write_out
    from .result_formats import FORMATS

    require_iri("--graph", graph)
    parsed, findings = Query.given(query), Findings(public_url(endpoint or ""))
    with closing(open_queryable(store, endpoint, findings, page_size, DEFAULT_MAX_SIZE)) as queryable:
        answer = queryable.run(parsed, graph)
        if parsed.form != "SELECT" and not isinstance(answer, bool):
            answer = answer._replace(rows=each_once(answer.rows))
        write_out(FORMATS[to](answer))
    show_findings(findings)
