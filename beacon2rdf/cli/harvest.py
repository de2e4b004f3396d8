import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options

if TYPE_CHECKING:
    from ..aggregator.harvest.harvester import HarvestResult
    from ..aggregator.harvest.source_list import ListedSource


@click.command("harvest", short_help="Fetch a list of dumps into a link index.")
@click.argument("sources", metavar="SOURCES.toml")
@click.option("--index", required=True, metavar="FILE", help=options.INDEX_HELP)
@options.force
@options.reading
def command(sources: str, index: str, force: bool, quiet: bool, **given: Any) -> None:
    """Fetch the listed dumps into a link index, for serve.

    A source that fails, or shrinks by more than half, keeps its old links. The list has a table for each source:

    \b
      [lexicon]
      url = "https://example.org/beacon.txt"    # or: path = "lexicon.txt"
      set = { NAME = "The Lexicon" }            # optional
      same-as = true                            # optional: its links join identifiers

    \b
      beacon2rdf harvest sources.toml --index links.db
    """
    from ..aggregator.harvest.source_list import read_sources
    from ..model.options import ReadSettings
    from .reporting import write_report
    from .result_formats import table

    results = run_harvest(read_sources(Path(sources), ReadSettings.of(given)), Path(index), force, quiet)
    if not quiet:
        rows = (
            [row.name, f"{row.links:,}", f"{row.change:+,}" if row.change else "0", f"{row.findings:,}", row.status]
            for row in results
            if row.name
        )
        write_report(table(["source", "links", "change", "findings", "status"], rows, numbers=(1, 2, 3)))
    if any(row.error for row in results):
        sys.exit(1)


def run_harvest(sources: "list[ListedSource]", index: Path, force: bool, quiet: bool) -> "list[HarvestResult]":
    from ..aggregator.harvest.harvester import harvest
    from .progress_bar import bar
    from .reporting import say

    results = []
    with bar.shown(not quiet):
        for result in harvest(sources, index, force):
            if result.error:
                say(result.error)
            for doubt in () if quiet else result.doubts:
                say(doubt)
            results.append(result)
    places = {source.name: place for place, source in enumerate(sources)}
    return sorted(results, key=lambda result: places.get(result.name, len(places)))
