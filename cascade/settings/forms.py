"""The thresholds of word forms."""

from typing import NamedTuple


class FormSettings(NamedTuple):
    """How forms are induced from a corpus, and how far they reach beyond its words."""

    shortest_stem: int = 3  # Words that share fewer letters are seldom forms of each other.
    shortest_guessed_stem: int = 4  # An ending alone is weaker evidence.
    longest_ending: int = 3  # A longer one mostly makes another word.
    most_words: int = 20_000  # The commonest words show all the endings.
    sense_letters: int = 5  # Two translations that begin with so many same letters are one sense.
    least_sense_share: float = 0.2  # A rarer translation is probably a wrong link.
    # Two endings alternate if so many pairs of words, and this share, have one sense in both.
    least_pairs: int = 2
    least_share: float = 0.3
    # A corpus with fewer such pairs cannot show the endings, so any short one may be taken off.
    pairs_to_know_endings: int = 150
    words_to_test_letter: int = 20  # Fewer words with a last letter cannot show if it is an ending.
    shortest_head: int = 5  # An unknown word that ends in a known one of this length goes like it.
    # Any other goes like this many known words, if they end in so many same letters.
    analogies: int = 6
    shortest_analogy: int = 2
    least_analogies: int = 2  # So many of them must agree on a form.


class InflectionSettings(NamedTuple):
    """How the forms of a translation's words are chosen."""

    most_forms: int = 48  # of one word. A verb may have hundreds, and time grows with them.
    most_pairs: int = 6000  # More pairs than this teach little more about agreement.
    epochs: int = 3  # More of them learn the corpus by heart.
    rate: float = 0.05
    # The search's own form has this head start in log odds, since its n-grams reach further.
    head_start: float = 1.5
    term_head_start: float = 1.0  # A term that is not given as one lemma has this one.
    lemma_handicap: float = 2.0  # A term's lemma starts behind where the source has it inflected.
    # Unless a file gives the forms, this share of the corpus's words must have three or more.
    # Otherwise the search chooses well enough, and only words that the corpus lacks are inflected.
    least_share_inflected: float = 0.2
