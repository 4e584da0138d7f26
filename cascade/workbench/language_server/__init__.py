"""`cascade lsp`: a language server for `.grm` files. Start reading at `server`.

`index` finds the statements, `tokens` and names of a text, however broken, and `project` decides
which files form a grammar. `navigation`, `hover`, `completion`, `highlighting`, `renaming` and
`formatting` answer from those alone, and so at once.
`diagnostics` schedules the checks, which `checking` runs in a process of its own, the `checker`.
"""
