"""Translates the count of an ICU message, such as `#`, as a placeholder that the model knows."""

import re
from dataclasses import replace

from cascade.text.markup import icu
from cascade.text.tokenizer import Tokens, make_token, split, text_of
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform, rewritten_as

_NUMBER_SIGN = r"(?<![\w%&/])#"  # In `%#x` or an address, the sign is no count.


class IcuNumber(Transform):
    """Takes the corpus's usual placeholder for a count, so that the phrases which have it apply."""

    def apply(self, segment: Segment) -> Split | None:
        if not (icu.marks(segment.text) and (sign := _count_in(segment.tokens))):
            return None
        number = self.resources.paradigms.usual_count or icu.NUMBER
        if number == sign:
            return None
        tokens = _replaced(segment.tokens, sign, number)
        is_taken = number in segment.text or number in segment.typed
        if is_taken or split(text_of(tokens)) != [token.word for token in tokens]:
            number, tokens = icu.NUMBER, _replaced(segment.tokens, sign, icu.NUMBER)

        def restore(text: str, start: int) -> str:
            return text[:start] + text[start:].replace(number, sign)

        typed = re.sub(_NUMBER_SIGN if sign == "#" else re.escape(sign), number, segment.typed)
        inner = replace(segment, text=text_of(tokens), tokens=tokens, typed=typed)
        return rewritten_as(segment, inner, restore)


def _count_in(tokens: Tokens) -> str:
    """Return `#`, or else the `{n}` of `{n, plural, …}`, if the message has either."""
    words = [token.word for token in tokens]
    own = (word.partition(",")[0] + "}" for word in words if icu.kind_of(word) == "plural")
    return next((sign for sign in ("#", *own) if sign in words), "")


def _replaced(tokens: Tokens, sign: str, number: str) -> Tokens:
    return [make_token(each.gap, number) if each.word == sign else each for each in tokens]
