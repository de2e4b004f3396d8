import sys

import click

from . import options


@click.command("publish", cls=options.GroupedCommand, short_help="Keep a folder of dumps, with a page and a catalogue.")
@click.argument("settings", metavar="FILE")
@click.option(
    "-o", "--output", required=True, metavar="FOLDER", help="The folder to publish. It is created if missing."
)
@click.option("--force", is_flag=True, help="Accept a dump that has shrunk, and replace files that are not ours.")
@options.quiet
def command(settings: str, output: str, force: bool, quiet: bool) -> None:
    """Make several dumps, a page that lists them and a DCAT catalogue, in a folder for any web space.

    The FILE is TOML with a table for each dump, whose keys are the options of extract. Keys at the top are defaults.
    A dump that has not changed keeps its files, and so does one that fails.

    \b
      base = "https://example.org/beacon/"
      endpoint = "https://example.org/sparql"
      [persons]
      type = "schema:Person"
      set = { NAME = "Persons", PREFIX = "https://d-nb.info/gnd/" }

    \b
      beacon2rdf publish dumps.toml -o public/
    """
    from ..model.text import printable
    from ..publishing.publisher import publish
    from .nightly_report import show_table, showing_trouble
    from .reporting import say

    with showing_trouble(quiet) as on_result:
        results = publish(settings, output, force=force, _on_result=on_result)
    if not quiet:
        show_table("dump", [result for result in results if result.status != "unlisted"])
        if unlisted := [result.name for result in results if result.status == "unlisted"]:
            names = printable(", ".join(unlisted))
            say(f"no longer listed, but these files remain, since others have their URLs: {names}")
    if any(result.error for result in results):
        sys.exit(1)
