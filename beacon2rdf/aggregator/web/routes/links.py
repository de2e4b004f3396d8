"""The routes that read the index. Look-ups run on the event loop, since one takes less time than a thread would."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import ceil
from urllib.parse import urlencode

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response, StreamingResponse

from ....io.rdf_formats import RDF_FORMATS
from ....model.syntaxes import SYNTAXES
from ....uris.authorities import identify
from ....uris.encoding import is_http
from ....version import __version__
from ...index.name_labels import usual_name
from ...index.providers import ALL_SOURCES, SourceFilter
from ...lookup.exports import all_identifiers, catalogue, id_path, links_as_json, links_as_rdf, sources_as_json
from ...lookup.link_finder import NOTHING, Found
from ..pages import Site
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
_LINKS_BESIDE_OTHERS = 3
_LINKS_PER_PAGE = 100


def source_filter_of(request: Request) -> SourceFilter:
    parameters = request.query_params
    if "sources" not in parameters and "exclude" not in parameters:
        return ALL_SOURCES
    only, excluded = (",".join(parameters.getlist(key)).replace(",", " ").split() for key in ("sources", "exclude"))
    return SourceFilter(frozenset(only), frozenset(excluded))


class LinkRoutes:
    """The handlers of the routes that read the index."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._index = site.index

    async def home(self, request: Request) -> Response:
        if text := request.query_params.get("id", "").strip():
            response = await self._search(request, text)
        else:
            response = await self.sources(request) if wants_json(request) else self.start_page()
        response.headers["Vary"] = "Accept"
        return response

    def start_page(self) -> Response:
        providers = self._index.providers()
        sources = (link.source for row in providers if row.metadata and not row.same_as for link in row.metadata.sample)
        examples = dict.fromkeys(found[1] if (found := identify(uri)) else uri for uri in sources)
        return self._site.page("home.html", providers=providers, examples=list(islice(examples, _EXAMPLES)))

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
                response = Response(links_as_rdf(found.links, _RDF[media_type]), status, media_type=media_type)
        response.headers["Vary"] = "Accept"
        return cacheable(request, response)

    def links_page(self, request: Request, identifier: str) -> Response:
        found, *others = self._index.find_all(identifier) or [NOTHING]
        chosen = found.chosen(source_filter_of(request))
        return self._page(request, identifier, chosen, 200 if chosen.links else 404, usual_name(found.links), others)

    async def resolve(self, request: Request) -> Response:
        name, identifier = request.path_params["source"], request.path_params["id"]
        # The source's name says which of a number's meanings is wanted.
        own = (found.chosen(SourceFilter(frozenset([name]))) for found in self._index.find_all(identifier))
        found = next((found for found in own if found.links), NOTHING).chosen(source_filter_of(request))
        lack = f"The source “{name}” has no web page for “{identifier}”."
        return cacheable(request, self.redirect(request, identifier, found, lack))

    def redirect(self, request: Request, identifier: str, found: Found, lack: str) -> Response:
        targets = {link.target for links in found.links.values() for link in links if is_http(link.target)}
        if not targets:
            return self._site.message(404, "No page", lack)
        if len(targets) == 1:
            return RedirectResponse(targets.pop(), 302)
        return self._page(request, identifier, found, 300, usual_name(found.links))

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
        turtle = catalogue(self._index.providers(), self._site.base(request), self._site.title)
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
        if as_json and not is_identifier:
            return cacheable(request, json_response({"matches": [row._asdict() for row in matches], "more": has_more}))
        if matches:
            page = self._site.page("search.html", text=text, matches=matches, has_more=has_more, kept=_query(sources))
            return cacheable(request, page)
        return self._site.redirect(id_path(text) + _query(sources, format="json" if as_json else ""), 303)

    def _page(
        self, request: Request, identifier: str, found: Found, status: int, name: str, others: Sequence[Found] = ()
    ) -> Response:
        """Render the links. Several providers show their first links each, and one alone is paged."""
        sources, asked = source_filter_of(request), request.query_params.get("page", "")
        size = _LINKS_PER_PAGE if len(found.links) == 1 else _LINKS_BESIDE_OTHERS
        pages = ceil(sum(map(len, found.links.values())) / size) if len(found.links) == 1 else 1
        page = max(1, min(int(asked), pages)) if asked.isdecimal() and len(asked) < 10 else 1
        # The full URI, where the bare identifier would lead to another of its meanings.
        here = self._site.root + id_path(found.uris[0] if status == 300 else identifier)

        def address(only: str = "", **parameters: object) -> str:
            return here + _query(SourceFilter(frozenset([only])) if only else sources, **parameters)

        return self._site.page(
            "links.html",
            status,
            identifier=identifier,
            name=name,
            found=found,
            others=[(other.uris[0], usual_name(other.links)) for other in others],
            shown=slice((page - 1) * size, page * size),
            page=page,
            pages=pages,
            address=address,
            kept=_query(sources),
            everything=here if sources != ALL_SOURCES else "",
            is_choice=status == 300,
        )


def _query(sources: SourceFilter, **parameters: object) -> str:
    every = {"sources": ",".join(sorted(sources.only)), "exclude": ",".join(sorted(sources.excluded)), **parameters}
    query = urlencode({name: value for name, value in every.items() if value}, safe=",")
    return query and f"?{query}"
