"""N-gram models of words and of word classes.

`counting` and `estimate` produce `ngrams`, `arpa` reads and writes those, and `compiling` turns
them into the `automaton` for the search. `text_model.NgramModel` is the public API.
"""
