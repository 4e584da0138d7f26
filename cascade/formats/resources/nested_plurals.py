"""Finds the plurals that Rails and others write as a mapping from categories to texts."""

from collections.abc import Callable

from cascade.formats.messages.cldr import CATEGORIES
from cascade.formats.messages.plurals import placeholders
from cascade.formats.passages.outline import Node, Plural


def nested_plurals(node: Node, label: Callable[[str, str], str]) -> list[Plural]:
    """An `other` alone is a plural only if it has a placeholder, since it may be a menu's entry."""
    other = node.by_key.get("other")
    if other is None or other.passage is None or not node.by_key.keys() <= set(CATEGORIES):
        return []
    is_plural = len(node.by_key) > 1 or placeholders(other.passage.content.text)
    return [Plural(node.by_key, label=label)] if is_plural else []
