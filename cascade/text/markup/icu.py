"""Parts the syntax of ICU and Java messages from the texts of their branches.

`{n, plural, one {# file} other {# files}}` has the marks `{n, plural, one {`, `} other {` and
`}}`. The tokenizer makes one token of each, so that only what lies between them is translated.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple

from cascade.support.expressions import expression

# Within a message, `#` is a placeholder. It is translated under this name, which says so.
NUMBER = "{icu:number}"

_GAP = r"[\s␣]*"
_HEAD = rf"\{{{_GAP}\w+{_GAP},{_GAP}"
_SELECTOR = rf"{_GAP}=?[\w.-]+{_GAP}\{{"
_LIMIT = rf"{_GAP}-?[\d.∞]+[#<≤]"
OPENING = expression(
    rf"{_HEAD}(?:(?:plural|select|selectordinal){_GAP},(?:{_GAP}offset:{_GAP}\d+)?{_SELECTOR}"
    rf"|(choice){_GAP},{_LIMIT})"
)
MIDDLE = expression(rf"\}}{_SELECTOR}|\|{_LIMIT}")
CLOSING = expression(rf"\}}{_GAP}\}}")
_BRACE = expression(r"[{}|]")
_LAST_SELECTOR = expression(rf"({_GAP})(=?[\w.-]+)({_GAP}\{{)$")
_OFFSET = expression(rf"offset:{_GAP}(\d{{1,9}})")
_DEEPEST = 4  # Each level may multiply the branches, so deeper messages stay as they are.


class Message(NamedTuple):
    """A whole message in a line: its marks, and the texts of the branches between them."""

    start: int
    end: int
    marks: list[str]
    branches: list[str]

    @property
    def kind(self) -> str:
        return kind_of(self.marks[0])

    @property
    def offset(self) -> int:
        return int(found[1]) if (found := _OFFSET.search(self.marks[0])) else 0

    @property
    def texts(self) -> dict[str, str]:
        """The text of each branch, by its selector."""
        return dict(zip(map(selector_of, self.marks), self.branches, strict=False))


def kind_of(opening: str) -> str:
    """Return `plural`, `select`, `selectordinal` or `choice`; or nothing, for another token."""
    return opening.split(",")[1].replace("␣", " ").strip() if OPENING.fullmatch(opening) else ""


def role_of(token: str) -> Literal["opening", "middle", "closing", ""]:
    """Return which mark of a message with selectors the token is. A choice has no selectors."""
    if token.endswith("{"):
        return "opening" if OPENING.fullmatch(token) else "middle" if MIDDLE.match(token) else ""
    return "closing" if CLOSING.fullmatch(token) else ""


def selector_of(mark: str) -> str:
    found = _LAST_SELECTOR.search(mark)
    return found[2] if found else mark


def messages(line: str) -> list[Message]:
    """Return the messages that lie within no other, from left to right."""
    found: list[Message] = []
    for spans in sorted(_marks(line)) if OPENING.search(line) else ():
        if not found or spans[0][0] >= found[-1].end:
            own = [line[start:end] for start, end in spans]
            texts = [line[before[1] : after[0]] for before, after in pairwise(spans)]
            found.append(Message(spans[0][0], spans[-1][1], own, texts))
    return found


def with_branches(line: str, choose: Callable[[Message], Mapping[str, str]], depth: int = 0) -> str:
    """Return the line with the branches that `choose` gives each message, in the same layout."""
    for message in reversed(messages(line) if depth < _DEEPEST else []):
        chosen, own = choose(message), message.marks
        texts = list(chosen.values()) if message.kind != "choice" else message.branches
        if message.kind != "choice" and [*chosen] != [*map(selector_of, own[:-1])]:
            first, *others = chosen
            middle = own[-2] if len(own) > 2 else "} other {"
            own = [_selecting(own[0], first), *(_selecting(middle, s) for s in others), own[-1]]
        inner = (with_branches(text, choose, depth + 1) for text in texts)
        whole = "".join(map(str.__add__, own, inner)) + own[-1]
        line = line[: message.start] + whole + line[message.end :]
    return line


def _selecting(mark: str, selector: str) -> str:
    return _LAST_SELECTOR.sub(lambda old: old[1] + selector + old[3], mark)


def marks(line: str) -> list[tuple[int, int]]:
    """The spans of the marks of all whole messages, from left to right."""
    return sorted(span for own in _marks(line) for span in own) if OPENING.search(line) else []


def _marks(line: str) -> Iterator[list[tuple[int, int]]]:
    # For each open brace: the marks so far, none for a plain argument, and whether it is a choice.
    opened: list[tuple[list[tuple[int, int]], bool]] = []
    position = 0
    while brace := _BRACE.search(line, position):
        start, position = brace.span()
        own, is_choice = opened[-1] if opened else ([], False)
        if brace[0] == "{":
            head = OPENING.match(line, start)
            opened.append(([head.span()], bool(head[1])) if head else ([], False))
            position = head.end() if head else position
        elif own and is_choice == (brace[0] == "|") and (middle := MIDDLE.match(line, start)):
            own.append(middle.span())
            position = middle.end()
        elif brace[0] == "}" and opened:
            opened.pop()
            if own and (end := brace if is_choice else CLOSING.match(line, start)):
                yield [*own, end.span()]
                position = end.end()
