"""Cuts a line into tokens by the Unicode classes of its characters, the same in any language.

`split` gives the tokens, `scan` also the white space before each, and `kind_of` their kinds.
"""

import functools
import unicodedata
from enum import Enum

import regex

APOSTROPHES = "'’"
# Stands for the spaces inside a tag, since no token holds white space.
TAG_SPACE = "␣"

_SPACE = r"\s\x1c-\x1f"
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}ーｰ\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_UNSPACED_LETTER = rf"[[{_UNSPACED}]&&[\p{{L}}\p{{Nl}}]]"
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
_TAG = (
    r"""</?[A-Za-z][\w:.-]*+(?:[ ␣]++[\w:.-]++=(?:"[^"<>]*+"|'[^'<>]*+'|[^\s<>"'␣]++))*+[ ␣]*+/?>"""
    r"|</?\d+/?>|\[/?[a-z]++(?:=[^\s\[\]]++)?\]"
)
_PLACEHOLDER = (
    r"(?<!\d)%(?:\d+\$|\(\w+\))?[-+#]?\d*+(?:\.\d+)?(?:l{0,2}[diux]|[sfgcr@])|(?<!\d)%\d+|%%"
    r"|\{\{ ?[\w.]++ ?\}\}|[$%]?\{[\w.:!,<>^%\[\]-]*+\}|(?<!\w)[$@#]\p{L}\w*+"
)
_URL_PART = rf"""[^{_SPACE}<>"“”„«»()，。、！？（）]"""
_ADDRESS = (
    rf"(?:[A-Za-z]{{2,12}}://|www\.|mailto:)(?:{_URL_PART}|\({_URL_PART}*+\))+(?<![.,;:!?'’\]])"
    rf"|{_LETTER}[\w.+%-]{{0,63}}+@[\w-]++(?:\.[\w-]++)++"
)
_SYMBOL = (
    rf"&#?\w{{1,32}};|@-@|\.{{2,}}|\|{{2,}}|-{{2,}}|\p{{Regional_Indicator}}{{2}}|[^{_SPACE}]"
    r"(?:[\p{M}\p{Emoji_Modifier}\U000e0020-\U000e007f]|\u200d\p{Extended_Pictographic})*+"
)
_TOKENS = (
    r"[A-Za-zÀ-ÖØ-öø-ÿ]++(?= |[.,]?$|, )",  # Only for speed: most tokens are this simple.
    _ADDRESS,
    _WORD,
    rf"(?:{_UNSPACED_LETTER}\p{{M}}*+)++",
    # An ending that stands alone is from tokenized text, unless its quote closes later.
    rf"(?<={_LETTER}){_ENDING}|(?<= ){_ENDING}(?![^'’]*+(?<! )['’](?!\w))",
    _TAG,
    _PLACEHOLDER,
    _SYMBOL,
)


class Kind(Enum):
    """What a token is, as far as spacing and casing care."""

    WORD = "word"
    NUMBER = "number"
    UNSPACED = "unspaced"  # A word of a script that is written without spaces.
    ADDRESS = "address"
    PLACEHOLDER = "placeholder"
    TAG = "tag"
    SYMBOL = "symbol"


@functools.cache
def _compiled(pattern: str) -> "regex.Pattern[str]":
    """Compiled on first use, so that commands on tokenized text do not pay for it."""
    return regex.compile(pattern, regex.VERSION1)


_GAP_AND_TOKEN = rf"([{_SPACE}]*+)({'|'.join(_TOKENS)})"
_KINDS = (
    rf"(?P<tag>{_TAG})|(?P<placeholder>{_PLACEHOLDER.replace(' ?', '␣?')})"
    rf"|(?P<address>{_ADDRESS})|(?P<unspaced>{_UNSPACED_LETTER}.*)|(?P<number>\d(?:.*\d)?)"
    r"|(?P<word>(?:['’]|&apos;)?[\p{L}\p{N}].*)"
)


def scan(line: str) -> list[tuple[str, str]]:
    """Each token, after the white space that stands before it."""
    line = unicodedata.normalize("NFC", line).strip()
    found: list[tuple[str, str]] = _compiled(_GAP_AND_TOKEN).findall(line)
    if "<" in line or "{" in line:
        return [(gap, TAG_SPACE.join(token.split())) for gap, token in found]
    return found


def split(line: str) -> list[str]:
    """The tokens of a line, in the case in which they were written."""
    return [token for _, token in scan(line)]


def split_word(word: str) -> list[str]:
    """The tokens of a grammar's word, which may be a token that only a neighbour gives: l', 's."""
    if word[-1:] in APOSTROPHES and word[:-1].isalpha():
        return [word]
    return split(f"a {word}")[1:]


@functools.lru_cache(maxsize=1 << 16)
def kind_of(token: str) -> Kind:
    match = _compiled(_KINDS).fullmatch(token)
    return Kind(match.lastgroup) if match else Kind.SYMBOL


def as_written(token: str) -> str:
    """A token with the spaces back in it, if it is a tag or a placeholder that had any."""
    if TAG_SPACE in token and kind_of(token) in (Kind.TAG, Kind.PLACEHOLDER):
        return token.replace(TAG_SPACE, " ")
    return token
