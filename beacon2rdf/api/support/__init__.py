"""What the public functions share.

`origins` and `destinations` sort out where data comes from and goes to. `parallel` runs a job for each input, and
`results` sums up what became of them.
"""
