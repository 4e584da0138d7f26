"""Finds a translation that fits an entry's length limits, or else gives the doubt `length`.

A limit is on the whole entry, stored or searched, so this comes after all the pipeline's members.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from cascade.translate.doubts import doubts_of
from cascade.translate.request import Request
from cascade.translate.resources import Resources
from cascade.translate.result import Candidate, Result
from cascade.translate.translation import Doubt


def within_limits(
    request: Request,
    result: Result,
    run: Callable[[Sequence[Request]], list[Result]],
    resources: Resources,
) -> Result:
    """Return the result with a candidate that fits in the first place, if there is a good one.

    A correction and a typed text are a person's own choice, so they only get the doubt.
    """

    def fits(candidate: Candidate) -> bool:
        return all(limit.allows(candidate.text) for limit in request.limits)

    best, settings = result[0], resources.settings.lengths
    if fits(best):
        return result
    is_chosen = request.prefix or any(p.stored and p.stored.correction for p in best.pieces)
    (rivals,) = [[]] if is_chosen else run([replace(request, count=settings.candidates)])
    for rival in filter(fits, rivals):
        is_close = rivals[0].score - rival.score <= settings.most_loss
        # The easiest way to be short is to leave a word out, which must not count as fitting.
        if is_close and set(_doubts(rival, resources)) <= set(best.doubts):
            # Only the best of a search is given doubts, and a stored text may stand before that.
            known = (doubt for each in (best, *rivals[:2], rival) for doubt in each.doubts)
            rival.doubts = tuple(dict.fromkeys(known))
            rival.confidence = best.confidence * settings.trust
            return [rival, *(each for each in result if each.text != rival.text)][: request.count]
    best.doubts += (Doubt("length", tuple(best.text.split())),)
    return result


def _doubts(candidate: Candidate, resources: Resources) -> list[Doubt]:
    return [
        doubt
        for piece in candidate.pieces
        if piece.sentence
        for doubt in doubts_of(piece.sentence, piece.words, piece.notes, resources)
    ]
