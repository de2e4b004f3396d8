from typing import Any

import click

from ..model.syntaxes import SYNTAXES
from . import options


@click.command("convert", short_help="Convert dumps to RDF, CSV or repaired BEACON.")
@options.inputs
@options.output
@click.option("--to", type=click.Choice(list(SYNTAXES)), help="The syntax.  [default: by extension, else ttl]")
@click.option("--only", type=click.Choice(["links", "metadata"]), help="Leave out the other part.")
@options.describing
@options.keep_duplicates
@options.jobs
@options.force
@options.reading
def command(
    inputs: tuple[str, ...], output: str, to: str | None, jobs: int, force: bool, quiet: bool, **given: Any
) -> None:
    """Convert dumps to RDF, CSV or repaired BEACON.

    An INPUT is a path, an http(s) URL, or - for standard input. Several go into one output, or into one file each if
    the output is a folder.

    \b
      beacon2rdf convert dump.txt -o dump.ttl
      beacon2rdf convert dumps/*.txt --to nt --jobs 4 -o rdf/
    """
    from ..api.converting import convert_each
    from ..api.support.results import as_list
    from ..model.options import ReadSettings
    from ..rdf.options import RdfOptions
    from .reporting import report

    rdf_options = options.take(RdfOptions, given)
    report(
        convert_each(as_list(inputs), output, to, rdf_options, ReadSettings.of(given), jobs, force),
        quiet,
        uses_stdout=output == "-",
    )
