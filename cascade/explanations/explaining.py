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
    score_of,
    whole_derivation,
)
from cascade.search.results.forcing import Forced, force
from cascade.support.arrays import Doubles
from cascade.text.glue import glued
from cascade.text.tokenizer import make_token
from cascade.translate.derivations import RIVALS, best_derivation, derivation_of_piece, followed_by
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.result import Piece
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.translator import Translator, pipeline_of

_TIE = 5e-5  # half of the last digit that is printed
_WIDE_BEAM = 2000  # A wanted text is judged against the best that so wide a search finds.


@dataclass(frozen=True)
class _Explained:
    """A piece of the translation, with its derivation and the edges that are worth drawing."""

    piece: Piece
    best: Derivation
    edges: tuple[GraphEdge, ...]


def explain(translator: Translator, sentence: str, want: str | None = None) -> Explanation:
    """Explain why `translator` translates `sentence` as it does, and why not as `want`."""
    return explain_request(pipeline_of(translator), Request(sentence), want)


def explain_request(pipeline: Pipeline, request: Request, want: str | None) -> Explanation:
    """Explain the pipeline's best candidate for a request, and why it is not `want`."""
    ((found,),) = pipeline.run([replace(request, wants_scores=True, wanted=want or "")])
    pieces = [piece for piece in found.pieces if piece.segment.tokens] or found.pieces[:1]
    parts, source = [_explain_piece(pipeline, piece) for piece in pieces], str(request.source)
    best, edges = _in_a_row(parts)
    shares = _shares(best, pipeline.resources.decoder)
    if want is None:
        wanted, mending = None, mending_for(best, pipeline, source)
    elif want.split() == found.text.split():
        wanted, mending = Wanted(want, "same", _SAME), Mending()
    else:
        wanted, mending = _why_not(want, found.text, parts, pipeline)
    return Explanation(
        source,
        found.text,
        sum(share.share for share in shares) + 0.0,
        best.steps,
        shares,
        best.links,
        wanted,
        mending,
        edges,
        found.doubts,
        tuple(slip for piece in pieces for slip in piece.segment.slips),
        tuple(change for piece in pieces for change in _rewrites(piece, pipeline)),
    )


def _finished(piece: Piece, pipeline: Pipeline) -> Sequence[str]:
    if piece.sentence is None:
        return pipeline.model.target_text.tokenize(piece.text)
    return glued(pipeline.searcher.finished(piece.sentence, piece.words))


def _rewrites(piece: Piece, pipeline: Pipeline) -> Iterator[tuple[str, str]]:
    """Yield each stretch that a transform changed after the search, before and after."""
    before, after = glued(piece.words), _finished(piece, pipeline) if piece.sentence else ()
    for kind, start, end, first, stop in SequenceMatcher(None, before, after).get_opcodes():
        if kind != "equal":
            yield " ".join(before[start:end]), " ".join(after[first:stop])


def _explain_piece(pipeline: Pipeline, piece: Piece) -> _Explained:
    def read(search: Search) -> tuple[Derivation, tuple[GraphEdge, ...]]:
        best = derivation_of_piece(piece, search)
        return best, graph_edges(search, best)

    decoder, tokens = pipeline.resources.decoder, piece.segment.tokens
    if piece.sentence:
        return _Explained(piece, *decoder.run(piece.sentence.task, read))
    source = tuple(pipeline.resources.builder.reader.readings(tokens).words)
    span = 0, len(source)
    if stored := piece.stored:
        wrote = tuple(_finished(piece, pipeline))
        origin = f"correction {stored.correction}" if stored.correction else "stored"
        score, times = piece.stored_score, stored.times
        step = Step("stored", source, wrote, 0, 0, span, score, None, origin, times, (), ())
    elif source:
        wrote = (make_token("", piece.text).word,)
        step = Step("carry", source, wrote, 0, 0, span, 0.0, None, "", 0.0, (), ())
    else:
        return _Explained(piece, Derivation((), (), (), (), (), np.zeros_like(decoder.weights)), ())
    words = (GraphEdge(n, n + 1, word, "", 0.0, False) for n, word in enumerate(source))
    links = () if stored else (Link(0, 0, True),)
    best = Derivation((step,), source, source, wrote, links, np.zeros_like(decoder.weights))
    return _Explained(piece, best, (*words, edge_of(step, True)))


def _in_a_row(parts: Sequence[_Explained]) -> tuple[Derivation, tuple[GraphEdge, ...]]:
    """Join the derivations and graphs of the parts into one of each."""
    whole, edges = parts[0].best, list(parts[0].edges)
    for each in parts[1:]:
        shift = max((edge.end for edge in edges), default=0)
        edges += (e._replace(start=e.start + shift, end=e.end + shift) for e in each.edges)
        whole = followed_by(whole, each.best, shift)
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
    want: str, translation: str, parts: Sequence[_Explained], pipeline: Pipeline
) -> tuple[Wanted, Mending]:
    """Compare the first sentence that differs from its part of the wanted text."""
    model, decoder, text = pipeline.model, pipeline.resources.decoder, pipeline.model.target_text
    number = next((n for n, p in enumerate(parts) if _differs(p.piece, len(parts), pipeline)), None)
    if number is None:
        ours, theirs = ("".join(each.casefold().split()) for each in (translation, want))
        if ours == theirs:
            return Wanted(want, "same", _SAME), Mending()
        return Wanted(want, "overruled", _MUST_BE_KEPT), Mending()
    part, piece = parts[number], parts[number].piece
    source, own = piece.segment.text, piece.segment.typed
    forms, words = _forms(own, source, model, decoder), tuple(text.tokenize(own))
    if listed := _words_before_finishing(own, piece, pipeline):
        forms = [{word: 0.0} for word in listed]
    for before, after in () if listed else _rewrites(piece, pipeline):
        for old, new in zip(before.split(), text.split(after), strict=False):
            for each in (each for each in forms if new in each):
                each[old] = 0.0
    if piece.stored and (correction := piece.stored.correction):
        reason = f"Correction {correction} has this sentence. Learn it anew."
        return Wanted(want, "overruled", reason), Mending()
    mending = mending_towards(words, part.best, pipeline, source)
    if piece.sentence is None:
        return Wanted(want, "overruled", _STORED_WINS), mending
    rated = pipeline.searcher.rated(piece.sentence, own)
    wanted, rival = _compare(
        want, text.split(own), forms, part.best, decoder, piece.sentence, rated
    )
    if rival is None:
        return wanted, mending
    line, _ = _in_a_row([replace(p, best=rival) if n == number else p for n, p in enumerate(parts)])
    shares = _shares(line, decoder)
    score = sum(each.share for each in shares)
    return replace(wanted, score=score, steps=line.steps, shares=shares), mending


def _words_before_finishing(wanted: str, piece: Piece, pipeline: Pipeline) -> Sequence[str]:
    """Return the words of a rival that only a transform turns into the text, as into a compound."""
    (rivals,) = pipeline.run([Request(piece.segment.text, RIVALS)])
    pieces = (each.pieces[0] for each in rivals if each.text == wanted and len(each.pieces) == 1)
    return next((each.words for each in pieces if any(_rewrites(each, pipeline))), ())


def _differs(piece: Piece, pieces: int, pipeline: Pipeline) -> bool:
    """Return whether the piece is unlike its part of the wanted text. The line has `pieces`."""
    model, source, wanted = pipeline.model, piece.segment.tokens, piece.segment.typed
    if not ((wanted or pieces == 1) and (piece.sentence or piece.stored)):
        return False
    sides = model.target_text.tokenize(wanted), _finished(piece, pipeline)
    return len({spelled(model, words, source) for words in sides}) > 1


_SAME = "That is the translation."
_STORED_WINS = "The training text has this sentence, and its translation wins unless --no-stored."
_MUST_BE_KEPT = (
    "It would change what must be kept: a value, a sign, markup or the place of an access key."
)


def _forms(want: str, sentence: str, model: Model, decoder: Decoder) -> list[dict[str, float]]:
    """For each wanted word, return the tokens that print as it, with their language model costs.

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
    rated: Doubles,
) -> tuple[Wanted, Derivation | None]:
    """Find the wanted text's derivation and judge it. `rated` are its reranker's features."""

    def read(search: Search) -> tuple[Forced, Derivation | None]:
        forced = force(search, forms)
        found = forced.hypothesis
        return forced, None if found is None else whole_derivation(search, found)

    unpruned = decoder.with_beam(0)
    forced, rival = unpruned.run(sentence.task, read)
    if rival is not None:
        rival = replace(rival, features=rival.features + rated)
        return Wanted(want, *_judge(best, rival, decoder, sentence, bool(rated.any()))), rival
    free = sentence.task._replace(constraints=NO_CONSTRAINTS)
    if not sentence.constraints.is_empty and unpruned.run(free, read)[1] is not None:
        return Wanted(want, "overruled", _MUST_BE_KEPT), None
    if missing := tuple(dict.fromkeys(written[position] for position in forced.missing)):
        listed = ", ".join(f'"{word}"' for word in missing)
        reason = f"No pattern over this sentence gives {listed}."
        return Wanted(want, "words", reason, missing=missing), None
    reason = "The words are all there, but no patterns put just these words in this order."
    if forced.reached == len(written):
        reason += " Patterns can write them, but not while translating the whole source."
    elif forced.reached:
        reason += f' They get as far as "{" ".join(written[: forced.reached])}".'
    return Wanted(want, "order", reason), None


def _judge(
    best: Derivation, rival: Derivation, decoder: Decoder, sentence: Sentence, is_reranked: bool
) -> tuple[Verdict, str]:
    """Compare a wanted derivation with the best one, which the usual beam may have missed."""
    behind = (rival.features - best.features) * decoder.weights
    if behind[RULE_WORDS] > 0:
        return "overruled", "A rule or a required word wins over it, whatever the scores."
    beam, missed = decoder.settings.beam, ""
    if is_reranked and behind.sum() < -_TIE:
        return "pruned", "It would have won, but was not among the few that were reranked."
    if 0 < beam < _WIDE_BEAM and not is_reranked:
        wide = decoder.with_beam(_WIDE_BEAM).run(sentence.task, best_derivation)
        lead = (rival.features - wide.features) * decoder.weights
        if wide.wrote != rival.wrote and lead.sum() > max(behind.sum(), 0) + _TIE:
            text = " ".join(glued(wide.wrote))
            behind, missed = lead, f' It loses to "{text}", which only a wider --beam finds.'
    if abs(behind.sum()) < _TIE:
        return "tied", "It scores the same, and the search met the other first."
    if behind.sum() < 0 < np.delete(behind, [NEURAL, NEURAL_WORDS]).sum():
        return "pruned", "It would have won, but was not among those that the neural scorer judged."
    if behind.sum() < 0:
        advice = f"Try a --beam above {beam}; --beam 0 searches everything."
        return "pruned", f"It would have won, but was pruned. {advice}"
    worst = decoder.feature_names[behind.argmax()]
    return "lost", f"It lost by {behind.sum():.4f}, most of all on {worst}.{missed}"
