"""Bilingual dictionaries and glossaries. Start at `reading.read_dictionary`."""
