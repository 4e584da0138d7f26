"""Parses and edits XML for the formats that are built on it."""
