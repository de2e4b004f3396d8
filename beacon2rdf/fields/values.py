"""What the values of typed meta fields mean."""

from collections.abc import Mapping

from ..model.meta import UPDATE_PERIODS, is_template
from ..model.vocabulary import LABEL
from ..uris.encoding import as_url, is_valid
from ..uris.relations import expand_name
from .timestamps import read_timestamp


def proper_form(name: str, value: str) -> str | None:
    """The value of a typed field in its proper form, or None if it can only be kept as text."""
    match name:
        case "TIMESTAMP":
            return read_timestamp(value)
        case "UPDATE":
            return value.lower() if value.lower() in UPDATE_PERIODS else None
        case "FEED" | "HOMEPAGE" | "LICENSE":
            return as_url(value.strip("<> "))
        case "SOURCESET" | "TARGETSET":
            return value if is_valid(value) else as_url(value.strip("<> "))
        case "ANNOTATION":
            return None if "{" in value else expand_name(value)
    return value


def typed_value(meta: Mapping[str, str], name: str) -> str | None:
    return proper_form(name, meta[name]) if name in meta else None


def label_predicate(meta: Mapping[str, str]) -> str:
    return typed_value(meta, "ANNOTATION") or LABEL


def constant_message(meta: Mapping[str, str]) -> str:
    """Return the label that MESSAGE gives every link without one, unless it is a template."""
    return "" if is_template(meta.get("MESSAGE", "")) else meta.get("MESSAGE", "")
