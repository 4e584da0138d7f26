"""How long a translation may be, and how its length is measured."""

import unicodedata
from typing import NamedTuple

from cascade.text.wrapping import width_of


class Limit(NamedTuple):
    """A translation may have at most `size` of a `unit`: `char`, `glyph`, `col`, `row` or a codec.

    A codec such as `utf-8` counts bytes. The text is measured after its `replacements` are made.
    """

    size: int
    unit: str = "char"
    replacements: tuple[tuple[str, str], ...] = ()

    def measure(self, text: str) -> int:
        for old, new in self.replacements:
            text = text.replace(old, new)
        match self.unit:
            case "char":
                return len(text)
            case "glyph":
                return sum(unicodedata.category(each) not in ("Mn", "Me", "Cf") for each in text)
            case "col":
                return max(map(width_of, text.split("\n")))
            case "row":
                return len(text.splitlines())
        return len(text.encode(self.unit, "replace"))

    def allows(self, text: str) -> bool:
        return self.measure(text) <= self.size


def size_of(value: str, name: str) -> int:
    """Return the number that a flag or an attribute gives. Raises ValueError with the cause."""
    if not value.strip().isdecimal() or len(value) > 20:
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    return int(value)
