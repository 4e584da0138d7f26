"""Random grammars with gaps and a Thrax export, as `.grm` text and as the rules that it means."""

import random
from itertools import product
from math import exp, log

from brute_force.derivations import Rule
from brute_force.lines import bracketed, filled, plain, with_constraint
from cascade.grammar.pattern import ANY, Slot
from cascade.lm.compiling import compile_ngrams
from cascade.lm.estimate import estimate
from cascade.model.model import Model
from cascade.text.conventions import Conventions

SOURCE_WORDS = ("ana", "bob", "cid")
TARGET_WORDS = ("w", "x", "y", "z")


def random_grammar(rng):
    """(text, rules)"""
    # Each new export is compiled by a process of its own, so the grammars share some.
    thrax, exported = _random_export(random.Random(rng.randrange(20)))
    patterns = [_random_pattern(rng, "A", [], 1) for _ in range(2)]
    patterns.append(_random_pattern(rng, "_B", [], 1))
    for slots in (["E"], [rng.choice(["A", "_B"])], rng.sample(["A", "_B", "E", ANY], 2)):
        patterns.append(_random_pattern(rng, "C", slots, 2 - len(slots)))
    patterns += [_random_pattern(rng, "G", slots, 1) for slots in ([ANY], [ANY, ANY])]
    # A second target for one source side, so that one of them may be allowed and the other not.
    patterns.append(patterns[-1]._replace(target=("w", *patterns[-1].target[::-1])))
    return "\n".join([thrax, *map(_line, patterns), ""]), exported + patterns


def random_model(rng):
    """One that has learned no patterns, but has n-grams, swaps and weights."""
    words = [*TARGET_WORDS, *SOURCE_WORDS, "(", ")", ".", "20", "%", "%s"]
    sentences = [rng.choices(words, k=rng.randint(2, 6)) for _ in range(20)]
    ranges = {"joins": (0, 2), "swaps": (0, 2), "words": (-1, 1), "unknown": (2, 5)}
    ranges |= {"grammar": (0, 1), "backward": (0.5, 1.5), "lm": (0.3, 1.5)}
    return Model(
        Conventions.verbatim(),
        Conventions.verbatim(),
        language_models={"lm": compile_ngrams(estimate(sentences, rng.randint(2, 4)))},
        weights={name: rng.uniform(*ends) for name, ends in ranges.items()},
        swap=rng.randint(2, 4),
    )


def random_line(rng, rules, constraint):
    """Some are made to fit a pattern, since chance seldom puts marks right round a slot."""
    if constraint == "zones" and rng.random() < 0.5:
        outer = next(rule for rule in rules if rule.label == "C")
        inner = rng.choice([rule for rule in rules if rule.label == "E"])
        return filled(outer.source, [bracketed(plain(*inner.source))])
    if constraint == "ordered" and rng.random() < 0.5:
        return filled(rules[-1].source, [plain("%s"), plain("%d")])
    if not constraint and rng.random() < 0.3:
        return filled(rules[-1].source, [plain(*rng.choices(SOURCE_WORDS, k=k)) for k in (1, 2)])
    length = {"": 4, "zones": 3, "walls": 3}.get(constraint, 2)
    return with_constraint(rng, rng.choices(SOURCE_WORDS, k=length), constraint)


def _random_export(rng):
    """It reads one unit, or two at a further cost. A unit's cost may be negative."""
    units = [
        (rng.choice(SOURCE_WORDS), target, round(rng.uniform(-0.5, 1.5), 3))
        for target in rng.sample(TARGET_WORDS, 2)
    ]
    extra = round(rng.random(), 3)
    union = " | ".join(f'("{source}" : "{target}" <{cost}>)' for source, target, cost in units)
    text = f'unit = {union};\nexport E = unit (" " unit <{extra}>)?;'
    rules = []
    for row in [*product(units), *product(units, units)]:
        source, target, costs = zip(*row, strict=True)
        features = {"grammar": 1, "backward": sum(costs) + extra * (len(row) - 1)}
        rules.append(Rule("export", "E", source, target, features))
    return text, rules


def _random_pattern(rng, label, slot_labels, word_count):
    slots = [Slot(name, index) for index, name in enumerate(slot_labels)]
    source = list(slots)
    for word in rng.choices(SOURCE_WORDS, k=word_count):
        source.insert(rng.randint(0, len(source)), word)
    target = slots + rng.choices(TARGET_WORDS, k=rng.choice([0, 1, 1, 2]))
    rng.shuffle(target)
    features = {"grammar": 1, "backward": -log(rng.uniform(0.3, 1))}
    anchors = (rng.random() < 0.15 for _ in range(2))
    return Rule("grammar", label, tuple(source), tuple(target), features, *anchors)


def _line(rule):
    def side(symbols):
        return " ".join(f"@{s.label}:{s.index + 1}" if isinstance(s, Slot) else s for s in symbols)

    source = "@^ " * rule.at_start + side(rule.source) + " @$" * rule.at_end
    return f"@{rule.label} # {source} # {side(rule.target)} # {exp(-rule.features['backward'])}"
