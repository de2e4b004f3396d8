"""Bringing the index up to date: the `harvester` takes the `source_list` through `downloading` to the `indexer`."""
