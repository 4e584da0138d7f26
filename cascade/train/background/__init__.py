"""Trains on general text below the user's own pairs (§9.4.3, §9.5).

`gathering` reads and aligns what the user names. `conventions` and `selection` suit it to the
user's corpus, and `patterns` adds its patterns where those of the corpus leave room.
"""
