"""Builds the learned levels from an `aligned_corpus`. Start at `extraction.extract_patterns`.

`spans` tests phrase consistency, `instances` lists the patterns of each pair for `recording`,
`estimation` counts and prunes them, and `levels` builds their transducer.
"""
