"""The names of fields: dotted paths such as `authors.gnd`, `name.@ref` or `100$0`."""

import re
from collections.abc import Collection

from ...model.text import normalize

Path = tuple[str, ...]
"""The names of the nodes that lead down to a value."""

_NAMESPACE_PREFIX = re.compile(r"(?<![^.@])[a-z]+:(?=\w)")


def dotted(path: Path) -> str:
    return ".".join(path).replace(".$", "$")


def folded(name: str) -> str:
    """The name without the differences that do not count: letter case, a variable's ?, a dot before @ or $, and a blank
    before $.
    """
    return normalize(name).lstrip("?").casefold().replace(".@", "@").replace(".$", "$").replace(" $", "$")


def names_from_top(told: str, names: Collection[str]) -> list[str]:
    """The name that the user spelt in full, if there is one."""
    if told in names:
        return [told]
    wanted = folded(told)
    return [name for name in names if folded(name) == wanted][:1]


def names_at_any_depth(told: str, names: Collection[str]) -> list[str]:
    """The name that the user spelt in full, else all names that end in the steps given."""
    found = names_from_top(told, names) or [name for name in names if ends_in(name, told)]
    without_prefixes = _NAMESPACE_PREFIX.sub("", told)
    if not found and without_prefixes != told:
        return names_at_any_depth(without_prefixes, names)
    return found


def shallowest(names: Collection[str]) -> list[str]:
    least = min((name.count(".") for name in names), default=0)
    return [name for name in names if name.count(".") == least]


def may_be_called(name: str, told: str) -> bool:
    """Whether the user may mean this field. Whether another fits better is not known yet."""
    return bool(names_at_any_depth(told, [name]))


def ends_in(name: str, last_steps: str) -> bool:
    ending = folded(last_steps)
    separator = "" if ending.startswith(("@", "$")) else "."
    return f".{folded(name)}".endswith(separator + ending)


def shared_steps(first: Path, second: Path) -> int:
    """The number of steps that both paths start with."""
    for depth, (own, other) in enumerate(zip(first, second, strict=False)):
        if own != other:
            return depth
    return min(len(first), len(second))


def is_below(path: Path, ancestor: Path) -> bool:
    return len(path) > len(ancestor) and path[: len(ancestor)] == ancestor
