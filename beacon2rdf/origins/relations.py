"""What a --relation or a --type means, given the prefixes that the data declares."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ..model.errors import OptionError
from ..model.text import quoted
from ..model.vocabulary import both_schemes
from ..uris.encoding import is_valid
from ..uris.pattern import has_expression
from ..uris.relations import resolve_relation
from .identifiers import ABSOLUTE

_EXAMPLES = {"--relation": "owl:sameAs", "--type": "foaf:Person"}


def prefix_of(written: str) -> str | None:
    """Return the prefix of a relation that is written as a prefixed name."""
    name = written.strip("<> ")
    return name.partition(":")[0] if ":" in name and not ABSOLUTE.match(name) else None


def meanings(written: str, declared: Mapping[str, Iterable[str]], option: str = "--relation") -> list[str]:
    """Return the IRIs that a --relation or a --type may stand for: by the data's prefixes, else by ours."""
    name, prefix = written.strip("<> "), prefix_of(written)
    namespaces = declared.get(prefix, ()) if prefix is not None else ()
    if by_data := list(filter(is_valid, (namespace + name.partition(":")[2] for namespace in namespaces))):
        return by_data
    relation = resolve_relation(written)
    if not relation or has_expression(relation):
        raise OptionError(f"{option} {quoted(written)} is no IRI or known prefixed name such as {_EXAMPLES[option]}")
    if prefix is not None:
        return both_schemes(relation)
    # A full IRI with https for http is repaired, but the data may have the same flaw.
    return [relation, name] if name != relation and is_valid(name) else [relation]


def may_mean(written: Sequence[str], predicate: str) -> bool:
    """Whether the predicate could turn out to be one of these, once all prefixes are known."""
    return any(predicate.lower().endswith(re.split("[:/#]", name.strip("<> ").lower())[-1]) for name in written)
