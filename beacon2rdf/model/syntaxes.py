"""The one table of the syntaxes that a dump can be written in."""

from typing import Literal, NamedTuple


class Syntax(NamedTuple):
    """A value of `--to`."""

    name: str
    family: Literal["rdf", "csv", "beacon", "quickstatements"]
    media_type: str
    extensions: tuple[str, ...]
    """The extensions that imply this syntax. Files that we name get the first."""
    has_graphs: bool = False

    @property
    def is_rdf(self) -> bool:
        return self.family == "rdf"


SYNTAXES = {
    syntax.name: syntax
    for syntax in (
        Syntax("ttl", "rdf", "text/turtle", (".ttl", ".turtle")),
        Syntax("nt", "rdf", "application/n-triples", (".nt",)),
        Syntax("nq", "rdf", "application/n-quads", (".nq",), has_graphs=True),
        Syntax("trig", "rdf", "application/trig", (".trig",), has_graphs=True),
        Syntax("jsonld", "rdf", "application/ld+json", (".jsonld", ".json")),
        Syntax("rdfxml", "rdf", "application/rdf+xml", (".rdf", ".owl")),
        Syntax("csv", "csv", "text/csv", (".csv",)),
        Syntax("beacon", "beacon", "text/plain", (".txt", ".beacon")),
        Syntax("beacon-xml", "beacon", "application/xml", (".xml",)),
        Syntax("quickstatements", "quickstatements", "text/plain", (".qs",)),
    )
}
BEACON_SYNTAXES = [name for name, syntax in SYNTAXES.items() if syntax.family == "beacon"]
BY_EXTENSION = {extension: syntax for syntax in SYNTAXES.values() for extension in syntax.extensions}
