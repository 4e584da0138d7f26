"""Takes the mark of an access key off the source, and puts it on a letter of the translation."""

from cascade.text.markup.accelerators import put_accelerator, take_accelerator
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as


class AccessKey(Transform):
    """Translates `_Open` as `Open`. A typed text that has its own key gets no second one."""

    def apply(self, segment: Segment) -> Split | None:
        line, key = self.resources.builder.without_access_key(segment.text)
        if key is None:
            return None
        inner = self.resources.builder.rewritten(segment, line)
        inner.typed = take_accelerator(segment.typed, lambda _: True)[0].removesuffix(key.mark)
        has_key = inner.prefix != segment.prefix

        def restore(text: str, start: int) -> str:
            return text if has_key else put_accelerator(text, key, start)

        return rewritten_as(segment, inner, restore)
