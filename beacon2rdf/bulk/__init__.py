"""More than fits in memory.

`spill` puts data aside in temporary files, and `duplicates` uses it to find the repeats in a stream of batches.
`statistics` counts what passes.
"""
