"""Fits the weights that all models share: of the corrections' evidence, and of the confidence.

It prints them ready to paste into `learning/offering.py` and `translate/confidence.py`, with the
held-out score of the present and the fitted weights. It leaves out every message that another
benchmark scores. Unlike the other scripts it calls private modules, for it needs the features.
"""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import sacrebleu
from harness import corpus_files, lines_of, parser_for, print_row, start_table
from learning import messages, ranks

import cascade
from cascade.learning.lexicon import SOURCE, Lexicon
from cascade.learning.offering import WEIGHTS, Evidence
from cascade.learning.shelf import Shelf
from cascade.search.features import Feature
from cascade.text.vocabulary import Vocabulary
from cascade.train.tune.calibration import fitted, observed
from cascade.train.tune.mira import optimise
from cascade.train.tune.new_topics import without_some_topics
from cascade.train.tune.pool import Pool
from cascade.translate.confidence import USUAL_WEIGHTS, confidence_of
from cascade.translate.members import Members
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.resources import Setup
from cascade.translate.sources.corrections import CorrectionEdges

# These state a policy, which `tests/learning` holds and BLEU does not reward: a corrected sentence
# comes back with other values in its slots, and a new translation of a known word wins at once.
FIXED = "same", "fresh"
ROUNDS, STEP, LIST_SIZE = 3, 0.5, 50
TERMS, USES, DISTRACTIONS = 12, 5, 40  # of the renamings in each stream
RENAMING_WEIGHT = 3  # Their lists count so often. With less, a new term is soon forgotten.
NAMES = [f"correction:{name}" for name in Evidence._fields]


class Task(NamedTuple):
    """A model before and after tuning, its dev set, and two streams of corrections for it."""

    name: str
    untuned: cascade.Model
    model: cascade.Model
    dev: list
    fitting: list
    held_out: list

    @property
    def metric(self):
        is_chinese = self.model.languages.target == "zh"
        return sacrebleu.BLEU(tokenize="zh" if is_chinese else "13a", force=True)


class Step(NamedTuple):
    """A pair that is translated if it has a `measure` to count for, and then perhaps learned."""

    source: str
    target: str
    measure: str = ""
    is_learned: bool = True
    term: str = ""  # The translation should have this new word.


def tasks(data):
    scored = chain(data.glob("*/*/test.ref.po"), data.glob("*/*/stream.po"))
    barred = {source for path in scored for source, _ in messages(path)}

    def catalogue(name):
        return [pair for pair in messages(data / "next" / f"{name}.po") if pair[0] not in barred]

    def text(corpus, part):
        return list(zip(*map(lines_of, corpus_files(data, corpus, part, None)), strict=True))

    def task(name, languages, train, dev, more, size, **options):
        """Each stream has `size` of the new pairs in `more`, in their order."""
        known = dict(train + dev)
        more = [pair for pair in dict(more).items() if pair[0] not in known]
        size = min(size, len(more) // 2)
        untuned = cascade.train_model(train, languages=languages.split(), **options)
        model = cascade.tune_weights(untuned, dev)
        return Task(name, untuned, model, dev, more[:size], more[size : 2 * size])

    def split(pairs):
        """Hold out every fifth pair, up to 200, as the dev set."""
        dev = pairs[::5][-200:]
        return [pair for pair in pairs if pair not in dev], dev

    weblate, wagtail = catalogue("weblate-de/train"), catalogue("wagtail-de/train")
    yield task("Wagtail learns Weblate", "en de", *split(wagtail), weblate, 900)
    yield task("Weblate learns Wagtail", "en de", *split(weblate), wagtail, 900)
    for name, code, size in ("Russian", "ru", 800), ("Chinese", "zh_Hans", 500):
        small, dev, rest = (catalogue(f"weblate-{code}/{n}") for n in ("small", "dev", "train"))
        yield task(f"{name} learns the rest", f"en {code[:2]}", small, dev, rest, size)
    captions, dev = text("multi30k", "train"), text("multi30k", "dev")[:200]
    yield task("Multi30k-3k", "de en", captions[:3000], dev, captions[3000:], 400, tokenized=True)


def episodes(task, stream):
    """Yield lists of steps, each for a new translator: the whole stream, and then the renamings."""
    after = [Step(*pair, "dev", False) for pair in task.dev]
    yield [Step(*pair, "stream") for pair in stream] + after
    yield from islice(renamings(task.model, stream), TERMS)


def renamings(model, stream):
    """Yield episodes in which one correction renames a common term, and later another does again.

    Real streams seldom do that, and weights that are fitted on them alone ignore such a correction.
    """
    counts = Lexicon(model, Shelf()).words
    for word in sorted(counts.targets, key=lambda word: -counts.total(SOURCE, word)):
        usual = max(counts.targets[word], key=counts.targets[word].get)
        is_term = min(len(word), len(usual)) > 3 and (word + usual).isalpha()
        if not is_term or 2 * counts.of(word, usual) < counts.total(SOURCE, word):
            continue
        in_source, in_target = (re.compile(rf"(?i)(?<!\S){w}(?![^ .,])") for w in (word, usual))
        uses = [(s, t) for s, t in stream if in_source.search(s) and in_target.search(t)]
        if len(uses) < USES + 2:
            continue
        steps, others = [], [Step(*pair) for pair in stream if word not in pair[0].lower()]
        for number, term in enumerate((usual[::-1], usual[1::2] + usual[::2])):
            spelled = term.title() if in_target.search(uses[-1][1])[0].istitle() else term
            renamed = [(s, in_target.sub(spelled, t)) for s, t in uses]
            checks = [Step(*pair, "term", False, term) for pair in renamed[2 : USES + 2]]
            steps += [Step(*renamed[number]), *checks]
            steps += [] if number else [*others[:DISTRACTIONS], *checks]
        yield steps


class EvidenceEdges(CorrectionEdges):
    """Offers the corrections' patterns with each piece of evidence as a feature of its own."""

    features = tuple(map(Feature, NAMES))

    def __init__(self, resources):
        super().__init__(resources)
        scorer = resources.memory.experience.scorer
        scorer.features = lambda evidence: tuple(zip(NAMES, evidence, strict=True))


def results(task, stream, weights, count):
    """Play the episodes, and yield each translated step with its `count` best candidates."""
    model = replace(
        task.model, weights={**task.model.weights, **dict(zip(NAMES, weights, strict=True))}
    )
    for steps in episodes(task, stream):
        # A stored translation has no features, so it is left out of n-best lists.
        pipeline = Pipeline(Setup(model, stored=count == 1), Members(sources=(EvidenceEdges,)))
        for step in steps:
            if step.measure:
                yield step, pipeline.run([Request(step.source, count)])[0]
            if step.is_learned:
                pipeline.learn((step.source, step.target))


def pooled(pool, streams, weights, words):
    """Add the n-best lists of the tasks' streams to the pool, or to a new one if it is None.

    A candidate's features are the cost that the model gives it, and then the evidence.
    """
    references, lists = [], []
    for task, stream in streams:
        tokenize = task.metric.tokenizer
        for step, result in results(task, stream, weights, LIST_SIZE):
            if result[0].features is None:  # The line has only marks.
                continue
            evidence = np.array([each.features[-len(NAMES) :] for each in result])
            costs = -np.array([each.score for each in result]) - evidence @ weights
            texts = words.encode(tokenize(each.text).split() for each in result)
            times = RENAMING_WEIGHT if step.term else 1
            references += [tokenize(step.target).split()] * times
            lists += [(texts, np.column_stack([costs, evidence]))] * times
    pool = Pool(words.encode(references), "bleu") if pool is None else pool
    for number, (texts, features) in enumerate(lists):
        pool.add(number, texts, features)
    return pool


def optimised(pool, start, without=()):
    """Run MIRA on the evidence, with that named in `without` at 0. The model's cost weighs 1."""
    kept = np.array([True, *(name not in without for name in Evidence._fields)])
    frozen = np.array([True, *(name in FIXED for name in Evidence._fields)]) | ~kept
    start, prior = kept * np.array([[1, *start], [1, *WEIGHTS]])
    return optimise(pool, start, prior=prior, frozen=frozen, seed=0)[1:]


def held_out_scores(task, weights):
    """Return the BLEU on the stream and on dev after it, and the percentage of terms adopted."""
    outputs = defaultdict(list)
    for step, (best,) in results(task, task.held_out, weights, 1):
        outputs[step.measure].append((best.text, step))

    def bleu(own):
        return task.metric.corpus_score(
            [text for text, _ in own], [[s.target for _, s in own]]
        ).score

    adopted = [100 * (step.term in text.lower()) for text, step in outputs["term"]]
    return bleu(outputs["stream"]), bleu(outputs["dev"]), np.mean(adopted or np.nan)


def print_comparison(all_tasks, measures, scores, digits):
    """`scores` has for each task the measures of the present and of the fitted weights."""
    start_table("held out: present, fitted", *measures)
    names = [*(task.name for task in all_tasks), "mean"]
    for name, rows in zip(names, np.array([*scores, np.nanmean(scores, 0)]), strict=True):
        print_row(name, *(f"{old:.{digits}f}, {new:.{digits}f}" for old, new in rows.T))


def fit_corrections(all_tasks, ablate):
    weights, pool, words = np.array(WEIGHTS), None, Vocabulary()
    for _ in range(ROUNDS):
        pool = pooled(pool, [(task, task.fitting) for task in all_tasks], weights, words)
        weights += STEP * (optimised(pool, weights) - weights)
    weights = weights.round(2).tolist()
    scores = [[held_out_scores(task, w) for w in (WEIGHTS, weights)] for task in all_tasks]
    measures = "BLEU on the stream", "BLEU on dev after it", "% of renamed terms adopted"
    print_comparison(all_tasks, measures, scores, 2)
    print("\nWEIGHTS = Evidence(")
    for name, weight in zip(Evidence._fields, weights, strict=True):
        print(f"    {name}={weight},{'  # fixed' * (name in FIXED)}")
    print(")")
    if ablate:
        held_out = pooled(None, [(task, task.held_out) for task in all_tasks], weights, words)
        print_ablations(pool, held_out, weights)


def print_ablations(pool, held_out, weights):
    """The lists are only reranked, which understates the worth of evidence that prunes well."""
    start_table("refitted without", "change in BLEU on the held-out n-best lists")
    whole = held_out.quality(np.array([1, *optimised(pool, weights)]))
    for name in Evidence._fields:
        quality = held_out.quality(np.array([1, *optimised(pool, weights, [name])]))
        print_row(name, f"{quality - whole:+.2f}")


def observations(model, dev):
    """Return the confidence's signals for each dev pair, and the chrF of its translation."""
    return list(zip(*observed(Pipeline(Setup(model, stored=False)), dev, None), strict=True))


def another_product(task, data):
    """Return a sample of the background messages in the task's language, if there are any."""
    files = (data / "next" / "background").glob(f"{task.model.languages.target}*.tsv.gz")
    return [pair for file in files for pair in cascade.read_corpus(file)[::50]]


def fit_confidence(all_tasks, data):
    """Each task is scored with weights that were fitted on the others."""

    def fitted_on(sets):
        return fitted(*zip(*chain.from_iterable(sets), strict=True), USUAL_WEIGHTS, 1.5)

    def scores_of(rows, weights):
        expected, reached = np.array([(confidence_of(s, weights), chrf) for s, chrf in rows]).T
        return np.sqrt(np.mean((expected - reached) ** 2)), np.corrcoef(
            ranks(expected), ranks(reached)
        )[0, 1]

    # The weights serve models that were never tuned, and are the prior of those that are.
    sets = [
        [
            *observations(task.untuned, task.dev),
            *observations(task.model, task.held_out[: len(task.dev)]),
            *observations(task.untuned, another_product(task, data)),
            *observations(*without_some_topics(task.untuned, None)),
        ]
        for task in all_tasks
    ]
    scores = [
        [scores_of(own, w) for w in (USUAL_WEIGHTS, fitted_on(sets[:n] + sets[n + 1 :]))]
        for n, own in enumerate(sets)
    ]
    print_comparison(all_tasks, ("RMS error against chrF", "rank correlation"), scores, 3)
    print("\nUSUAL_WEIGHTS = {")
    for name, weight in fitted_on(sets).items():
        print(f'    "{name}": {weight:.2f},')
    print("}")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--only", choices=("corrections", "confidence"), help="fit one of the two")
    parser.add_argument(
        "--ablate", action="store_true", help="refit without each piece of evidence"
    )
    arguments = parser.parse_args()
    all_tasks = list(tasks(arguments.data))
    if arguments.only != "corrections":
        fit_confidence(all_tasks, arguments.data)
    if arguments.only != "confidence":
        fit_corrections(all_tasks, arguments.ablate)


if __name__ == "__main__":
    main()
