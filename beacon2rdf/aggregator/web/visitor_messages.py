"""Messages for visitors, who have no command line."""

import re
from itertools import pairwise

_QUOTED = re.compile(r"(?<!\w)'[^']*'(?!\w)")
_CLAUSE_START = re.compile(r"; |(?<=\.) (?=[A-Z])|, or ")
_OPTION = re.compile(r"(?<!\S)--[a-z]")


def for_visitors(message: str) -> str:
    """Return the message without the clauses that advise an option. What is quoted from a dump stays as it is."""
    masked = _QUOTED.sub(lambda match: "_" * len(match[0]), message)
    starts = [0, *(match.start() for match in _CLAUSE_START.finditer(masked)), len(message)]
    clauses = (slice(*ends) for ends in pairwise(starts))
    text = "".join(message[clause] for clause in clauses if not _OPTION.search(masked[clause]))
    return text.removesuffix(".") + "." if message.endswith(".") else text
