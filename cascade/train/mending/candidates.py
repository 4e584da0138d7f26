"""Gathers the proposals for all errors, keeps those that the pairs bear out, and tries them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field, replace
from functools import cache, partial

from cascade.grammar.pattern import Pattern, words_in
from cascade.search.results.derivation import Derivation
from cascade.settings.training import MendingSettings
from cascade.support.arrays import Floats
from cascade.text.casing import has_capital_nouns
from cascade.train.mending.evidence import Evidence, Witnesses
from cascade.train.mending.glosses import Glosses, cohesion, strangers
from cascade.train.mending.members import ListedCategories
from cascade.train.mending.proposals import (
    UNKNOWN,
    Cause,
    Proposal,
    is_faithful,
    proposals_for,
    unknown_in,
)
from cascade.train.mending.trials import Line, Outputs, Trials, derivation_of

NEW = "NEW.tried"  # While it is tried, a pattern that joins no category has this label.


@dataclass
class Candidate:
    """A pattern with all that speaks for and against it. The keys are numbers of lines."""

    pattern: Pattern
    cause: Cause
    evidence: Evidence
    least_support: int
    trust: float = 0.0  # how well its two sides, and its label, belong together
    promised: dict[int, int] = field(default_factory=dict)  # the word errors that it should save
    saved: dict[int, int] = field(default_factory=dict)  # those that it saved on trial
    outputs: Outputs = field(default_factory=dict)

    @property
    def is_member(self) -> bool:
        return self.pattern.label != NEW

    def worth(
        self, gain: float, settings: MendingSettings, without: Set[int] = frozenset()
    ) -> float:
        """Discount a gain, since a long pattern that few pairs have will seldom apply again."""
        matched, support = (len(each - without) for each in self.evidence)
        if support < max(self.least_support, settings.least_precision * matched):
            return 0.0
        slots = len(self.pattern.slots)
        size = len(self.pattern.source) - slots / 2 + len(self.pattern.target) / 10
        again: float = (support - 1 + settings.recurrence**size) / support
        return gain * self.trust * again * support / matched


def tried_candidates(
    trials: Trials, count: int, label: str, settings: MendingSettings
) -> list[Candidate]:
    """Return enough candidates to choose `count` from, with the results of their trials.

    None has a slot for the `label` that they will get, since that would hold any of them.
    """
    gathered = _gathered(trials, settings)
    plain = (each for each in gathered if all(slot.label != label for slot in each.pattern.slots))
    listed = _shortlist(plain, settings)[: settings.trials_per_pattern * count]
    samples = {each.pattern: _sample(each, trials, settings) for each in listed}
    before = trials.plain({number for sample in samples.values() for number in sample})
    after = trials.tried(samples, {each.pattern: each.evidence.matched for each in listed})
    for each in listed:
        each.outputs = after[each.pattern]
        for number, output in each.outputs.items():
            saved = before[number].errors - output.errors
            if saved < 0 or (saved and trials.lines[number].kind != "known"):
                each.saved[number] = saved
    return listed


def _gathered(trials: Trials, settings: MendingSettings) -> Iterable[Candidate]:
    lines, found = trials.lines, dict[Pattern, Candidate]()
    outputs = trials.plain([number for number, line in enumerate(lines) if line.kind != "known"])
    wrong = [number for number, output in outputs.items() if output.errors]
    if not wrong:
        return []
    sides = [line.source for line in lines], [line.wanted for line in lines]
    witnesses, glosses = Witnesses(lines), Glosses(*sides, trials.jobs)
    categories = ListedCategories(lines)
    inner = Counter(word for line in lines for word in line.wanted[1:])
    has_small_nouns = not has_capital_nouns(inner.items())
    for number, best in ((n, best) for n in wrong if (best := derivation_of(lines[n]))):
        line, bonds = lines[number], glosses.bonds(number, best.written)
        fit = cache(partial(cohesion, bonds))
        for proposal in _proposals(line, best, bonds):
            pattern, cause, gain, source, target, is_bold, loose_ends = proposal
            if (trust := fit(source, target)) < settings.least_cohesion:
                continue
            if has_small_nouns and source[0] == target[0] == 0 and not inner[line.wanted[0]]:
                pattern = _without_first_capital(pattern, line)
            evidence = witnesses.on(pattern)
            if is_bold:  # A slot that always holds the same words is not borne out.
                words = Pattern("", best.written[slice(*source)], line.wanted[slice(*target)])
                if evidence.confirmed <= witnesses.on(words).confirmed:
                    continue
            flaws = loose_ends + strangers(bonds, source, target)
            trust *= settings.flaw ** (flaws / max(len(evidence.confirmed), 1))
            if trust < settings.least_cohesion:
                continue
            least = settings.least_held_support if line.kind == "held" else 1
            least = (
                settings.least_bold_support if is_bold or _spells_number(pattern, line) else least
            )
            labels = {NEW: 1.0}
            if cause == UNKNOWN and len(pattern.source) == 1:
                # Of two lines that mend alike, a sure member is better and a doubtful one worse.
                fitting = categories.for_words(best.written, source, line.wanted[slice(*target)])
                labels |= {label: 1.1 if is_sure else 0.9 for label, is_sure in fitting.items()}
            for label, share in labels.items():
                own = replace(pattern, label=label)
                each = found.setdefault(own, Candidate(own, cause, evidence, least))
                each.promised[number], each.trust = gain, max(each.trust, trust * share)
    return found.values()


def _proposals(line: Line, best: Derivation, bonds: Floats) -> Iterator[Proposal]:
    """Add the aligner's translation of each unknown word, since it may belong in another place."""
    proposals = proposals_for(best, line.wanted, line.pipeline)
    if line.kind == "held":  # The user's model was trained on this line, and so knows its words.
        yield from (each for each in proposals if each.cause != UNKNOWN)
        return
    for place in (place for place in sorted(unknown_in(best)) if bonds[place].any()):
        target = int(bonds[place].argmax())
        sides = (best.written[place],), (line.wanted[target],)
        if line.wanted[target] not in best.wrote and is_faithful(*sides, line.pipeline.model):
            yield Proposal(
                Pattern("", *sides), UNKNOWN, 1, (place, place + 1), (target, target + 1)
            )
    yield from proposals


def _spells_number(pattern: Pattern, line: Line) -> bool:
    """Return whether the pattern has a number word, whose value nothing checks."""
    model = line.pipeline.model
    sides = (model.source_text, pattern.source), (model.target_text, pattern.target)
    return any(text.closed_words.is_number(w) for text, side in sides for w in words_in(side))


def _without_first_capital(pattern: Pattern, line: Line) -> Pattern:
    """Take off the capital that a new target word has only because it starts the sentence."""
    source, target, text = pattern.source[0], pattern.target[0], line.pipeline.model.target_text
    is_small = isinstance(source, str) and source.islower() and not text.verbatim_text
    if is_small and isinstance(target, str) and target.istitle():
        return replace(pattern, target=(text.casing.lowered(target), *pattern.target[1:]))
    return pattern


def _shortlist(candidates: Iterable[Candidate], settings: MendingSettings) -> list[Candidate]:
    """Return those that promise most, but only a few for the same errors."""
    rated = [(each.worth(sum(each.promised.values()), settings), each) for each in candidates]
    listed, rivals = [], Counter[tuple[int, object]]()
    for _, each in sorted((row for row in rated if row[0]), key=lambda row: -row[0]):
        words = [word for word in each.pattern.source if isinstance(word, str)]
        errors = [(number, word) for number in each.promised for word in words]
        if sum(rivals[error] for error in errors) < settings.trials_per_error * len(errors):
            listed.append(each)
            rivals.update(errors)
    return listed


def _sample(candidate: Candidate, trials: Trials, settings: MendingSettings) -> list[int]:
    """Return the lines to try it on. Of the known ones, those that it endangers most go first."""
    matched, confirmed = candidate.evidence
    known = [number for number in sorted(matched) if trials.lines[number].kind == "known"]
    others = sorted(matched.difference(known))
    known.sort(key=confirmed.__contains__)
    return others[: settings.most_lines] + known[: settings.most_known_lines]
