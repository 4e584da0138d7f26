"""Splits running text into sentences. Abbreviations are learned from the text itself."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cascade.support.expressions import unicode_expression
from cascade.text.closed_words import closed_words, lists_used_by

_END = unicode_expression(
    r"(?<word>[\p{L}\p{N}]*)(?<mark>[.!?…؟।։።]+)(?:[\"'”’“»«)\]]| [»)]|</\w+>)*"
    r"(?= (?:<\w+>)*+\P{L}{0,3}(?<next>[\p{L}\p{N}]+))"
    r"|[。！？]+[」』”）]*"
)
_TAG = unicode_expression(r"<(/?)\w+>")
_WORD = unicode_expression(r"([\p{L}\p{N}]+)(\.?)(?= ?(.?))")
_LONGEST_ABBREVIATION = 4


def split_sentences(lines: Iterable[str]) -> list[str]:
    """An empty line ends a paragraph; so does any line in a text whose lines are not wrapped."""
    paragraphs = list(_paragraphs([" ".join(line.split()) for line in lines]))
    return [sentence for own in split_paragraphs(paragraphs) for sentence in own]


def split_paragraphs(paragraphs: Sequence[str]) -> list[list[str]]:
    """Return the sentences of each paragraph of one text. None ends within a pair of tags."""
    with_stop: Counter[str] = Counter()
    without: Counter[str] = Counter()
    abbreviations = set()
    for paragraph in paragraphs:
        for word, stop, following in _WORD.findall(paragraph):
            (with_stop if stop else without)[word] += 1
            if stop and (following.islower() or following == ","):
                abbreviations.add(word)
    closed = closed_words(lists_used_by(without))
    for word, count in with_stop.items():
        is_title = word.istitle() and len(word) <= _LONGEST_ABBREVIATION and not without[word]
        if (is_title and count > 1) or (closed.has_no_vowel(word) and not word.isupper()):
            abbreviations.add(word)
    abbreviations = {word for word in abbreviations if with_stop[word] > without[word]}
    return [list(_sentences(text, abbreviations, without)) for text in paragraphs]


def _paragraphs(lines: list[str]) -> Iterator[str]:
    is_wrapped = max(map(len, lines), default=0) <= 120
    paragraph: list[str] = []
    for line in [*lines, ""]:
        if paragraph and (not line or not is_wrapped):
            yield " ".join(paragraph)
            paragraph = []
        if line:
            paragraph.append(line)


def _sentences(text: str, abbreviations: set[str], seen: Counter[str]) -> Iterator[str]:
    start = depth = done = 0
    has_pairs = "</" in text
    for end in _END.finditer(text):
        word, following = end["word"], end["next"]
        depth += sum(-1 if slash else 1 for slash in _TAG.findall(text, done, end.end()))
        done = end.end()
        if (following and following[0].islower()) or (depth > 0 and has_pairs):
            continue
        if end["mark"] == ".":
            # After an initial or an ordinal, only a word that is usually small shows a new start.
            is_doubtful = (len(word) == 1 and word.isascii()) or (word.isdigit() and len(word) < 3)
            is_opener = following[0].isupper() and seen[following.lower()] > 0
            if (is_doubtful and not is_opener) or (word in abbreviations and not is_doubtful):
                continue
        yield text[start : end.end()].strip()
        start = end.end()
    if text[start:].strip():
        yield text[start:].strip()
