"""A language model of the source side, by which slips in new input are detected (§4.5)."""

from collections.abc import Sequence
from dataclasses import dataclass

from cascade.lm.automaton import LanguageModel
from cascade.text.markup.conservation import guard_of

# These classes cannot clash with words, since no token holds a space.
RARE_WORD, NAME, GUARDED = "a rare word", "a name", "a guarded token"


@dataclass(frozen=True)
class SourceModel:
    """An n-gram model of the training sources.

    Attributes:
        function_words: short and frequent words, which a speaker may swallow.
        is_closed: whether an unseen word is more likely a slip than intended, given the corpus.
    """

    ngrams: LanguageModel
    function_words: tuple[str, ...]
    is_closed: bool

    def keys(self, words: Sequence[str]) -> list[str]:
        return [word if word in self.ngrams.vocabulary.ids else class_of(word) for word in words]


def class_of(word: str) -> str:
    return NAME if word[0].isupper() else GUARDED if guard_of(word) else RARE_WORD
