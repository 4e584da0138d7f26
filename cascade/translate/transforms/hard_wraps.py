"""Translates a hard-wrapped paragraph as running text, and wraps the translation as it was."""

from collections.abc import Sequence

from cascade.text.wrapping import (
    Paragraph,
    ends_clause,
    joined,
    lines_of,
    paragraphs_of,
    width_of,
    wrapped,
)
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform


class HardWraps(Transform):
    def apply(self, segment: Segment) -> Split | None:
        if not segment.keeps_breaks or "\n" not in segment.text.strip():
            return None
        builder, settings = self.resources.builder, self.resources.settings.wrapping
        paragraphs = paragraphs_of(segment.text, builder.text.casing, settings)
        if not any(each.width for each in paragraphs):
            return None
        inner = builder.rewritten(segment, "\n".join(each.text for each in paragraphs))
        inner.typed = _unwrapped(segment.typed, paragraphs)
        prefix, passed = segment.prefix, len(lines_of(inner.prefix)) - 1

        def undo(results: Sequence[Result]) -> Result:
            # What was typed stays as it is, and the wrapping goes on from its last line.
            done, line_end, begun = prefix.rpartition("\n")
            for candidate in results[0]:
                first, *others = lines_of(candidate.text[len(inner.prefix) :])
                shapes = iter(paragraphs[passed:])
                lines = [wrapped(begun + first, next(shapes, Paragraph("")), len(begun))]
                lines += (wrapped(line, next(shapes, Paragraph(""))) for line in others)
                candidate.text = done + line_end + "\n".join(lines)
            return results[0]

        return Split([inner], undo)


def _unwrapped(typed: str, paragraphs: Sequence[Paragraph]) -> str:
    """Return a typed translation with a line for each paragraph that it has reached."""
    previous, *rest = typed.split("\n")
    lines = [previous]
    for line in rest:
        source = paragraphs[min(len(lines), len(paragraphs)) - 1]
        if ends_clause(source.text):
            is_over = ends_clause(previous) and 3 * len(lines[-1]) > 2 * len(source.text)
        else:
            is_over = width_of(" ".join([previous, *line.split()[:1]])) <= source.width
        if is_over or not source.width or not previous.strip():
            lines.append(line)
        else:
            lines[-1] = joined([lines[-1], line])
        previous = line
    return "\n".join(lines)
