"""The thresholds of learning from corrections."""

from typing import NamedTuple


class LearningSettings(NamedTuple):
    """How a correction is aligned, and which patterns the corrections offer to a sentence."""

    # A pair with more tokens on one side is not aligned, since the time grows with their cube.
    longest_aligned_side: int = 400
    # Two words are aligned above this posterior. Lower gives fewer and safer phrases.
    link_threshold: float = 0.5
    # Words share counts by this many first letters. Fewer join more forms, and unrelated words.
    stem_length: int = 4
    # A word's links count as at most this many, so that a correction can retranslate any word.
    most_counted_links: float = 30.0
    # The estimate from stems weighs as much as this many links of the words themselves.
    stem_backoff: float = 1.0
    # The prior for new words weighs as much as this many links of their stems.
    prior_backoff: float = 2.0
    # In that prior, words count as cognates above this similarity, which chance rarely reaches.
    cognate_similarity: float = 0.5
    # The prior adds up to this much for words that occur in the same corrections.
    cooccurrence_prior: float = 0.2
    # It adds up to this much for a rare word, so that a new word prefers another new one.
    rare_word_prior: float = 0.008

    # A function word may go untranslated. It has at most this many letters,
    longest_function_word: int = 4
    # has been counted at least this often, so that its share means something,
    function_word_count: int = 4
    # and was unaligned in more than this share of cases. Lower lets patterns drop more words.
    function_word_unaligned: float = 0.08

    # Longer phrases, in symbols, are not matched. They rarely recur, and each costs time.
    longest_phrase: int = 40
    # Only this many recent occurrences of a phrase are extended, which bounds the time.
    searched_occurrences: int = 300
    # This many of the most recent ones vote on its translation. Older votes hardly count.
    sampled_occurrences: int = 10
    # Each vote counts this much of the next newer one. Lower follows a change of wording sooner.
    vote_decay: float = 0.7
    # A phrase offers this many translations. More slow the search, and rarely win.
    most_targets: int = 5
    # A pattern takes up to this many unaligned target words at its borders, such as articles.
    most_unaligned: int = 2
    # Patterns with gaps come from this many of the most similar corrections, to bound the time.
    fuzzy_matches: int = 4
    # Such a pattern has at most this many gaps, since each relies on the alignment being right.
    most_gaps: int = 2
    # A gap covers at most this many symbols. The words round a longer one say little about it.
    longest_gap: int = 12

    # A translation with this share of a word's links in training is a usual one. A correction
    # overrides training only if the word has one and the correction lacks it, so synonyms do not.
    usual_share: float = 0.3
    # The bonus for overriding halves after this many corrections, as a wrong link can earn it too.
    override_half_life: int = 50

    # An unknown word is read as so many of its learned forms. Each is matched like any word.
    most_guessed_forms: int = 2
