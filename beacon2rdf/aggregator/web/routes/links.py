"""The routes that read the index. Look-ups run on the event loop, since one takes less time than a thread would."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from math import ceil
from typing import Any
from urllib.parse import urlencode

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response, StreamingResponse

from ....io.rdf_formats import RDF_FORMATS
from ....model.syntaxes import SYNTAXES
from ....uris.authorities import canonical, identify
from ....uris.encoding import is_http
from ....version import __version__
from ...index.providers import ALL_SOURCES, Provider, SourceFilter
from ...index.schema import json_to_findings
from ...lookup.exports import all_identifiers, catalogue, id_path, links_as_json, links_as_rdf, sources_as_json
from ...lookup.hits import HitFinder
from ...lookup.link_finder import NOTHING, Found
from ..pages import Site, address, language_of
from ..responses import (
    CACHING,
    JSON,
    cacheable,
    etag_of,
    gzipped,
    is_current,
    json_response,
    negotiate,
    takes_gzip,
    wants_json,
)

_BY_NAME = {"json": JSON, **{name: SYNTAXES[name].media_type for name in ("ttl", "jsonld")}}
_RDF = {media_type: RDF_FORMATS[name] for name, media_type in _BY_NAME.items() if name != "json"}
_EXAMPLES = 3
_EXAMPLES_TRIED = 100
_LINKS_BESIDE_OTHERS = 3
_LINKS_PER_PAGE = 100


def source_filter_of(request: Request) -> SourceFilter:
    parameters = request.query_params
    if "sources" not in parameters and "exclude" not in parameters:
        return ALL_SOURCES
    return SourceFilter.of(parameters.getlist("sources"), parameters.getlist("exclude"))


class LinkRoutes:
    """The handlers of the routes that read the index."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._index = site.index
        self._hits = HitFinder(site.index)
        self._examples = lru_cache(maxsize=1)(self._best_examples)

    async def home(self, request: Request) -> Response:
        if text := request.query_params.get("id", "").strip():
            response = await self._search(request, text)
        else:
            response = await self.sources(request) if wants_json(request) else self.start_page(request)
        response.headers.add_vary_header("Accept")
        return response

    def start_page(self, request: Request) -> Response:
        providers, authorities = self._index.providers(), self._index.identifier_uris().authorities
        examples = self._examples(tuple(providers))
        return self._site.page(request, "home.html", providers=providers, authorities=authorities, examples=examples)

    def _best_examples(self, providers: tuple[Provider, ...]) -> list[tuple[str, str]]:
        """Return some identifiers with their names: of the sources' first ones, those with a name and most links."""
        firsts = (link.source for row in providers if row.metadata and not row.same_as for link in row.metadata.sample)
        found = {uri: self._index.find(uri) for uri in islice(dict.fromkeys(map(canonical, firsts)), _EXAMPLES_TRIED)}
        best = sorted(found, key=lambda uri: (not found[uri].links, not found[uri].name, -len(found[uri].links)))
        return [(self._shortened(uri), found[uri].name) for uri in best[:_EXAMPLES]]

    async def source(self, request: Request) -> Response:
        provider = next((row for row in self._index.providers() if row.name == request.path_params["name"]), None)
        if not provider:
            raise HTTPException(404, "There is no such source. The start page lists them all.")
        groups = json_to_findings(provider.first_findings)
        return self._site.page(request, "source.html", provider=provider, groups=groups)

    async def embedding(self, request: Request) -> Response:
        providers = self._index.providers()
        own = [row.name for row in providers if row.name in source_filter_of(request).excluded]
        example = next((identifier for identifier, _ in self._examples(tuple(providers))), "ID")
        query = {"format": "seealso", "id": example, **({"exclude": ",".join(own)} if own else {})}
        url = f"{self._site.base(request)}seealso?{urlencode(query, safe=',')}"
        return self._site.page(request, "embed.html", providers=providers, own=own, url=url, example=example)

    def _shortened(self, uri: str) -> str:
        """Return the bare identifier, if that leads to the same page."""
        found = identify(uri)
        return found[1] if found and self._index.find(found[1]).uris[:1] == [uri] else uri

    async def sources(self, request: Request) -> Response:
        return cacheable(request, json_response(sources_as_json(self._index.providers())))

    async def identifier(self, request: Request) -> Response:
        identifier = request.path_params["id"]
        media_type = _BY_NAME.get(request.query_params.get("format", "")) or negotiate(
            request, ["text/html", *_RDF, JSON]
        )
        if media_type == "text/html":
            response = self.links_page(request, identifier)
        else:
            found, others = self._find(request, identifier)
            status = 200 if found.links else 404
            if media_type == JSON:
                response = json_response(links_as_json(identifier, found, others), status)
            else:
                response = Response(links_as_rdf(found, _RDF[media_type]), status, media_type=media_type)
        response.headers.add_vary_header("Accept")
        return cacheable(request, response)

    def links_page(self, request: Request, identifier: str) -> Response:
        found, *others = self._index.find_all(identifier) or [NOTHING]
        chosen = found.chosen(source_filter_of(request))
        return self._page(
            request, identifier, chosen, 200 if chosen.links else 404, found.name, others, len(found.links)
        )

    async def resolve(self, request: Request) -> Response:
        name, identifier = request.path_params["source"], request.path_params["id"]
        # The source's name says which of a number's meanings is wanted.
        own = (found.chosen(SourceFilter(frozenset([name]))) for found in self._index.find_all(identifier))
        found = next((found for found in own if found.links), NOTHING).chosen(source_filter_of(request))
        english = "The source “{source}” has no web page for “{identifier}”."
        lack = language_of(request).say(english, source=name, identifier=identifier)
        return cacheable(request, self.redirect(request, identifier, found, lack))

    def redirect(self, request: Request, identifier: str, found: Found, lack: str) -> Response:
        targets = {link.target for links in found.links.values() for link in links if is_http(link.target)}
        if not targets:
            return self._site.message(request, 404, "No page", lack)
        if len(targets) == 1:
            return RedirectResponse(targets.pop(), 302)
        return self._page(request, identifier, found, 300, found.name)

    async def beacon(self, request: Request) -> Response:
        site, base = self._site, self._site.base(request)
        state = [(provider.name, provider.changed) for provider in self._index.providers()]
        etag = etag_of(ascii([state, base, site.title, __version__]).encode())
        headers = {"ETag": etag, "Cache-Control": CACHING, "Vary": "Accept-Encoding"}
        if is_current(request, etag):
            return Response(None, 304, headers)
        text = all_identifiers(self._index, base, site.title)
        body: Iterator[str] | Iterator[bytes] = text
        if takes_gzip(request):
            body, headers["Content-Encoding"] = gzipped(text), "gzip"
        return StreamingResponse(iter(()) if request.method == "HEAD" else body, 200, headers, "text/plain")

    async def catalogue(self, request: Request) -> Response:
        turtle = catalogue(self._index, self._site.base(request), self._site.title)
        return cacheable(request, Response(turtle, media_type="text/turtle"))

    def _find(self, request: Request, identifier: str) -> tuple[Found, list[Found]]:
        """Return the identifier's links from the wanted sources, and its other meanings.

        The meaning is settled first, so that leaving out a source cannot turn the answer to someone else.
        """
        found, *others = self._index.find_all(identifier) or [NOTHING]
        return found.chosen(source_filter_of(request)), others

    async def _search(self, request: Request, text: str) -> Response:
        sources, as_json = source_filter_of(request), wants_json(request)
        is_identifier = bool(self._index.find(text).uris)
        matches, has_more = (
            ([], False) if is_identifier else await run_in_threadpool(self._site.names.find, text, sources)
        )
        hits = self._hits.hits_of(text, matches, sources)
        if as_json and not is_identifier:
            return cacheable(request, json_response({"matches": [hit._asdict() for hit in hits], "more": has_more}))
        if hits:
            values: dict[str, Any] = {"typed": text, "hits": hits, "has_more": has_more, "kept": _parameters(sources)}
            return cacheable(request, self._site.page(request, "search.html", 200, **values))
        path = address(request, id_path(text), **_parameters(sources), format="json" if as_json else "")
        return self._site.redirect(path, 303)

    def _page(
        self,
        request: Request,
        identifier: str,
        found: Found,
        status: int,
        name: str,
        others: Sequence[Found] = (),
        unfiltered: int = 0,
    ) -> Response:
        """Render the links. Several providers show their first links each, and one alone is paged."""
        sources, asked = source_filter_of(request), request.query_params.get("page", "")
        links = found.links
        size = _LINKS_PER_PAGE if len(links) == 1 else _LINKS_BESIDE_OTHERS
        pages = ceil(sum(map(len, links.values())) / size) if len(links) == 1 else 1
        page = max(1, min(int(asked), pages)) if asked.isdecimal() and len(asked) < 10 else 1
        # The full URI, where the bare identifier would lead to another of its meanings.
        here = id_path(found.uris[0] if status == 300 else identifier)
        return self._site.page(
            request,
            "links.html",
            status,
            identifier=identifier,
            name=name,
            found=found,
            links_by_provider=links,
            others=others,
            shown=slice((page - 1) * size, page * size),
            page=page,
            pages=pages,
            here=here,
            kept=_parameters(sources),
            is_filtered=sources != ALL_SOURCES,
            is_choice=status == 300,
            unfiltered=unfiltered,
            unknown=None if links else self._index.identifier_uris().recognised(next(iter(found.uris), identifier)),
            typed="" if links else identifier,
        )


def _parameters(sources: SourceFilter) -> dict[str, str]:
    return {"sources": ",".join(sorted(sources.only)), "exclude": ",".join(sorted(sources.excluded))}
