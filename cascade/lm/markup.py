"""How the language models of a translator see markup."""

from collections.abc import Iterable

from cascade.text.glue import GLUE
from cascade.text.markup.enclosures import is_styling
from cascade.text.tokenizer import Kind, kind_of

ANY_PLACEHOLDER = "%s"
MARKUP_STARTS = "%${<[]}|*_~@"  # The n-grams see any other token as it is.


def ngram_word(token: str) -> str:
    """Return a token as the n-grams see it: any placeholder as `%s`, and a tag or glue as ""."""
    if token[0] not in MARKUP_STARTS:
        return token
    if token[0] == "@":
        return "" if token == GLUE else token
    if is_styling(token):
        return ""
    return ANY_PLACEHOLDER if kind_of(token) is Kind.PLACEHOLDER else token


def ngram_words(tokens: Iterable[str]) -> list[str]:
    return list(filter(None, map(ngram_word, tokens)))
