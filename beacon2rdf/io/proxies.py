"""The way to a server, by the proxy and certificate variables. A variable is read only by a request that needs it."""

import ipaddress
import os
import re
import ssl
from contextlib import suppress
from typing import NamedTuple

import httpx

from ..model.errors import AccessError


class Route(NamedTuple):
    """How to reach a URL."""

    is_secure: bool
    proxy_variable: str = ""

    @classmethod
    def to(cls, url: httpx.URL) -> "Route":
        variable = _first_set(f"{url.scheme}_proxy", "all_proxy")
        exceptions = re.split(r"[,\s]+", os.environ.get(_first_set("no_proxy"), "").lower())
        return cls(url.scheme == "https", "" if any(_covers(entry, url) for entry in exceptions) else variable)

    def transport(self) -> httpx.HTTPTransport:
        address = os.environ.get(self.proxy_variable, "").strip()
        # Loading certificates is slow. A context without any trusts nobody, and plain HTTP never asks it.
        trust = _certificates() if self.is_secure else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            proxy = httpx.Proxy(address if "://" in address else f"http://{address}") if address else None
            if proxy and proxy.url.scheme == "https":
                proxy.ssl_context = _certificates()
            return httpx.HTTPTransport(verify=trust, proxy=proxy)
        except ImportError:
            cure = "pip install 'httpx[socks]', or list the host in NO_PROXY"
            raise AccessError(f"{self.proxy_variable} names a SOCKS proxy; {cure}", "unreadable") from None
        except (ValueError, httpx.InvalidURL):
            # Not shown, since it may hold a password.
            message = f"{self.proxy_variable} is no usable proxy URL; write it like http://proxy.example.org:3128"
            raise AccessError(message, "unreadable") from None


def _first_set(*names: str) -> str:
    """Return the first of the environment variables that has a value, in lower or in upper case."""
    spellings = (spelling for name in names for spelling in (name, name.upper()))
    return next((spelling for spelling in spellings if os.environ.get(spelling, "").strip()), "")


def _covers(entry: str, url: httpx.URL) -> bool:
    """Whether an entry of NO_PROXY has the URL in it. An entry is *, a network, or a domain with or without a port."""
    if entry == "*":
        return True
    with suppress(ValueError):
        return ipaddress.ip_address(url.host) in ipaddress.ip_network(entry.strip("[]"), strict=False)
    port = url.port or (443 if url.scheme == "https" else 80)
    domain = entry.rpartition("://")[2].removesuffix(f":{port}").strip("[]").lstrip("*.")
    return bool(domain) and f".{url.host}".endswith(f".{domain}")


def _certificates() -> ssl.SSLContext:
    try:
        return httpx.create_ssl_context()
    except OSError as error:
        variable = "SSL_CERT_FILE" if os.environ.get("SSL_CERT_FILE") else "SSL_CERT_DIR or SSLKEYLOGFILE"
        message = f"cannot use {variable}: {error.strerror or error}; correct or unset it"
        raise AccessError(message, "unreadable") from None
