from typing import Any

import click

from . import options


@click.command("load", cls=options.GroupedCommand, short_help="Load dumps into a triple store, one graph each.")
@options.inputs
@options.stores
@click.option("--graph", metavar="IRI", help="The named graph to replace, for a single input.")
@click.option("--force", is_flag=True, help="Replace a graph even if it holds other data, or over twice the links.")
@options.lang
@options.describing
@options.skip_bad_identifiers
@options.redirects
@options.via
@options.reading
def command(inputs: tuple[str, ...], quiet: bool, **given: Any) -> None:
    """Load each dump into a named graph of its own, in place of what that held.

    The graph is named after the dump's IRI unless --graph is given. Beside a remote destination, --endpoint lets the
    graph be checked before and counted after. Log in with BEACON2RDF_USER and BEACON2RDF_PASSWORD, BEACON2RDF_TOKEN,
    or .netrc.

    \b
      beacon2rdf load dumps/*.txt --canonical --store links.store
      beacon2rdf load dump.txt --graph-store http://localhost:7878/store \\
          --endpoint http://localhost:7878/query
    """
    from ..api.loading import load
    from .reporting import reporting

    with reporting(quiet) as on_result:
        load(inputs, _on_result=on_result, **given)
