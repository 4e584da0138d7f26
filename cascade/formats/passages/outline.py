"""The tree of a file's entries by their keys, with the place where each stands."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Protocol, runtime_checkable

from cascade.formats.passages.passage import Passage
from cascade.formats.passages.splicing import Span

DEEPEST = 100
TOO_DEEP = f"its entries are nested more than {DEEPEST} deep"
COMMENT = re.compile(r"/\*.*?\*/|<!--.*?-->|(?:[#!]|//)[^\r\n]*", re.DOTALL)
_COMMENT_MARKS = re.compile(r"(?m)^\s*(?:/\*+|<!--|[#!]+|//+|\*(?!/))|\*/$|-->$")
_LONGEST_INDENT = 400


@dataclass(eq=False)
class Node:
    """An entry, from the start of its key to the end of its value.

    Attributes:
        inner: where its children begin. It is None if no child can be added.
        separator: stands between its children, beside white space.
        label: where its key is written, if it may be a form of a plural.
        is_list: its children's keys are their places.
        is_private: it belongs in the source file alone, and is not translated.
        is_blank: it stands there, but has no value.
    """

    key: str
    start: int
    end: int
    passage: Passage | None = None
    children: list["Node"] = field(default_factory=list)
    inner: int | None = None
    separator: str = ""
    label: Span = (0, 0)
    comment: str = ""
    is_list: bool = False
    is_private: bool = False
    is_blank: bool = False
    plurals: list["Plural"] = field(default_factory=list)

    @cached_property
    def by_key(self) -> Mapping[str, "Node"]:
        """Of two children with one key, the later one counts."""
        return {child.key: child for child in self.children}

    @property
    def is_empty(self) -> bool:
        return self.is_blank or (self.passage is not None and not self.passage.content.text.strip())


@runtime_checkable
class Mergeable(Protocol):
    """A catalogue that can take in the entries of a newer template."""

    @property
    def outline(self) -> Node: ...


def _named_by_category(served: Mapping[str, Sequence[int]]) -> Mapping[str, str]:
    return {category: category for category in served}


class Plural(NamedTuple):
    """Children of one node that are the forms of a message, by their categories.

    `keys` gives the keys for some categories with their counts, and `label` writes a key in the
    style of another form's label.
    """

    forms: Mapping[str, Node]
    keys: Callable[[Mapping[str, Sequence[int]]], Mapping[str, str]] = _named_by_category
    label: Callable[[str, str], str] = lambda key, like: key
    is_ordinal: bool = False


def with_leads(text: str, parent: Node) -> Iterator[tuple[Node, int]]:
    """Yield each child with the start of the comments that stand right above it."""
    first = Node("", 0, parent.start if parent.inner is None else parent.inner)
    for before, child in pairwise([first, *parent.children]):
        lead = child.start
        found = COMMENT.finditer(text, before.end, lead) if parent.inner is not None else ()
        for comment in reversed(list(found)):
            between = text[comment.end() : lead]
            if (
                between.strip()
                or between.count("\n") > 1
                or indent_of(text, comment.start()) is None
            ):
                break
            lead = comment.start()
        yield child, lead


def comment_in(text: str) -> str:
    lines = _COMMENT_MARKS.sub("", text.replace("\r", "").strip()).split("\n")
    return "\n".join(filter(None, map(str.strip, lines)))


def indent_of(text: str, offset: int) -> str | None:
    """Return the indent of what starts at the offset, or None if something else starts its line."""
    before = text[max(offset - _LONGEST_INDENT, 0) : offset]
    line = before[max(before.rfind("\n"), before.rfind("\r")) + 1 :].lstrip("\ufeff")
    # The dash of a list item in YAML counts as indentation.
    return None if line.strip(" \t-") else line.replace("-", " ")


def gap_before(text: str, child: Node, line_end: str) -> str:
    """Return the white space that a sibling of the child gets before it."""
    return " " if (indent := indent_of(text, child.start)) is None else line_end + indent
