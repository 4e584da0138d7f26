"""Classes of words by their endings, so that n-grams of classes can learn what agrees with what."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from cascade.settings.training import EndingSettings


def ending_classes(sentences: Iterable[Sequence[str]], settings: EndingSettings) -> dict[str, str]:
    """Map rare words to classes by ending, or return {} if the text shows little inflection."""
    ending, shortest = settings.ending, settings.shortest_stem
    counts = Counter(chain.from_iterable(sentences))
    words = {word.lower() for word in counts if word.isalpha() and len(word) > shortest}
    stems = [{w[:cut] for cut in range(max(shortest, len(w) - ending), len(w) + 1)} for w in words]
    forms = Counter(chain.from_iterable(stems))
    inflected = sum(any(forms[stem] >= 3 for stem in own) for own in stems)
    if inflected <= settings.least_share_inflected * len(words):
        return {}
    return {
        word: f"{'A' if word[0].isupper() else 'a'}-{word[-ending:].lower()}"
        for word, times in counts.items()
        if times <= settings.most_times and word[-1].isalpha()
    }
