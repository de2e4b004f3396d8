"""A robots.txt. The standard library picks the group of rules that is meant for us.

It takes `Disallow: /?` for `/`, knows no `*` or `$`, and lets the first rule win and not the longest. So each group is
first cut down to the one rule that decides the URL (RFC 9309, 2.2.2).
"""

import re
from fnmatch import fnmatchcase
from itertools import groupby
from urllib.parse import unquote
from urllib.robotparser import RobotFileParser

_ROBOT = "beacon2rdf"
_RULE = re.compile(r"(allow|disallow)\s*:\s*(\S*)", re.IGNORECASE)


class Robots:
    """The rules of one site."""

    def __init__(self, text: str) -> None:
        lines = filter(None, (line.partition("#")[0].strip() for line in text.splitlines()))
        self._runs = [list(run) for _, run in groupby(lines, lambda line: line.lower().startswith("user-agent"))]
        self.pause = float(self._parser_for("/").crawl_delay(_ROBOT) or 0)

    def allows(self, path: str) -> bool:
        """Whether we may ask for a path, with its query."""
        return self._parser_for(path).can_fetch(_ROBOT, "/")

    def _parser_for(self, path: str) -> RobotFileParser:
        lines = []
        for run in self._runs:
            lines += [line for line in run if not _RULE.match(line)]
            if rules := list(filter(None, map(_RULE.match, run))):
                fitting = [(len(rule[2]), rule[1].lower() == "allow") for rule in rules if _fits(rule[2], path)]
                lines.append("Allow: /" if max(fitting, default=(0, True))[1] else "Disallow: /")
        parser = RobotFileParser()
        parser.parse(lines)
        return parser


def _fits(rule: str, path: str) -> bool:
    pattern = re.sub(r"[?\[]", r"[\g<0>]", unquote(rule))
    return bool(rule) and fnmatchcase(unquote(path), pattern[:-1] if pattern.endswith("$") else pattern + "*")
