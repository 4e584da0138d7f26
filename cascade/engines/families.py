"""The families of pretrained models, and how each of them is told the languages."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cascade.engines.converted import Card
from cascade.engines.language_tags import best_tag, english_name, language_of
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError
from cascade.support.progress import log


class Prompt(NamedTuple):
    """What a model is given beside a sentence, so that it knows the languages."""

    prefix: str = ""  # This text goes before the source.
    source_tags: tuple[str, ...] = ()  # These pieces go before the source's.
    target_tags: tuple[str, ...] = ()  # The translation is forced to begin with these pieces.


class Family(NamedTuple):
    """A kind of model."""

    splitters: tuple[str, str]  # These files hold the SentencePiece models of source and target.
    prompt: Callable[[Card, Sequence[str], Languages], Prompt]


def prompt_for(card: Card, vocabulary: Sequence[str], languages: Languages) -> Prompt:
    """Return the prompt for these languages. Raises InputError if the model lacks or needs one."""
    if card.family not in FAMILIES:
        raise InputError(f"{card.name} is of the unknown family `{card.family}`")
    for verb, own, asked in (
        ("from", card.source, languages.source),
        ("into", card.target, languages.target),
    ):
        if own and asked and language_of(own) != language_of(asked):
            raise InputError(f"{card.name} translates {verb} `{own}`, not {verb} `{asked}`")
    settled = Languages(card.source or languages.source, card.target or languages.target)
    return FAMILIES[card.family].prompt(card, vocabulary, settled)


def _t5(card: Card, vocabulary: Sequence[str], languages: Languages) -> Prompt:
    _require_both(card, languages)
    task = f"{language_of(languages.source)}_to_{language_of(languages.target)}"
    if task in card.prefixes:
        return Prompt(card.prefixes[task])
    source, target = english_name(languages.source), english_name(languages.target)
    if card.prefixes and not card.is_adapted:
        log.warning(f"{card.name} does not list {source} to {target} among what it has learned")
    return Prompt(f"translate {source} to {target}: ")


def _marian(card: Card, vocabulary: Sequence[str], languages: Languages) -> Prompt:
    tags = _tags(r">>([a-z]{2,3}(?:_\w+)?)<<", vocabulary)
    if not tags or (len(tags) == 1 and not languages.target):
        return Prompt(source_tags=tuple(tags.values()))
    if not languages.target:
        raise InputError(f"{card.name} writes several languages; name one with --languages")
    return Prompt(source_tags=(_choose(card, tags, languages.target),))


def _m2m(card: Card, vocabulary: Sequence[str], languages: Languages) -> Prompt:
    return _tag_both(card, _tags(r"__([a-z]{2,3})__", vocabulary), languages)


def _nllb(card: Card, vocabulary: Sequence[str], languages: Languages) -> Prompt:
    return _tag_both(card, _tags(r"([a-z]{3}_[A-Z][a-z]{3})", vocabulary), languages)


def _tag_both(card: Card, tags: dict[str, str], languages: Languages) -> Prompt:
    _require_both(card, languages)
    source, target = (_choose(card, tags, code) for code in languages[:2])
    return Prompt(source_tags=(source,), target_tags=(target,))


def _tags(form: str, vocabulary: Sequence[str]) -> dict[str, str]:
    """Return the pieces that have this form, under the language codes in them."""
    return {found[1]: found[0] for found in map(re.compile(form).fullmatch, vocabulary) if found}


def _choose(card: Card, tags: dict[str, str], code: str) -> str:
    if (tag := best_tag(code, tags)) is None:
        known = f"; it has {', '.join(sorted(tags))}" if 0 < len(tags) <= 20 else ""
        raise InputError(f"{card.name} does not have the language `{code}`{known}")
    return tags[tag]


def _require_both(card: Card, languages: Languages) -> None:
    if not (languages.source and languages.target):
        raise InputError(f"{card.name} needs both languages; name them with --languages")


FAMILIES = {
    "t5": Family(("spiece.model",) * 2, _t5),
    "marian": Family(("source.spm", "target.spm"), _marian),
    "m2m": Family(("sentencepiece.bpe.model",) * 2, _m2m),
    "nllb": Family(("sentencepiece.bpe.model",) * 2, _nllb),
}
