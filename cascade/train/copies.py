"""Finds the pairs whose target is merely a copy of a source that still needs translating."""

import re
from collections import Counter

from cascade.align.bitext import Pairs
from cascade.settings.training import CopySettings
from cascade.support.progress import log
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import split

_WORD = re.compile(r"[A-Za-z]+(?![^\W\u2e80-\U0010ffff])|[^\W\d_]+")


def without_copies(pairs: Pairs, settings: CopySettings) -> Pairs:
    """Leave out the untranslated copies, with a warning."""
    rest, left_out = sifted_copies(pairs, settings)
    if left_out:
        example = max(sorted(left_out), key=lambda source: min(len(source), 60))[:60]
        cause = f"whose target is an untranslated copy of the source, such as {example!r}"
        log.warning(f"left out {len(pairs) - len(rest):,} training pair(s) {cause}")
    return rest


def sifted_copies(pairs: Pairs, settings: CopySettings) -> tuple[Pairs, set[str]]:
    """Return the pairs to keep, and the copies whose words the other pairs translate.

    Names and terms stay.
    """
    copies = {
        source: [word for word in split(source) if is_prose(word)]
        for source, target in pairs
        if source.strip() == target.strip()
    }
    wanted = {word.lower() for words in copies.values() for word in words}
    votes = Counter[str]()  # Each pair that translates a word counts for it, and others against it.
    for source, target in pairs if wanted else ():
        if source.strip() != target.strip():
            own = wanted.intersection(_WORD.findall(source.lower()))
            kept = own and own.intersection(_WORD.findall(target.lower()))
            votes.update({word: -1 if word in kept else 1 for word in own})

    def is_untranslated(words: list[str]) -> bool:
        return 2 * sum(votes[word.lower()] > 0 for word in words) > len(words)

    untranslated = {source: words for source, words in copies.items() if is_untranslated(words)}
    left_out = {
        source
        for source, words in untranslated.items()
        if len(words) >= settings.shortest_sentence
        if any(word.islower() and votes[word] > 0 for word in words)
    }
    if len(left_out) >= max(settings.fewest_of_a_habit, settings.share_of_a_habit * len(pairs)):
        left_out = set(untranslated)
    rest = [pair for pair in pairs if pair[0] not in left_out or pair[0].strip() != pair[1].strip()]
    return rest, left_out
