"""Learns which source words a number belongs to, and where the target puts a percent sign."""

import re
from collections import Counter
from itertools import pairwise

from cascade.align.bitext import Bitext, Pairs
from cascade.align.words.links import Links
from cascade.settings.training import RenderingSettings
from cascade.text.closed_words import ClosedWords
from cascade.text.markup.conservation import AMOUNT_AND_PERCENT, is_amount, is_prose

_PERCENT_AND_AMOUNT = re.compile(r"%%%|%%?[0-9]+(?![0-9]*[$A-Za-z])|%\{")


def learn_nouns(
    bitext: Bitext, links: Links, closed: ClosedWords, settings: RenderingSettings
) -> tuple[str, ...]:
    """Return the words that follow determiners, unless the corpus parts them from their numbers.

    In a language without listed determiners, they are the words that always stay with a number.
    """
    counts, determined, kept, parted = (Counter[str]() for _ in range(4))
    for pair in range(0, len(bitext.sources), 1 + len(bitext.sources) // settings.most_pairs):
        words = bitext.sources[pair]
        counts.update(map(str.lower, words))
        determined.update(b.lower() for a, b in pairwise(words) if closed.is_determiner(a))
        for place in (n for n, word in enumerate(words) if is_amount(word)):
            own = links.row(pair)
            for other in (n for n in (place - 1, place + 1) if 0 <= n < len(words)):
                gaps = [abs(b - d) for a, b in own if a == place for c, d in own if c == other]
                if gaps:
                    (kept if min(gaps) <= 2 else parted)[words[other].lower()] += 1
    nouns = {word for word, n in determined.items() if n >= settings.noun_share * counts[word]}
    if not determined:
        nouns = {word for word in kept if len(word) > 3 and kept[word] > 1 and not parted[word]}
    return tuple(sorted(w for w in nouns if is_prose(w) and parted[w] <= max(kept[w], 1)))


def leads_percent(pairs: Pairs) -> bool:
    """Return whether the target mostly writes `%50` where the source has `50%`."""
    targets = [
        target for source, target in pairs if "%" in source and AMOUNT_AND_PERCENT.search(source)
    ]
    trailing = sum(bool(AMOUNT_AND_PERCENT.search(target)) for target in targets)
    return sum(bool(_PERCENT_AND_AMOUNT.search(target)) for target in targets) > trailing
