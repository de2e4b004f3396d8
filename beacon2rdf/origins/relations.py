"""What a --relation means, given the prefixes that the data declares."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ..model.errors import OptionError
from ..model.text import quoted
from ..model.vocabulary import both_schemes
from ..uris.encoding import is_valid
from ..uris.pattern import has_expression
from ..uris.relations import resolve_relation
from .identifiers import ABSOLUTE


def prefix_of(written: str) -> str | None:
    """Of a relation that is a prefixed name."""
    name = written.strip("<> ")
    return name.partition(":")[0] if ":" in name and not ABSOLUTE.match(name) else None


def meanings(written: str, declared: Mapping[str, Iterable[str]]) -> list[str]:
    """The IRIs that a --relation may stand for: by the data's prefixes, else by ours."""
    name, prefix = written.strip("<> "), prefix_of(written)
    if prefix is not None and prefix in declared:
        own = [namespace + name.partition(":")[2] for namespace in declared[prefix]]
        if own := list(filter(is_valid, own)):
            return own
    relation = resolve_relation(written)
    if not relation or has_expression(relation):
        raise OptionError(f"--relation {quoted(written)} is no IRI or known prefixed name such as owl:sameAs")
    # A full IRI with https for http is repaired, but the data may have the same flaw.
    return both_schemes(relation) if prefix is not None else list(dict.fromkeys([relation, name][: 1 + is_valid(name)]))


def may_mean(written: Sequence[str], predicate: str) -> bool:
    """Whether the predicate could turn out to be one of these, once all prefixes are known."""
    return any(predicate.lower().endswith(re.split("[:/#]", name.strip("<> ").lower())[-1]) for name in written)
