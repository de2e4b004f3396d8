from typing import Any

import click

from . import options


@click.command("convert", cls=options.GroupedCommand, short_help="Convert dumps to RDF, CSV or repaired BEACON.")
@options.inputs
@click.option(
    "-o",
    "--output",
    default="-",
    metavar="PATH",
    help="Write to this file, or to a folder/ with a file for each input.",
)
@options.to("ttl")
@options.only
@options.wikidata_property
@options.skip_bad_identifiers
@options.redirects
@options.via
@options.lang
@options.describing
@options.keep_duplicates
@options.jobs
@click.option("--force", is_flag=True, help="Rewrite a dump in place even if that loses unreadable lines.")
@options.reading
def command(inputs: tuple[str, ...], output: str, quiet: bool, **given: Any) -> None:
    """Convert dumps to RDF, CSV or repaired BEACON.

    An INPUT is a path, an http(s) URL, or - for standard input. Several go into one output, or into one file each if
    the output is a folder.

    \b
      beacon2rdf convert dump.txt -o dump.ttl
      beacon2rdf convert dumps/*.txt --to nt --jobs 4 -o rdf/
    """
    from ..api.converting import convert
    from .reporting import reporting

    with reporting(quiet, uses_stdout=output == "-") as on_result:
        convert(inputs, output, _on_result=on_result, **given)
