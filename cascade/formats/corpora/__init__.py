"""Reads and writes parallel text. Start at `corpus.read_corpus`."""
