"""Adds to a file the entries that only another file has, and changes nothing that is there."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from cascade.formats.passages.outline import COMMENT, Node, indent_of, with_leads
from cascade.formats.passages.splicing import LINE_END, Edit, Lines, spliced

KeyPath = tuple[str, ...]
_TRAILING_COMMENT = re.compile(rf"[ \t]*(?:{COMMENT.pattern})", re.DOTALL)


def grafted(
    old_text: str, old: Node, new_text: str, new: Node, replaced: Collection[KeyPath] = ()
) -> str:
    """Return the old text with the new entries, each after the one that it follows in the new.

    The new entry also takes the place of an old one whose path is to be `replaced`.
    """
    # Its root is written as `<resources/>` or `de: {}`, or is not there at all.
    if not old.children and (old.inner is None or old.separator != new.separator):
        before = old_text[: old.start]
        gap = Lines(old_text).end * (
            indent_of(old_text, old.start) is None and not before.endswith(">")
        )
        return before + gap + new_text[new.start : new.end] + old_text[old.end :]
    return spliced(old_text, _Graft(old_text, new_text, replaced).edits(old, new, ()))


def can_take(old: Node, new: Node) -> bool:
    """Return whether children of the new node can be added to the old one."""
    is_alike = old.separator == new.separator and not (old.is_list or new.is_list)
    return old.inner is not None and (is_alike or not old.children)


class _Graft:
    def __init__(self, old: str, new: str, replaced: Collection[KeyPath]) -> None:
        self._old, self._new, self._replaced = old, new, replaced
        self._line_end = Lines(old[:100_000] or new).end

    def edits(self, old: Node, new: Node, path: KeyPath) -> Iterator[Edit]:
        waiting = defaultdict[Node | None, list[tuple[Node, int]]](list)
        previous, common = None, None
        for child, lead in with_leads(self._new, new):
            if (own := old.by_key.get(child.key)) is None:
                waiting[previous] += [(child, lead)] * (not child.is_private)
                continue
            previous, common = own, common or (own, child)
            is_hollow = own.inner is not None and not own.children and child.children
            if (
                (*path, child.key) in self._replaced
                or is_hollow
                or (own.is_empty and child.children)
            ):
                yield Edit(own.start, own.end, [self._moved(child.start, child, (own, child))])
            elif not own.is_list or len(own.children) == len(child.children):
                yield from self.edits(own, child, (*path, child.key))
        for previous, added in waiting.items() if can_take(old, new) else ():
            if added:
                like = common or (next(iter(old.children), None), new.children[0])
                yield self._insertion(old, previous, added, like)

    def _insertion(
        self,
        parent: Node,
        previous: Node | None,
        added: list[tuple[Node, int]],
        like: tuple[Node | None, Node],
    ) -> Edit:
        """`like` is a child of the old file and one of the new, whose indents correspond."""
        texts = [(self._gap(child, like), self._moved(lead, child, like)) for child, lead in added]
        if previous is None and parent.children:
            _, start = next(with_leads(self._old, parent))
            return Edit(start, start, [text + parent.separator + gap for gap, text in texts])
        parts = [part for gap, text in texts for part in (parent.separator, gap, text)]
        if previous is None:
            # A list of lines gets them after its comments.
            start = parent.end if parent.inner == parent.start else parent.inner or 0
            return Edit(start, start, [*parts[1:], self._line_end])
        trailing = None if parent.separator else _TRAILING_COMMENT.match(self._old, previous.end)
        start = trailing.end() if trailing else previous.end
        return Edit(start, start, parts)

    def _gap(self, child: Node, like: tuple[Node | None, Node]) -> str:
        if like[0] and indent_of(self._old, like[0].start) is None:
            return " "
        indent = indent_of(self._new, child.start)
        return self._shifted("\n" + (indent or ""), like)

    def _moved(self, start: int, child: Node, like: tuple[Node | None, Node]) -> str:
        return self._shifted(self._new[start : child.end], like)

    def _shifted(self, text: str, like: tuple[Node | None, Node]) -> str:
        """Return a stretch of the new file with the line ends and the indent of the old one."""
        theirs = indent_of(self._new, like[1].start) or ""
        ours = (indent_of(self._old, like[0].start) or "") if like[0] else theirs
        first, *rest = LINE_END.split(text)
        moved = (
            ours + line.removeprefix(theirs)
            if line.startswith(theirs) and (line or n == 1)
            else line
            for n, line in zip(range(len(rest), 0, -1), rest, strict=True)
        )
        return self._line_end.join([first, *moved])
