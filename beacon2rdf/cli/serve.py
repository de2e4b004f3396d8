from contextlib import closing
from pathlib import Path
from typing import Any

import click

from . import options


@click.command("serve", short_help="Run a see-also server on dumps or a link index.")
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option("--index", metavar="FILE", help=options.INDEX_HELP)
@click.option("--host", default="127.0.0.1", show_default=True, metavar="HOST", help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, metavar="PORT", help="0 picks a free one.  [default: 8000]"
)
@click.option("--title", default="See also", show_default=True, metavar="TEXT", help="The name of the service.")
@click.option("--base-url", metavar="URL", help="The public address, if there is a proxy in front.")
@options.reading
def command(
    inputs: tuple[str, ...],
    index: str | None,
    host: str,
    port: int,
    title: str,
    base_url: str | None,
    quiet: bool,
    **given: Any,
) -> None:
    """Run a read-only see-also server on a link index, or on some dumps.

    \b
      beacon2rdf serve dumps/*.txt
      beacon2rdf serve --index links.db --port 8080
    """
    from tempfile import TemporaryDirectory

    from ..aggregator.lookup import LinkIndex
    from ..aggregator.sources import named_after_files
    from ..model.errors import AccessError, OptionError, missing_extra
    from ..model.options import ReadSettings
    from ..model.text import normalize, plural
    from ..uris.encoding import as_url
    from .harvest import run_harvest
    from .reporting import say

    if bool(inputs) == bool(index):
        raise OptionError("give either dumps or --index")
    if base_url and as_url(base_url) != base_url:
        raise OptionError("--base-url must be an http or https URL")
    try:
        from ..aggregator.web.app import create_app, run
        from ..aggregator.web.pages import Site
    except ModuleNotFoundError:
        raise missing_extra("serve", "web") from None

    with TemporaryDirectory(prefix="beacon2rdf-") as folder:
        path = Path(index) if index else Path(folder, "links.db")
        if inputs and all(
            row.error for row in run_harvest(named_after_files(inputs, ReadSettings.of(given)), path, False, quiet)
        ):
            raise AccessError("there is nothing to serve, since no dump could be read")
        with closing(LinkIndex(path)) as links:
            size = plural(sum(provider.links for provider in links.providers()), "link")
            app = create_app(Site(links, normalize(title), base_url), Path(folder))
            run(app, host, port, lambda url: None if quiet else say(f"Serving {size} at {url} (Ctrl-C stops)"))
