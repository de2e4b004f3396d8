import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options

if TYPE_CHECKING:
    from ..aggregator.harvest.harvester import HarvestResult
    from ..aggregator.harvest.source_list import ListedSource


@click.command("harvest", cls=options.GroupedCommand, short_help="Fetch a list of dumps into a link index.")
@click.argument("sources", metavar="LIST")
@click.option(
    "--index", required=True, metavar="FILE", help="The link index, an SQLite file. It is created if missing."
)
@click.option("--force", is_flag=True, help="Fetch all sources afresh, and accept the loss of over half the links.")
@options.redirects
@options.reading
def command(sources: str, index: str, force: bool, quiet: bool, **given: Any) -> None:
    """Fetch the listed dumps into a link index, for lookup and serve.

    A source that fails, or shrinks by more than half, keeps its old links. The LIST has a URL or a path on each line.
    To give sources names and options, write it in TOML:

    \b
      [lexicon]
      url = "https://example.org/beacon.txt"    # or: path = "lexicon.txt"
      set = { NAME = "The Lexicon" }            # optional
      same-as = true                            # optional: its links join identifiers

    \b
      beacon2rdf harvest sources.txt --index links.db
    """
    from ..aggregator.harvest.harvester import listed_sources
    from ..model.text import plural
    from .progress_bar import bar
    from .reporting import say, write_report
    from .result_formats import table

    with bar.shown(not quiet):
        listed = listed_sources(Path(sources), given)
    results = run_harvest(listed, Path(index), force, quiet)
    if not quiet:
        header = ["source", "links", "change", "findings", "status"]
        write_report(table(header, (_row(result) for result in results if result.name), numbers=(1, 2, 3)))
        for result in results:
            if result.status == "updated" and (result.added or result.removed):
                say(f"{result.name}: {plural(result.added, 'link')} added, {result.removed:,} removed")
    if any(result.error for result in results):
        sys.exit(1)


def _row(result: "HarvestResult") -> list[str]:
    change = f"{result.change:+,}" if result.change else "0"
    if result.added and not result.change:
        change = f"+{result.added:,}/-{result.removed:,}"
    return [result.name, f"{result.links:,}", change, f"{result.findings:,}", result.status]


def run_harvest(sources: "list[ListedSource]", index: Path, force: bool, quiet: bool) -> "list[HarvestResult]":
    from ..aggregator.harvest.harvester import harvest_each, in_listed_order
    from .progress_bar import bar
    from .reporting import say

    results = []
    with bar.shown(not quiet):
        for result in harvest_each(sources, index, force):
            if result.error:
                say(result.error)
            for doubt in () if quiet else result.doubts:
                say(doubt)
            results.append(result)
    return in_listed_order(results, sources)
