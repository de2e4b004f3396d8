"""The public functions, which only compose the other folders.

`reading`, `converting`, `validating`, `extracting`, `writing` and `loading` each have one. `converting` runs a
`conversion` for each input, in `parallel` if asked, or leaves them to `merging`. `origins` and `destinations` sort
out where data comes from and goes to, and `results` sums up.
"""
