"""Classes of words by their endings, so that n-grams of classes can learn what agrees with what."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

ENDING, SHORTEST_STEM = 2, 4
MOST_TIMES = 50  # A more frequent word keeps the class that clustering its contexts gives it.
LEAST_SHARE_INFLECTED = 0.3


def ending_classes(sentences: Iterable[Sequence[str]]) -> dict[str, str]:
    """Map rare words to classes by ending, or return {} if the text shows little inflection."""
    counts = Counter(chain.from_iterable(sentences))
    words = {word.lower() for word in counts if word.isalpha() and len(word) > SHORTEST_STEM}
    forms = Counter(stem for word in words for stem in _stems(word))
    inflected = sum(any(forms[stem] >= 3 for stem in _stems(word)) for word in words)
    if inflected <= LEAST_SHARE_INFLECTED * len(words):
        return {}
    return {
        word: f"{'A' if word[0].isupper() else 'a'}-{word[-ENDING:].lower()}"
        for word, times in counts.items()
        if times <= MOST_TIMES and word[-1].isalpha()
    }


def _stems(word: str) -> list[str]:
    return [word[:cut] for cut in range(max(SHORTEST_STEM, len(word) - ENDING), len(word) + 1)]
