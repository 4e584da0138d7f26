"""gettext's catalogues. Start at `po.PoFile`.

`syntax` finds the entries in the text, and `mo` in a compiled file.
"""
