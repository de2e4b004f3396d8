"""People and institutions as headers name them: free text with addresses mixed in."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

from ..uris.encoding import as_url

_ADDRESS = re.compile(
    r"(?P<url>https?://[^\s<>()]*[^\s<>().,;])|(?:mailto:)?(?<![\w.%+'-])(?P<mail>[\w.%+'-]++@[\w-]++(?:\.[\w-]++)+)"
)
_LEFTOVERS = re.compile(r"<[\s,;/]*>|\([\s,;/]*\)|\[[\s,;/]*\]|^[\s,;:/|-]+|(?<![\s,;:/|-])[\s,;:/|-]++(?=\)|$)")
_NAME_AND_URL = re.compile(r"([^<>]*)<([^<>]+)>")


class Contact(NamedTuple):
    """The value of CONTACT, taken apart."""

    name: str
    mailboxes: list[str]
    urls: list[str]

    @classmethod
    def parse(cls, text: str) -> "Contact":
        addresses = list(filter(_is_address, _ADDRESS.finditer(text)))
        if not addresses:
            return cls(text, [], [])
        mailboxes = {"mailto:" + quote(match["mail"], safe="@+'") for match in addresses if match["mail"]}
        urls = {as_url(match["url"]) or "" for match in addresses if match["url"]}
        name = _ADDRESS.sub(lambda match: " " if _is_address(match) else match[0], text)
        return cls(_without_leftovers(name), sorted(mailboxes), sorted(urls))

    def __str__(self) -> str:
        addresses = [unquote(mailbox.removeprefix("mailto:")) for mailbox in self.mailboxes] + self.urls
        if not self.name and len(addresses) == 1:
            return addresses[0]
        return " ".join([self.name, *(f"<{address}>" for address in addresses)]).strip()


class Agent(NamedTuple):
    """The value of INSTITUTION or CREATOR, taken apart."""

    name: str
    url: str | None
    mailbox: str | None = None

    @classmethod
    def parse(cls, text: str) -> "Agent":
        """Read a name, a URL, "Name <URL>" or "Name <address>". Several people stay one text."""
        if url := as_url(text):
            return cls("", url)
        if (match := _NAME_AND_URL.fullmatch(text)) and (url := as_url(match[2].strip())):
            return cls(match[1].strip(), url)
        contact = Contact.parse(text)
        if len(contact.mailboxes) == 1 and len(contact.urls) < 2:
            return cls(contact.name, next(iter(contact.urls), None), contact.mailboxes[0])
        return cls(text, None)

    @property
    def address(self) -> str:
        return self.url or unquote(self.mailbox or "").removeprefix("mailto:")

    def __str__(self) -> str:
        return str(Contact(self.name, [self.mailbox] if self.mailbox else [], [self.url] if self.url else []))


def _is_address(match: re.Match[str]) -> bool:
    return bool(match["mail"] or as_url(match["url"]))


def _without_leftovers(name: str) -> str:
    """Remove the brackets and separators that stood around addresses."""
    while (tidier := " ".join(_LEFTOVERS.sub("", name).split())) != name:
        name = tidier
    return name
