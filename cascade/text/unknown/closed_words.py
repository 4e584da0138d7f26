"""The words that no guess may touch, from the shipped lists in `lexicons/closed`."""

import functools

from cascade.support.folders import shipped


def is_closed(word: str) -> bool:
    """A number word, a negation, or another word that would turn the sense of a compound."""
    return any(word.casefold() in _lists()[kind] for kind in ("number", "negation", "other"))


def is_number_word(word: str) -> bool:
    return word.casefold() in _lists()["number"]


@functools.lru_cache(1 << 14)
def is_negation(word: str) -> bool:
    return word.casefold() in _lists()["negation"]


def is_title(word: str) -> bool:
    """Whether a word with a capital after it is a name."""
    return word.casefold() in _lists()["title"]


@functools.cache
def _lists() -> dict[str, set[str]]:
    """All languages at once: a word that is listed in vain only loses a guess."""
    words: dict[str, set[str]] = {}
    for file in (shipped("lexicons") / "closed").glob("*.tsv"):
        for kind, *listed in map(str.split, file.read_text("utf-8").splitlines()):
            words.setdefault(kind, set()).update(map(str.casefold, listed))
    return words
