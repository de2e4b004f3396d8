"""Rendering pages. Jinja escapes every value, and only `link` in parts.html makes a dump's URL an href."""

import time
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse

from ...fields.timestamps import format_time
from ...model.codes import CODES
from ...model.text import plural
from ...uris.encoding import as_url, decode_to_iri, is_http, origin
from ..exports import id_path
from ..lookup import LinkIndex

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
templates.filters.update(age=_age, time=format_time, plural=plural, id_path=id_path, readable=decode_to_iri)
templates.tests["web_address"] = lambda text: is_http(text) and as_url(text) == text
templates.globals["codes"] = CODES


@dataclass(frozen=True)
class Site:
    """What all pages share: the index, the title and the public address."""

    index: LinkIndex
    title: str
    base_url: str | None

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

    def message(self, status: int, heading: str, text: str) -> HTMLResponse:
        return self.page("message.html", status, heading=heading, text=text)
