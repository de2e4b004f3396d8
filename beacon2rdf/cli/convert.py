from typing import Any

import click

from ..model.syntaxes import SYNTAXES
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
@click.option(
    "--to",
    type=click.Choice(list(SYNTAXES)),
    metavar="SYNTAX",
    help=f"One of {', '.join(SYNTAXES)}.  [default: by extension, else ttl]",
)
@click.option(
    "--only", type=click.Choice(["links", "metadata"]), help="Write only the links, or only their description."
)
@options.wikidata_property
@options.redirects
@options.via
@options.describing
@options.keep_duplicates
@options.jobs
@click.option("--force", is_flag=True, help="Rewrite a dump in place even if that loses unreadable lines.")
@options.reading
def command(
    inputs: tuple[str, ...],
    output: str,
    to: str | None,
    wikidata_property: str | None,
    jobs: int,
    force: bool,
    quiet: bool,
    **given: Any,
) -> None:
    """Convert dumps to RDF, CSV or repaired BEACON.

    An INPUT is a path, an http(s) URL, or - for standard input. Several go into one output, or into one file each if
    the output is a folder.

    \b
      beacon2rdf convert dump.txt -o dump.ttl
      beacon2rdf convert dumps/*.txt --to nt --jobs 4 -o rdf/
    """
    from ..api.converting import Conversion, convert_each
    from ..api.support.results import as_list
    from ..rdf.options import RdfOptions
    from .reporting import report

    rdf_options = options.take(RdfOptions, given)
    conversion = Conversion.of(to, output, rdf_options, given, force, wikidata_property)
    report(convert_each(as_list(inputs), output, conversion, jobs), quiet, uses_stdout=output == "-")
