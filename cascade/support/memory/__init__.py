"""Keeps large arrays within the memory `limit`, by `spilling` them to disk or `mapping` them."""
