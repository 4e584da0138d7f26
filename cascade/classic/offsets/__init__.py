"""Aligns the offsets of two documents that have lost their sentences (Manning and Schütze, 13.1.3).

Start at `aligning.align_offsets`. `dotplot` and `arrival` each choose things that may correspond,
`dots` plots where they stand, and `chaining` finds the path through the plot.
"""
