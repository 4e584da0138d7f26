"""Hunspell dictionaries, UniMorph tables and AT&T text. Start at `reading.read_forms`."""
