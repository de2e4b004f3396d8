import sys
from typing import Any

import click

from . import options


@click.command(
    "harvest", cls=options.GroupedCommand, short_help="Keep a triple store or a link index in step with dumps."
)
@click.argument("sources", metavar="LIST")
@click.option("--index", metavar="FILE", help="The link index, an SQLite file. It is created if missing.")
@options.stores
@click.option("--base", metavar="IRI", help="With a source's short name, the name of its graph. A store needs it.")
@options.annotate
@click.option(
    "--force", is_flag=True, help="Fetch all afresh, accept losing half the links, and replace others' graphs."
)
@options.skip_bad_identifiers
@options.redirects
@options.reading
def command(sources: str, quiet: bool, **given: Any) -> None:
    """Fetch the listed dumps into a triple store, a link index for lookup and serve, or both.

    A source that fails, or shrinks by more than half, keeps its old links. The LIST has a URL or a path on each line.
    To give sources names and options, write it in TOML:

    \b
      [lexicon]
      url = "https://example.org/beacon.txt"    # or: path = "lexicon.txt"
      set = { NAME = "The Lexicon" }            # optional
      same-as = true                            # optional: its links join identifiers
      names = true                              # optional: its labels name identifiers

    \b
      beacon2rdf harvest sources.txt --index links.db
      beacon2rdf harvest sources.toml --store links.store --base https://example.org/graph/
    """
    from ..aggregator.harvest.harvester import harvest
    from .nightly_report import show_table, showing_trouble

    with showing_trouble(quiet) as on_result:
        results = harvest(sources, _on_result=on_result, **given)
    if not quiet:
        show_table("source", results)
    if any(result.error for result in results):
        sys.exit(1)
