"""Keeping a link index, a triple store or both in step with a list of dumps.

The `harvester` takes the `source_list` through `downloading` to each `destination`. The `index_destination` writes by
the `indexer`, which holds a dump's links in `staging` until all are read. The `store_destination` loads a graph for
each source, and keeps all that it knows in the `catalogue_graph`. `link_changes` counts what a new version changes.
"""
