"""The one table of the syntaxes that a dump can be written in."""

from typing import Literal, NamedTuple

SyntaxName = Literal[
    "ttl", "nt", "nq", "trig", "jsonld", "rdfxml", "csv", "sssom", "beacon", "beacon-xml", "quickstatements"
]
"""The names below, for type checkers."""


class Syntax(NamedTuple):
    """A value of `--to`: its writer, and what it can do."""

    name: SyntaxName
    writer: str
    """A module of `writers/` and a function in it. It is imported only when it is used."""
    media_type: str
    extensions: tuple[str, ...]
    """The extensions that imply this syntax. Files that we name get the first."""
    is_rdf: bool = False
    has_graphs: bool = False
    is_dump: bool = False
    """Whether it is BEACON, which can repair a dump in place, and whose writer cleans and sorts the links itself."""
    is_plain_list: bool = False
    """Whether it says nothing about the dump as a whole."""
    is_for_wikidata: bool = False
    """Whether it adds values of --property."""

    @property
    def holds_several_dumps(self) -> bool:
        return self.is_rdf or self.is_plain_list


SYNTAXES: dict[str, Syntax] = {
    syntax.name: syntax
    for syntax in (
        Syntax("ttl", "rdf.write_turtle", "text/turtle", (".ttl", ".turtle"), is_rdf=True),
        Syntax("nt", "rdf.write_ntriples", "application/n-triples", (".nt",), is_rdf=True),
        Syntax("nq", "rdf.write_nquads", "application/n-quads", (".nq",), is_rdf=True, has_graphs=True),
        Syntax("trig", "rdf.write_trig", "application/trig", (".trig",), is_rdf=True, has_graphs=True),
        Syntax("jsonld", "rdf.write_jsonld", "application/ld+json", (".jsonld", ".json"), is_rdf=True),
        Syntax("rdfxml", "rdf.write_rdfxml", "application/rdf+xml", (".rdf", ".owl"), is_rdf=True),
        Syntax("csv", "csv.write", "text/csv", (".csv",), is_plain_list=True),
        Syntax("sssom", "sssom.write", "text/tab-separated-values", (".sssom.tsv",)),
        Syntax("beacon", "beacon.write_text", "text/plain", (".txt", ".beacon"), is_dump=True),
        Syntax("beacon-xml", "beacon.write_xml", "application/xml", (".xml",), is_dump=True),
        Syntax("quickstatements", "quickstatements.write", "text/plain", (".qs",), is_for_wikidata=True),
    )
}
BY_EXTENSION = {extension: syntax for syntax in SYNTAXES.values() for extension in syntax.extensions}
