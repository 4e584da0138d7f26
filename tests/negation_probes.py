"""Model-written sentences with and without a negation, and a checker for their translations.

The checker is a regular expression for each language, and shares no code or list with the product.
`benchmarks/meaning.py` runs these on real catalogues.
"""

import random
import re

_VERBS = "delete create edit add move change save upload remove use open view select publish"
_VERBS += " verify confirm send update find copy"
_NOUNS = "page user file project image comment password account document group language"
_NOUNS += " translation address key token message"
NEGATED = [
    *("You cannot {v} a {n}.", "You can't {v} this {n}.", "Do not {v} the {n}.", "No {n} found."),
    *("Don't {v} any {n}.", "Never {v} a {n}.", "Could not {v} the {n}.", "Unable to {v} {n}"),
    *("{V} the {n} without a {m}.", "The {n} does not have a {m}.", "The {n} doesn't exist."),
    *("There is no {n} to {v}.", "You do not have permission to {v} this {n}.", "{V} nothing"),
    *("This {n} is not a {m}.", "We couldn’t {v} your {n}.", "You must not {v} the {n}."),
    *("If you did not {v} the {n}, {w} it.", "The {n} has no {m}.", "Users won't {v} a {n}."),
]
PLAIN = [
    *("You can {v} a {n}.", "Users can {v} any {n}.", "{V} any {n}.", "{V} the {n} with a {m}."),
    *("The {n} has a {m}.", "{N} found", "There is a {n} to {v}.", "This {n} is a {m}."),
    *("You have permission to {v} this {n}.", "We could {v} your {n}.", "The {n} exists."),
    *("Any {n} can be used.", "The {n} was saved.", "The {n} is valid.", "Please {v} a {n} yet."),
    *("Always {v} a {n}.", "If you {v} the {n}, {w} it.", "The {n} is available.", "{V} a {n}"),
]
# The first expression finds what surely negates, and the second adds what may stand for a negation.
_MARKS = {
    "de": (r"\b(nicht|nichts|kein\w*|nie|niemals|nein|ohne|weder)\b", r"\bun(?!d|ter|s)\w{4}"),
    "ru": (r"\b(не|нет|нельзя|невозможно|никогда|ничего|без)\b", r"\b(не(?!обх|ск)|отсутств)"),
    "uk": (r"\b(не|немає|ні|неможливо|ніколи|нічого|без)\b", r"\b(не(?!обх)|відсутн)"),
    "zh": (r"不(?!同)|没|无|未(?!来)|勿", r"非|禁止"),
    "tr": (
        r"\b(değil\w*|yok\w*|hayır|asla)\b|\w\wm[ae](z|d[ıi]|m[ıi]ş|y[ıi]n|y[ae]c)|m[ıiuü]yor",
        r"s[ıiuü]z\b|m[ae](d[ae]n|y[ae]n)\b|\bhiç",
    ),
}


def probes(count, seed):
    """Return distinct sentences, about half of them negated, each with whether it is."""
    dice, found = random.Random(seed), {}
    while len(found) < count:
        (v, w), (n, m) = dice.sample(_VERBS.split(), 2), dice.sample(_NOUNS.split(), 2)
        frame = dice.choice(NEGATED + PLAIN)
        found[frame.format(v=v, w=w, n=n, m=m, V=v.title(), N=n.title())] = frame in NEGATED
    return found


def is_reversed(is_negated, translation, language):
    sure, possible = (re.search(each, translation.lower()) for each in _MARKS[language])
    return not (sure or possible) if is_negated else bool(sure)
