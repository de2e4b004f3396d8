"""Whether and when a request is sent again to a server that says it is busy."""

import re
import time
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx

MAX_RETRIES = 4
LONGEST_WAIT = 300.0

_SECONDS_OF_WORK = 10
_PAUSE_AFTER_429 = 60.0  # What Wikimedia asks for where it gives no Retry-After.
_NAME_OF_504 = re.compile(r"gateway time-?out", re.IGNORECASE)
_TIMED_OUT = re.compile(r"timed?[ -]?out|time limit|cancel", re.IGNORECASE)


def is_busy(response: httpx.Response, is_write: bool) -> bool:
    """Whether the same request may succeed later. Behind a gateway that failed, a write may still be under way."""
    return response.status_code in ((429, 503) if is_write else (429, 502, 503, 504))


def wait_before_retry(response: httpx.Response, retries: int) -> float | None:
    """Return the seconds to wait, or None if trying again is pointless or the server asks for too long."""
    if retries >= MAX_RETRIES:
        return None
    asked = response.headers.get("Retry-After", "").strip()
    try:
        wait = float(asked) if asked.isdecimal() else _http_date(asked) - time.time()
    except (ValueError, OverflowError):
        wait = _PAUSE_AFTER_429 if response.status_code == 429 else 2.0**retries / 2
    return max(wait, 0) if wait <= LONGEST_WAIT else None


def has_timed_out(response: httpx.Response, said: str, seconds: float) -> bool:
    """Whether a "busy" answer is really a query's time-out, as with Fuseki and QLever.

    A busy server says so at once. The mere name of status 504 says nothing about the query.
    """
    is_late = seconds > _SECONDS_OF_WORK and "Retry-After" not in response.headers
    return is_late or _TIMED_OUT.search(_NAME_OF_504.sub("", f"{response.reason_phrase} {said}")) is not None


def _http_date(text: str) -> float:
    # All three forms of RFC 9110, 5.6.7, are in GMT, though that of asctime does not say so.
    moment = parsedate_to_datetime(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
