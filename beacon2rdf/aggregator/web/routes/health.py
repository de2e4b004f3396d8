"""What operators and crawlers ask for."""

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from ....model.errors import BeaconError
from ..pages import Site
from ..responses import CACHING, json_response

_NOT_FOR_CRAWLERS = ("validate", "resolve/", "seealso", "?", "id/*?")


class HealthRoutes:
    """The handlers of `/health` and `/robots.txt`."""

    def __init__(self, site: Site) -> None:
        self._site = site

    async def health(self, request: Request) -> Response:
        """Answer 503 if the index cannot be read. A source that has failed is no fault of the server's."""
        try:
            providers = self._site.index.providers()
        except BeaconError:
            response = json_response({"status": "the link index cannot be read"}, 503)
        else:
            failing = [provider.name for provider in providers if provider.status != "ok"]
            links = sum(provider.links for provider in providers if not provider.gives_names)
            response = json_response({"status": "ok", "links": links, "sources": len(providers), "failing": failing})
        response.headers["Cache-Control"] = "no-store"
        return response

    async def robots(self, request: Request) -> Response:
        rules = "".join(f"Disallow: {self._site.root}{path}\n" for path in _NOT_FOR_CRAWLERS)
        return PlainTextResponse(f"User-agent: *\n{rules}", headers={"Cache-Control": CACHING})
