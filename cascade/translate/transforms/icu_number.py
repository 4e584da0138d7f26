"""Makes a placeholder of the `#` that stands for the count in an ICU message."""

import re
from dataclasses import replace

from cascade.text.markup import icu
from cascade.text.tokenizer import make_token, text_of
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as

_NUMBER_SIGN = re.compile(r"(?<![\w%&/])#")  # In `%#x` or an address, the sign is no count.


class IcuNumber(Transform):
    def apply(self, segment: Segment) -> Split | None:
        if "#" not in segment.text or not icu.marks(segment.text):
            return None
        tokens = [make_token(t.gap, icu.NUMBER) if t.word == "#" else t for t in segment.tokens]
        typed = _NUMBER_SIGN.sub(icu.NUMBER, segment.typed)
        inner = replace(segment, text=text_of(tokens), tokens=tokens, typed=typed)
        return rewritten_as(segment, inner, _restore)


def _restore(text: str, start: int) -> str:
    return text[:start] + text[start:].replace(icu.NUMBER, "#")
