"""Applies the grammar's `rewrite` rules to the words that the search wrote."""

from collections.abc import Sequence

from cascade.grammar.rewrites import Rewriter
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.transforms.base import Transform


class Rewrites(Transform):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._rewriter, self.is_active = Rewriter(resources.grammar), bool(resources.grammar.levels)

    def finish(
        self, sentence: Sentence, words: Sequence[str], typed: Sequence[str] = ()
    ) -> Sequence[str]:
        return self._rewriter.rewritten(words)
