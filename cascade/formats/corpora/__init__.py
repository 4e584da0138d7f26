"""Reads and writes parallel text and dictionaries. Start at `corpus.read_corpus`."""
