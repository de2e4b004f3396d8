"""Keeping passwords and tokens out of everything that is shown or stored."""

import base64
import os
import re
from urllib.parse import unquote

USER, PASSWORD, TOKEN = "BEACON2RDF_USER", "BEACON2RDF_PASSWORD", "BEACON2RDF_TOKEN"
HOSTS = "BEACON2RDF_HOSTS"

# What follows a colon and is no port is a password, even if an unencoded / or # in it breaks the URL.
_USERINFO = re.compile(r"(?<=://)(?:[^/?#:@\[]*:(?![0-9]*(?:[/?#]|$)|[^/?#]*@).*|[^/?#]*)@")
_SECRET_PARAMETER = re.compile(
    r"(?<=[?&])(?:[\w-]*(?:token|secret|passw(?:or)?d|signature|api[_-]?key)|pwd|pass|key|auth|sig)=([^&#]*)&?", re.I
)


def public_url(url: str) -> str:
    """The URL without a login, and without query parameters that are named like secrets."""
    url = _USERINFO.sub("", url, count=1)
    shown = _SECRET_PARAMETER.sub("", url)
    return shown if shown == url else shown.rstrip("?&")


def redact(text: str, url: str, login: tuple[str, str] | None) -> str:
    """Blank out the secrets that a server may have echoed."""
    secrets = [os.environ.get(PASSWORD), os.environ.get(TOKEN, "").strip()]
    secrets += [form for value in _SECRET_PARAMETER.findall(url) for form in (value, unquote(value))]
    if login:
        secrets += [base64.b64encode(":".join(login).encode()).decode(), login[1]]
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        text = text.replace(secret, "***")
    return text
