"""Whether a dump's links still lead anywhere.

`checker` draws a `sample` of each dump, and works on several hosts at once. `verdicts` compares each link's page with
that of a made-up identifier, by the rules in `pages`, and `cures` looks for a better TARGET. Every request goes
through the `guest`, which has the manners and the guards, and obeys `robots`.
"""
