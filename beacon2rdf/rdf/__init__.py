"""A dump to RDF.

`writer` puts the description from `meta_to_void` around the links, as the user's `options` say. `ntriples` and
`turtle` spell both, the links by `interleaving` whole columns, with `terms` and `prefixed_names`. `documents` makes
JSON-LD and RDF/XML of the former. `shacl` checks a description against the shapes.
"""
