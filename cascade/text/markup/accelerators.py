"""The mark of a menu's access key, as in `_Open` or `Mon&tag`: off before translating, on after."""

from collections.abc import Callable
from typing import NamedTuple

from cascade.support.expressions import unicode_expression
from cascade.text.tokenizer import Kind, scan

_MARKED = unicode_expression(r"(?<![\w&/\\%$@.{=?-])(\p{L}*)([_&])(\p{L}+)(?![\w;=/(]|\.\w)")
# Scripts without the letter put it after the text.
_APPENDED = unicode_expression(r" ?[(（]([_&])([A-Za-z])[)）]")
_KEY_LETTER = r"[\p{Lu}\p{Ll}\p{Arabic}\p{Hebrew}]"
_TRAILING = unicode_expression(r"[.…:：]*$")


class Accelerator(NamedTuple):
    mark: str
    letter: str


def take_accelerator(line: str, is_word: Callable[[str], bool]) -> tuple[str, Accelerator | None]:
    """A line has one at most. `is_word` tells `_Open` and `E_xit` from `_private` and `a_b`."""
    if "_" not in line and "&" not in line:
        return line, None
    if appended := _APPENDED.search(line):
        return line[: appended.start()] + line[appended.end() :], Accelerator(*appended.groups())
    prose = _prose(line)
    found = _MARKED.search(prose)
    if not found or prose.count(found[2]) - prose.count(f" {found[2]} ") != 1:
        return line, None
    before, mark, after = found.groups()
    is_plain = is_word(before + after) or (not before and after.istitle())
    if not is_plain or (min(len(before), len(after)) > 2 and is_word(before) and is_word(after)):
        return line, None
    return line[: found.start(2)] + line[found.end(2) :], Accelerator(mark, after[0])


def put_accelerator(text: str, accelerator: Accelerator, start: int = 0) -> str:
    """Mark a letter from `start` on: by preference the source's, and the first one of a word."""
    import regex

    mark, letter = accelerator
    prose = _prose(text)
    for pattern in rf"(?i)\b{letter}", f"(?i){letter}", _KEY_LETTER:
        if found := regex.search(pattern, prose, pos=start):
            return text[: found.start()] + mark + text[found.start() :]
    if regex.search(_KEY_LETTER, prose):
        return text  # All its letters lie before `start`.
    appended = f"({mark}{letter.upper()})"
    return text[:start] + _TRAILING.sub(lambda end: appended + end[0], text[start:], count=1)


def _prose(line: str) -> str:
    """The line with all that is no word or lone mark blanked out."""
    blanked = (
        gap + (written if len(written) == 1 or kind is Kind.WORD else "\0" * len(written))
        for gap, written, _, kind in scan(line)
    )
    return "".join(blanked).rjust(len(line.rstrip()))
