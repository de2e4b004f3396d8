"""The public functions, one file each: `converting`, `extracting`, `loading`, `reading`, `validating` and `writing`.

They only compose the other folders. What several of them share is in `support/`.
"""
