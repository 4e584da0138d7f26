"""A compiler for Thrax, the grammar language of OpenFst, on pynini."""
