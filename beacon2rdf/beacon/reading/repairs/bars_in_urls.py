"""A URL with a bar of its own, in a dump whose other lines end in a URL."""

from collections import Counter
from collections.abc import Sequence

from ....model.findings import Report
from ....model.text import quoted
from ....uris.encoding import is_http, looks_like_uri


def usual_url_width(sample: Sequence[list[str]]) -> int:
    """Return the number of tokens that most lines have if their last is a URL, else 0."""
    widths = Counter(len(tokens) for tokens in sample if len(tokens) > 1 and is_http(tokens[-1]))
    return next((width for width, count in widths.most_common(1) if 2 * count >= len(sample)), 0)


def with_url_joined(tokens: list[str], width: int, report: Report) -> list[str]:
    """Join the tokens past `width` to the URL before them, if they can only be its rest."""
    rest = tokens[width:]
    stands_alone = any(" " in token or looks_like_uri(token) for token in rest)
    if not any(rest) or stands_alone or not is_http(tokens[width - 1]):
        return tokens
    url = "|".join(tokens[width - 1 :])
    reading = f"{quoted(url)} was read as one URL, since other lines have {width} tokens"
    report("column-doubt", f"{reading}; write its bars as %7C")
    return [*tokens[: width - 1], url]
