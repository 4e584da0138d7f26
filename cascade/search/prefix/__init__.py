"""Translations that start with given words.

`matching` finds how well each node writes each stretch of those words, with edits. `spines` then
adds to the graph the derivations that write them all and go on. Start at `completions.complete`.
"""
