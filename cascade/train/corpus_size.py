"""The sizes by which training decides how much evidence a pattern needs."""

# From so many words on, a corpus repeats what matters, and the context networks know what the
# words around a gap would say. Rare phrases and gaps that keep the order then only cost time.
LARGE_CORPUS = 200_000
# Below so many, even a gap that was seen once is right more often than the joins in its place.
TINY_CORPUS = 15_000


def is_large_corpus(words: int) -> bool:
    """Compiled loops take the answer as an argument, since they would freeze the threshold."""
    return words >= LARGE_CORPUS


def is_tiny_corpus(words: int) -> bool:
    return words < TINY_CORPUS
