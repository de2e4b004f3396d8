"""Triple stores.

`base` says what is asked of one. `embedded` can be queried and loaded, an `endpoint` queried, and the servers in
`remote` loaded; `guards` looks at a graph before and after. `query_text` knows enough SPARQL to page a query, and
`link_queries` makes a store an origin.
"""
