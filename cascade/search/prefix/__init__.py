"""Prefix-constrained search: it finds translations that start with given words.

`matching` scores each node against each stretch of the prefix, allowing edits. `spines` then adds
the derivations that write the whole prefix and continue it. Start at `completions.complete`.
"""
