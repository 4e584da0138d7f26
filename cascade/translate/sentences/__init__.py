"""Turns a sentence into the lattice and the constraints that are searched. Start at `builder`."""
