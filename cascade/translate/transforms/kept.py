"""Keeps the user's own placeholders: those of the model, of the translator and of the entry."""

from cascade.text.markup.kept import masked, unmasked
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as


class Kept(Transform):
    def apply(self, segment: Segment) -> Split | None:
        resources, kept = self.resources, list[str]()
        expressions = (
            *resources.model.conservation.keep,
            *resources.setup.keep,
            *segment.request.keep,
        )
        if not expressions or (text := masked(segment.text, expressions, kept)) == segment.text:
            return None
        inner = resources.builder.rewritten(segment, text)
        inner.typed = masked(segment.typed, expressions, kept)
        return rewritten_as(
            segment, inner, lambda own, start: own[:start] + unmasked(own[start:], kept)
        )
