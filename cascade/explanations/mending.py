"""Proposes the one line of grammar that would mend a translation, and breaks no other."""

from collections.abc import Sequence
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

from cascade.explanations.findings import Effects, Hint, Mending
from cascade.explanations.trying import Judge
from cascade.grammar.grammar import Grammar, merge
from cascade.grammar.pattern import Pattern, words_in
from cascade.grammar.syntax.writing import format_pattern
from cascade.model.model import spelled
from cascade.search.lattice import LATER_PART
from cascade.search.results.derivation import Derivation, Step, is_kept, walk
from cascade.support.disk.cache import passing
from cascade.text.spelling import agreement
from cascade.train.mending.proposals import is_faithful, proposals_for
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request

LABEL = "FIX"
_WHERE = "a .grm file given with -g"
PROVEN = f"This line gives the wanted words, in {_WHERE}:"
_MOST_TRIALS = 5


def mending_for(best: Derivation, pipeline: Pipeline, sentence: str) -> Mending:
    """Propose a line for the most doubtful words: carried over, or edited, or the worst scored."""
    leaves = [step for step in walk(best.steps) if not step.children]
    if not leaves:
        return Mending()
    step = min(leaves, key=_trust)
    start, end = _whole_words(best, step.read_at, step.read_at + len(step.read))
    source, judge = _written(best, start, end), Judge(pipeline)
    linked = {link.target for link in best.links if start <= link.source < end}
    places = sorted(linked.union(range(step.wrote_at, step.wrote_at + len(step.wrote))))
    target = tuple(best.wrote[n] for n in places)
    # The aligner's guess at a word that never stood alone is nothing to start from.
    words, rest = (*source, *best.read[start:end]), _rest(best, start, end)
    is_sound = step.origin != "word" and judge.translate_each_other(words, target, rest)
    rule = Pattern(_label([step]), source, target if is_sound else source)
    hint = Hint(f"Put your own words on the right of this line, in {_WHERE}:", format_pattern(rule))
    return Mending(hint, _tried(rule, pipeline, judge, sentence)[1])


def _trust(step: Step) -> tuple[bool, bool, bool, bool, float]:
    """Return a key that sorts the most doubtful step first."""
    is_guess = bool(step.edits) or step.origin == "word"
    return is_kept(step), step.kind != "carry", not is_guess, step.origin == "rule", step.score


def _whole_words(best: Derivation, start: int, end: int) -> tuple[int, int]:
    """Widen a span to whole words, since a rule cannot name a part of a split word."""
    while best.written[start] == LATER_PART:
        start -= 1
    while best.written[end : end + 1] == (LATER_PART,):
        end += 1
    return start, end


def _written(best: Derivation, start: int = 0, end: int | None = None) -> tuple[str, ...]:
    return tuple(word for word in best.written[start:end] if word != LATER_PART)


def _rest(best: Derivation, start: int, end: int) -> tuple[str, ...]:
    return (*_written(best, 0, start), *_written(best, end))


def _tried(
    line: Pattern, pipeline: Pipeline, judge: Judge, sentence: str, goal: str | None = None
) -> tuple[bool, Effects | None]:
    """Return whether the line gives the `goal`, and if so what it does to the training pairs."""
    if goal is None and not pipeline.model.pairs:
        return True, None
    with passing():
        mended = pipeline.varied(rules=merge([pipeline.resources.setup.rules, Grammar((line,))]))
    if goal is not None and mended.assess([Request(sentence)])[0].text != goal:
        return False, None
    return True, judge.effects(line, mended, sentence) if pipeline.model.pairs else None


def mending_towards(
    wanted: tuple[str, ...], best: Derivation, pipeline: Pipeline, sentence: str
) -> Mending:
    """Find the shortest line that gives the wanted words and changes no right translation."""
    if not best.read:
        return Mending()
    goal, judge = spelled(pipeline.model, wanted, sentence), Judge(pipeline)
    whole = Pattern(LABEL, _written(best), wanted)
    parts = [each for each in dict.fromkeys(_candidates(wanted, best, judge)) if each != whole]
    shorter = None
    # A line that changes a number, markup or a negation must not reach other sentences.
    loose = [
        each
        for each in (*parts[:_MOST_TRIALS], whole)
        if is_faithful(tuple(words_in(each.source)), tuple(words_in(each.target)), pipeline.model)
    ]
    for line in [*loose, replace(whole, at_start=True, at_end=True)]:
        works, effects = _tried(line, pipeline, judge, sentence, goal)
        if works and effects and effects.changes and not line.at_start:
            shorter = shorter or (" ".join(words_in(line.source)), effects)
        elif works:
            hint = Hint(PROVEN, format_pattern(line))
            return Mending(
                hint, effects, shorter, _general(wanted, best, pipeline, judge, sentence)
            )
    advice = "An added line does not win here. Put this one in place of the rule that does:"
    return Mending(Hint(advice, format_pattern([*parts, whole][0])))


def _general(
    wanted: tuple[str, ...], best: Derivation, pipeline: Pipeline, judge: Judge, sentence: str
) -> tuple[str, int] | None:
    """Find a line with slots that gives the wanted words, and that no pair speaks against."""
    goal, settings = spelled(pipeline.model, wanted, sentence), pipeline.model.settings.training
    errors, sound = Levenshtein.distance(best.wrote, wanted), {}
    # A word that wrote nothing may be what the wanted words stand for, so a line cannot stop at it.
    silent = set(range(len(best.read))).difference(link.source for link in best.links)
    for pattern, _, gain, read, wrote, is_bold, _ in proposals_for(best, wanted, pipeline):
        labels = {slot.label for slot in pattern.slots}
        if gain < errors or not labels or LABEL in labels:
            continue
        sides = _written(best, *read), wanted[slice(*wrote)]
        if judge.translate_each_other(*sides, _rest(best, *read)):
            matched, confirmed = judge.evidence(pattern, sentence)
            needs_proof = is_bold or not silent.isdisjoint((read[0] - 1, read[1]))
            least = settings.mending.least_bold_support - 1 if needs_proof else 0
            if matched == confirmed and len(confirmed) >= least:
                sound[replace(pattern, label=LABEL)] = len(confirmed)
    ranked = sorted(sound, key=lambda line: (-sound[line], len(list(words_in(line.source)))))
    for line in ranked[:_MOST_TRIALS]:
        works, effects = _tried(line, pipeline, judge, sentence, goal)
        if works and not (effects and effects.changes):
            return format_pattern(line), sound[line]
    return None


def _candidates(wanted: tuple[str, ...], best: Derivation, judge: Judge) -> list[Pattern]:
    """Return rules for the runs of steps that hold all that differs, the shortest first."""
    start = agreement(wanted, best.wrote)
    tail = agreement(wanted[start:][::-1], best.wrote[start:][::-1])
    end, growth = len(best.wrote) - tail, len(wanted) - len(best.wrote)
    found = []
    for siblings in (best.steps, *(step.children for step in walk(best.steps))):
        firsts = [n for n, step in enumerate(siblings) if step.wrote_at <= start][-3:]
        lasts = [n for n, s in enumerate(siblings) if s.wrote_at + len(s.wrote) >= end][:3]
        for run in (siblings[i : j + 1] for i in firsts for j in lasts if i <= j):
            span = run[0].read_at, run[-1].read_at + len(run[-1].read)
            source = _written(best, *span)
            target = wanted[run[0].wrote_at : run[-1].wrote_at + len(run[-1].wrote) + growth]
            if source and judge.translate_each_other(source, target, _rest(best, *span)):
                # In a slot, further words would make a false member: "on Monday" is no weekday.
                fills_slot = run[0] not in best.steps
                label = LABEL if growth > 0 and fills_slot else _label(run)
                found.append(Pattern(label, source, target))
    return sorted(found, key=lambda pattern: len(pattern.source))


def _label(run: Sequence[Step]) -> str:
    """Keep the label of a written category, so that the patterns around it still apply."""
    pattern = run[0].pattern
    return pattern.label if len(run) == 1 and pattern and pattern.place else LABEL
