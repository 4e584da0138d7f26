"""Keeps the line breaks and tabs of a message, and the spaces at its ends."""

from dataclasses import replace

from cascade.support.expressions import expression
from cascade.text.wrapping import split_outside_markup
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform
from cascade.translate.transforms.row import Part, in_a_row

_LINE = expression(r"(\S(?:[^\n\r\t\v\f]*\S)?)")


def has_breaks(message: str) -> bool:
    """Return whether a message has line breaks, tabs or spaces at its ends."""
    return bool(message) and not _LINE.fullmatch(message)


class LineBreaks(Transform):
    """Translates each line alone. A break within markup or within an ICU message cuts nothing."""

    def apply(self, segment: Segment) -> Split | None:
        if not segment.keeps_breaks:
            return None
        *pieces, end = split_outside_markup(_LINE, segment.text)
        rewritten, blank = self.resources.builder.rewritten, replace(segment, keeps_breaks=False)
        lines = zip(pieces[::2], pieces[1::2], strict=True)
        parts = [Part(gap, rewritten(blank, line)) for gap, line in lines]
        parts.append(Part(end, rewritten(blank, ""), mark=""))
        return in_a_row(segment, parts, self.resources.model.target_text)
