"""Bringing the index up to date: the `harvester` takes the `source_list` through `downloading` to the `indexer`.

The indexer holds a dump's links in `staging` until all are read, and `link_changes` counts what they change.
"""
