import sys
from typing import Any, Literal

import click

from ..model.errors import BeaconError
from ..model.syntaxes import SYNTAXES, SyntaxName
from . import options

_DIFFERENT, _TROUBLE = 1, 2


@click.command("diff", cls=options.GroupedCommand, short_help="Show the links in which two dumps differ.")
@click.argument("old")
@click.argument("new")
@click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
@click.option("--only", type=click.Choice(["added", "removed"]), help="Show only these links.")
@click.option(
    "--to",
    type=click.Choice(list(SYNTAXES)),
    metavar="SYNTAX",
    help="Write the links of --only in a syntax of convert.",
)
@options.wikidata_property
@options.output
@options.redirects
@options.reading
def command(
    old: str,
    new: str,
    as_json: bool,
    only: Literal["added", "removed"] | None,
    to: SyntaxName | None,
    property: str | None,
    output: str,
    quiet: bool,
    **given: Any,
) -> None:
    """Show the links in which two dumps differ.

    The order of the lines, the patterns and the syntax do not count. A link is marked + if it was added, - if it was
    removed, and ~ if its label, hits or description changed. The exit status is 0 if the dumps are the same, 1 if they
    differ, and 2 if there was trouble.

    \b
      beacon2rdf diff https://example.org/beacon.txt tonight.txt
      beacon2rdf diff old.txt new.txt --only added --to csv -o added.csv
    """
    from ..api.comparing import diff, files_compared
    from ..api.support.results import InputResult
    from .difference_report import for_people, for_programs
    from .progress_bar import bar
    from .reporting import say, show_findings, show_result, write_report

    def show_success(result: InputResult) -> None:
        if not result.error:
            show_result(result, quiet)

    writes_links = bool(to or property or (only and output != "-" and not as_json))
    if writes_links and (as_json or not only):
        raise click.UsageError("--to needs --only added or --only removed, and does not go with --json.")
    try:
        with bar.shown(not quiet):
            difference = diff(old, new, **given)
        with difference:
            if not quiet:
                show_findings(difference.findings)
            if only and writes_links:
                difference.write(output, only=only, to=to, property=property, _on_result=show_success)
            else:
                write_report(
                    (for_programs if as_json else for_people)(difference, only), output, files_compared(difference)
                )
    except BeaconError as error:
        say(error)
        sys.exit(_TROUBLE)
    sys.exit(_DIFFERENT if difference else 0)
