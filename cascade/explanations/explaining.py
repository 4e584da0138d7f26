"""Explains a translation: its derivation, its rivals, and why a wanted text lost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

import numpy as np

from cascade.explanations.explanation import Explanation
from cascade.explanations.findings import GraphEdge, Mending, Share, Verdict, Wanted
from cascade.explanations.mending import mending_for, mending_towards
from cascade.explanations.rivals import edge_of, graph_edges
from cascade.model.model import Model, spelled
from cascade.search.constraints import NO_CONSTRAINTS
from cascade.search.decoder import Decoder, Search
from cascade.search.features import NEURAL, NEURAL_WORDS, RULE_WORDS
from cascade.search.results.derivation import (
    Derivation,
    Link,
    Step,
    language_costs,
    moved,
    score_of,
    whole_derivation,
)
from cascade.search.results.forcing import Forced, force
from cascade.text.conventions import Conventions
from cascade.text.glue import glued
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.tokenizer import as_token
from cascade.translate.plan.parts import Part, Sentence
from cascade.translate.translator import Translator

_TIE = 5e-5  # half of the last digit that is printed


@dataclass(frozen=True)
class _Explained:
    """A part of the line. `sentence` is None unless it was searched."""

    part: Part
    best: Derivation
    edges: tuple[GraphEdge, ...]
    sentence: Sentence | None = None


def explain(translator: Translator, sentence: str, want: str | None = None) -> Explanation:
    """Why `translator` translates `sentence` as it does, and why not as `want`."""
    parts = [_explain_part(translator, part) for part in translator._plan(sentence).parts]
    best, edges = _in_a_row(parts)
    assessment, shares = translator._assess_batch([sentence])[0], _shares(best, translator._decoder)
    if want is None:
        wanted, mending = None, mending_for(best, translator, sentence)
    else:
        wanted, mending = _why_not(want, parts, translator)
    score = sum(share.share for share in shares) + 0.0
    return Explanation(
        sentence,
        assessment.text,
        score,
        best.steps,
        shares,
        best.links,
        wanted,
        mending,
        edges,
        assessment.doubts,
        tuple(slip for each in parts for slip in each.part.slips),
        tuple(change for part in parts if part.sentence for change in _rewrites(part, translator)),
    )


def _rewrites(part: _Explained, translator: Translator) -> Iterator[tuple[str, str]]:
    assert part.sentence
    before = glued(part.best.wrote)
    after = translator._planner.writer.finished(part.sentence, part.best.wrote)
    for kind, start, end, first, stop in SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            yield " ".join(before[start:end]), " ".join(after[first:stop])


def _explain_part(translator: Translator, part: Part) -> _Explained:
    def read(search: Search) -> tuple[Derivation, tuple[GraphEdge, ...]]:
        best = whole_derivation(search, int(search.best().derivations[0]))
        return best, graph_edges(search, best)

    if part.sentence:
        final = translator._search([part.sentence])[0].sentence
        return _Explained(part, *translator._decoder.run(final.task, read), final)
    if part.stored:
        source = tuple(translator._planner.sentence(part.source).readings.words)
        wrote = tuple(translator._model.target_text.tokenize(part.stored.text))
        score, times = translator._best_of_part(part, 1)[0].score, part.stored.times
        origin = f"correction {part.stored.correction}" if part.stored.correction else "stored"
        step = Step(
            "stored", source, wrote, 0, 0, (0, len(source)), score, None, origin, times, (), ()
        )
    else:
        source, wrote = (as_token(part.source),), (as_token(part.mark),)
        step = Step("carry", source, wrote, 0, 0, (0, 1), 0.0, None, "", 0.0, (), ())
    words = (GraphEdge(n, n + 1, word, "", 0.0, False) for n, word in enumerate(source))
    links = () if part.stored else (Link(0, 0, True),)
    best = Derivation(
        (step,), source, source, wrote, links, np.zeros_like(translator._decoder.weights)
    )
    return _Explained(part, best, (*words, edge_of(step, True)))


def _in_a_row(parts: Sequence[_Explained]) -> tuple[Derivation, tuple[GraphEdge, ...]]:
    """The derivations and graphs of the parts as one."""
    whole, edges = parts[0].best, list(parts[0].edges)
    for each in parts[1:]:
        best, read, wrote = each.best, len(whole.read), len(whole.wrote)
        shift = max((edge.end for edge in edges), default=0)
        edges += (e._replace(start=e.start + shift, end=e.end + shift) for e in each.edges)
        whole = Derivation(
            (*whole.steps, *(moved(step, read, wrote, shift) for step in best.steps)),
            whole.read + best.read,
            whole.written + best.written,
            whole.wrote + best.wrote,
            (*whole.links, *(Link(i + read, j + wrote, sure) for i, j, sure in best.links)),
            whole.features + best.features,
        )
    return whole, tuple(edges)


def _shares(derivation: Derivation, decoder: Decoder) -> tuple[Share, ...]:
    rows = zip(decoder.feature_names, derivation.features, decoder.weights, strict=True)
    shares = [
        Share(name, float(value), float(weight), 0.0 - float(value * weight))
        for number, (name, value, weight) in enumerate(rows)
        if value and number != RULE_WORDS
    ]
    if stored := [step.score for step in derivation.steps if step.kind == "stored"]:
        shares.append(Share("stored", len(stored), -sum(stored) / len(stored), sum(stored)))
    return tuple(shares)


def _why_not(
    want: str, parts: Sequence[_Explained], translator: Translator
) -> tuple[Wanted, Mending]:
    """Of a line with several sentences, the first one that differs is compared."""
    model, decoder = translator._model, translator._decoder
    text = model.target_text
    number, own = _first_difference(want, parts, text)
    part, best, sentence = parts[number].part, parts[number].best, parts[number].sentence
    forms = _forms(own, part.source, model, decoder)
    words = tuple(next(iter(each)) for each in forms)
    for before, after in _rewrites(parts[number], translator) if sentence else ():
        for old, new in zip(before.split(), text.split(after), strict=False):
            for each in (each for each in forms if new in each):
                each[old] = 0.0
    given = translator._planner.writer.finished(sentence, best.wrote) if sentence else best.wrote
    if spelled(model, words, part.source) == spelled(model, given, part.source):
        return Wanted(want, "same", "That is the translation."), Mending()
    mending = mending_towards(words, best, translator, part.source)
    if sentence is None:
        reason = _STORED_WINS if part.stored else _MUST_BE_KEPT
        if part.stored and part.stored.correction:
            reason = f"Correction {part.stored.correction} has this sentence. Learn it anew."
            mending = Mending()
        return Wanted(want, "overruled", reason), mending
    wanted, rival = _compare(want, text.split(own), forms, best, decoder, sentence)
    if rival is None:
        return wanted, mending
    line, _ = _in_a_row([replace(p, best=rival) if n == number else p for n, p in enumerate(parts)])
    shares = _shares(line, decoder)
    return replace(
        wanted, score=sum(s.share for s in shares), steps=line.steps, shares=shares
    ), mending


_STORED_WINS = "The training text has this sentence, and its translation wins unless --no-stored."
_MUST_BE_KEPT = (
    "It would change what must be kept: a value, a sign, a placeholder or a pair of marks."
)


def _first_difference(want: str, parts: Sequence[_Explained], text: Conventions) -> tuple[int, str]:
    """The number of a part, and the stretch of the wanted text that stands in its place."""
    if len(parts) == 1:
        return 0, want
    scanned = text.scan(want)
    tokens = [as_token(word).casefold() for _, word in scanned]
    outputs = [[word.casefold() for word in each.best.wrote] for each in parts]
    first, last, start, end = 0, len(parts) - 1, 0, len(tokens)
    while first < last and tokens[start:end][: len(outputs[first])] == outputs[first]:
        first, start = first + 1, start + len(outputs[first])
    while first < last and tokens[start:end][-len(outputs[last]) :] == outputs[last]:
        last, end = last - 1, end - len(outputs[last])
    if first < last:
        end = next((n + 1 for n in range(start, end) if tokens[n] in SENTENCE_ENDS), end)
    return first, "".join(gap + word for gap, word in scanned[start:end]).strip()


def _forms(want: str, sentence: str, model: Model, decoder: Decoder) -> list[dict[str, float]]:
    """For each wanted word, the tokens that print as it, with what the language models add.

    A capital may come from a pattern or from the start of a sentence. The usual form is first.
    """
    tokens = tuple(model.target_text.tokenize(want))

    def cost(words: tuple[str, ...]) -> float:
        return -score_of(language_costs(words, decoder), decoder)

    forms = [{token: 0.0} for token in tokens]
    printed = spelled(model, tokens, sentence)
    for position, token in enumerate(tokens):
        for other in token.lower(), token[0].upper() + token[1:]:
            changed = (*tokens[:position], other, *tokens[position + 1 :])
            if other != token and spelled(model, changed, sentence) == printed:
                forms[position][other] = cost(changed) - cost(tokens)
    return forms


def _compare(
    want: str,
    written: Sequence[str],
    forms: Sequence[Mapping[str, float]],
    best: Derivation,
    decoder: Decoder,
    sentence: Sentence,
) -> tuple[Wanted, Derivation | None]:
    def read(search: Search) -> tuple[Forced, Derivation | None]:
        forced = force(search, forms)
        found = forced.hypothesis
        return forced, None if found is None else whole_derivation(search, found)

    unpruned = decoder.with_beam(0)
    forced, rival = unpruned.run(sentence.task, read)
    if rival is not None:
        return Wanted(want, *_judge(best, rival, decoder)), rival
    free = sentence.task._replace(constraints=NO_CONSTRAINTS)
    if not sentence.constraints.is_empty and unpruned.run(free, read)[1] is not None:
        return Wanted(want, "overruled", _MUST_BE_KEPT), None
    if missing := tuple(dict.fromkeys(written[position] for position in forced.missing)):
        listed = ", ".join(f'"{word}"' for word in missing)
        reason = f"No pattern over this sentence gives {listed}."
        return Wanted(want, "words", reason, missing=missing), None
    reason = "The words are all there, but no patterns put just these words in this order."
    if forced.reached == len(written):
        reason += " Some of the sentence is always left over."
    elif forced.reached:
        reason += f' They get as far as "{" ".join(written[: forced.reached])}".'
    return Wanted(want, "order", reason), None


def _judge(best: Derivation, rival: Derivation, decoder: Decoder) -> tuple[Verdict, str]:
    behind = (rival.features - best.features) * decoder.weights
    if behind[RULE_WORDS] > 0:
        return "overruled", "A rule wins over it, whatever the scores."
    if abs(behind.sum()) < _TIE:
        return "tied", "It scores the same, and the search met the other first."
    if behind.sum() < 0 < np.delete(behind, [NEURAL, NEURAL_WORDS]).sum():
        return "pruned", "It would have won, but was not among those that the neural scorer judged."
    if behind.sum() < 0:
        return "pruned", (
            f"It would have won, but was pruned. Try a --beam above {decoder.settings.beam};"
            " --beam 0 searches everything."
        )
    worst = decoder.feature_names[behind.argmax()]
    return "lost", f"It lost by {behind.sum():.4f}, most of all on {worst}."
