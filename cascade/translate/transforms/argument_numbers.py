"""Lets printf arguments change places, by numbering them where the entry's format allows it."""

from collections.abc import Sequence
from dataclasses import replace

from cascade.formats.messages.directives import argument_order, numbered
from cascade.translate.result import Result, best_distinct
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform


class ArgumentNumbers(Transform):
    """Translates `%s … %d` as `%1$s … %2$d` too, and takes that if a new order scores better."""

    def apply(self, segment: Segment) -> Split | None:
        request = segment.request
        text = numbered(segment.text, request.formats)
        if text == segment.text:
            return None
        free = self.resources.builder.rewritten(segment, text)
        if request.prefix:  # What was typed decides.
            return Split([free], lambda found: found[0]) if argument_order(request.prefix) else None

        def undo(results: Sequence[Result]) -> Result:
            moved = [each for each in results[1][:1] if _is_reordered(each.text)]
            moved += (each for each in results[1][1:] if moved and _is_reordered(each.text))
            return best_distinct([*results[0], *moved], request.count)

        scored = replace(request, wants_scores=True)
        return Split([replace(each, request=scored) for each in (segment, free)], undo)


def _is_reordered(text: str) -> bool:
    order = argument_order(text)
    return order != sorted(order)
