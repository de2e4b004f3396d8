"""The routes that read the index. They run on the event loop, since a look-up takes less time than a thread would."""

import json
import re
from collections.abc import Iterator
from itertools import islice

from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response, StreamingResponse

from ...io.rdf_formats import RDF_FORMATS
from ...model.syntaxes import SYNTAXES
from ...uris.authorities import identify
from ...uris.encoding import is_http
from ..exports import all_identifiers, catalogue, id_path, links_as_rdf
from .pages import Site

_CALLBACK = re.compile(r"[A-Za-z0-9._\[\]]+")
_FORMATS = """<?xml version="1.0" encoding="UTF-8"?>
<formats>
  <format name="seealso" type="text/javascript"/>
</formats>
"""
_BY_NAME = {name: SYNTAXES[name].media_type for name in ("ttl", "jsonld")}
_RDF = {media_type: RDF_FORMATS[name] for name, media_type in _BY_NAME.items()}
_EXAMPLES = 3


class Lookups:
    """The handlers of the routes that read the index."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._index = site.index

    async def home(self, request: Request) -> Response:
        if identifier := request.query_params.get("id", "").strip():
            return RedirectResponse(self._site.root + id_path(identifier), 303)
        providers = self._index.providers()
        sources = (link.source for provider in providers if provider.metadata for link in provider.metadata.sample)
        examples = dict.fromkeys(found[1] if (found := identify(uri)) else uri for uri in sources)
        return self._site.page("home.html", providers=providers, examples=list(islice(examples, _EXAMPLES)))

    async def seealso(self, request: Request) -> Response:
        parameters = request.query_params
        identifier, callback = parameters.get("id", ""), parameters.get("callback")
        if callback is not None and not _CALLBACK.fullmatch(callback):
            return PlainTextResponse("callback may hold only letters, digits and . _ [ ]\n", 400)
        if parameters.get("format") != "seealso":
            return Response(_FORMATS, 406 if parameters.get("format") else 200, media_type="application/xml")
        links = [(provider, link) for provider, found in self._index.find(identifier).items() for link in found]
        answer = [
            identifier,
            [provider.label(link) for provider, link in links],
            [link.description or "" for _, link in links],
            [link.target for _, link in links],
        ]
        text = json.dumps(answer).replace("<", "\\u003c")
        if callback:
            return Response(f"{callback}({text});", media_type="text/javascript")
        return Response(text, media_type="application/json")

    async def identifier(self, request: Request) -> Response:
        identifier = request.path_params["id"]
        hits = self._index.find(identifier)
        status = 200 if hits else 404
        media_type = _BY_NAME.get(request.query_params.get("format", "")) or _negotiate(
            request.headers.get("Accept", "")
        )
        response: Response
        if media_type in _RDF:
            response = Response(links_as_rdf(hits, _RDF[media_type]), status, media_type=media_type)
        else:
            about = sorted({link.source for links in hits.values() for link in links})
            response = self._site.page(
                "links.html", status, identifier=identifier, hits=hits, about=about, is_choice=False
            )
        response.headers["Vary"] = "Accept"
        return response

    async def resolve(self, request: Request) -> Response:
        name, identifier = request.path_params["source"], request.path_params["id"]
        hits = {provider: links for provider, links in self._index.find(identifier).items() if provider.name == name}
        targets = {link.target for links in hits.values() for link in links if is_http(link.target)}
        if not targets:
            return self._site.message(404, "No page", f"The source “{name}” has no web page for “{identifier}”.")
        if len(targets) == 1:
            return RedirectResponse(targets.pop(), 302)
        return self._site.page("links.html", 300, identifier=identifier, hits=hits, about=[], is_choice=True)

    async def beacon(self, request: Request) -> Response:
        text: Iterator[str] = all_identifiers(self._index, self._site.base(request), self._site.title)
        return StreamingResponse(iter(()) if request.method == "HEAD" else text, media_type="text/plain")

    async def catalogue(self, request: Request) -> Response:
        turtle = catalogue(self._index.providers(), self._site.base(request), self._site.title)
        return Response(turtle, media_type="text/turtle")


def _negotiate(accept: str) -> str:
    """The media type that the client likes best; HTML if it is indifferent."""
    weights = {}
    for item in accept.lower().split(","):
        weight = re.search(r";\s*q=([01](?:\.[0-9]*)?)", item)
        weights[item.partition(";")[0].strip()] = float(weight[1]) if weight else 1.0

    def liking(media_type: str) -> tuple[float, bool]:
        ranges = (media_type, media_type.partition("/")[0] + "/*", "*/*")
        weight = next((weights[name] for name in ranges if name in weights), 0)
        return weight, weight > 0 and media_type in weights

    return max(["text/html", *_RDF], key=liking)
