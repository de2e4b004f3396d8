"""More than fits in memory.

`spill` puts data aside in temporary files, where `columns` keeps tables of text. `partitions` spreads a table by key,
`sorting` merges sorted runs, and `hashes` finds the equal ones among millions; `engine` imports numpy for them.
`duplicates` finds the repeats in a stream of batches, and `statistics` counts what passes.
"""
