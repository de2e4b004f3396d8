"""Options that several commands share, so that each has one meaning."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import click

from ..model.syntaxes import SYNTAXES
from ..uris.authorities import AUTHORITIES

_AUTHORITY_TITLES = ", ".join(authority.title for authority in AUTHORITIES)

Command = TypeVar("Command", bound=Callable[..., Any])


class _SharedOption(click.Option):
    """An option that means the same in every command that has it."""


class GroupedCommand(click.Command):
    """A command whose help shows its own options first, and the shared ones apart."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own: list[tuple[str, str]] = []
        shared: list[tuple[str, str]] = []
        for parameter in self.get_params(ctx):
            if record := isinstance(parameter, click.Option) and parameter.get_help_record(ctx):
                is_shared = isinstance(parameter, _SharedOption) or "--help" in parameter.opts
                (shared if is_shared else own).append(record)
        for heading, records in ((f"Options of {self.name}", own), ("Shared options", shared)):
            with formatter.section(heading):
                formatter.write_dl(records)


def fields(_: click.Context, __: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in setting for setting in settings):
        raise click.BadParameter("write it as FIELD=VALUE, for example PREFIX=https://d-nb.info/gnd/")
    return {name.strip().lstrip("#"): value for name, _, value in (setting.partition("=") for setting in settings)}


def _size(_: click.Context, __: click.Parameter, text: str) -> int:
    from ..model.options import parse_size

    return parse_size(text)


def option_group(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


_shared = partial(click.option, cls=_SharedOption)

inputs = click.argument("inputs", nargs=-1, required=True, metavar="INPUT...")
output = click.option("-o", "--output", default="-", metavar="FILE", help="Write to this file, not to standard output.")
labels = click.option(
    "--no-labels", "labels", flag_value=False, default=True, help="Leave out labels, hits and descriptions."
)
page_size = click.option(
    "--page-size", type=click.IntRange(1), metavar="ROWS", help="Fetch the endpoint's answer in pages of this size."
)
INDEX_HELP = "The link index that harvest has made."
jobs = click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Work on N inputs at a time.")
keep_duplicates = click.option("--keep-duplicates", is_flag=True, help="Skip the search for duplicates, to save time.")
wikidata_property = click.option("--property", metavar="P…", help="Wikidata's property, for --to quickstatements.")
only = click.option(
    "--only", type=click.Choice(["links", "metadata"]), help="Write only the links, or only their description."
)
lang = click.option("--lang", metavar="TAG", help="Tag the labels and descriptions with this language, such as de.")
stores = option_group(
    click.option(
        "--store", metavar="FOLDER", help="Load into the embedded store in this folder. It is created if missing."
    ),
    click.option("--graph-store", metavar="URL", help="Load into this SPARQL 1.1 Graph Store."),
    click.option("--update-endpoint", metavar="URL", help="Load through this SPARQL Update endpoint."),
    click.option(
        "--endpoint", metavar="URL", help="The same server's query endpoint, for the checks before and after."
    ),
)
annotate = click.option(
    "--annotate",
    type=click.Choice(["targets", "links"]),
    help="Say labels, hits and descriptions of each link's target, or of the link itself.  [default: targets]",
)
describing = option_group(
    labels,
    annotate,
    click.option("--dump-iri", metavar="IRI", help="The IRI that names the dump itself in the RDF."),
    click.option("--license", metavar="IRI", help="The IRI of the dump's licence."),
)


def to(default: str) -> Callable[[Command], Command]:
    text = f"One of {', '.join(SYNTAXES)}.  [default: by extension, else {default}]"
    return click.option("--to", type=click.Choice(list(SYNTAXES)), metavar="SYNTAX", help=text)


quiet = _shared("-q", "--quiet", is_flag=True, help="Report only failures: no findings, progress or summary.")
redirects = _shared(
    "--redirects", multiple=True, metavar="FILE", help="Follow the merged identifiers that this file lists. Repeatable."
)
skip_bad_identifiers = _shared(
    "--skip-bad-identifiers", is_flag=True, help="Leave out the links that get the warning bad-identifier."
)
via = _shared("--via", metavar="DUMP", help="Translate the sources to another authority by this concordance.")
any_input = option_group(
    _shared("--encoding", metavar="NAME", help="The input's encoding, where it is not recognised."),
    _shared("--canonical", is_flag=True, help=f"Give URIs their official form: those of {_AUTHORITY_TITLES}."),
    _shared("--iri", is_flag=True, help="Decode URIs to IRIs: Köln, not K%C3%B6ln."),
    _shared("--no-nfkc", "nfkc", flag_value=False, default=True, help="Keep characters such as ² and ﬁ."),
    _shared("--max-size", default="8G", callback=_size, metavar="SIZE", help="Refuse a larger input.  [default: 8G]"),
    _shared("--strict", is_flag=True, help="Let an input fail if it has any error or warning."),
    quiet,
)
reading = option_group(
    _shared(
        "--set",
        "meta",
        multiple=True,
        callback=fields,
        metavar="FIELD=VALUE",
        help="Read each dump as if its header had this meta field. Repeatable.",
    ),
    _shared("--columns", metavar="LIST", help="What the parts of a link line are, as in source,label,-,target."),
    any_input,
)
