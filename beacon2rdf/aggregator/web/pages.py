"""Rendering pages. Jinja escapes every value, and only `link` in parts.html makes a dump's URL an href."""

import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse

from ...fields.timestamps import format_time
from ...model.codes import CODES
from ...model.errors import OptionError
from ...model.text import normalize, plural
from ...uris.encoding import as_url, decode_to_iri, is_http, origin
from ..index.name_search import NameSearch
from ..lookup.exports import id_path
from ..lookup.link_index import LinkIndex
from .visitor_messages import for_visitors

_UNITS = (("year", 365 * 86400), ("month", 30 * 86400), ("day", 86400), ("hour", 3600), ("minute", 60))


def _age(moment: float) -> str:
    seconds = time.time() - moment
    return next((f"{plural(int(seconds // size), unit)} ago" for unit, size in _UNITS if seconds >= size), "just now")


templates = Environment(
    loader=PackageLoader(__package__ or ""),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters.update(
    age=_age, time=format_time, plural=plural, id_path=id_path, readable=decode_to_iri, for_visitors=for_visitors
)
templates.tests["web_address"] = lambda text: is_http(text) and as_url(text) == text
templates.globals["codes"] = CODES


@dataclass(frozen=True)
class Site:
    """What all pages share: the index, the title and the public address."""

    index: LinkIndex
    names: NameSearch
    title: str
    base_url: str | None

    @classmethod
    def on(cls, index: Path, title: str, base_url: str | None) -> "Site":
        """Make the site of an index. The first request opens it, which is after a server has forked its workers."""
        if base_url and as_url(base_url) != base_url:
            raise OptionError("--base-url must be an http or https URL")
        return cls(LinkIndex(index), NameSearch(index), normalize(title), base_url)

    def close(self) -> None:
        self.index.close()
        self.names.close()

    def base(self, request: Request) -> str:
        """The absolute URL of the start page."""
        url = self.base_url or as_url(str(request.base_url)) or "http://localhost/"
        return url.partition("#")[0].partition("?")[0].rstrip("/") + "/"

    @property
    def root(self) -> str:
        """The path of the start page."""
        return self.base_url[len(origin(self.base_url)) :].rstrip("/") + "/" if self.base_url else "/"

    def page(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        return HTMLResponse(templates.get_template(template).render(site=self.title, root=self.root, **values), status)

    def redirect(self, path: str, status: int) -> RedirectResponse:
        """Redirect to one of our own pages. The Host header is not trusted for that."""
        return RedirectResponse((origin(self.base_url) if self.base_url else "") + self.root + path, status)

    def message(self, status: int, heading: str, text: str) -> HTMLResponse:
        return self.page("message.html", status, heading=heading, text=text)
