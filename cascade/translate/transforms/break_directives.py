"""Keeps a directive that writes a line break, such as Java's `%n`, between the same lines."""

import re
from dataclasses import replace

from cascade.formats.messages.directives import line_break_of
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as

_STAND_IN = "\f"  # `LineBreaks` cuts at this too, and it is told from a real line break.


class BreakDirectives(Transform):
    def apply(self, segment: Segment) -> Split | None:
        directive = line_break_of(segment.request.formats)
        if not directive or directive not in segment.text or _STAND_IN in segment.text:
            return None

        def broken(text: str) -> str:
            pattern = f"{directive[0] * 2}|{directive}"  # In `%%n`, the sign is only escaped.
            return re.sub(
                pattern, lambda found: _STAND_IN if found[0] == directive else found[0], text
            )

        def restore(text: str, start: int) -> str:
            return text[:start] + text[start:].replace(_STAND_IN, directive)

        inner = self.resources.builder.rewritten(segment, broken(segment.text))
        inner = replace(inner, typed=broken(segment.typed), keeps_breaks=True)
        return rewritten_as(segment, inner, restore)
