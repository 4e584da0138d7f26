"""Tells punctuation from words, in any script."""

import unicodedata
from functools import lru_cache


@lru_cache(1 << 16)
def is_punctuation(token: str) -> bool:
    return all(unicodedata.category(character)[0] == "P" for character in token)
