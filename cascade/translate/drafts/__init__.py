"""Puts another translator under the cascade's control. Start at `sources/engine.py`.

`masking` makes a sentence into a query for `engines/`. `reading` aligns each draft
that passes the `screening`, and `offering` cuts it into edges. `opening` gives a model its engine.
"""
