"""A dump to RDF.

`meta_to_void` makes the description. `ntriples`, `turtle` and `jsonld` spell it and the links, with `link_triples`,
`terms` and `prefixed_names`. `rdfxml` makes RDF/XML of N-Triples. `shacl` checks a description against the shapes.
"""
