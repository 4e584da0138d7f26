"""A text with inline codes as the line that is translated, and such a line as pieces again.

A code that has no label of its own is a numbered tag, `<1>…</1>` or `<2/>`. One that stands for a
placeholder such as `%s` is that placeholder: it takes the place of a word, and is learned as it is
from a PO file.
"""

import re
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Literal
from unicodedata import normalize

from cascade.formats.passages.splicing import Part
from cascade.formats.xml.native_codes import joined, placeholder_in
from cascade.text.tokenizer import scan

Role = Literal["start", "end", "alone"]
WORD_LABEL = "{code}"  # It stands for a word that the tokenizer would not keep whole by itself.
_NUMBERED_TAG = re.compile(r"</?(\d+)/?>")
_NAME = re.compile(r"[<{]([\w:.-]+)")


@dataclass(frozen=True, eq=False)
class Code:
    """Markup within a text.

    Attributes:
        written: as the file has it. Codes that are written alike may share a label.
        name: its role, kind and identity, which find it again in a translation.
        plain: what it leaves in plain text, as `stand_in` gives it.
        partner: the start of an end, if the two nest.
        label: the label that it prefers, such as `<b>`.
        parts: are written in the place of `written`, since they may hold a text to translate.
    """

    written: str
    name: tuple[Role, str, str]
    plain: str | None = ""
    partner: "Code | None" = None
    can_reorder: str = "yes"
    label: str = ""
    parts: Sequence[Part] = ()


Piece = str | Code


def word_code(written: str, shown: str = "", parts: Sequence[Part] = ()) -> Code:
    """Return a code that takes the place of a word. Its label is what is `shown`, if it can be."""
    shown = shown or written
    tokens = scan(shown) if len(shown) < 200 and shown.isprintable() else ()
    is_kept = len(tokens) == 1 and tokens[0].is_markup and tokens[0].written == shown
    label = shown if is_kept and not re.fullmatch("<[^<>]*>", shown) else WORD_LABEL
    return Code(written, ("alone", "word", written), label, label=label, parts=parts)


def words_of(pieces: Sequence[Piece]) -> list[str]:
    """The text that is to be translated."""
    return normalize("NFC", "".join(each for each in pieces if isinstance(each, str))).split()


class Content:
    """A source, with the labels that its codes have in its text and in any translation."""

    def __init__(self, pieces: Sequence[Piece], keeps_spaces: bool, gap: str) -> None:
        self.pieces, self._keeps_spaces, self._gap = pieces, keeps_spaces, gap
        self._codes = [piece for piece in pieces if isinstance(piece, Code)]
        self._literal = "".join(piece for piece in pieces if isinstance(piece, str))
        for is_telling in (True, False):
            self._labels = self._labelled(is_telling)
            ranked = sorted(set(self._labels.values()), key=len, reverse=True)
            self._pattern = f"({'|'.join(map(re.escape, ranked))})"
            self.text = self._text([self._labels.get(p, p) for p in pieces])
            # `%1` before a 0 must not be taken for `%10`.
            if self._split(self.text)[1::2] == list(self._labels.values()):
                break

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(self._labels.values())

    def _labelled(self, is_telling: bool) -> dict[Piece, str]:
        """Unless the labels may be telling, all are numbered tags."""
        taken = set(_NUMBERED_TAG.findall(self._literal))
        numbers = (number for number in count(1) if str(number) not in taken)
        ends = {code.partner: code for code in self._codes}
        times = Counter(code.plain for code in self._codes)
        labels: dict[Piece, str] = {}
        shared: dict[tuple[str, ...], str] = {}
        variants = {code.label: self._variants(code.label) for code in self._codes}
        for code in self._codes:
            is_distinct = times[code.plain] == 1 and (code.plain or "") not in self._literal
            if code.partner:
                labels[code] = f"</{_NAME.findall(labels[code.partner])[0]}>"
            elif is_telling and code.label:
                key = code.label, code.written, ends.get(code, code).written
                labels[code] = shared[key] = shared.get(key) or next(variants[code.label])
            elif code in ends:
                labels[code] = f"<{next(numbers)}>"
            elif is_telling and is_distinct and (own := placeholder_in(code.plain or "")):
                labels[code] = own
            else:
                labels[code] = f"<{next(numbers)}/>"
        return labels

    def _variants(self, label: str) -> Iterator[str]:
        """Yield `<a>`, `<a2>` and so on, but for those that the text has as they are."""
        name = _NAME.match(label)
        for number in count(1):
            numbered = f"{name[0]}{number}{label[name.end() :]}" if name else f"{{same{number}}}"
            if (own := label if number == 1 else numbered) not in self._literal:
                yield own

    def _split(self, text: str) -> list[str]:
        """Text and labels in turn."""
        return re.split(self._pattern, text) if self._labels else [text]

    def _text(self, pieces: Sequence[Piece]) -> str:
        """A code that is left among `pieces` has no label, and gives what it stands for."""
        plain: list[str | None] = []
        for is_text, group in groupby(pieces, lambda piece: isinstance(piece, str)):
            own = [piece if isinstance(piece, str) else piece.plain for piece in group]
            plain += ["".join(map(str, own))] if is_text else own
        text = joined(plain)
        text = self._gap.join(self._split(text)) if self._gap else text
        return normalize("NFC", text if self._keeps_spaces else re.sub(r"[ \t\r\n]+", " ", text))

    def translation(self, pieces: Sequence[Piece]) -> str:
        """The text of a target. Codes that the source lacks are left out.

        A code with a label that has no namesake takes the place of another one of its kind.
        """
        matched: dict[Piece, Code] = {}
        theirs = [piece for piece in pieces if isinstance(piece, Code)]
        for size in 3, 2:
            waiting, taken = defaultdict[object, deque[Code]](deque), set(matched.values())
            for code in self._codes:
                if code not in taken and not (code.partner and code.partner.label):
                    waiting[code.name[:size]].append(code)
            for code in theirs:
                if code not in matched and waiting[code.name[:size]] and (size > 2 or code.label):
                    matched[code] = waiting[code.name[:size]].popleft()
        ends = {code.partner: code for code in self._codes if code.partner and code.partner.label}
        for code in theirs:
            if code.partner and (start := matched.get(code.partner)) in ends:
                matched[code] = ends[start]
        return self._text([self._labels[matched[p]] if p in matched else p for p in pieces])

    def pair(self, target: Sequence[Piece]) -> tuple[str, str]:
        """Without codes if they do not agree, since that translation could never be written."""
        text = self.translation(target)
        if self.fault(text):
            return self._text(self.pieces), self._text(target)
        return self.text, text

    def fault(self, text: str, may_omit: bool = False) -> str | None:
        """Return why the codes of a translation do not fit. A plural `may_omit` its count."""
        parts = self._split(text)
        found, wanted = Counter(parts[1::2]), Counter(self._labels.values())
        omitted = {label for label in wanted - found if not may_omit or label[0] == "<"}
        strays = {tag[0] for part in parts[::2] for tag in _NUMBERED_TAG.finditer(part)}
        if omitted or found - wanted or any(tag not in self._literal for tag in strays):
            return "its inline codes are not those of the source"
        ours = self._arrangement(self._found(parts[1::2]))
        if ours is None:
            return "its inline codes are badly nested"
        if found == wanted and ours != self._arrangement(self._codes):
            return "it moves an inline code that must keep its place"
        return None

    def _found(self, labels: Sequence[str]) -> list[Code]:
        """Return the codes of some labels. An end that shares its label closes the open start."""
        waiting = defaultdict[str, deque[Code]](deque)
        for code in self._codes:
            waiting[self._labels[code]].append(code)
        ends = {code.partner: code for code in self._codes}
        codes, opened = [], list[Code]()
        for label in labels:
            if opened and self._labels[ends[opened[-1]]] == label:
                codes.append(ends[opened.pop()])
            else:
                codes.append(code := waiting[label].popleft())
                opened += [code] * (code in ends)
        return codes

    def _arrangement(self, codes: Sequence[Code]) -> tuple[object, ...] | None:
        """What a translation may not change about the codes, or nothing if they do not nest."""
        starts = {code.partner for code in codes}
        opened: list[Code] = []
        halves, bound = [], {}
        previous: Code | None = None
        for code in codes:
            if code.partner:
                if not opened or opened.pop() is not code.partner:
                    return None
                continue
            if code.can_reorder == "no":
                bound[code] = previous, opened[-1:]
            if code in starts:
                opened.append(code)
            elif code.name[0] != "alone":
                halves.append(code)
            previous = code
        return halves, bound

    def with_each_text(self, changed: Callable[[str], str]) -> str:
        """Return the text with its codes in their places, and each stretch between them changed."""
        parts = self._split(self.text)
        for number in (n for n in range(0, len(parts), 2) if parts[n].strip()):
            parts[number] = parts[number].replace(own := parts[number].strip(), changed(own), 1)
        return "".join(parts)

    def pieces_of(self, text: str) -> list[Piece]:
        """Return a translation that has no `fault` as texts and codes."""
        pieces: list[Piece] = [*(parts := self._split(text))]
        pieces[1::2] = self._found(parts[1::2])
        return [piece for piece in pieces if piece]
