"""Files of settings in TOML: the list of sources, and the dumps to publish. A mistake names its table and its key."""

import os
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from ..model.catalogue import CatalogueSettings
from ..model.errors import AccessError, BeaconError, DumpError, OptionError
from ..model.text import normalize, quoted
from ..uris.option_checks import require_iri
from .inputs import is_url

SHORT_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


class ValueKind(NamedTuple):
    """What a key takes."""

    fits: Callable[[Any], bool]
    words: str


def _are_texts(values: Any) -> bool:
    return all(isinstance(value, str) for value in values)


TEXT = ValueKind(lambda value: isinstance(value, str), "in quotes")
SWITCH = ValueKind(lambda value: isinstance(value, bool), "true or false, without quotes")
NUMBER = ValueKind(lambda value: type(value) is int, "a whole number, without quotes")
TEXTS = ValueKind(
    lambda value: isinstance(value, str | list) and _are_texts(value), 'in quotes, or a list such as ["a", "b"]'
)
FIELDS = ValueKind(
    lambda value: isinstance(value, dict) and _are_texts(value.values()),
    'like { NAME = "…" }, with each value in quotes',
)
CATALOGUE_KEYS = dict.fromkeys(CatalogueSettings._fields, TEXT)


@contextmanager
def settings_in(path: Path, example: str) -> Iterator[str]:
    """Give the file's text. Whatever is then found wrong with it is an error that names the file."""
    try:
        yield path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise AccessError(f"cannot read: {error.strerror}", "unreadable", str(path)) from None
    except UnicodeError:
        raise DumpError("this is not in UTF-8; save it as that", file=str(path)) from None
    except (tomllib.TOMLDecodeError, ValueError, RecursionError) as error:
        raise DumpError(f"this is not TOML: {error}; {example}", file=str(path)) from None
    except BeaconError as error:
        raise DumpError(error.message, file=str(path), line=error.line) from None


@contextmanager
def in_table(name: str) -> Iterator[None]:
    """Name the table in any mistake."""
    try:
        if not SHORT_NAME.fullmatch(name):
            raise OptionError("this name cannot stand in a URL; use up to 64 letters, digits and hyphens")
        yield
    except BeaconError as error:
        raise OptionError(f"[{name}]: {error.message}") from None


def check_keys(table: Mapping[str, Any], kinds: Mapping[str, ValueKind], owner: str) -> None:
    for key, value in table.items():
        if key not in kinds:
            nearest = get_close_matches(key.lower(), kinds, n=1, cutoff=0)[0]
            known = f"{owner} may have {', '.join(kinds)}"
            raise OptionError(f"there is no key {quoted(key)}; the nearest is {quoted(nearest)}, and {known}")
        if not kinds[key].fits(value):
            raise OptionError(f"{key} must be {kinds[key].words}")


def texts_of(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def location_in(folder: Path, written: str) -> str:
    """Return a URL as it is, and a path as the file of settings means it."""
    return written if is_url(written) else str((folder / os.path.expanduser(written)).absolute())  # noqa: PTH111


def catalogue_settings(keys: Mapping[str, Any]) -> CatalogueSettings:
    settings = CatalogueSettings(*(normalize(keys.get(key, ""), nfkc=False) for key in CATALOGUE_KEYS))
    require_base(settings.base)
    require_iri("license", settings.license or None)
    return settings


def require_base(base: str) -> None:
    require_iri("base", base or None)
    if "#" in base or (base and not base.endswith(("/", ":"))):
        raise OptionError("base must end in a slash and have no #, since each short name is added to it")
