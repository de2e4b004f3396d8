"""The SeeAlso protocol: unAPI's list of formats, and the formats on it."""

import re

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from ....model.text import printable
from ...lookup.exports import json_text
from ..pages import Site, language_of, templates
from ..responses import JSON, cacheable
from .links import LinkRoutes, source_filter_of

_CALLBACK = re.compile(r"[A-Za-z0-9._\[\]]+")
_FORMATS = {
    "seealso": "text/javascript",
    "redirect": "text/html",
    "sources": "text/html",
    "opensearchdescription": "application/opensearchdescription+xml",
}


class SeeAlsoRoute:
    """The handler of `/seealso`."""

    def __init__(self, site: Site, lookups: LinkRoutes) -> None:
        self._site = site
        self._lookups = lookups

    async def answer(self, request: Request) -> Response:
        parameters = request.query_params
        identifier, callback = parameters.get("id", ""), parameters.get("callback")
        if callback is not None and not _CALLBACK.fullmatch(callback):
            return PlainTextResponse("callback may hold only letters, digits and . _ [ ]\n", 400)
        match name := parameters.get("format", ""):
            case "seealso":
                response = self._links(request, identifier, callback)
            case "redirect":
                found = self._site.index.find(identifier).chosen(source_filter_of(request))
                lack = language_of(request).say("No source has a web page for “{identifier}”.", identifier=identifier)
                response = self._lookups.redirect(request, identifier, found, lack)
            case "sources":
                response = (
                    self._lookups.links_page(request, identifier) if identifier else self._lookups.start_page(request)
                )
            case "opensearchdescription":
                text = templates.get_template("opensearch.xml").render(
                    site=self._site.title, base=self._site.base(request)
                )
                response = Response(text, media_type=_FORMATS[name])
            case _:
                response = self._formats(request, identifier, is_unknown=bool(name))
        return cacheable(request, response)

    def _links(self, request: Request, identifier: str, callback: str | None) -> Response:
        found = self._site.index.find(identifier).chosen(source_filter_of(request))
        links = [(provider, link) for provider, own in found.links.items() for link in own]
        answer = [
            identifier,
            [provider.full_label(link) for provider, link in links],
            [link.description or provider.institution for provider, link in links],
            [link.target for _, link in links],
        ]
        if callback:
            return Response(f"{callback}({json_text(answer)});", media_type=_FORMATS["seealso"])
        return Response(json_text(answer), media_type=JSON)

    def _formats(self, request: Request, identifier: str, is_unknown: bool) -> Response:
        has_links = self._site.index.find(identifier).chosen(source_filter_of(request)).links
        if is_unknown:
            status = 406
        elif identifier:
            status = 300 if has_links else 404
        else:
            status = 200
        text = templates.get_template("formats.xml").render(identifier=printable(identifier), formats=_FORMATS)
        return Response(text, status, media_type="application/xml")
