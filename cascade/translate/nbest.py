"""The few best translations of a sentence, and of a line that has several."""

from collections.abc import Iterable, Sequence

import numpy as np

from cascade.search.decoder import Decoder, Found, Search
from cascade.search.features import RULE_WORDS
from cascade.translate.plan.parts import Plan, Sentence
from cascade.translate.plan.planner import Planner
from cascade.translate.translation import Translation

SPARE = 4  # times as many are listed where some may lose a value


def best_sentences(
    planner: Planner, decoder: Decoder, sentence: Sentence, count: int
) -> list[Translation]:
    """The first is that of `translate`, and no other loses more values than it does."""
    asked = count * (SPARE if sentence.values.found and count > 1 else 1)

    def read(search: Search) -> list[Translation]:
        found = search.best(asked)
        # The reward for obeying rules is no evidence: only what falls short of the best counts.
        reward = found.features[0, RULE_WORDS] * np.eye(len(decoder.weights))[RULE_WORDS]
        allowed = len(planner.keeper.lost(sentence.values, search.spell(found.words.row(0))))

        def listed(found: Found) -> list[Translation]:
            costs = ((found.features - reward) * decoder.weights).sum(1).tolist()
            rows = (search.spell(found.words.row(rank)) for rank in range(len(costs)))
            return [
                Translation(planner.writer.spell(sentence, words), 0.0 - cost)
                for words, cost in zip(rows, costs, strict=True)
                if len(planner.keeper.lost(sentence.values, words)) <= allowed
            ]

        best = listed(found)
        if len(best) < count:
            # The usual beam is set for the best alone, which stays the first as in `translate`.
            more = listed(search.best(asked, search.beam.widened(asked)))
            best += [each for each in more if each.score <= best[0].score]
        return _distinct(best, count)

    return decoder.run(sentence.task, read)


def best_lines(
    planner: Planner, plan: Plan, lists: Sequence[Sequence[Translation]], count: int
) -> list[Translation]:
    """The best ways to take one translation from the list of each part."""
    lines: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for own in (_distinct(each, count) for each in lists):
        longer = (
            (score + each.score, (*texts, each.text))
            for rank, (score, texts) in enumerate(lines, 1)
            for each in own[: count // rank]
        )
        lines = sorted(longer, key=lambda line: -line[0])[:count]
    return _distinct(
        (Translation(planner.writer.assemble(plan, t), score) for score, t in lines), count
    )


def _distinct(translations: Iterable[Translation], count: int) -> list[Translation]:
    distinct: dict[str, Translation] = {}
    for each in sorted(translations, key=lambda each: -each.score):
        distinct.setdefault(each.text, each)
    return list(distinct.values())[:count]
