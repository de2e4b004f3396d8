"""A dump to RDF.

`meta_to_void` makes the description, `annotations` the statements about links, and `catalogue` one description of many.
`ntriples`, `turtle` and `jsonld` are each a `spelling`, with `link_triples`, `terms` and `prefixed_names`. `rdfxml`
makes RDF/XML of N-Triples. `shacl` checks a description against the shapes.
"""
