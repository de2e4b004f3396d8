"""Rendering pages. Jinja escapes every value, and only `link` in parts.html makes a dump's URL an href."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse

from ...fields.timestamps import format_time
from ...model.codes import CODES
from ...model.errors import OptionError
from ...model.text import normalize, quoted
from ...uris.encoding import as_url, decode_to_iri, is_http, origin
from ..index.name_search import NameSearch
from ..lookup.exports import id_path
from ..lookup.link_index import LinkIndex
from . import wording
from .languages import LANGUAGES, Language
from .responses import preferred_language

templates = Environment(
    loader=PackageLoader(__package__ or ""),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters.update(time=format_time, id_path=id_path, readable=decode_to_iri)
templates.tests["web_address"] = lambda text: is_http(text) and as_url(text) == text
templates.globals.update(codes=CODES, languages=LANGUAGES.values(), wording=wording)


def language_of(request: Request) -> Language:
    """Return the language that the visitor has switched to, or else the one that the browser asks for."""
    return LANGUAGES.get(request.query_params.get("lang", "")) or LANGUAGES[preferred_language(request, [*LANGUAGES])]


def address(request: Request, path: str, **parameters: object) -> str:
    """Return a path with these parameters. It carries a switch of language on, so that no cookie is needed."""
    chosen = request.query_params.get("lang")
    every = {**parameters, "lang": chosen if chosen in LANGUAGES and not parameters.get("format") else ""}
    query = urlencode({name: value for name, value in every.items() if value}, safe=",")
    return f"{path}?{query}" if query else path


def _footer_link(setting: str) -> tuple[str, str]:
    text, _, url = map(str.strip, setting.partition("="))
    if not normalize(text) or not (as_url(url) == url or re.fullmatch(r"(?:/|mailto:)\S*", url)):
        example = "Impressum=https://example.org/impressum"
        raise OptionError(f"the footer link {quoted(setting)} is not TEXT=URL, as in {example}")
    return normalize(text), url


@dataclass(frozen=True)
class Site:
    """What all pages share: the index, the title and the public address."""

    index: LinkIndex
    names: NameSearch
    title: str
    base_url: str | None
    footer_links: list[tuple[str, str]]

    @classmethod
    def on(cls, index: Path, title: str, base_url: str | None, footer_links: Sequence[str] = ()) -> "Site":
        """Make the site of an index. The first request opens it, which is after a server has forked its workers."""
        if base_url and as_url(base_url) != base_url:
            raise OptionError("--base-url must be an http or https URL")
        return cls(
            LinkIndex(index), NameSearch(index), normalize(title), base_url, list(map(_footer_link, footer_links))
        )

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

    def page(
        self, request: Request, template: str, status: int = 200, own_path: str = "", **values: Any
    ) -> HTMLResponse:
        """Render a page. `own_path` is where it can be had again, if the request cannot be repeated."""
        language, parameters = language_of(request), request.query_params
        others = [(name, value) for name, value in parameters.multi_items() if name != "lang"]
        text = templates.get_template(template).render(
            site=language.say(self.title),
            root=self.root,
            footer_links=self.footer_links,
            language=language,
            _=language.say,
            count=language.count,
            to=lambda path="", **own: address(request, self.root + path, **own),
            switch_to=lambda tag: (
                (own_path and self.root + own_path) + "?" + urlencode([*others, ("lang", tag)], safe=",")
            ),
            has_switched=parameters.get("lang") in LANGUAGES,
            **{"typed": "", **values},
        )
        return HTMLResponse(text, status, {"Content-Language": language.tag, "Vary": "Accept-Language"})

    def redirect(self, path: str, status: int) -> RedirectResponse:
        """Redirect to one of our own pages. The Host header is not trusted for that."""
        return RedirectResponse((origin(self.base_url) if self.base_url else "") + self.root + path, status)

    def message(self, request: Request, status: int, heading: str, text: str) -> HTMLResponse:
        return self.page(request, "message.html", status, heading=heading, text=text)
