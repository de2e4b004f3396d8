import sys
from typing import TYPE_CHECKING, Any

import click

from . import options

if TYPE_CHECKING:
    from ..linkchecking.results import LinkCheck


@click.command("linkcheck", cls=options.GroupedCommand, short_help="Find out whether a dump's links lead anywhere.")
@click.argument("source", metavar="DUMP|LIST")
@click.option("--sample", type=click.IntRange(1), metavar="N", help="Ask for this many targets.  [default: 30]")
@click.option("--all", "is_all", is_flag=True, help="Ask for every target.")
@click.option("--rate", type=float, default=1, metavar="N", help="Requests a second to each host.  [default: 1]")
@click.option("--allow-private", is_flag=True, help="Ask loopback, private and link-local addresses too.")
@click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
@options.reading
def command(source: str, sample: int | None, is_all: bool, as_json: bool, quiet: bool, **given: Any) -> None:
    """Ask for a sample of a dump's targets, and say which are ok, moved, dead or unknown.

    A LIST of sources, as for harvest, gives a row for each. The exit status is 0 if in each dump no link is dead and
    at least one has answered.

    \b
      beacon2rdf linkcheck beacon.txt
      beacon2rdf linkcheck sources.toml --json
    """
    from ..linkchecking.checker import linkcheck
    from .linkcheck_report import for_people, for_programs
    from .progress_bar import bar
    from .reporting import say, write_report

    if sample and is_all:
        raise click.UsageError("Give either --sample or --all.")
    given |= {"sample": sample} if sample or is_all else {}
    results: list[LinkCheck] = []
    try:
        with bar.shown(not quiet, counts_bytes=False):
            linkcheck(source, _results=results, **given)
    finally:
        # After Ctrl-C, this is what is known so far.
        for error in filter(None, (result.error for result in results)):
            say(error)
        if results and (as_json or not (quiet and all(results))):
            write_report([for_programs(results)] if as_json else for_people(results))
    if not results or not all(results):
        sys.exit(1)
