"""RDF to rows.

`parsing`, with `jsonld_context` and the fast path of `ntriples`, and `sssom` fill `triples`. `triples_to_rows` then
leads: `void_to_meta` finds the description, `link_predicates` says which triples are links, `linkset` turns each the
right way round, and `labels` adds the texts of their targets.
"""
