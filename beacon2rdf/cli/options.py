"""Options that several commands share, so that each has one meaning."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Group = TypeVar("Group")
Command = TypeVar("Command", bound=Callable[..., Any])


def _fields(_: click.Context, __: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in setting for setting in settings):
        raise click.BadParameter("write it as FIELD=VALUE, for example PREFIX=https://d-nb.info/gnd/")
    return {name.strip().lstrip("#"): value for name, _, value in (setting.partition("=") for setting in settings)}


def _size(_: click.Context, __: click.Parameter, text: str) -> int:
    from ..model.options import parse_size

    return parse_size(text)


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


inputs = click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
output = click.option("-o", "--output", default="-", metavar="PATH", help="Write here, not to standard output.")
force = click.option("--force", is_flag=True, help="Replace what is there, even if that looks like a mistake.")
labels = click.option(
    "--no-labels", "labels", flag_value=False, default=True, help="Leave out labels, hits and descriptions."
)
store = click.option("--store", metavar="FOLDER", help="The embedded store.")
endpoint = click.option("--endpoint", metavar="URL", help="A SPARQL query endpoint.")
graph = click.option("--graph", metavar="IRI", help="The named graph.")
page_size = click.option("--page-size", type=click.IntRange(1), metavar="ROWS", help="Query the endpoint in pages.")
INDEX_HELP = "The link index, an SQLite file."
jobs = click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Work on N inputs at a time.")
keep_duplicates = click.option("--keep-duplicates", is_flag=True, help="Do not look for duplicates: constant memory.")
quiet = click.option("-q", "--quiet", is_flag=True, help="Show failures only: no findings, progress or summary.")
max_size = click.option(
    "--max-size", default="8G", callback=_size, metavar="SIZE", help="Refuse more input than this.  [default: 8G]"
)

redirects = click.option(
    "--redirects",
    multiple=True,
    metavar="FILE",
    help="Replace merged identifiers, as this file lists them. Repeatable.",
)
via = click.option("--via", metavar="DUMP", help="Translate the sources to another authority by this concordance.")
wikidata_property = click.option(
    "--property", "wikidata_property", metavar="P…", help="Wikidata's property, for --to quickstatements."
)

reading = together(
    click.option(
        "--set", "meta", multiple=True, callback=_fields, metavar="FIELD=VALUE", help="Set a meta field. Repeatable."
    ),
    click.option("--columns", metavar="LIST", help="The roles of the columns in order, as in source,label,-,target."),
    click.option("--encoding", metavar="NAME", help="The input's encoding, where it is not recognised."),
    click.option(
        "--canonical", is_flag=True, help="Write GND, VIAF, Wikidata, ORCID and GeoNames URIs in their own form."
    ),
    click.option("--iri", is_flag=True, help="Decode URIs to IRIs: Köln, not K%C3%B6ln."),
    click.option("--no-nfkc", "nfkc", flag_value=False, default=True, help="Keep characters such as ² and ﬁ."),
    max_size,
    click.option("--strict", is_flag=True, help="Fail on any error or warning."),
    quiet,
)

describing = together(
    labels,
    click.option("--lang", metavar="TAG", help="The language of labels and descriptions."),
    click.option("--dump-iri", metavar="IRI", help="The IRI of the dump itself."),
    click.option("--license", metavar="IRI", help="The licence of the dump."),
)


def take(group: type[Group], given: dict[str, Any]) -> Group:
    """Fill a dataclass from a command's arguments, and take those out."""
    return group(**{name: given.pop(name) for name in group.__annotations__ if name in given})
