"""Chooses among the candidates of several searches, with features of whole translations."""

from collections.abc import Callable, Sequence

import numpy as np

from cascade.translate.result import Candidate, Result, best_distinct
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import Reranker


def reranked(
    sentences: Sequence[Sentence], reranker: Reranker, search: Callable[[Sentence, int], Result]
) -> dict[Sentence, Result]:
    """Return the results of the sentences that have variants. `search` lists so many candidates.

    The winner must not depend on how many are wanted, so those that are found only for a longer
    list are left out if they would have won.
    """
    pools, extra = dict[Sentence, Result](), set[Candidate]()
    for sentence in sentences:
        for variant, count in reranker.variants(sentence):
            wanted = sentence.segment.request.count if variant is sentence else count
            found = search(variant, max(count, wanted))
            pools.setdefault(sentence, []).extend(found)
            extra.update(found[count:])
    decoder = reranker.resources.decoder
    for (sentence, found), ratings in zip(
        pools.items(), reranker.ratings([*pools.items()]), strict=True
    ):
        for candidate, rating in zip(found, ratings, strict=True):
            values = np.array([rating.get(name, 0.0) for name in decoder.feature_names])
            assert candidate.features is not None
            candidate.features = candidate.features + values
            candidate.score -= float(values @ decoder.weights)
            candidate.pieces = (candidate.pieces[0]._replace(signals=rating),)
        best = max(each.score for each in found if each not in extra)
        kept = (each for each in found if each.score <= best)
        pools[sentence] = best_distinct(kept, sentence.segment.request.count)
    return pools
