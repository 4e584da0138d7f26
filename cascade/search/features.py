"""The features of the log-linear model. A derivation costs their weighted sum; the lowest wins.

A feature of the search itself is declared here by its name, and charged in one of the `*_cost`
functions below. The search calls those for the cost alone. Reading a derivation out calls them
again with an `Account` that also adds up the values, so tuning, saving and `explain` need not know
of a new feature.

A feature vector has these features first, then one for each language model, and last the features
that the sources of edges declare for their offers.
"""

from typing import NamedTuple

from cascade.support.arrays import Doubles, Ints, Records
from cascade.support.compiled import inline


class Feature(NamedTuple):
    """A feature's name, and its weight in a model that stores none for it."""

    name: str
    weight: float = 0.0
    is_fixed: bool = False  # The weight states a policy, so tuning leaves it alone.


FEATURES: list[Feature] = []
TRAINED_WEIGHTS: dict[str, float] = {}  # of a new model, before it is tuned
GRAMMAR_WEIGHTS: dict[str, float] = {}  # of a grammar that translates alone


def _feature(name: str, trained: float = 0.0, *, alone: float = 0.0, is_fixed: bool = False) -> int:
    """Declare a feature with its starting weights, and return its index."""
    FEATURES.append(Feature(name, trained if is_fixed else 0.0, is_fixed))
    TRAINED_WEIGHTS[name], GRAMMAR_WEIGHTS[name] = trained, trained if is_fixed else alone
    return len(FEATURES) - 1


# Each of these features counts the patterns of one origin. Stored models hold their indices.
GRAMMAR = _feature("grammar")
RULE = _feature("rule", is_fixed=True)
# The probabilities of induced patterns are too high, because they have few rivals in their level.
INDUCED = _feature("induced", 2.0)
PHRASE = _feature("phrase", 0.3)
GAP = _feature("gap", 0.3)
FRAME = _feature("frame")
SENTENCE = _feature("sentence")
WORD = _feature("word")
DICTIONARY = _feature("dictionary")
_feature("form", 1.5)  # Only older models have patterns of this origin.
REPAIR = _feature("repair")
# A background's pattern either has a word that the user's corpus lacks, or is a rival of its own.
BACKGROUND = _feature("background", 0.3)
BACKGROUND_RIVAL = _feature("background_rival", 0.8)
# The corpus has proved that a slot of this pattern demands a feature. A join would ignore that.
GOVERNING = _feature("governing", -8.0)
ORIGINS = tuple(feature.name for feature in FEATURES)

BACKWARD = _feature("backward", 0.65, alone=1.0)  # -ln p(source|target)
FORWARD = _feature("forward", 0.7)  # -ln p(target|source)
LEXICAL_BACKWARD = _feature("lexical_backward", 0.2)
LEXICAL_FORWARD = _feature("lexical_forward")
# The patterns of a background have these too, so that tuning can trust their probabilities less.
BACKGROUND_BACKWARD = _feature("background_backward", -0.1)
BACKGROUND_FORWARD = _feature("background_forward", -0.1)
RARITY = _feature("rarity")  # 1 / training count
CONTEXT = _feature("context", 0.6)  # -ln p of the target words, given the source around them
OMISSION = _feature("omission", 0.45)  # -ln p of leaving out the source words' usual translations
ORDER = _feature("order", 0.3)  # the log odds against the pairs of words that change places
WORDS = _feature("words", -1.8)
JOINS = _feature("joins", alone=5.0)  # so a grammar prefers one pattern to two joined ones
SWAPS = _feature("swaps", 2.5)
EDITS = _feature("edits", 0.7, alone=1.0)  # -ln p of insertions, deletions and substitutions
# These two score whole translations after the search: the neural -ln p, and a second word count.
NEURAL = _feature("neural")
NEURAL_WORDS = _feature("neural_words")
LATTICE = _feature("lattice", 1.0, is_fixed=True)
UNKNOWN = _feature("unknown", 20.0, is_fixed=True)
# This counts the source words that a user's rule reads. Its reward outweighs everything else.
RULE_WORDS = _feature("rule_words", -1000.0, is_fixed=True)

NAMES = tuple(feature.name for feature in FEATURES)
NEURAL_WEIGHTS = {NAMES[NEURAL]: 1.5, NAMES[NEURAL_WORDS]: -1.2}  # the untuned neural weights

FIRST_LANGUAGE_MODEL = len(NAMES)
# No stored weight or cost is larger, so that every sum stays finite.
LARGEST_NUMBER = 1e9


class Account(NamedTuple):
    """The weights, and the sum of each feature's values. `totals` is empty during the search."""

    weights: Doubles
    totals: Doubles


@inline
def charge(account: Account, feature: int, value: float) -> float:
    if len(account.totals):
        account.totals[feature] += value
    cost: float = account.weights[feature] * value
    return cost


@inline
def pattern_cost(account: Account, pattern: Records) -> float:
    is_background = pattern.origin in (BACKGROUND, BACKGROUND_RIVAL)
    return (
        charge(account, pattern.origin, 1.0)
        + charge(account, BACKGROUND_BACKWARD, pattern.backward if is_background else 0.0)
        + charge(account, BACKGROUND_FORWARD, pattern.forward if is_background else 0.0)
        + charge(account, BACKWARD, pattern.backward)
        + charge(account, FORWARD, pattern.forward)
        + charge(account, LEXICAL_BACKWARD, pattern.lexical_backward)
        + charge(account, LEXICAL_FORWARD, pattern.lexical_forward)
        + charge(account, RARITY, 1.0 / pattern.count if pattern.count > 0 else 0.0)
    )


@inline
def target_cost(account: Account, targets: Ints) -> float:
    """Return the word penalty of a target side. Negative symbols are slots, and cost nothing."""
    cost = 0.0
    for symbol in targets:
        if symbol >= 0:
            cost += charge(account, WORDS, 1.0)
    return cost


@inline
def context_cost(account: Account, choice: Records) -> float:
    """Return the weighted costs that the context networks gave to one choice of an edge."""
    cost = charge(account, CONTEXT, choice.context) + charge(account, OMISSION, choice.omission)
    return cost + order_cost(account, choice)


@inline
def order_cost(account: Account, edge_or_choice: Records) -> float:
    return charge(account, ORDER, edge_or_choice.order)


@inline
def arc_cost(account: Account, arc: Records) -> float:
    """Return the weighted cost of reading one arc of the lattice."""
    return charge(account, LATTICE, arc.cost)


@inline
def edit_cost(account: Account, surprise: float) -> float:
    return charge(account, EDITS, surprise)


@inline
def carry_cost(account: Account, words: int) -> float:
    return charge(account, UNKNOWN, float(words))


@inline
def export_cost(account: Account, match: Records) -> float:
    return charge(account, BACKWARD, match.cost) + charge(account, LATTICE, match.lattice_cost)


@inline
def offer_cost(account: Account, offer: Records, offer_values: Doubles) -> float:
    cost, count = charge(account, LATTICE, offer.lattice_cost), offer_values.shape[1]
    for column in range(count):
        feature = len(account.weights) - count + column
        cost += charge(account, feature, offer_values[offer.number, column])
    return cost + charge(account, RULE_WORDS, float(offer.binds))


@inline
def rule_cost(account: Account, pattern: Records, words_read: int) -> float:
    return charge(account, RULE_WORDS, float(words_read) if pattern.origin == RULE else 0.0)


@inline
def join_cost(account: Account, is_swap: bool, left: Records) -> float:
    """Return the cost of a join or swap, which is 0 if `left` is the empty sentence start."""
    return charge(account, SWAPS if is_swap else JOINS, 1.0 if left.end > 0 else 0.0)
