"""What grammar writers use.

`testing` runs a grammar's tests and `category` tries one category. `coverage` says what is missing.
`aligned_trees` labels a corpus, from which `suggesting` and `lexicons` propose the next lines.
`error_suggestions` proposes them from a model's errors.
"""
