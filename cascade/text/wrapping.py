"""Joins the lines of a hard-wrapped message into paragraphs, and wraps their translations again."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from cascade.settings.translating import WrappingSettings
from cascade.support.expressions import expression
from cascade.text.casing import Casing
from cascade.text.layout import is_wide
from cascade.text.markup import icu
from cascade.text.markup.conservation import SENTENCE_ENDS, is_prose
from cascade.text.tokenizer import Kind, Token, kind_of, make_token, scan

BREAKS = "\n\r\t\v\f"
_MASK = str.maketrans(BREAKS, "\0" * len(BREAKS))
_BULLET = r"(?:[-*+•·–—]|\(?(?:\d{1,2}|[a-z])[.)])\s+"
# The indent, any bullet and any columns before the last. Two spaces may also follow a sentence.
_HEAD = expression(rf"\s*(?:.*(?:\t|   |(?<![.!?:;)\s])  |(?<=\))  (?=[a-z]))\s*)?(?:{_BULLET})?")
_LABEL = expression(r"\S+(?: \S+)?[:：](?:\s|$)|\S+ (?:-|--|=) ")
_FALSE_END = expression(r"(?:\w\.\w\.|[\"'’”»)])$")  # An abbreviation or a quotation may end here.
_CLOSERS = "\"'’”»)]）」"


class Paragraph(NamedTuple):
    """A line of a message, or several that were joined. Only those have a `width`."""

    text: str
    width: int = 0
    indent: str = ""  # Its later lines start with this.


def width_of(text: str) -> int:
    """Return how many columns the text takes in a terminal."""
    text = text.expandtabs()
    if text.isascii():
        return len(text)
    shown = (each for each in text if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(1 + is_wide(each) for each in shown)


def split_outside_markup(pattern: re.Pattern[str], text: str) -> list[str]:
    """Split by a pattern with one group, which sees no break within markup or an ICU message."""
    spans = [(message.start, message.end) for message in icu.messages(text)]
    spans += [(n, n + len(t.written)) for n, t in _placed(text) if not t.written.isprintable()]
    masked = text
    for start, end in spans:
        masked = masked[:start] + masked[start:end].translate(_MASK) + masked[end:]
    cuts = [0, *(cut for found in pattern.finditer(masked) for cut in found.span(1)), len(text)]
    return [text[start:end] for start, end in pairwise(cuts)]


def lines_of(text: str) -> list[str]:
    return split_outside_markup(re.compile("(\n)"), text)[::2]


def paragraphs_of(text: str, casing: Casing, settings: WrappingSettings) -> list[Paragraph]:
    """Return the message's lines, with those joined that are parted only for lack of room."""
    lines = lines_of(text)
    widest, paragraphs = max(map(width_of, lines)), list[Paragraph]()
    for block in _runs(lines, partial(_goes_on, casing=casing, settings=settings)):
        width = max(map(width_of, block))
        is_wide_enough = width >= settings.wide_line
        room = settings.least_fill * (width if is_wide_enough else widest)
        for run in _runs(block, partial(_is_full, room=room)):
            if len(run) > 1 and (is_wide_enough or ends_clause(run[-1])):
                indent = run[-1].removesuffix(run[-1].lstrip())
                paragraphs.append(Paragraph(joined(run), width, indent))
            else:
                paragraphs += map(Paragraph, run)
    return paragraphs


def _runs(lines: Sequence[str], belong_together: Callable[[str, str], bool]) -> list[list[str]]:
    runs = [[lines[0]]]
    for line, following in pairwise(lines):
        if belong_together(line, following):
            runs[-1].append(following)
        else:
            runs.append([following])
    return runs


def _is_full(line: str, following: str, room: float) -> bool:
    return width_of(" ".join([line.rstrip(), *following.split()[:1]])) > room


def ends_clause(line: str) -> bool:
    return line.rstrip().rstrip(_CLOSERS)[-1:] in (*SENTENCE_ENDS, *":：…")


def _goes_on(line: str, following: str, casing: Casing, settings: WrappingSettings) -> bool:
    """Return whether the second line reads as the rest of the first one's sentence."""
    body, rest = line[len(_head(line)) :].strip(), following.strip()
    if not (body and rest) or _LABEL.match(rest) or not _is_below(line, following, settings):
        return False
    if ends_clause(body) and not (_FALSE_END.search(body) and rest[0].islower()):
        return False
    ours, theirs = scan(body), scan(rest)
    if not (_is_prose(ours, settings) and _is_prose(theirs, settings)):
        return False
    is_short = len(body.split()) < settings.fewest_words
    if is_short and all(token.kind is not Kind.UNSPACED for token in ours):
        return False
    if ours[-1].is_markup and len(ours) > 1 and ours[-2].word == ":":
        return False  # The line ends with a reason or a value, as in "cannot read: %s".
    if body[-1] in ",，、" or (rest[0].isalpha() and not rest[0].isupper()):
        return True
    # A capital or a mark may start a new line just as well, so more must speak for going on.
    is_closed = ours[-1].is_markup or body[-1] == ")" or ours[0].word == theirs[0].word
    is_new = casing.opens_sentence(theirs[0].word) or theirs[0].kind is Kind.TAG
    return not (is_closed or is_new) and width_of(line) >= settings.wide_line


def _is_below(line: str, following: str, settings: WrappingSettings) -> bool:
    """Return whether the second line has no bullet or column, and is indented as a continuation."""
    head, indent = _head(line), _head(following)
    if indent.strip():
        return False
    label = _LABEL.match(line, len(head))
    start, own = width_of(head + (label[0] if label else "")), width_of(indent)
    if head.strip():
        return width_of(line) - width_of(line.lstrip()) < own <= start + settings.most_hang
    # A paragraph's first line may be indented, and some programs indent the others by a space.
    return width_of(head) - settings.most_hang <= own <= start + 1


def _head(line: str) -> str:
    found = _HEAD.match(line.rstrip() or line)
    return found[0] if found else ""


def _is_prose(tokens: Sequence[Token], settings: WrappingSettings) -> bool:
    words = sum(is_prose(token.word) for token in tokens)
    others = sum(token.is_markup or token.word in "[]<>|={}" for token in tokens)
    return words > 0 and words >= settings.least_prose * (words + others)


def joined(lines: Sequence[str]) -> str:
    """Join lines with a space, but with none after a hyphen or within a script that has none."""
    text = lines[0]
    for line in lines[1:]:
        text, line = text.rstrip(), line.lstrip()
        is_unspaced = text and is_wide(text[-1]) and kind_of(text[-1]) is not Kind.WORD
        touches = is_unspaced or re.search(r"[^\W\d]-$", text[-2:])
        text += ("" if touches else " ") + line
    return text


def wrapped(text: str, paragraph: Paragraph, start: int = 0) -> str:
    """Wrap a translation as its paragraph was wrapped. Nothing changes before `start`."""
    if not paragraph.width:
        return text
    # A message with DOS line ends keeps them.
    line_end = "\r\n" if paragraph.text.endswith("\r") else "\n"
    first = max(start, len(_head(text)) + 1)
    places = [(end, after) for end, after in _places_to_break(text) if end >= first]
    result, done = "", 0
    for (end, after), (reach, _) in pairwise([*places, (len(text.rstrip()), 0)]):
        if width_of((result + text[done:reach]).rpartition("\n")[2]) > paragraph.width:
            result, done = result + text[done:end] + line_end + paragraph.indent, after
    return result + text[done:]


def _places_to_break(text: str) -> Iterator[tuple[int, int]]:
    """Yield where a line may end, and where the next would start. No line starts with a mark."""
    within = [range(message.start + 1, message.end) for message in icu.messages(text)]
    for (_, before), (start, token) in pairwise([(0, make_token("", "(")), *_placed(text)]):
        if any(start in each for each in within) or token.word in ":;!?»-–—%":
            continue
        if token.gap and not token.gap.strip(" ") and before.word != "«":
            yield start - len(token.gap), start
        if token.kind is Kind.UNSPACED and is_wide(token.word):
            is_bound = token.gap or unicodedata.category(before.word[-1]) in ("Ps", "Pi")
            letters = list(enumerate(token.written))[bool(is_bound) :]
            inner = (n for n, letter in letters if _may_start_line(letter))
            yield from ((start + n, start + n) for n in inner)


def _may_start_line(letter: str) -> bool:
    return unicodedata.category(letter) == "Lo" and "SMALL" not in unicodedata.name(letter, "")


def _placed(text: str) -> Iterator[tuple[int, Token]]:
    """Yield each token with its offset."""
    end = 0
    for token in scan(text):
        if (start := text.find(token.written, end)) >= 0:
            yield start, token
            end = start + len(token.written)
