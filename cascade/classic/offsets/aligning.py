"""Finds a rough path through the whole plot, and then better ones in a band round it."""

from collections.abc import Callable
from typing import Literal, get_args

from cascade.classic.offsets import arrival
from cascade.classic.offsets.chaining import Chain, best_chain
from cascade.classic.offsets.dotplot import SharedGrams
from cascade.classic.offsets.dots import Dots
from cascade.classic.offsets.offset_map import OffsetMap
from cascade.support.errors import InputError
from cascade.support.progress import log

Method = Literal["dotplot", "arrival"]

# A missing passage makes the slope differ from the ratio of the lengths, by such factors.
_SLOPES = (1.0, 0.8, 1.25, 0.62, 1.6, 0.45, 2.2)
_GOOD_REACH, _POOR_REACH = 0.8, 0.4
_REFINEMENTS = 3


def align_offsets(source: str, target: str, method: Method = "dotplot") -> OffsetMap:
    """Align two whole documents that tell things in the same order. Either may lack passages.

    `dotplot` needs shared names, numbers or cognates. `arrival` needs words that recur.
    """
    if method not in get_args(Method):
        raise InputError(f"the methods are {' and '.join(get_args(Method))}")
    if not source.strip() or not target.strip():
        raise InputError(f"the {'target' if source.strip() else 'source'} document is empty")
    lengths = len(source), len(target)
    rough, fine = (_by_grams if method == "dotplot" else _by_words)(source, target)

    def follow(factor: float) -> tuple[Chain, Dots]:
        slope = factor * len(target) / len(source)
        dots = rough(slope)
        chain = best_chain(dots, slope, lengths)
        for _ in range(_REFINEMENTS):
            if len(chain.anchors) < 2:
                break
            chain = best_chain(fine(chain), chain.slope(slope), lengths)
        return chain, dots

    chain, dots = follow(_SLOPES[0])
    for factor in _SLOPES[1:]:
        if chain.reach(lengths) > _GOOD_REACH:
            break
        chain, dots = max((chain, dots), follow(factor), key=lambda each: each[0].score)
    if (reach := chain.reach(lengths)) < _POOR_REACH:
        other = "arrival" if method == "dotplot" else "dotplot"
        log.warning(f"only {reach:.0%} of a document was matched; try the method {other}")
    return OffsetMap(source, target, chain, dots)


_Plots = tuple[Callable[[float], Dots], Callable[[Chain], Dots]]


def _by_grams(source: str, target: str) -> _Plots:
    grams = SharedGrams.of(source, target)
    whole = grams.dots(None)
    return lambda slope: whole, lambda chain: grams.dots(chain.anchors)


def _by_words(source: str, target: str) -> _Plots:
    words = arrival.words_of(source), arrival.words_of(target)
    return (
        lambda slope: arrival.word_dots(*words, arrival.by_arrival(*words, slope), None),
        lambda chain: arrival.word_dots(*words, arrival.by_path(*words, chain), chain.anchors),
    )
