from typing import Any

import click

from ..model.syntaxes import SYNTAXES
from . import options


@click.command("convert", short_help="Convert dumps to RDF, CSV or repaired BEACON.")
@options.inputs
@options.output
@click.option("--to", type=click.Choice(list(SYNTAXES)), help="The syntax.  [default: by extension, else ttl]")
@click.option("--only", type=click.Choice(["links", "metadata"]), help="Leave out the other part.")
@options.wikidata_property
@options.redirects
@options.via
@options.describing
@options.keep_duplicates
@options.jobs
@options.force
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
