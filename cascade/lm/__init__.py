"""N-gram models of words and of word classes.

`counting` and `estimate` give `ngrams`, `arpa` reads and writes those, and `compiling` makes the
`automaton` for the search. `text_model.NgramModel` is the public face.
"""
