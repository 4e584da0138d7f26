"""What the formats share that are translated by changing stretches of a file in place.

A `passage` is one such stretch, with its `inline` codes. `splicing` puts the new texts in, and
`grafting` adds to a file the entries of its `outline` that it lacks.
"""
