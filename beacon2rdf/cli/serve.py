from contextlib import closing
from pathlib import Path
from typing import Any

import click

from . import options


@click.command("serve", cls=options.GroupedCommand, short_help="Run a see-also server on dumps or a link index.")
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option("--index", metavar="FILE", help=options.INDEX_HELP)
@click.option("--host", default="127.0.0.1", show_default=True, metavar="HOST", help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="PORT", help="0 picks a free one.  [default: 8000]"
)
@click.option("--title", default="See also", show_default=True, metavar="TEXT", help="The name of the service.")
@click.option("--base-url", metavar="URL", help="The public address, if there is a proxy in front.")
@click.option(
    "--footer-link", multiple=True, metavar="TEXT=URL", help="A link on every page, such as the imprint. Repeatable."
)
@click.option("--access-log", is_flag=True, help="Write a line for each request to standard error.")
@options.reading
def command(
    inputs: tuple[str, ...],
    index: str | None,
    host: str,
    port: int,
    title: str,
    base_url: str | None,
    footer_link: tuple[str, ...],
    access_log: bool,
    quiet: bool,
    **given: Any,
) -> None:
    """Run a read-only see-also server on a link index, or on some dumps.

    \b
      beacon2rdf serve dumps/*.txt
      beacon2rdf serve --index links.db --port 8080
    """
    from tempfile import TemporaryDirectory

    from ..aggregator.harvest.harvester import harvest_into
    from ..aggregator.harvest.index_destination import IndexDestination
    from ..aggregator.harvest.source_list import SourceList, named_after_files
    from ..model.errors import AccessError, OptionError, missing_extra
    from ..model.options import ReadSettings
    from ..model.text import plural
    from .nightly_report import showing_trouble
    from .reporting import say

    if bool(inputs) == bool(index):
        raise OptionError("give either dumps or --index")
    try:
        from ..aggregator.web.access_log import with_access_log
        from ..aggregator.web.app import create_app
        from ..aggregator.web.pages import Site
        from ..aggregator.web.server import run
    except ModuleNotFoundError:
        raise missing_extra("serve", "web") from None

    with TemporaryDirectory(prefix="beacon2rdf-") as folder:
        path = Path(index) if index else Path(folder, "links.db")
        with closing(Site.on(path, title, base_url, footer_link)) as site:
            sources = named_after_files(inputs, ReadSettings.of(given))
            if sources:
                with showing_trouble(quiet) as show, IndexDestination.opened(path, SourceList(sources), False) as new:
                    if all(result.error for result in harvest_into([new], sources, False, show)):
                        raise AccessError("there is nothing to serve, since no dump could be read")
            size = plural(sum(provider.links for provider in site.index.providers()), "link")
            app = create_app(site, Path(folder), say)
            app = with_access_log(app, say) if access_log else app
            run(app, host, port, lambda url: None if quiet else say(f"Serving {size} at {url} (Ctrl-C stops)"))
