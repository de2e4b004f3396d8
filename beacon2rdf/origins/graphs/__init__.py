"""RDF to rows.

`parsing` reads triples, and `triples` keeps them by predicate. `void_to_meta` finds the description among them,
`linkset` the links and their labels, and `triples_to_rows` delivers both.
"""
