"""Completes the translation of a sentence after a typed prefix. Start at `completer`."""
