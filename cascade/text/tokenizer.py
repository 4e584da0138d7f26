"""Cuts a line into tokens by the Unicode classes of its characters, the same in any language.

`scan` gives each `Token` with its kind and its spacing, and `split` gives just the words. `kind_of`
is for a word that stands in no line, such as one of a vocabulary or of the search's output.
"""

import functools
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from itertools import pairwise, starmap
from string import punctuation
from typing import TYPE_CHECKING, NamedTuple

from cascade.support.disk.cache import remembered
from cascade.support.expressions import expression
from cascade.text.markup import fluent, icu
from cascade.text.markup.code_forms import (
    CODE,
    LINK_END,
    LONE_TAG,
    PLACEHOLDER,
    SPACE,
    TAG,
    UNSPACED,
)

if TYPE_CHECKING:
    import regex

APOSTROPHES = "'’"
SOFT_HYPHEN = "\u00ad"
# Stands for the spaces inside a tag, since no token holds white space. Alone, it is a space that
# parts clauses in a script such as Thai.
TAG_SPACE = "␣"

_UNSPACED_LETTER = rf"[[{UNSPACED}]&&[\p{{L}}\p{{Nl}}]]"
_LETTER = rf"(?:[[\p{{L}}\p{{N}}]--{_UNSPACED_LETTER}][\p{{M}}\u00ad\u200c\u200d]*+|&apos;)"
# An apostrophe goes with a short ending (man 's, we 'll). Anywhere else it marks an elision,
# which comes before a vowel, and goes with the word that lost its end (l' an, dell' acqua).
_ENDING = rf"['’](?i:[[a-z]--[aeiouyh]][a-z]?)(?!{_LETTER})"
_INSIDE_WORD = (
    r"[-‐‑_·]|__|&amp;|&(?!\w++;)|(?<=\d)[.,:/'’٫٬](?=\d)"
    r"|(?<=\p{L})\.(?=\p{Ll})|(?<=\b\p{L})\.(?=\p{L}\b)"
)
_WORD = (
    rf"{_LETTER}++(?:(?:{_INSIDE_WORD}){_LETTER}++)*+"
    rf"(?:(?!{_ENDING})['’](?=\p{{L}})|(?<=\p{{L}})-(?=[ ,]))?"
)
# Text in a script without spaces goes on right after an address, unless it names a page.
_URL_PART = (
    rf"""(?:[^{SPACE}{UNSPACED}<>"“”„«»()，。、！？（）`]"""
    rf"|(?<=[/=#])(?!\p{{Hiragana}})[{UNSPACED}]++)"
)
_SPACED = rf"[\w--[{UNSPACED}]]"
_ADDRESS = (
    rf"(?:[A-Za-z]{{2,12}}://|www\.|mailto:)(?:{_URL_PART}|\({_URL_PART}*+\))+(?<![.,;:!?'’\]*])"
    rf"|{_LETTER}[{_SPACED}.+%-]{{0,63}}+@[{_SPACED}-]++(?:\.[{_SPACED}-]++)++"
)
_SYMBOL = (
    r"&#?\w{1,32};|@-@|\.{2,}|\|{2,}|-{2,}|\*{2,3}|_{2,3}|~~|[!^]\[(?=[^\]]{0,500}+\]\()"
    rf"|\p{{Regional_Indicator}}{{2}}|[^{SPACE}]"
    r"(?:[\p{M}\p{Emoji_Modifier}\U000e0020-\U000e007f]|\u200d\p{Extended_Pictographic})*+"
)
_LATIN = "[A-Za-zÀ-ÖØ-öø-ÿ]"
# Most lines are so simple, and need neither the long expression nor the time to load it.
_PLAIN_LINE = expression(rf"{_LATIN}++(?:[.,]? {_LATIN}++)*+[.?!]?")
_PLAIN_TOKEN = expression(rf"( ?)({_LATIN}+|.)")
_FIRST_THAI = "\u0e00"
_TOKENS = (
    rf"{_LATIN}++(?= [^+]|[.,]?$|[.,] )|[.,](?= |$)",  # Only for speed: most tokens are so simple.
    _ADDRESS,
    CODE,
    _WORD,
    rf"(?:{_UNSPACED_LETTER}\p{{M}}*+)++",
    # An ending that stands alone is from tokenized text, unless its quote closes later.
    rf"(?<={_LETTER}){_ENDING}|(?<= ){_ENDING}(?![^'’]*+(?<! )['’](?!\w))",
    LINK_END,
    TAG,
    PLACEHOLDER,
    _SYMBOL,
)


class Kind(Enum):
    """What a token is, as far as spacing and casing care."""

    __hash__ = object.__hash__  # Enum's own is written in Python, and tokens are hashed often.

    WORD = "word"
    NUMBER = "number"
    UNSPACED = "unspaced"  # A word of a script that is written without spaces.
    ADDRESS = "address"
    PLACEHOLDER = "placeholder"
    TAG = "tag"
    CODE = "code"  # A path, an option, a key combination, or what is marked as code.
    SYNTAX = "syntax"  # A mark of an ICU message, or the end of a Markdown link.
    SYMBOL = "symbol"


@functools.cache
def _compiled(pattern: str) -> "regex.Pattern[str]":
    """From the cache, since compiling them would be a tenth of a start."""
    import regex

    key = pattern, regex.VERSION1, regex.__version__
    return remembered(key, lambda: regex.compile(pattern, regex.VERSION1), runs_our_code=False)


_GAP_AND_TOKEN = rf"([{SPACE}]*+)({'|'.join(_TOKENS)})"
_KINDS = (
    rf"(?P<is_code>{CODE})|(?P<is_tag>{LONE_TAG})"
    rf"|(?P<is_syntax>{LINK_END}|{icu.OPENING.pattern}|{icu.MIDDLE.pattern}|{icu.CLOSING.pattern}"
    rf"|{fluent.OPENING.pattern}|(?=\*){fluent.VARIANT.pattern})"
    rf"|(?P<is_placeholder>{PLACEHOLDER})|(?P<is_address>{_ADDRESS})"
    rf"|(?P<is_unspaced>{_UNSPACED_LETTER}.*)|(?P<is_number>\d(?:.*\d)?)"
    r"|(?P<is_word>(?:['’]|&apos;)?[\p{L}\p{N}].*)"
)

_ASCII_SIGNS = frozenset(punctuation)
_MARKUP = frozenset({Kind.TAG, Kind.PLACEHOLDER, Kind.ADDRESS, Kind.CODE, Kind.SYNTAX})


class Token(NamedTuple):
    """A token of a line. The gaps and the written forms of a line's tokens add up to the line."""

    gap: str  # the white space before it
    written: str
    word: str  # as grammars and models know it, with `TAG_SPACE` for any spaces inside
    kind: Kind

    @property
    def is_markup(self) -> bool:
        return self.kind in _MARKUP


Tokens = Sequence[Token]


@functools.lru_cache(maxsize=1 << 15)
def make_token(gap: str, written: str) -> Token:
    word = written if written.isalpha() else TAG_SPACE.join(written.split()) or TAG_SPACE
    return Token(gap, written, word, kind_of(word))


def spaced(words: Iterable[str]) -> list[Token]:
    """Return the words as tokens with a space before each."""
    return [make_token(" ", word) for word in words]


def text_of(tokens: Iterable[Token]) -> str:
    return "".join([token.gap + token.written for token in tokens]).strip()


def scan(line: str) -> list[Token]:
    """Cut a line into tokens, after normalising it to NFC and stripping its ends."""
    line = unicodedata.normalize("NFC", line).strip()
    found: list[Token] = []
    done = 0
    for start, end in sorted({*icu.marks(line), *fluent.marks(line)}) if "{" in line else ():
        if start < done:  # The two syntaxes overlap, which no real message does.
            continue
        text = line[done:start].rstrip()
        found += *_scan_plain(text), make_token(line[done + len(text) : start], line[start:end])
        done = end
    return found + _scan_plain(line[done:])


def _scan_plain(text: str) -> list[Token]:
    if _PLAIN_LINE.fullmatch(text):
        return list(starmap(make_token, _PLAIN_TOKEN.findall(text)))
    return [make_token(groups[0], groups[1]) for groups in _compiled(_GAP_AND_TOKEN).findall(text)]


def split(line: str) -> list[str]:
    """Return the words of a line's tokens, in the case in which they were written."""
    return [token.word for token in scan(line)]


def split_word(word: str) -> list[str]:
    """The tokens of a grammar's word, which may be a token that only a neighbour gives: l', 's."""
    is_elided = word[-1:] in APOSTROPHES and word[:-1].isalpha()
    if is_elided or (TAG_SPACE in word and as_written(word) != word):
        return [word]
    return split(f"a {word}")[1:]


def is_spaced_script(text: str) -> bool:
    """Return True if the characters all come before the first script that has no spaces."""
    return text.isascii() or max(text) < _FIRST_THAI


@functools.lru_cache(maxsize=1 << 16)
def kind_of(token: str) -> Kind:
    if token.isalpha() and is_spaced_script(token):
        return Kind.WORD
    if token in _ASCII_SIGNS:  # With these two shortcuts, plain tokenized text compiles nothing.
        return Kind.SYMBOL
    match = _compiled(_KINDS).fullmatch(token)
    return Kind(str(match.lastgroup).removeprefix("is_")) if match else Kind.SYMBOL


def is_markup(token: str) -> bool:
    return kind_of(token) in _MARKUP


def as_written(token: str) -> str:
    """A token with the spaces back in it, if it is markup that had any."""
    return token.replace(TAG_SPACE, " ") if TAG_SPACE in token and is_markup(token) else token


def run_together(tokens: Sequence[str]) -> str:
    """The tokens with spaces between them, but none within a script that has no spaces."""
    is_unspaced = [kind_of(token) is Kind.UNSPACED for token in tokens]
    gaps = ["", *("" if left and right else " " for left, right in pairwise(is_unspaced))]
    return "".join(gap + token for gap, token in zip(gaps, tokens, strict=False))
