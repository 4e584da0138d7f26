"""Fine-tunes a pretrained engine on the training pairs, masked as its queries will be."""

import atexit
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import regex

from cascade.align.bitext import without_accelerators
from cascade.formats.pairs import Pair
from cascade.model.model import Model, spelled
from cascade.support.errors import InputError
from cascade.text.markup.kept import masked_pair
from cascade.text.rows import NumberedRows
from cascade.translate.drafts.masking import MASK, masked
from cascade.translate.drafts.opening import languages_for
from cascade.translate.pipeline import Pipeline
from cascade.translate.request import Request
from cascade.translate.resources import Setup
from cascade.translate.sentences.sentence import Segment

_BETWEEN_SENTENCES = regex.compile(r"(?<=\w{3}[.!?]) (?=\p{Lu})|(?<=[。！？])(?=\w)")


def check_adaptable(spec: str | None) -> None:
    if not (spec or "").startswith("hf:"):
        raise InputError("only a pretrained model can be adapted; name one with --engine hf:NAME")


def with_adapted_engine(model: Model, spec: str, jobs: int | None) -> Model:
    """Return the model with the fine-tuned engine, which lies in a temporary folder until saved."""
    from cascade.engines.fine_tuning import fine_tune

    scratch = Path(tempfile.mkdtemp(prefix="cascade-engine-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    own, general = (
        list(dict.fromkeys(_masked_sentences(model, pairs)))
        for pairs in (model.pairs, _background_pairs(model))
    )
    name, languages = spec.removeprefix("hf:"), languages_for(model)
    fine_tune(name, languages, own, scratch / "engine", jobs, general)
    return replace(model, kept_engine=scratch / "engine", engine_tuning=None)


def _background_pairs(model: Model) -> Iterator[Pair]:
    """Yield the background's pairs as running text. A model keeps only their tokens."""
    for corpus in model.background:
        sides = (NumberedRows.of(corpus.text.words, *side) for side in corpus.text.sides[:2])
        for read, written in zip(*sides, strict=True):
            if read:
                source = model.source_text.join(read)
                source = source[0].upper() + source[1:]
                yield source, spelled(model, written, source)


def _masked_sentences(model: Model, pairs: Iterable[Pair]) -> Iterator[Pair]:
    builder = Pipeline(Setup(replace(model, corrections=()), edits=0)).resources.builder
    longest = model.settings.translating.drafts.longest_sentence
    for stored in pairs:
        pair = masked_pair(without_accelerators(stored), model.conservation.keep)
        whole = [" ".join(side.split()) for side in pair]
        sources, targets = map(_BETWEEN_SENTENCES.split, whole)
        parts = zip(sources, targets, strict=True) if len(sources) == len(targets) else [whole]
        for source, target in parts:
            if 0 < len(tokens := builder.text.scan(source)) <= longest:
                query = masked(builder.sentence(Segment(Request(source), source, tokens)), ())
                if len(MASK.findall(target := query.like(target))) == len(query.spans):
                    yield query.text, target
