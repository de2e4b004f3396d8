"""A dump to RDF.

`writer` puts the description from `meta_to_void` around the links, as the user's `options` say. `ntriples`,
`turtle` and `jsonld` spell both, with `link_triples`, `terms` and `prefixed_names`. `rdfxml` makes RDF/XML of
N-Triples. `shacl` checks a description against the shapes.
"""
