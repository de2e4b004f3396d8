"""A contender: the script that a Python user would write with rdflib and uritemplate."""

import sys
from pathlib import Path

from rdflib import RDF, RDFS, Graph, Literal, URIRef
from uritemplate import URITemplate


def main(path: str) -> None:
    patterns, graph = {}, Graph()
    for line in Path(path).read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            name, _, value = line[1:].partition(": ")
            patterns[name] = URITemplate(value if "{" in value else value + "{ID}")
        elif line:
            source, label, token = [*line.split("|"), "", ""][:3]
            target = URIRef(patterns["TARGET"].expand(ID=token or source))
            graph.add((URIRef(patterns["PREFIX"].expand(ID=source)), RDFS.seeAlso, target))
            if label:
                graph.add(
                    (target, RDF.value, Literal(int(label)))
                    if label.isdigit()
                    else (target, RDFS.label, Literal(label))
                )
    graph.serialize(sys.stdout.buffer, format="nt", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
