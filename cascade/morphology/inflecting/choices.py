"""Lists the forms that a word may take without a change of meaning, each with its traits."""

import zlib
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from cascade.morphology.features import features_of, is_rule
from cascade.morphology.morphology import Lexeme
from cascade.morphology.transducer import Form, Tags
from cascade.support.arrays import Ints

TRAITS = 4  # The first is the form itself.
_AGREEING = "case", "number", "gender", "person", "animacy", "definiteness"
_FREE_VALUES = {"ind", "imp", "inf"}  # The source often does not tell these apart.
_LONGEST_ENDING = 3  # A rule that adds more letters mostly derives a word, as a diminutive.
_PRESENT = frozenset({"prs"})


class Choices(NamedTuple):
    """The forms of a word with a row of traits for each. An ambiguous form comes several times."""

    lemma: str
    forms: Sequence[str]
    traits: Ints
    is_verb: bool = False


def code(text: str) -> int:
    """Return a hash that is the same in every run, and never 0."""
    return zlib.crc32(text.encode(errors="replace")) >> 1 | 1


def without_choice(word: str) -> Choices:
    key = word.lower()
    kind = f"-{key[-2:]}" if key.isalpha() and len(key) > 4 else key
    return Choices(key, [word], np.array([_coded(key, kind, kind, "")], np.int32))


def choices_of(
    word: str, lexemes: Sequence[Lexeme], may_replace: Callable[[str], bool], most: int
) -> Choices:
    """Return the word's own readings, and then the forms that differ from one only by agreement."""
    rows, is_verb = dict[tuple[str, tuple[int, ...]], None](), False
    for lemma, forms in lexemes:
        own = {form.tags for form in forms if form.word == word}
        is_verb |= any("v" in features_of(tags).get("pos", ()) for tags in own)
        # A file's rules show a word's class. Induced forms are too incomplete to show it.
        rules = {tag for form in forms for tag in form.tags if is_rule(tag) and tag[1] != ":"}
        kind = "".join(sorted(rules)) or lemma[-1:]
        inflected = {form.word for form in forms if form.tags}
        for form in forms:
            is_derived = len(form.word) - len(lemma) > _LONGEST_ENDING and form.word != word
            if is_derived and any(map(is_rule, form.tags)):
                continue
            if any(_may_alternate(tags, form.tags) for tags in own) and form.word.isalpha():
                rows[form.word, _traits(form, kind, form.word[:-1] in inflected)] = None
    kept = [row for row in rows if row[0] == word or may_replace(row[0])]
    kept = sorted(kept, key=lambda row: row[0] != word)[:most]
    if len({form for form, _ in kept}) < 2:
        return without_choice(word)
    traits = np.array([own for _, own in kept], np.int32)
    return Choices(lexemes[0].lemma.lower(), [form for form, _ in kept], traits, is_verb)


@lru_cache(1 << 16)
def _may_alternate(tags: Tags, others: Tags) -> bool:
    """Return whether two forms differ only in what agrees.

    A dictionary without features shows tenses only by giving them other flags, so a form keeps its
    flag. A form without a tense, such as an infinitive, may stand for the present.
    """
    flags = [{tag.partition(":")[0] for tag in each if is_rule(tag)} for each in (tags, others)]
    tenses = {features_of(each).get("tense", _PRESENT) for each in (tags, others)}
    keeps_flag = not all(flags) or flags[0] == flags[1]
    return keeps_flag and len(tenses) == 1 and all(map(_is_free, set(tags) ^ set(others)))


def _is_free(tag: str) -> bool:
    return is_rule(tag) or any(
        name in (*_AGREEING, "tense") or values <= _FREE_VALUES
        for name, values in features_of((tag,)).items()
    )


def _traits(form: Form, kind: str, extends: bool) -> tuple[int, ...]:
    """`kind` stands for the lexeme's class. It and the ending make up for features that lack.

    An ending means something else where it `extends` another one, as a case may extend a plural.
    """
    key = form.word.lower()
    if described := _described(form.tags, kind[-1:]):
        return code(key), *described
    tags = "".join(form.tags)
    shared = key[-2:], key[-1:] if tags.startswith("<:") else tags
    return _coded(key, kind + tags, *(each + "+" * extends for each in shared))


@lru_cache(1 << 14)
def _described(tags: Tags, last_letter: str) -> tuple[int, ...]:
    features = {name: "/".join(sorted(values)) for name, values in features_of(tags).items()}
    pos, case, number = (features.get(name, "") for name in ("pos", "case", "number"))
    if not features.keys() & {*_AGREEING, "form", "mood"}:
        return ()
    # Some tables give no gender for nouns, but the end of the lemma often tells it.
    gender = features.get("gender", last_letter * (pos == "n"))
    rest = "".join(features.get(name, "") for name in ("person", "mood", "form", "definiteness"))
    return _coded("", pos + case + number + gender + rest, pos + case, pos + number + gender)[1:]


def _coded(word: str, *traits: str) -> tuple[int, ...]:
    return code(word), *(code(f"{number} {each}") for number, each in enumerate(traits))
