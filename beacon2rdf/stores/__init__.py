"""Triple stores.

`base` says what is asked of one. `embedded` can be queried and loaded, the servers in `remote` loaded, and `guards`
looks at a graph before and after. An `endpoint` sends queries by the `protocol`, and makes sure of whole answers by
`paging` and `construct`, for which `query_text` knows enough SPARQL. `refusals` are no breakdowns.
`link_queries` makes a store an origin,
unless a graph in it is `unfinished`.
"""
