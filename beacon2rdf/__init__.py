"""Convert BEACON link dumps to RDF and back, and load them into triple stores.

What `__all__` lists is public and stays compatible; nothing else is.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import __version__ as __version__

if TYPE_CHECKING:
    from .aggregator.harvest.harvester import harvest
    from .aggregator.lookup.answer_types import SeeAlso, SeeAlsoLink
    from .aggregator.lookup.answers import lookup
    from .api.comparing import Difference, diff
    from .api.converting import convert
    from .api.extracting import extract
    from .api.loading import load
    from .api.querying import QueryResult, query
    from .api.reading import read
    from .api.support.results import Summary
    from .api.validating import Validation, validate
    from .api.writing import write
    from .bulk.comparing import Change
    from .linkchecking.checker import linkcheck
    from .linkchecking.results import CheckedLink, LinkCheck
    from .model.dump import Dump
    from .model.errors import AccessError, BeaconError, DumpError, OptionError
    from .model.findings import Finding
    from .model.harvest_result import HarvestResult
    from .model.links import Link
    from .model.meta import Meta
    from .publishing.publisher import publish

__all__ = [
    "AccessError",
    "BeaconError",
    "Change",
    "CheckedLink",
    "Difference",
    "Dump",
    "DumpError",
    "Finding",
    "HarvestResult",
    "Link",
    "LinkCheck",
    "Meta",
    "OptionError",
    "QueryResult",
    "SeeAlso",
    "SeeAlsoLink",
    "Summary",
    "Validation",
    "convert",
    "diff",
    "extract",
    "harvest",
    "linkcheck",
    "load",
    "lookup",
    "publish",
    "query",
    "read",
    "validate",
    "write",
]

# Imported on first use, so that `--help` and small conversions start quickly.
_MODULES = {
    "convert": "api.converting",
    **dict.fromkeys(["diff", "Difference"], "api.comparing"),
    **dict.fromkeys(["validate", "Validation"], "api.validating"),
    "harvest": "aggregator.harvest.harvester",
    "HarvestResult": "model.harvest_result",
    "lookup": "aggregator.lookup.answers",
    "Change": "bulk.comparing",
    **dict.fromkeys(["query", "QueryResult"], "api.querying"),
    **dict.fromkeys(["SeeAlso", "SeeAlsoLink"], "aggregator.lookup.answer_types"),
    "extract": "api.extracting",
    "linkcheck": "linkchecking.checker",
    **dict.fromkeys(["CheckedLink", "LinkCheck"], "linkchecking.results"),
    "load": "api.loading",
    "Summary": "api.support.results",
    "publish": "publishing.publisher",
    "read": "api.reading",
    "write": "api.writing",
    "Dump": "model.dump",
    **dict.fromkeys(["AccessError", "BeaconError", "DumpError", "OptionError"], "model.errors"),
    "Finding": "model.findings",
    "Link": "model.links",
    "Meta": "model.meta",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
