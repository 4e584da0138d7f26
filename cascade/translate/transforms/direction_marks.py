"""Keeps a mark of writing direction at the start or the end of a text, where it has its effect."""

from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as

_MARKS = "\u061c\u200e\u200f"


class DirectionMarks(Transform):
    def apply(self, segment: Segment) -> Split | None:
        text = segment.text.strip(_MARKS)
        if text == segment.text or not text.strip():
            return None
        first, _, last = segment.text.partition(text)
        inner = self.resources.builder.rewritten(segment, text)
        inner.typed = segment.typed.strip(_MARKS)
        first = "" if segment.prefix else first
        return rewritten_as(segment, inner, lambda translation, _: first + translation + last)
