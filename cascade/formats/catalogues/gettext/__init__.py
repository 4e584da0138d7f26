"""gettext's catalogues. Start at `po.PoFile`.

`syntax` finds the entries in the text, and `mo` in a compiled file. `plurals` says what each form
stands for, and `directives` compares format strings as `msgfmt -c` does, by their `arguments`.
"""
