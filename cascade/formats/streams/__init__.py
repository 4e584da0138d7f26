"""Decodes files and pipes into text. Start at `reading`."""
