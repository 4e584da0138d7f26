"""Tags, placeholders and addresses, which must come through a translation as they are."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from cascade.text.tokenizer import Kind, kind_of, split

_TAG_NAME = re.compile(r"[<\[](/?)([\w:.-]+)")
_NUMBERED = re.compile(r"%(\d+\$|\d+$|\(|\{|%)")


def is_markup(token: str) -> bool:
    return not token.isalpha() and kind_of(token) in (Kind.TAG, Kind.PLACEHOLDER, Kind.ADDRESS)


def carried_markup(sources: Sequence[Sequence[str]], targets: Sequence[Sequence[str]]) -> set[str]:
    """The markup of a corpus, but for what the corpus mostly translates like any other word."""
    marks = set(
        filter(is_markup, {word for side in (sources, targets) for row in side for word in row})
    )
    votes: Counter[str] = Counter()
    for source, target in zip(sources, targets, strict=True) if marks else ():
        for mark in marks.intersection([*source, *target]):
            votes[mark] += 1 if mark in source and mark in target else -1
    return {mark for mark, vote in votes.items() if vote >= 0}


def is_well_nested(tags: Sequence[str]) -> bool:
    """Whether each closing tag closes the last open one. Tags that nothing closes do not count."""
    names = [(found[1], found[2]) for tag in tags if (found := _TAG_NAME.match(tag))]
    closed, waiting = {name for slash, name in names if slash}, []
    for slash, name in names:
        if not slash and name in closed:
            waiting.append(name)
        elif slash and (not waiting or waiting.pop() != name):
            return False
    return True


def in_working_order(tokens: Sequence[str], source: str) -> Sequence[str]:
    """Put back into the source's order what reordering broke: `</b> <b>`, or `%d %s`."""
    if not any(mark in source for mark in "<[%"):
        return tokens
    result, original = list(tokens), split(source)
    _restore(result, original, _is_positional)
    if not is_well_nested(list(filter(_is_tag, result))):
        _restore(result, original, _is_tag)
    return result


def _is_tag(token: str) -> bool:
    return kind_of(token) is Kind.TAG


def _is_positional(token: str) -> bool:
    return token[0] == "%" and kind_of(token) is Kind.PLACEHOLDER and not _NUMBERED.match(token)


def _restore(tokens: list[str], original: list[str], is_of_kind: Callable[[str], bool]) -> None:
    places = [place for place, token in enumerate(tokens) if is_of_kind(token)]
    wanted = list(filter(is_of_kind, original))
    if sorted(wanted) == sorted(tokens[place] for place in places):
        for place, token in zip(places, wanted, strict=True):
            tokens[place] = token
