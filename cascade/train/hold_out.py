"""Measures on held-out pairs whether a model beats a translation memory's fuzzy matches."""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cascade.align.bitext import Pairs, usable_pairs
from cascade.evaluate.scores import Scores, score
from cascade.formats.pairs import notes_of
from cascade.model.model import Model
from cascade.support.errors import InputError
from cascade.support.progress import log
from cascade.text.tokenizer import Kind, scan
from cascade.train.training import HeldOut
from cascade.translate.request import request_for_pair
from cascade.translate.translator import Translator, pipeline_of

SHARE, MOST, FEWEST_SOURCES = 0.1, 1000, 10
FEWEST_SCORED = 100  # With fewer pairs, chance alone moves the chrF by several points.
SAMPLES = 1000  # of the bootstrap


@dataclass(frozen=True)
class Trial:
    """A model trained on all pairs, and the scores of one that had not seen the `scored` pairs.

    `str()` gives the table that the command prints.
    """

    model: Model
    scored: int
    scores: Scores
    fuzzy_scores: Scores
    interval: tuple[float, float] | None = None  # The chrF lies in it with 95% confidence.

    def __str__(self) -> str:
        interval = " ({:.1f} to {:.1f})".format(*self.interval) if self.interval else ""
        rows = (f"cascade{interval}", self.scores), ("fuzzy match", self.fuzzy_scores)
        lines = (f"{name:24}{own.chrf:6.1f}{own.bleu:7.1f}" for name, own in rows)
        return "\n".join([f"{f'{self.scored:,} held-out pairs':24}  chrF   BLEU", *lines])


def hold_out(pairs: Pairs, train: Callable[..., Model], count: int | None = None) -> Trial:
    """Hold out `count` sources, tune on half of them and score the rest; then train on all.

    `train` is `train_model` or `induce_model`, with its other arguments bound. `count` defaults to
    a tenth, and at most 1,000. The same pairs give the same result.
    """
    pairs = usable_pairs(pairs, "training")
    sources = list(dict.fromkeys(map(_entry, pairs)))
    count = count or max(2, min(round(SHARE * len(sources)), MOST))
    if len(sources) < FEWEST_SOURCES or not 2 <= count <= len(sources) / 2:
        cause = f"cannot hold out {count:,} of {len(sources):,} different sources"
        raise InputError(f"{cause}: it takes {FEWEST_SOURCES}, and leaves at least half")
    held = random.Random(0).sample(sources, count)
    part_of = {source: 1 + number % 2 for number, source in enumerate(held)}
    rest, dev, test = ([p for p in pairs if part_of.get(_entry(p), 0) == n] for n in range(3))
    log.info(f"holding out {len(dev):,} pairs to tune on, and {len(test):,} to score")
    dev = HeldOut(dev)
    dev.scored = test
    tuned = train(rest, dev=dev)
    lines, references = ([" ".join(pair[side].split()) for pair in test] for side in (0, 1))
    engine = None if tuned.kept_engine else getattr(train, "keywords", {}).get("engine")
    found = pipeline_of(Translator(tuned, engine=engine)).assess_all(
        map(request_for_pair, test), None
    )
    outputs = [" ".join(each.text.split()) for each in found]
    if len(test) < FEWEST_SCORED:
        log.warning(f"{len(test)} held-out pairs are too few to trust; it takes {FEWEST_SCORED}")
    tokenize = "none" if tuned.target_text.verbatim_text else _tokenizer_for(references)
    ours, fuzzy = (score(o, references, tokenize=tokenize) for o in (outputs, _fuzzy(lines, rest)))
    log.info("training on all the pairs, with those weights")
    tuning = {name: getattr(tuned, name) for name in ("weights", "confidence", "engine_tuning")}
    model = replace(train(pairs), **tuning)
    log.info("the brackets hold the chrF's 95% interval; a new release usually scores lower")
    return Trial(model, len(test), ours, fuzzy, _interval(outputs, references))


def _interval(outputs: Sequence[str], references: Sequence[str]) -> tuple[float, float]:
    """Return the 95% interval of the chrF, by a bootstrap over the lines."""
    from sacrebleu.metrics.chrf import CHRF

    metric, size, dice = CHRF(), len(outputs), np.random.default_rng(0)
    # sacrebleu's own bootstrap is seeded through the environment, and gives only a half width.
    rows = np.array(metric._extract_corpus_statistics(outputs, [references]))
    draws = (rows[dice.integers(size, size=size)].sum(0).tolist() for _ in range(SAMPLES))
    scores = [metric._compute_score_from_stats(each).score for each in draws]
    low, high = np.percentile(scores, [2.5, 97.5]).tolist()
    return low, high


def _entry(pair: tuple[str, str]) -> str:
    """Return the key by which a pair is held out. The forms of a plural share one key."""
    return notes_of(pair)[1] or pair[0]


def _tokenizer_for(lines: Sequence[str]) -> str:
    unspaced = sum(any(t.kind is Kind.UNSPACED for t in scan(line)) for line in lines)
    return "char" if 2 * unspaced > len(lines) else "13a"


def _fuzzy(lines: Sequence[str], memory: Pairs) -> list[str]:
    """For each line, return the translation of the stored source nearest by edit distance."""
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import extractOne

    sources, scorer = [source for source, _ in memory], Levenshtein.normalized_similarity
    found = (extractOne(line, sources, scorer=scorer) for line in lines)
    return [" ".join(memory[each[2]][1].split()) if each else "" for each in found]
