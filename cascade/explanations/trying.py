"""Judges a mending line by the model's own knowledge: its word translations, and its pairs."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from cascade.explanations.findings import Effect, Effects
from cascade.grammar.pattern import Pattern
from cascade.text.known_words import telling_stem
from cascade.text.markup.conservation import is_prose
from cascade.text.spelling import folded
from cascade.train.mending.evidence import Evidence, Witnesses
from cascade.train.mending.trials import lines_of
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request

LIKELY = 0.1  # p(target|source) of a word's translation
MOST_PAIRS = 300


class Judge:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline

    def translate_each_other(
        self, source: Sequence[str], target: Sequence[str], rest: Sequence[str]
    ) -> bool:
        """Return whether no word of `target` comes from the `rest` of the sentence."""
        words = list(filter(is_prose, target))
        if not words and any(map(is_prose, source)):
            return False
        foreign = [word for word in words if not self._gives(source, word)]
        if any(self._gives(rest, word) for word in foreign):
            return False
        # A word that the source cannot give, beside one that it does, comes from elsewhere.
        known = (len(word) > 3 and self._source_stems.get(telling_stem(word)) for word in foreign)
        return not (len(words) > len(source) and any(known) and any(map(is_prose, rest)))

    def _gives(self, source: Sequence[str], word: str) -> bool:
        """Return whether a source word translates as the word's stem, in any form or compound."""
        text = f" {folded(' '.join(source))} "
        return word in source or any(
            stem in text for stem in self._source_stems.get(telling_stem(word), ())
        )

    @cached_property
    def _source_stems(self) -> dict[str, set[str]]:
        """Map the stem of each target word to the stems of the source words that it translates."""
        stems, phrases = defaultdict(set), self._pipeline.resources.phrases
        for word in self._pipeline.model.known_words.counts:
            for target, _, probability in phrases.of((word,)):
                if probability >= LIKELY and len(target) == 1:
                    stems[telling_stem(str(target[0]))].add(telling_stem(word))
        return stems

    def _with_words(self, line: Pattern, sentence: str) -> dict[str, str]:
        """Return the training pairs, but for `sentence`, whose sources have the line's letters."""
        parts = (re.escape(each) if isinstance(each, str) else ".*" for each in line.source)
        mentions = re.compile(r"\s*".join(parts).removeprefix(".*"), re.IGNORECASE).search
        stored = {" ".join(s.split()): t for s, t in self._pipeline.model.pairs if mentions(s)}
        stored.pop(" ".join(sentence.split()), None)
        return stored

    def evidence(self, line: Pattern, sentence: str) -> Evidence:
        """Find the other training pairs that have the line's source, and its target too."""
        pairs = self._with_words(line, sentence).items()
        return Witnesses(lines_of(pairs, self._pipeline, "known")).on(line)

    def effects(self, line: Pattern, mended: Pipeline, sentence: str) -> Effects:
        """Return what `mended`, which has the line, does to other training pairs with its words.

        Each pair is also searched without its stored translation, as a similar sentence would be.
        """
        stored = self._with_words(line, sentence)
        sources = [s for s in stored if line in mended.resources.builder.rules_in(s)][:MOST_PAIRS]
        changes: dict[str, Effect] = {}
        rivals = [(self._pipeline, mended)]
        if sources and self._pipeline.resources.setup.stored:
            rivals.append((self._searching, mended.varied(stored=False)))
        for old, new in rivals:
            outputs = (
                [best.text for best in p.assess_all(map(Request, sources), None)]
                for p in (old, new)
            )
            for source, before, after in zip(sources, *outputs, strict=True):
                if before != after and before.split() == stored[source].split():
                    changes.setdefault(source, Effect(source, before, after))
        return Effects(len(sources), tuple(changes.values()))

    @cached_property
    def _searching(self) -> Pipeline:
        return self._pipeline.varied(stored=False)
