"""The word forms of a language, as a transducer between each form and its lemma with tags.

Start at `morphology.Morphology`. `files` reads what people have, and `inducing` does without.
`inflecting` chooses among the forms of a translation's words.
"""
