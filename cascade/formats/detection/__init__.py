"""Tells a file's format from its content and its name, both for reading and for writing."""
