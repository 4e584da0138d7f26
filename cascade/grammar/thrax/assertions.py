"""Thrax's assertions. Each notes its outcome and gives the output side of its first argument."""

import pynini

from cascade.grammar.fst.labels import Fst
from cascade.grammar.thrax.results import Diagnostic, Outcome
from cascade.grammar.thrax.strings import Spelling
from cascade.grammar.thrax.values import INTENDED, CallSite, Side, Transducer, has

_NOTHING = "(no output)"


def assert_equal(
    context: CallSite, left: Transducer, right: Transducer, spelling: Spelling | None = None
) -> Transducer:
    """Passes when the two sides share a best output, or when neither has any."""
    actual, expected = _best(_outputs(left)), _best(_outputs(right))
    passed = (actual @ expected).start() >= 0 or (actual.start() < 0 and expected.start() < 0)
    sides = [left.output, right.output]
    if spelling is not None:
        is_table = not isinstance(spelling, str)
        sides = [Side(table=spelling) if is_table else Side(frozenset([spelling]))] * 2
    texts = _show(context, expected, sides[1]), _show(context, actual, sides[0])
    return _noted(context, "AssertEqual", *texts, passed, actual, left.output)


def assert_empty(context: CallSite, value: Transducer) -> Transducer:
    """Passes when the only output is the empty string."""
    outputs = _outputs(value)
    others = pynini.difference(pynini.arcmap(outputs, map_type="rmweight"), "").connect()
    passed = outputs.start() >= 0 and others.start() < 0
    actual = _show(context, outputs if passed else others, value.output)
    return _noted(context, "AssertEmpty", "", actual, passed, outputs, value.output)


def assert_null(context: CallSite, value: Transducer) -> Transducer:
    """Passes when there is no output at all."""
    outputs = _outputs(value)
    actual = _show(context, outputs, value.output)
    passed = outputs.start() < 0
    return _noted(context, "AssertNull", _NOTHING, actual, passed, outputs, value.output)


def _noted(
    context: CallSite, function: str, expected: str, actual: str, passed: bool, fst: Fst, side: Side
) -> Transducer:
    context.findings.outcomes.append(Outcome(context.spot, function, expected, actual, passed))
    return Transducer(fst, side, side, Diagnostic(context.spot, INTENDED))


def _outputs(value: Transducer) -> Fst:
    return pynini.project(value.fst, "output").rmepsilon()


def _best(outputs: Fst) -> Fst:
    """The cheapest strings, without their weights."""
    if outputs.start() >= 0 and not has(outputs, pynini.UNWEIGHTED):
        # A margin keeps rounding from pruning the best path itself.
        outputs = pynini.prune(outputs, weight=1e-3)
    return pynini.arcmap(outputs, map_type="rmweight")


def _show(context: CallSite, outputs: Fst, side: Side) -> str:
    if outputs.start() < 0:
        return _NOTHING
    path = pynini.shortestpath(pynini.arcmap(outputs, map_type="rmweight")).paths().olabels()
    return context.spell(filter(None, path), side)
