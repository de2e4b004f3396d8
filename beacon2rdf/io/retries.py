"""Whether and when a request is sent again to a server that says it is busy."""

import re
import time
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx

BUSY = (429, 503)
MAX_RETRIES = 4
LONGEST_WAIT = 300.0

_SECONDS_OF_WORK = 10
_TIMED_OUT = re.compile(r"timed?[ -]?out|time limit|cancel", re.IGNORECASE)


def wait_before_retry(response: httpx.Response, retries: int) -> float | None:
    """Return the seconds to wait, or None if trying again is pointless or the server asks for too long."""
    if response.status_code not in BUSY or retries >= MAX_RETRIES:
        return None
    asked = response.headers.get("Retry-After", "").strip()
    try:
        wait = float(asked) if asked.isdecimal() else _http_date(asked) - time.time()
    except (ValueError, OverflowError):
        wait = 2.0**retries / 2
    return max(wait, 0) if wait <= LONGEST_WAIT else None


def has_timed_out(response: httpx.Response, said: str, seconds: float) -> bool:
    """Whether a "busy" answer is really a query's time-out, as with Fuseki and QLever.

    A busy server says so at once.
    """
    if response.status_code not in BUSY:
        return False
    is_late = seconds > _SECONDS_OF_WORK and "Retry-After" not in response.headers
    return is_late or _TIMED_OUT.search(f"{response.reason_phrase} {said}") is not None


def _http_date(text: str) -> float:
    # All three forms of RFC 9110, 5.6.7, are in GMT, though that of asctime does not say so.
    moment = parsedate_to_datetime(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
