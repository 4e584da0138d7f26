"""Runs approved translations against a translator, and says which rule broke which."""

from collections.abc import Sequence
from dataclasses import dataclass

from cascade.formats.pairs import Pair
from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import Pattern
from cascade.grammar.syntax.writing import format_pattern
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_pair
from cascade.translate.translator import Translator, pipeline_of


@dataclass(frozen=True)
class Mismatch:
    """`rules` are a person's lines that apply. `is_broken` if it is right without the grammars."""

    source: str
    approved: str
    actual: str
    is_broken: bool
    rules: tuple[str, ...]

    def __str__(self) -> str:
        lines = [f"approved: {self.approved}", f"actual:   {self.actual}"]
        lines += (f"{'broken by' if self.is_broken else 'rule'} {rule}" for rule in self.rules)
        return "\n    ".join([f"  FAIL {self.source}", *lines])


@dataclass(frozen=True)
class ApprovalReport:
    """What `check_translations` found. `str()` gives the report that `cascade test` prints."""

    total: int
    mismatches: tuple[Mismatch, ...]

    @property
    def passed(self) -> bool:
        return not self.mismatches

    def __str__(self) -> str:
        failed, broken = len(self.mismatches), sum(each.is_broken for each in self.mismatches)
        tally = f"approved translations: {self.total - failed} passed, {failed} failed"
        tally += f", {broken} of them broken by the grammar" * bool(broken)
        return "\n".join([*map(str, self.mismatches), tally])


def check_translations(translator: Translator, approved: Sequence[Pair]) -> ApprovalReport:
    """Translate each source, and list what differs by more than spaces, the broken ones last."""
    pipeline = pipeline_of(translator)
    outputs = zip(approved, _translated(pipeline, approved), strict=True)
    wrong = [(pair, output) for pair, output in outputs if output.split() != pair[1].split()]
    has_both = pipeline.model.learned is not None and pipeline.resources.setup.rules != Grammar()
    before = [""] * len(wrong)
    if wrong and has_both:
        before = _translated(pipeline.varied(rules=Grammar()), [pair for pair, _ in wrong])
    mismatches = []
    for ((source, target), actual), earlier in zip(wrong, before, strict=True):
        is_broken = has_both and earlier.split() == target.split()
        rules = tuple(map(_where, pipeline.resources.builder.rules_in(source)))
        mismatches.append(Mismatch(source, target, actual, is_broken, rules))
    return ApprovalReport(len(approved), tuple(sorted(mismatches, key=lambda m: m.is_broken)))


def _translated(pipeline: Pipeline, pairs: Sequence[Pair]) -> list[str]:
    return [best.text for best in pipeline.assess_all(map(request_for_pair, pairs), jobs=1)]


def _where(rule: Pattern) -> str:
    return f"{rule.place}: {format_pattern(rule) if rule.source else f'export {rule.label}'}"
