"""Tells a translator which words of the source gave which of the draft, and from where."""

from collections.abc import Iterator
from typing import Any

from cascade.explanations.explaining import explain_request
from cascade.explanations.explanation import Explanation
from cascade.explanations.mending import PROVEN
from cascade.formats.messages.catalogue import Unit
from cascade.search.results.derivation import Step, is_kept, walk
from cascade.serve.review.details import origin_of_pair
from cascade.text.glue import glued
from cascade.text.markup.conservation import is_prose
from cascade.text.tokenizer import as_written, run_together
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import request_for_unit

_GAP = "…"
_ORIGINS = {
    "rule": "a rule of yours",
    "glossary:": "a term of the glossary",
    "label:": "a label in the program's messages",
    "engine": "the draft of the other translator",
    "dictionary": "the dictionary",
    "word": "a guess from sentences that had this word",
}
_VERDICTS = {
    "lost": "The model can say what you wrote, but prefers its own words.",
    "tied": "The model likes what you wrote just as well.",
    "pruned": "The model would prefer what you wrote, but did not find it.",
    "overruled": "A stored translation, a rule or what must be kept rules out your words.",
    "order": "The model knows your words, but cannot put them in this order.",
}


def explained(unit: Unit, text: str, pipeline: Pipeline) -> Explanation:
    """Explain the draft, and compare it with the `text` that the row shows."""
    return explain_request(pipeline, request_for_unit(unit), text.strip() or None)


def mend_of(found: Explanation) -> str:
    """Return the grammar line that gives the user's words. Without such words there is none."""
    is_sure = found.hint and found.hint.advice == PROVEN
    return found.hint.line if found.hint and found.wanted and is_sure else ""


def in_plain_words(found: Explanation) -> dict[str, Any]:
    wanted, phrases = found.wanted, list(_phrases(found))
    verdict = _VERDICTS.get(wanted.verdict, "") if wanted else ""
    if wanted and wanted.missing:
        verdict = f"The model knows no way to get “{'”, “'.join(wanted.missing)}” from this source."
    doubted = (doubt.words for doubt in found.doubts if doubt.kind in ("carried", "guessed"))
    return {
        "text": found.translation,
        "phrases": phrases,
        "changes": [f"“{old}” was then changed to “{new}”." for old, new in found.rewrites],
        "verdict": verdict,
        "mend": mend_of(found),
        "word": " ".join(next(doubted, ())),
        "shares": [list(share) for share in sorted(found.shares, key=lambda each: each.share)],
    }


def _phrases(found: Explanation) -> Iterator[dict[str, str]]:
    for step in walk(found.steps):
        source = _own_words(
            step.read, step.read_at, [(c.read_at, len(c.read)) for c in step.children]
        )
        target = _own_words(
            step.wrote, step.wrote_at, [(c.wrote_at, len(c.wrote)) for c in step.children]
        )
        if any(map(is_prose, [*source, *target])) or (not step.children and source != target):
            ours, theirs = (as_written(run_together(glued(words))) for words in (source, target))
            yield {"source": ours, "target": theirs, "origin": _origin(step)}


def _own_words(words: tuple[str, ...], first: int, inner: list[tuple[int, int]]) -> list[str]:
    """Return a step's words, with a mark in the place of each step within it."""
    own = list(words)
    for start, size in sorted(inner, reverse=True):
        own[start - first : start - first + size] = [_GAP] * bool(size)
    return own


def _origin(step: Step) -> str:
    kind, _, rest = step.origin.partition(" ")
    if step.kind == "carry":
        return "kept as it is" if is_kept(step) else "unknown, and so left as it is"
    if kind == "correction" or step.kind == "stored":
        origin = origin_of_pair(int(rest) if rest.isdecimal() else 0)
    elif kind == "background":
        origin = f"the background text {rest}".strip()
    elif kind in _ORIGINS:
        origin = _ORIGINS[kind]
    elif step.kind == "export" or (step.pattern and step.pattern.place):
        origin = "a rule of the grammar"
    else:
        times = round(step.count)
        origin = "the training text" + {0: "", 1: ", once"}.get(times, f", {times:,} times")
    like = next((edit for edit in step.edits if edit.read and edit.expected), None)
    return origin + (f", with “{like.read}” read as “{like.expected}”" if like else "")
