"""Triple stores.

`interfaces` says what is asked of a store, and the `embedded` one does all of it.

Loading: `remote_writers` write to servers, and `load_checks` look at a graph before and after.

Querying: an `endpoint` sends queries by the `protocol`, and tells `refusals` from breakdowns. It makes sure of whole
answers by `paging` and `construct_queries`, for which `query_text` knows enough SPARQL. `link_queries` reads a store
for `extract`, perhaps only its `typed_links`, unless it has `unfinished_graphs`.
"""
