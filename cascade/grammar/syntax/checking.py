"""Checks a grammar as a whole, and says what a writer probably meant."""

import re
from collections.abc import Collection, Mapping

from cascade.grammar.grammar import Grammar
from cascade.grammar.pattern import ANY, words_in
from cascade.grammar.syntax.diagnostics import TokenError, closest
from cascade.grammar.syntax.scanning import Statement
from cascade.support.expressions import expression

_DIRECTED = expression(r"@|(?:lexicon|export|test|reject)\b")
_LOOKS_LIKE_SYNTAX = {
    re.compile(r"\(?([^\s|()]+(?:\|[^\s|()]+)+)\)?"): "for alternatives, write @({})",
    re.compile(r"\((\w[^()]*)\)\??|\[(\w[^\[\]]*)\]"): "for an optional part, write @({})?",
    re.compile(r"(\w+)\?"): "for an optional word, write @({})?",
}


def checked(grammar: Grammar, known: Collection[str], texts: Mapping[str, str]) -> Grammar:
    """The grammar itself, once it is known to have no unknown label and no endless cycle.

    `texts` are those of its files and their imports, by name.
    """
    labels = {*grammar.level_of, *known}
    uses = [(slot.label, pattern.place) for pattern in grammar.outline for slot in pattern.slots]
    for named in grammar.cases, grammar.values, grammar.traits:
        uses += [(each.label, each.place) for each in named]
    for label, place in uses:
        if label != ANY and label not in labels:
            cause = f"no category @{label}{_hint(label, labels, texts)}"
            raise TokenError(cause, place, f"@{label}")
    for trait in grammar.traits:
        if trait.label in grammar.labels:
            cause = f"`{trait.kind}` takes a Thrax export, but @{trait.label} has patterns"
            raise TokenError(cause, trait.place, f"@{trait.label}")
    return grammar


def check_direction(statement: Statement) -> None:
    """Refuse `forward` and `backward` before a statement that cannot have them."""
    if statement.direction and not _DIRECTED.match(statement.text):
        cause = f"`{statement.direction}` stands before a pattern, lexicon, export, test or reject"
        raise TokenError(cause, statement.place, statement.direction)


def _hint(label: str, labels: Collection[str], texts: Mapping[str, str]) -> str:
    name = re.escape(label)
    for file, text in texts.items():
        if re.search(rf"(?m)^\s*{name}\s*=", text):
            return f"; {file} defines {label}, but only `export {label} = ...` makes it a category"
        definition = rf"@{name}[\s\[]|export\s+{name}\b|lexicon.* as\s+@?{name}\b"
        if re.search(rf"(?m)^\s*(?:forward +|backward +)?(?:{definition})", text):
            return f"; it is in {file}, but `import` gives no categories: use `include`"
    if close := closest(label, labels):
        return f"; did you mean @{close}?"
    return f"; define it, or write \\@{label} for the word"


def syntax_hint(grammar: Grammar, label: str) -> str:
    """For a category that does not match: a word below it that looks like another tool's syntax."""
    for pattern in grammar.below([label]).patterns:
        # A question mark at the end of a source side is most likely just that.
        source = pattern.source[:-1] if str(pattern.source[-1])[-1] == "?" else pattern.source
        for word in words_in(source):
            for form, advice in _LOOKS_LIKE_SYNTAX.items():
                if found := form.fullmatch(word):
                    fix = advice.format(found[found.lastindex or 0])
                    return f"{pattern.place}: {word} is read letter for letter; {fix}"
    return ""
