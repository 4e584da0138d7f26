"""A program for `--engine command:` that answers from a table or a model, and may then go wrong.

Usage: faulty_engine.py FAULT TRANSLATOR, where the translator is a model's folder or a TSV file.
"""

import random
import re
import shlex
import sys
from pathlib import Path

_WORD = re.compile(r"[^\W\d]+")
_NEGATOR = re.compile(r"(?i) ?\b(not|no|never|nicht|keine?[nmrs]?|nie)\b")


def _shuffled(dice, draft):
    return " ".join(dice.sample(draft.split(), len(draft.split())))


def _with_word(dice, draft, word):
    words = draft.split()
    words.insert(dice.randint(0, len(words)), word)
    return " ".join(words)


CORRUPTIONS = {
    "nothing": lambda dice, draft: "",
    "chatter": lambda dice, draft: f"Sure! Here is what you asked for: {draft} Anything else?",
    "preamble": lambda dice, draft: f"Sure, it is: {draft}",
    "sign": lambda dice, draft: re.sub(r"(?<![\w\[])(?=\d)", "-", draft, count=1),
    "French": lambda dice, draft: "Nous ne sommes pas dans le jardin avec les enfants.",
    "cut": lambda dice, draft: draft.rsplit(maxsplit=dice.randint(1, 6))[0] if draft else "",
    "twice": lambda dice, draft: f"{draft} {draft}",
    "number": lambda dice, draft: re.sub(r"\d(?![\d\]])", lambda d: f"{d[0]}7", draft, count=1),
    "lost mask": lambda dice, draft: re.sub(r"\[\d+\]", "", draft, count=1),
    "swapped masks": lambda dice, draft: re.sub(
        r"\[([12])\]", lambda mask: f"[{3 - int(mask[1])}]", draft
    ),
    "lost mark": lambda dice, draft: re.sub(r"[()\"„“%€§-]", "", draft, count=1),
    "lost negation": lambda dice, draft: _NEGATOR.sub("", draft, count=1),
    "invention": lambda dice, draft: _with_word(
        dice, draft, dice.choice(["not", "nicht", "42", "%s", "{name}", "<b>", "(", "[9]", "€"])
    ),
    "shuffled": _shuffled,
    "control": lambda dice, draft: _with_word(dice, draft, "\x1b[2J"),
}


def spec(fault, translator):
    """The fault is `none`, `any`, `nonsense`, `crash` or a key of `CORRUPTIONS`."""
    return f"command:{shlex.join([sys.executable, __file__, fault, str(translator)])}"


def _drafts(lines, translator):
    if translator.is_dir():
        import cascade

        return list(cascade.Translator(translator).translate_all(lines))
    table = dict(row.split("\t") for row in translator.read_text("utf-8").splitlines())
    return [table.get(line, "") for line in lines]


def _nonsense(lines, translator):
    """Other words in each word's place: a model's own, or those of a plain text."""
    drafts = _drafts(lines, translator) if translator.is_dir() else lines
    text = " ".join(drafts) if translator.is_dir() else translator.read_text("utf-8")
    words = _WORD.findall(text)
    return [
        _WORD.sub(lambda _, dice=dice: dice.choice(words), draft)
        for dice, draft in zip(map(random.Random, lines), drafts, strict=True)
    ]


def main(fault, translator):
    if fault == "crash":
        sys.exit("error: out of order")
    lines = sys.stdin.buffer.read().decode().split("\n")[:-1]
    drafts = (_nonsense if fault == "nonsense" else _drafts)(lines, Path(translator))
    for line, draft in zip(lines, drafts, strict=True):
        dice = random.Random(line)
        if fault == "any":
            fitting = (each(dice, draft) for each in CORRUPTIONS.values())
            draft = dice.choice([each for each in fitting if each != draft])
        elif fault not in ("none", "nonsense"):
            draft = CORRUPTIONS[fault](dice, draft)
        sys.stdout.buffer.write(f"{draft}\n".encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
