"""The chart parser (§5.2). Start at `parser.parse`, which advances the items of the `chart`.

`uses` lists all matches for training, and `one_category` parses a source as a single category.
"""
