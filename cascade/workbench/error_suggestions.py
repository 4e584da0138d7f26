"""Proposes the grammar lines that would mend a model's errors on some pairs (§8.2)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cascade.align.bitext import Pairs, usable_pairs
from cascade.grammar.pattern import Pattern
from cascade.grammar.syntax.writing import format_pattern
from cascade.model.model import WORD_MODEL
from cascade.support.errors import InputError, Place
from cascade.support.progress import log, quietly
from cascade.train.mending.candidates import Candidate, tried_candidates
from cascade.train.mending.choosing import chosen
from cascade.train.mending.folds import splits_of
from cascade.train.mending.trials import Line, Trials, lines_of
from cascade.train.training import DEFAULT_ORDER, train_model
from cascade.translate.pipeline import Pipeline
from cascade.translate.translator import Translator, pipeline_of

_FEWEST_WORDS, _LEAST_KNOWN = 50, 0.25


class ChangedLine(NamedTuple):
    """A source with its reference, and with its translation without and with a pattern."""

    source: str
    reference: str
    before: str
    after: str


@dataclass(frozen=True)
class ErrorSuggestion:
    """A `.grm` line, the cause of the errors that it is for, and what it did to the lines `tried`.

    A line is mended if it has fewer word errors than before, and broken if it has more.
    """

    pattern: str
    cause: str
    tried: int
    mended: tuple[ChangedLine, ...]
    broken: tuple[ChangedLine, ...]


def suggest_from_errors(
    translator: Translator,
    pairs: Pairs | None = None,
    *,
    count: int = 50,
    label: str = "NEW",
    jobs: int | None = None,
) -> list[ErrorSuggestion]:
    """Return up to `count` lines for the translator's errors on `pairs`, the most useful first.

    Without `pairs`, it takes the model's training pairs. If most pairs are of those, they are
    translated by models that are trained again without them. New patterns get the `label`.
    """
    pipeline = pipeline_of(translator).varied(stored=False)
    settings = pipeline.model.settings.training.mending
    trials = Trials(_lines_for(pipeline, pairs, jobs), jobs)
    best = chosen(tried_candidates(trials, count, label, settings), settings)[:count]
    _report_causes(best, trials)
    return [_suggestion(each, label, trials) for each in best]


def _lines_for(pipeline: Pipeline, pairs: Pairs | None, jobs: int | None) -> list[Line]:
    own = pipeline.model.pairs
    if pairs is None and not own:
        place = Place(str(pipeline.model.folder)) if pipeline.model.folder else None
        raise InputError("there is no training text to find errors in, so give some pairs", place)
    given = own if pairs is None else usable_pairs(pairs, "given")
    trained = {(pair[0], pair[1]) for pair in own}
    seen = [pair for pair in given if (pair[0], pair[1]) in trained]
    lines = lines_of(
        dict.fromkeys(p for p in given if (p[0], p[1]) not in trained), pipeline, "new"
    )
    if len(seen) > len(lines):
        lines += _held_lines(pipeline, seen, jobs)
    elif seen:  # New text repeats a short pair now and then, which is no reason to train again.
        log.info(f"left out {len(seen):,} pair(s) that the model was trained on")
    judged = {line.pair[0] for line in lines}
    known = lines_of(dict.fromkeys(p for p in own if p[0] not in judged), pipeline, "known")
    _warn_if_foreign([line for line in lines if line.kind == "new"], pipeline)
    return lines + known


def _warn_if_foreign(lines: Sequence[Line], pipeline: Pipeline) -> None:
    model = pipeline.model
    for side, name in enumerate(("sources", "references") if model.aligned else ()):
        known = model.aligned.text.word_counts(side) if model.aligned else {}
        words = [w for line in lines for w in (line.source, line.wanted)[side] if w.isalpha()]
        if len(words) > _FEWEST_WORDS and sum(w in known for w in words) < _LEAST_KNOWN * len(
            words
        ):
            log.warning(f"the model knows few words of the {name}; are they in its language?")


def _held_lines(pipeline: Pipeline, seen: Pairs, jobs: int | None) -> Iterator[Line]:
    # A neural scorer or an adapted engine would take too long to train again.
    like = replace(pipeline.model, neural=None, kept_engine=None, corrections=(), standings={})
    ngrams = like.language_models.get(WORD_MODEL)
    splits = splits_of(like.pairs, seen, like.settings.training.mending.most_held)
    for number, (rest, held) in enumerate(splits, 1):
        log.info(f"training without {len(held):,} of the pairs ({number} of {len(splits)})")
        with quietly():
            order = ngrams.order if ngrams else DEFAULT_ORDER
            model = train_model(rest, like=like, order=order, jobs=jobs)
        setup = pipeline.resources.setup._replace(model=model, engine=None)
        yield from lines_of(held, Pipeline(setup), "held")


def _report_causes(best: Sequence[Candidate], trials: Trials) -> None:
    judged = trials.plain([n for n, line in enumerate(trials.lines) if line.kind != "known"])
    wrong = sum(bool(output.errors) for output in judged.values())
    log.info(f"{wrong:,} of {len(judged):,} distinct pairs are not translated as given")
    if best and any(line.kind == "held" for line in trials.lines):
        log.info("these lines make up for what training misses, so give them to train with -g")
    for cause, patterns in Counter(each.cause for each in best).most_common():
        own = (each.saved.items() for each in best if each.cause == cause)
        mended = {number for rows in own for number, saved in rows if saved > 0}
        log.info(f"  {cause}: {patterns} pattern(s) for {len(mended)} line(s)")


def _suggestion(candidate: Candidate, label: str, trials: Trials) -> ErrorSuggestion:
    before, saved = trials.plain(candidate.saved), candidate.saved

    def changed(sign: int) -> tuple[ChangedLine, ...]:
        numbers = sorted((n for n in saved if saved[n] * sign > 0), key=lambda n: -abs(saved[n]))
        return tuple(
            ChangedLine(*trials.lines[n].pair, before[n].text, candidate.outputs[n].text)
            for n in numbers
        )

    pattern: Pattern = candidate.pattern
    line = format_pattern(pattern if candidate.is_member else replace(pattern, label=label))
    return ErrorSuggestion(line, candidate.cause, len(candidate.outputs), changed(1), changed(-1))
