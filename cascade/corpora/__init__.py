"""Reads and writes parallel text. Start at `corpus.read_corpus`.

`translated` pairs a resource file or a document with its translation, and `folders` finds such
pairs of files.
"""
