"""Online learning: aligns one corrected pair at a time, and offers its patterns to the search.

A correction is only aligned and indexed. Its patterns are extracted on demand, when a sentence
shares words with it. What a model's log has taught is kept in the cache, so a start reads only the
entries that it needs. Start at `experience.Experience`.
"""
