"""A language's closed word classes, such as numbers and negations, from `lexicons/closed`."""

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable

from cascade.support.disk.folders import shipped
from cascade.text.tokenizer import Kind, kind_of

# A text that uses fewer words of every list is too short to show its language.
_FEWEST_TO_IDENTIFY = 5
_TELLING = "number", "negation", "title", "other"


class ClosedWords:
    """The union of the lists of some languages. Case does not matter in any lookup."""

    def __init__(self, languages: tuple[str, ...]) -> None:
        words = defaultdict(set)
        for language in languages:
            for kind, listed in _lists().get(language, {}).items():
                words[kind].update(listed)
        self._numbers, self._negations = words["number"], words["negation"]
        self._titles, self._consonants = words["title"], words["consonant"]
        # This joins an acronym or a new noun to the head of a compound, as in "INI-Datei".
        self.joiner = min(words["joiner"], default="")
        self._implied, self._determiners = words["implied"], words["determiner"]
        # Among the affixes of all languages, one or another would match nearly any word.
        is_named = len(languages) < len(_lists())
        self.affixes, self.hints = (tuple(sorted(words[k])) * is_named for k in ("affix", "hint"))
        self.prefixes = tuple(sorted(words["prefix"]))  # These make a word's opposite.
        endings = (each.replace("_", " ").split("=") for each in words["contraction"])
        self.contractions = sorted(endings, key=lambda each: (-len(each[0]), each))
        self._address = {word: form for form in ("familiar", "polite") for word in words[form]}
        self.has_negations = bool(self._negations)
        self._closed = self._numbers | self._negations | words["other"]

    def is_closed(self, word: str) -> bool:
        """Return whether the word is a number, a negation or another word that sets a meaning."""
        return word.casefold() in self._closed

    def is_number(self, word: str) -> bool:
        return word.casefold() in self._numbers

    def is_negation(self, word: str) -> bool:
        return word.casefold().replace("’", "'") in self._negations

    def implies_negation(self, word: str) -> bool:
        """Return whether a translation may say the word with a negation, as it may "failed"."""
        return word.casefold() in self._implied

    def is_determiner(self, word: str) -> bool:
        return word.casefold() in self._determiners

    def is_title(self, word: str) -> bool:
        """Return whether the word announces a name, as "Mrs" does."""
        return word.casefold() in self._titles

    def form_of_address(self, word: str) -> str:
        """Return "familiar" or "polite" if the word addresses a person so, and else ""."""
        key = word.casefold()
        # Where words are not spaced, a learned word may be the pronoun with what follows it.
        return self._address.get(key[:1] if kind_of(word) is Kind.UNSPACED else key, "")

    def has_no_vowel(self, word: str) -> bool:
        """Return whether the word is all consonants, as many abbreviations are."""
        return self._consonants.issuperset(word.casefold())


@functools.cache
def closed_words(languages: tuple[str, ...] | None = None) -> ClosedWords:
    """Return the closed words of these languages, or of all listed ones if they are not known."""
    return ClosedWords(tuple(_lists()) if languages is None else languages)


def list_of_language(code: str) -> tuple[str]:
    """Return the name of the list for a language code such as `pt_BR`, whether or not it exists."""
    return (re.split("[-_@]", code.casefold())[0],)


def lists_used_by(vocabulary: Container[str]) -> tuple[str, ...] | None:
    """Guess a text's languages by the listed words that it uses. Return None if it uses too few."""
    hits = {
        language: sum(
            w in vocabulary for kind in _TELLING for w in kinds.get(kind, ()) if len(w) > 1
        )
        for language, kinds in _lists().items()
    }
    most = max(hits.values(), default=0)
    likely = tuple(language for language, count in hits.items() if 2 * count > most)
    return likely if most >= _FEWEST_TO_IDENTIFY else None


def lists_of_words(words: Iterable[str]) -> Counter[str]:
    """Count for each language how many of the words its lists have."""
    return Counter(language for word in words for language in _listing().get(word.casefold(), ()))


@functools.cache
def _listing() -> dict[str, set[str]]:
    languages = defaultdict(set)
    for language, kinds in _lists().items():
        for kind in (*_TELLING, "determiner", "familiar", "polite"):
            for word in kinds.get(kind, ()):
                languages[word].add(language)
    return languages


@functools.cache
def _lists() -> dict[str, dict[str, list[str]]]:
    """Read each language's words, by kind."""
    return {
        file.stem: {kind: words for kind, *words in map(str.split, text.splitlines())}
        for file in sorted((shipped("lexicons") / "closed").glob("*.tsv"))
        for text in [file.read_text("utf-8").casefold()]
    }
