"""The public functions, one file each, from `comparing` to `writing`.

They only compose the other folders. What several of them share is in `support/`.
"""
