"""A dump's meta fields, and what their values mean."""

import re
from collections.abc import Iterator, Mapping

from .errors import OptionError
from .text import quoted
from .vocabulary import SEE_ALSO

FIELD_NAME = r"[A-Za-z][A-Za-z0-9_-]*"
PLACEHOLDER = re.compile(r"\{(id|label|hits|description|target|bracket)\}")
ALTERNATIVE_ID = re.compile(r"\{(\+?)(?:ALT|TARGET)ID\}", re.IGNORECASE)
UPDATE_PERIODS = ("always", "hourly", "daily", "weekly", "monthly", "yearly", "never")

LINK_FIELDS = ("PREFIX", "TARGET", "TARGETPREFIX", "RELATION", "LINK")
"""The fields that decide a link's URIs."""
KNOWN_FIELDS = (
    "FORMAT",
    *LINK_FIELDS,
    *("ANNOTATION", "MESSAGE", "NAME", "DESCRIPTION", "INSTITUTION", "CREATOR", "CONTACT", "HOMEPAGE", "FEED"),
    *("LICENSE", "SOURCESET", "TARGETSET", "UPDATE", "TIMESTAMP"),
)
"""The fields of the drafts, in the order in which we write them."""


class Meta(Mapping[str, str]):
    """The meta fields by name, in any letter case. An empty field is absent."""

    def __init__(self, fields: Mapping[str, str] | None = None) -> None:
        self._fields = {name: value for name, value in checked_fields(fields or {}).items() if value}

    def __getitem__(self, name: str) -> str:
        return self._fields[name.upper()]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"Meta({self._fields})"


def checked_fields(fields: Mapping[str, str]) -> dict[str, str]:
    for name, value in fields.items():
        if value and not isinstance(value, str):
            raise OptionError(f"the field {quoted(str(name))} must be text, not {type(value).__name__}")
        if not re.fullmatch(FIELD_NAME, name):
            raise OptionError(f"{quoted(name)} is not a field name; use letters, digits and hyphens, as in PREFIX")
    return {name.upper(): value for name, value in fields.items()}


def relation_of(meta: Mapping[str, str]) -> str:
    return meta.get("RELATION", SEE_ALSO)


def without_templates(meta: Mapping[str, str]) -> dict[str, str]:
    """Return the fields without a MESSAGE or DESCRIPTION that has placeholders."""
    templates = [name for name in ("MESSAGE", "DESCRIPTION") if is_template(meta.get(name, ""))]
    return {name: value for name, value in meta.items() if name not in templates}


def is_template(value: str) -> bool:
    return PLACEHOLDER.search(value) is not None


def shapes_links(name: str, value: str) -> bool:
    """Whether the field has a say in the links' URIs.

    Many dumps have an ALTTARGET that only names a mirror. It counts if it has a place for another identifier.
    """
    return name in LINK_FIELDS or (name == "ALTTARGET" and ALTERNATIVE_ID.search(value) is not None)
