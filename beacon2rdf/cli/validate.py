import sys
from functools import partial
from typing import Any

import click

from . import options


@click.command("validate", cls=options.GroupedCommand, short_help="Check dumps, and say how to fix them.")
@options.inputs
@click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
@options.keep_duplicates
@options.jobs
@options.redirects
@options.reading
def command(inputs: tuple[str, ...], as_json: bool, jobs: int, quiet: bool, **given: Any) -> None:
    """Check dumps before publishing them, and say how to fix what is wrong.

    An RDF file is checked against the SHACL shapes for dump descriptions. The exit status is 1 if there is an error,
    or with --strict any warning.

    \b
      beacon2rdf validate beacon.txt
      beacon2rdf validate --strict --json https://example.org/beacon.txt
    """
    from ..api.reading import read_settings
    from ..api.support.parallel import processes_for, run_each
    from ..api.support.sources import listed
    from ..api.validating import ValidationReport, validate_input
    from .progress_bar import bar
    from .reporting import write_report
    from .validation_report import for_people, for_programs

    sources: list[str] = listed(inputs)
    reading = read_settings(given)
    reports: list[ValidationReport] = []
    with bar.shown(not quiet):
        for report in run_each(partial(validate_input, reading=reading), sources, processes_for(sources, jobs)):
            if not as_json and (not quiet or report.fails(reading.strict)):
                write_report(["\n" if reports else "", for_people(report)])
            report.sample.clear()
            reports.append(report)
    if as_json:
        write_report([for_programs(reports)])
    if any(report.fails(reading.strict) for report in reports):
        sys.exit(1)
