"""Which capitals are due only to the start of a sentence: takes them off and puts them back."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.markup.enclosures import QUOTE_FAMILIES, find_enclosures
from cascade.text.tokenizer import Kind, kind_of, spaced

ANY_NUMBER = "0"
# Of the words inside a sentence, more than this have a capital only where all nouns do.
CAPITAL_NOUNS = 0.2
_DOTLESS_LINES = 0.05
_INTRODUCING = frozenset({*QUOTE_FAMILIES, ":"})

Words = Sequence[str]


@dataclass(frozen=True)
class Casing:
    """What a text shows of its capitals."""

    # Whether sentences start with a capital; None if that is not known.
    capitalises: bool | None = None
    # Words that are more often small than capitalised inside a sentence.
    small_words: frozenset[str] = frozenset()
    # Words whose full stop ends no sentence.
    abbreviations: frozenset[str] = frozenset({ANY_NUMBER})
    # Other words that start sentences, and never follow an ordinal's full stop.
    openers: frozenset[str] = frozenset()
    # Whether the alphabet has both i and ı, whose capitals are İ and I.
    has_dotless_i: bool = False
    # Of a translation: whether it starts with a capital if its source starts small, and if its
    # source starts with a capital; and whether it is all in capitals where its source is.
    follows: tuple[bool, bool] = (False, True)
    shouts: bool = False

    @staticmethod
    def learn(sentences: Sequence[Words], names: Collection[str] | None = None) -> "Casing":
        """`names` are the words of the translations, if there are any."""
        dotless = sum(any("ı" in word or "İ" in word for word in row) for row in sentences)
        casing = Casing(
            abbreviations=find_abbreviations(sentences),
            has_dotless_i=dotless > _DOTLESS_LINES * len(sentences),
        )
        inside = Counter(token for tokens in sentences for token in tokens)
        first: Counter[str] = Counter()
        for tokens in sentences:
            first.update(tokens[position] for position in casing.sentence_starts(tokens))
        capital = Counter({word: count for word, count in first.items() if word[0].istitle()})
        inside.subtract(capital)  # At the start, a capital says nothing about the word.
        small = {word for word, count in inside.items() if count > inside[casing.raised(word)]}
        if names is not None and not has_capital_nouns(inside.items()):
            unseen = (word for word in capital if not inside[word] and word not in names)
            small.update(casing.lowered(word) for word in unseen if word.istitle())
        after_ordinals = {
            word
            for tokens in sentences
            if "." in tokens[:-1]
            for number, stop, word in zip(tokens, tokens[1:], tokens[2:], strict=False)
            if stop == "." and number.isdigit()
        }
        openers = {
            w for w, count in capital.items() if count > 1 and casing.lowered(w) not in small
        }
        small_starts = sum(count for word, count in first.items() if word[0].islower())
        return replace(
            casing,
            capitalises=capital.total() > small_starts if inside else None,
            small_words=frozenset(small),
            openers=frozenset(openers - after_ordinals),
        )

    def following(self, pairs: Iterable[tuple[Words, Words]]) -> "Casing":
        """With what the pairs show of how this side's capitals depend on the other's."""
        votes, shouted = [0, 0], 0
        for source, target in pairs:
            if is_shouted(source) and len(source) > 1 and set(source).isdisjoint(_words(target)):
                shouted += 1 if is_shouted(target) else -1
            word, starts_large = self._first_word(target), _case_of(self._first_word(source))
            is_telling = _case_of(word) is not None and self.lowered(word) in self.small_words
            if starts_large is not None and is_telling:
                votes[starts_large] += 1 if _case_of(word) else -1
        return replace(self, follows=(votes[0] > 1, votes[1] >= 0), shouts=shouted > 0)

    def lower(self, word: str) -> str:
        return (word.replace("I", "ı") if self.has_dotless_i else word).replace("İ", "i").lower()

    def upper(self, word: str) -> str:
        return (word.replace("i", "İ") if self.has_dotless_i else word).upper()

    def lowered(self, word: str) -> str:
        return self.lower(word[:1]) + word[1:]

    def raised(self, word: str) -> str:
        """The word at the start of a sentence. Names such as iPhone and a_b.org do not change."""
        if not word.partition("-")[0].islower() or "." in word[2:-2] or "_" in word:
            return word
        return ("İ" if self.has_dotless_i and word[0] == "i" else word[0].title()) + word[1:]

    def opens_sentence(self, word: str) -> bool:
        """Whether its capital shows that a sentence starts with it."""
        return word[0].istitle() and (
            self.lowered(word) in self.small_words or word in self.openers
        )

    def truecase(self, tokens: Words) -> list[str]:
        """The tokens with the first word of each sentence as it is written elsewhere."""
        result = list(tokens)
        for position in self.sentence_starts(tokens):
            if (small := self.lowered(tokens[position])) in self.small_words:
                result[position] = small
        return result

    def capitalise(self, tokens: Words, source: Words, theirs: "Casing | None" = None) -> list[str]:
        """The tokens with capitals where sentences start. A fragment stays a fragment.

        `theirs` is the casing of the source, which tells a noun's capital from a quotation's.
        """
        if self.shouts and is_shouted(source):
            return [self.upper(t) if kind_of(t) is Kind.WORD else t for t in tokens]
        starts_large = _case_of(self._first_word(source))
        if starts_large is not None:
            has_capital = self.follows[starts_large]
        elif self.capitalises is None:
            has_capital = bool(_case_of(next(_words(source), "")))
        else:
            has_capital = self.capitalises
        result, first = list(tokens), next((n for n, t in enumerate(tokens) if _is_text(t)), 0)
        for position in self.sentence_starts(tokens):
            if has_capital or (position > first and self.capitalises):
                result[position] = self.raised(tokens[position])
        if self.follows[1] and len(source) > 1:
            for there, here in _after_like_marks(source, tokens):
                is_own = theirs and theirs.small_words and not theirs.opens_sentence(source[there])
                if _case_of(source[there]) and not is_own and kind_of(tokens[here]) is Kind.WORD:
                    result[here] = self.raised(tokens[here])
        return result

    def _first_word(self, tokens: Words) -> str:
        """Empty if a number or a placeholder comes first."""
        first = next(filter(_is_text, tokens), "")
        return first if first and kind_of(first) is Kind.WORD else ""

    def sentence_starts(self, tokens: Words) -> Iterator[int]:
        """The positions of the words that open a sentence, behind any quotes, brackets and tags."""
        at_start = True
        for position, token in enumerate(tokens):
            if token in SENTENCE_ENDS:
                before = tokens[position - 1] if position else ""
                is_short = is_initial(before) or _general(before) in self.abbreviations
                at_start = token != "." or not is_short
            elif at_start:
                if kind_of(token) is Kind.WORD:
                    yield position
                # Speech that ends inside its quotes or brackets is often followed by "she said".
                closes = position > 0 and token in '”“»«",)' and _goes_on(tokens, position)
                at_start = not _is_text(token) and not closes


def has_capital_nouns(counts: Iterable[tuple[str, int]]) -> bool:
    """From the counts of a text's words, without the capitals that start its sentences."""
    capital = total = 0
    for word, count in counts:
        total += count * word.isalpha()
        capital += count * (word.isalpha() and word.istitle())
    return capital > CAPITAL_NOUNS * total


def is_shouted(tokens: Words) -> bool:
    """Whether the words are all in capitals."""
    if tokens and (first := tokens[0]).isascii() and first.isalpha() and not first.isupper():
        return False  # Only for speed.
    letters = "".join(_words(tokens)).replace("ß", "")
    return len(letters) > 2 and letters.isupper()


def is_initial(word: str) -> bool:
    """A lone letter, or the last of several with full stops between them."""
    return (
        word[-1:].isalpha() and (len(word) == 1 or word[-2] == ".") and word.upper() != word.lower()
    )


def _after_like_marks(source: Words, target: Words) -> Iterator[tuple[int, int]]:
    """The words that start the same quotation on both sides, or follow the same colon."""
    if _INTRODUCING.isdisjoint(source):
        return
    starts = []
    for tokens in source, target:
        marks = [each[0] for each in find_enclosures(spaced(tokens))]
        quotes = [n + 1 for n in marks if tokens[n] in _INTRODUCING]
        starts.append((quotes, [n + 1 for n, token in enumerate(tokens[:-1]) if token == ":"]))
    for there, here in zip(*starts, strict=True):
        yield from zip(there, here, strict=True) if len(there) == len(here) else ()


def _words(tokens: Words) -> Iterator[str]:
    return (token for token in tokens if kind_of(token) is Kind.WORD)


@lru_cache(1 << 14)
def _is_text(token: str) -> bool:
    return kind_of(token) not in (Kind.SYMBOL, Kind.TAG, Kind.SYNTAX)


def _case_of(word: str) -> bool | None:
    """Whether it starts with a capital. None for a word such as iPhone, or one without case."""
    if word[:1].istitle():
        return True
    return False if word.partition("-")[0].islower() and word[0].islower() else None


def _goes_on(tokens: Words, position: int) -> bool:
    return tokens[position] == "," or tokens[position - 1] in "!?"


def _general(token: str) -> str:
    return ANY_NUMBER if token[-1:].isdigit() else token


def find_abbreviations(sentences: Sequence[Words]) -> frozenset[str]:
    """Words that mostly have a full stop inside the line, and numbers unless they end sentences."""
    counts = Counter(token for tokens in sentences for token in tokens)
    stops: Counter[str] = Counter()
    sentence_ends: Counter[str] = Counter()
    for tokens in (tokens for tokens in sentences if "." in tokens[:-1]):
        for word, stop, following in zip(tokens, tokens[1:], tokens[2:], strict=False):
            if stop == "." and following[0].isalnum():
                stops[_general(word)] += 1
                is_raised = following[0].istitle() and following.lower() in counts
                sentence_ends[_general(word)] += is_raised
    return frozenset(
        word
        for word in (*stops, ANY_NUMBER)
        if 2 * sentence_ends[word] <= stops[word]
        and (word == ANY_NUMBER or stops[word] > max(1, 0.7 * counts[word]))
    )
