"""From `.grm` files to patterns, levels and transducers.

Start at `pattern`, the statements, and `grammar`, which orders them into levels. `syntax/` reads
and writes their text, `thrax/` compiles the statements over characters, and `fst/` makes OpenFst
transducers and archives of both. `packed` spares a start the patterns of a large grammar.
"""
