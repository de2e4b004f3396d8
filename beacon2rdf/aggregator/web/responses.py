"""What several routes need of HTTP: negotiation, caching and compression."""

import re
import zlib
from collections.abc import Iterator, Sequence

from starlette.requests import Request
from starlette.responses import Response

from ..lookup.exports import json_text

JSON = "application/json"
CACHING = "public, max-age=600"


def json_response(value: object, status: int = 200) -> Response:
    return Response(json_text(value), status, media_type=JSON)


def negotiate(request: Request, offered: Sequence[str]) -> str:
    """The media type that the client likes best; the first if it is indifferent."""
    weights = _weights(request.headers.get("Accept", ""))

    def liking(media_type: str) -> tuple[float, bool]:
        ranges = (media_type, media_type.partition("/")[0] + "/*", "*/*")
        weight = next((weights[name] for name in ranges if name in weights), 0)
        return weight, weight > 0 and media_type in weights

    return max(offered, key=liking)


def wants_json(request: Request) -> bool:
    return request.query_params.get("format") == "json" or negotiate(request, ["text/html", JSON]) == JSON


def preferred_language(request: Request, offered: Sequence[str]) -> str:
    """The language that the client likes best; the first if it names none of them."""
    weights = _weights(request.headers.get("Accept-Language", ""))
    wanted = (tag.partition("-")[0] for tag in sorted(weights, key=lambda tag: -weights[tag]) if weights[tag] > 0)
    return next((language for language in wanted if language in offered), offered[0])


def takes_gzip(request: Request) -> bool:
    return _weights(request.headers.get("Accept-Encoding", "")).get("gzip", 0) > 0


def gzipped(pieces: Iterator[str]) -> Iterator[bytes]:
    compressor = zlib.compressobj(3, wbits=31)
    yield from (compressor.compress(piece.encode()) for piece in pieces)
    yield compressor.flush()


def etag_of(content: bytes | memoryview) -> str:
    """Return an ETag for the content. It is weak, since compression does not change it."""
    return f'W/"{zlib.crc32(content):x}{zlib.adler32(content):x}"'


def is_current(request: Request, etag: str) -> bool:
    known = request.headers.get("If-None-Match", "")
    return known == "*" or etag.removeprefix("W/") in known


def cacheable(request: Request, response: Response) -> Response:
    etag = etag_of(response.body)
    if response.status_code == 200 and is_current(request, etag):
        response = Response(None, 304, {name: value for name, value in response.headers.items() if name == "vary"})
    response.raw_headers += (b"cache-control", CACHING.encode()), (b"etag", etag.encode())
    return response


def _weights(header: str) -> dict[str, float]:
    weights = {}
    for item in header.lower().split(","):
        weight = re.search(r";\s*q=([01](?:\.[0-9]*)?)", item)
        weights[item.partition(";")[0].strip()] = float(weight[1]) if weight else 1.0
    return weights
