"""Which capitals are due only to the start of a sentence: takes them off and puts them back."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cascade.text.tokenizer import Kind, kind_of, split

_SENTENCE_ENDS = frozenset(".!?։؟।。！？")
_ANY_NUMBER = "0"


@dataclass(frozen=True)
class Casing:
    """What a text shows of its capitals."""

    # Whether sentences start with a capital; None if that is not known.
    capitalises: bool | None = None
    # Words that are more often small than capitalised inside a sentence.
    small_words: frozenset[str] = frozenset()
    # Words whose full stop ends no sentence.
    abbreviations: frozenset[str] = frozenset({_ANY_NUMBER})

    @staticmethod
    def learn(sentences: Sequence[Sequence[str]]) -> "Casing":
        abbreviations = _find_abbreviations(sentences)
        counts = Counter(token for tokens in sentences for token in tokens)
        capital = small = 0
        for tokens in sentences:
            for position in _sentence_starts(tokens, abbreviations):
                word = tokens[position]
                small += word[0].islower()
                if word[0].istitle():
                    capital += 1
                    counts[word] -= 1  # Here a capital says nothing about the word.
        small_words = frozenset(
            word for word, count in counts.items() if count > counts[_capitalised(word)]
        )
        return Casing(capital > small if counts else None, small_words, abbreviations)

    def truecase(self, tokens: Sequence[str]) -> list[str]:
        """The tokens with the first word of each sentence as it is written elsewhere."""
        result = list(tokens)
        for position in _sentence_starts(tokens, self.abbreviations):
            word = tokens[position]
            small = word[0].lower() + word[1:]
            if small in self.small_words:
                result[position] = small
        return result

    def capitalise(self, tokens: Sequence[str], source: str) -> list[str]:
        """The tokens with capitals where sentences start, if the text or else `source` has them."""
        result = list(tokens)
        if _starts_with_capital(source) if self.capitalises is None else self.capitalises:
            for position in _sentence_starts(tokens, self.abbreviations):
                result[position] = _capitalised(tokens[position])
        return result


def _capitalised(word: str) -> str:
    """The word at the start of a sentence. Names such as iPhone and example.org do not change."""
    is_name = not word.partition("-")[0].islower() or "." in word[2:-2]
    return word if is_name else word[0].title() + word[1:]


def _starts_with_capital(line: str) -> bool:
    from_first_word = (token for token in split(line) if kind_of(token) is Kind.WORD)
    return next(from_first_word, "")[:1].istitle()


def _sentence_starts(tokens: Sequence[str], abbreviations: frozenset[str]) -> Iterator[int]:
    """The positions of the words that open a sentence, behind any quotes, brackets and tags."""
    at_start = True
    for position, token in enumerate(tokens):
        if token in _SENTENCE_ENDS:
            before = tokens[position - 1] if position else ""
            is_initial = before[-1:].isalpha() and (len(before) == 1 or before[-2] == ".")
            at_start = token != "." or not (is_initial or _general(before) in abbreviations)
        elif at_start:
            kind = kind_of(token)
            if kind is Kind.WORD:
                yield position
            # Speech that ends inside its quotes or brackets is often followed by "she said".
            closes = position > 0 and token in '”“»«",)' and _goes_on(tokens, position)
            at_start = kind in (Kind.SYMBOL, Kind.TAG) and not closes


def _goes_on(tokens: Sequence[str], position: int) -> bool:
    return tokens[position] == "," or tokens[position - 1] in "!?"


def _general(token: str) -> str:
    return _ANY_NUMBER if token[-1:].isdigit() else token


def _find_abbreviations(sentences: Sequence[Sequence[str]]) -> frozenset[str]:
    """Words that mostly have a full stop inside the line, and numbers unless they end sentences."""
    counts = Counter(token for tokens in sentences for token in tokens)
    stops: Counter[str] = Counter()
    sentence_ends: Counter[str] = Counter()
    for tokens in sentences:
        for word, stop, following in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if stop == "." and following[0].isalnum():
                stops[_general(word)] += 1
                is_raised = following[0].istitle() and following.lower() in counts
                sentence_ends[_general(word)] += is_raised
    return frozenset(
        word
        for word in (*stops, _ANY_NUMBER)
        if 2 * sentence_ends[word] <= stops[word]
        and (word == _ANY_NUMBER or stops[word] > max(1, 0.7 * counts[word]))
    )
