"""Many dumps in one link index. The folders stand in the order in which the links pass through them.

`harvest/` fetches the dumps and writes them into the `index/`. `lookup/` finds the links for an identifier there, and
`web/` serves them.
"""
