"""The operators of Thrax. Each keeps track of how its sides are spelled and of why it is empty."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import pynini

from cascade.grammar.fst.labels import Fst, labels_of
from cascade.grammar.thrax.results import Diagnostic
from cascade.grammar.thrax.values import INTENDED, MIXED, CallSite, Side, Transducer, has, is_empty

_MOST_LISTED = 8


def combined(context: CallSite, fst: Fst, parts: Sequence[Transducer]) -> Transducer:
    """Return a transducer whose sides hold those of all the parts."""
    reads = context.join(part.input for part in parts)
    writes = context.join(part.output for part in parts)
    return Transducer(fst, reads, writes, _first_flaw(parts))


def union(context: CallSite, *parts: Transducer) -> Transducer:
    return combined(context, pynini.union(*(part.fst for part in parts)), parts)


def concatenate(context: CallSite, *parts: Transducer) -> Transducer:
    fst = parts[0].fst.copy()
    for part in parts[1:]:
        fst.concat(part.fst)
    return combined(context, fst, parts)


def repeat(value: Transducer, least: int, most: int | None) -> Transducer:
    # To pynini an upper bound of 0 means none.
    if most == 0 or (least == 0 and value.fst.start() < 0):
        return replace(value, fst=pynini.accep(""))
    return replace(value, fst=pynini.closure(value.fst, least, most or 0))


def weigh(value: Transducer, weight: float) -> Transducer:
    return replace(value, fst=value.fst + pynini.accep("", weight=weight))


def cross(context: CallSite, left: Transducer, right: Transducer) -> Transducer:
    fst = pynini.cross(left.fst, right.fst)
    return Transducer(fst, left.input, right.output, _first_flaw([left, right]))


def compose(context: CallSite, left: Transducer, right: Transducer) -> Transducer:
    return composed(context, pynini.compose(left.fst, right.fst), left, right)


def composed(context: CallSite, fst: Fst, left: Transducer, right: Transducer) -> Transducer:
    """The value of any kind of composition."""
    context.join([left.output, right.input])
    # A side without letters of its own, such as any bytes, hands on those of its partner.
    reads = left.input.modes or (frozenset() if left.output.modes else right.input.modes)
    writes = right.output.modes or (frozenset() if right.input.modes else left.output.modes)
    flaw = _first_flaw([left, right])
    if fst.start() < 0 and not (is_empty(left.fst) or is_empty(right.fst)):
        flaw = Diagnostic(context.spot, _why_disjoint(context, left, right))
    return Transducer(fst, Side(reads, left.input.table), Side(writes, right.output.table), flaw)


def subtract(context: CallSite, left: Transducer, right: Transducer) -> Transducer:
    if not has(right.fst, pynini.ACCEPTOR | pynini.UNWEIGHTED):
        fix = "use RmWeight[Project[..., 'input']]"
        raise context.error(f"the right side of `-` must be an acceptor without weights; {fix}")
    context.join([left.output, right.input])
    if not has(left.fst, pynini.ACCEPTOR):
        fix = "subtract from Project[..., 'input'] and compose the result with the transducer"
        raise context.error(f"the left side of `-` must be an acceptor; {fix}")
    fst = pynini.difference(left.fst, right.fst)
    if is_empty(fst) and not is_empty(left.fst):
        cause = "this difference takes everything away; check what stands on its right"
        is_idiom = left.fst == right.fst == pynini.accep("")  # Thrax's way to write no string.
        flaw = Diagnostic(context.spot, INTENDED if is_idiom else cause)
        return replace(left, fst=fst, flaw=flaw)
    return replace(left, fst=fst)


def list_labels(context: CallSite, labels: Iterable[int], side: Side) -> str:
    """Some labels as they would be written in a string."""
    ordered = sorted(labels)
    is_bytes = side.table is None and side.mode == "byte"
    shown = [
        f"[{label:#x}]" if is_bytes and 127 < label < 256 else context.spell([label], side)
        for label in ordered[:_MOST_LISTED]
    ]
    return ", ".join(map(repr, shown)) + ", ..." * (len(ordered) > _MOST_LISTED)


def _why_disjoint(context: CallSite, left: Transducer, right: Transducer) -> str:
    if len(left.output.modes | right.input.modes) > 1:
        return MIXED
    cause = "the right side of this composition reads nothing that the left side writes"
    if unread := labels_of(left.fst)[1] - labels_of(right.fst)[0]:
        listed = list_labels(context, unread, left.output)
        return f"{cause}; add {listed} to it, or to its alphabet if it is a rewrite rule"
    return f"{cause}; check their order, and whether one needs Invert"


def _first_flaw(parts: Iterable[Transducer]) -> Diagnostic | None:
    return next((part.flaw for part in parts if part.flaw and part.flaw.cause != INTENDED), None)
