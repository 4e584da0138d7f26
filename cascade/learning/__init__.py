"""Learns one pair at a time, and offers the search what those pairs say of a sentence.

Nothing is extracted ahead. A pair is aligned and indexed, and its patterns are cut out when a
sentence has its words. Start at `experience.Experience`.
"""
