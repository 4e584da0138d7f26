"""Spells out a contraction that the model does not know, so that its negation is not lost."""

from functools import lru_cache

from cascade.support.expressions import unicode_expression
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform

_WORD = unicode_expression(r"(?<![\p{L}\p{N}./-])\p{L}+(?:['’]\p{L}+)?(?![\p{L}\p{N}/-])")


class Contractions(Transform):
    """Reads "doesn't" as "does not", by the endings that the language's word list has."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._builder, text = resources.builder, resources.builder.text
        self._endings = text.closed_words.contractions
        self._is_negation = lru_cache(1 << 14)(text.closed_words.is_negation)
        self.is_active = bool(self._endings and resources.model.learned and not text.verbatim_text)

    def apply(self, segment: Segment) -> Split | None:
        if not any(map(self._is_negation, [token.word for token in segment.tokens])):
            return None
        code = (token.written for token in segment.tokens if token.is_markup)
        if any(self._spelled_out(word) != word for each in code for word in _WORD.findall(each)):
            return None
        text = _WORD.sub(lambda word: self._spelled_out(word[0]), segment.text)
        if text == segment.text:
            return None
        return Split([self._builder.rewritten(segment, text)], lambda results: results[0])

    def _spelled_out(self, word: str) -> str:
        """Return the word if it is known, and otherwise its first longer form that is."""
        key = word.lower().replace("’", "'")
        for short, long in self._endings:
            if key.endswith(short) and not all(
                map(self._builder.knows, self._builder.text.split(word))
            ):
                spelled = word[: -len(short)] + long
                return self._spelled_out(spelled.capitalize() if word[0].isupper() else spelled)
        return word
