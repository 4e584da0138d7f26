"""The word-based system as users see it: train, save, load and translate."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from cascade.align.bitext import Pairs, learn_conventions, tokenize_pairs, usable_pairs
from cascade.classic.words.channel import train_channel
from cascade.classic.words.options import Limits, Weights, options_for
from cascade.classic.words.stack_decoder import decode
from cascade.classic.words.storage import Parts, load_parts, save_parts
from cascade.evaluate.scores import score
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.support.errors import InputError
from cascade.support.parallel.shards import run_in_order
from cascade.support.progress import log, silence

BEAM = 50
LONGEST_UNPRUNED = 10
_TRIED = {"lm": (0.7, 1.4, 2.0), "length": (-1.0, 0.5, 1.0, 2.0)}
_TUNED_ON = 200  # pairs


@dataclass(frozen=True, eq=False, repr=False)
class WordModel:
    """A word-based translator. Make one with `train` or `load`; its fields are private."""

    _parts: Parts

    @staticmethod
    def train(
        pairs: Pairs,
        *,
        dev: Pairs | None = None,
        metric: Literal["bleu", "wer"] = "bleu",
        order: int = 5,
        tokenized: bool = False,
        jobs: int | None = None,
    ) -> "WordModel":
        """With `dev`, the language model's scale and a reward for length are tuned for `metric`."""
        pairs, dev = usable_pairs(pairs, "training"), dev and usable_pairs(dev, "development")
        texts = learn_conventions(pairs, tokenized)
        bitext = tokenize_pairs(pairs, *texts)
        lm = compile_ngrams(estimate(bitext.targets, order))
        with silence():
            channel = train_channel(bitext, jobs)
        model = WordModel(Parts(*texts, bitext.symbols, channel, lm, Weights()))
        return model._tuned(dev[:_TUNED_ON], metric, jobs) if dev else model

    @staticmethod
    def load(path: str | Path) -> "WordModel":
        return WordModel(load_parts(Path(path)))

    def save(self, path: str | Path, *, force: bool = False) -> None:
        """Write a folder, whole or not at all. It takes `force` to replace what is no model."""
        save_parts(self._parts, path, force)

    def translate(self, line: str, *, beam: int = BEAM) -> str:
        """A `beam` of 0 prunes nothing, and is refused beyond a few words."""
        source_text, target_text, *_ = self._parts
        words, _ = self._search(source_text.tokenize(line), beam)
        return target_text.join(words, source_text.scan(line), source_text.casing) if words else ""

    def translate_all(
        self, lines: Iterable[str], *, beam: int = BEAM, jobs: int | None = None
    ) -> Iterator[str]:
        return run_in_order(partial(self.translate, beam=beam), lines, jobs)

    def _search(self, sentence: list[str], beam: int) -> tuple[list[str], float]:
        """The best translation and its cost."""
        if beam < 0 or (beam == 0 and len(sentence) > LONGEST_UNPRUNED):
            raise InputError(f"give a beam of 1 or more; 0 is for up to {LONGEST_UNPRUNED} words")
        if not sentence:
            return [], 0.0
        _, _, symbols, channel, lm, weights = self._parts
        limits = Limits.of(beam)
        options, written = options_for(sentence, channel, symbols, lm, weights, limits)
        steps, cost = decode(options, lm.automata, weights.lm, limits)
        return [word for n in steps if (word := written[n]) is not None], cost

    def _tuned(self, dev: Pairs, metric: str, jobs: int | None) -> "WordModel":
        """One weight after the other, over a few values."""
        sources, references = zip(*dev, strict=True)
        tokenize = "none" if self._parts.target_text.verbatim_text else "intl"

        def loss(model: WordModel) -> float:
            output = list(model.translate_all(sources, jobs=jobs))
            found = score(output, references, tokenize=tokenize)
            return found.wer if metric == "wer" else -found.bleu

        best, least = self, loss(self)
        for name, value in ((name, value) for name, own in _TRIED.items() for value in own):
            weights = best._parts.weights._replace(**{name: value})
            model = replace(best, _parts=best._parts._replace(weights=weights))
            if (own := loss(model)) < least:
                best, least = model, own
        log.info(f"{metric.upper()} on dev: {abs(least):.2f}")
        return best
