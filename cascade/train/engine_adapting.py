"""Fine-tunes a pretrained engine on the training pairs, masked as its queries will be."""

import atexit
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import regex

from cascade.align.bitext import without_accelerators
from cascade.formats.pairs import Pair
from cascade.model.model import Model
from cascade.support.errors import InputError
from cascade.text.markup.kept import masked_pair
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
    pairs = list(dict.fromkeys(_masked_sentences(model)))
    fine_tune(spec.removeprefix("hf:"), languages_for(model), pairs, scratch / "engine", jobs)
    return replace(model, kept_engine=scratch / "engine", engine_tuning=None)


def _masked_sentences(model: Model) -> Iterator[Pair]:
    builder = Pipeline(Setup(replace(model, corrections=()), edits=0)).resources.builder
    longest = model.settings.translating.drafts.longest_sentence
    for stored in model.pairs:
        pair = masked_pair(without_accelerators(stored), model.conservation.keep)
        whole = [" ".join(side.split()) for side in pair]
        sources, targets = map(_BETWEEN_SENTENCES.split, whole)
        parts = zip(sources, targets, strict=True) if len(sources) == len(targets) else [whole]
        for source, target in parts:
            if 0 < len(tokens := builder.text.scan(source)) <= longest:
                query = masked(builder.sentence(Segment(Request(source), source, tokens)), ())
                if len(MASK.findall(target := query.like(target))) == len(query.spans):
                    yield query.text, target
