"""The thresholds of training. Sizes of a corpus are in source words."""

from typing import NamedTuple


class PatternSettings(NamedTuple):
    """Which patterns are extracted and kept. Wider limits give a larger and slower model."""

    phrase_symbols: int = 7  # Longer phrases seldom recur, unless they are whole sentences.
    slotted_symbols: int = 5  # This is the limit of a pattern that has slots.
    most_slots: int = 2  # Parsing takes time exponential in the number of slots.
    gap_span: int = 12  # A pattern with gaps is extracted from at most this many words.
    frame_words: int = 6  # A frame has at most this many words round its gap.
    unlinked_words: int = 3  # A phrase may take in this many unlinked target words at its borders.
    # A repair is a training sentence with one short gap. Most of the sentence must still match.
    longest_repaired: int = 30
    repaired_words: int = 3
    kept_for_each_repaired: int = 3
    most_targets: int = 12  # Further translations of one source side hardly ever win.
    rarest_gap: float = 0.01  # Less likely gapped patterns are mostly wrong, and match very often.
    guesses: int = 2  # A word that was seen only inside phrases gets this many translations.


class SlotSettings(NamedTuple):
    """When a learned slot demands features of a grammar's category."""

    chance: float = 1e-4  # Many contexts are tried, so one that proves a feature must be this sure.
    exceptions: float = 0.1  # This share of a slot's fillers may be wrong links.
    widest_share: float = 0.8  # A demand that a larger share of all fillers meet says nothing.


class DictionarySettings(NamedTuple):
    """Which entries of a dictionary are used."""

    longest: int = 5  # A longer entry is a definition or an example.
    entry_count: float = 0.5  # A word's entries together weigh this many occurrences.
    largest_whole: int = 50_000  # A dictionary with more entries is a general one, and is abridged.
    most_targets: int = 3  # It then keeps so many translations of a word,
    well_known: int = 10  # and none if the training text has the word this often.
    general_trust: float = 0.02  # Its words lose to a guess at another form of the corpus's word.
    later_entry: float = 0.4  # Each further translation of a word is so much less likely.
    stem: int = 6  # Words that begin with so many same letters count as forms of one word.
    # In a technical text, a translation that is spelled like its source is mostly the right one.
    least_likeness: float = 0.4
    cognate_bonus: float = 6.0
    particle_share: float = 0.05  # A word that starts this share of the entries is only a mark.


class CopySettings(NamedTuple):
    """When a pair with equal sides is left out as untranslated."""

    shortest_sentence: int = 3  # Fewer words are mostly a name or a term that rightly stays.
    # If this many sentences are copies, the translators had that habit, and short copies go too.
    fewest_of_a_habit: int = 5
    share_of_a_habit: float = 0.02


class EndingSettings(NamedTuple):
    """When rare target words are put into classes by their last letters."""

    ending: int = 2
    shortest_stem: int = 4
    most_times: int = 50  # A more frequent word keeps the class that its contexts give it.
    least_share_inflected: float = 0.3  # With fewer words in three forms, endings say little.


class LinkSettings(NamedTuple):
    """How the text is prepared for the word aligner, and what is added to its links."""

    shortest_part: int = 4  # Shorter parts of a compound are found in any word by chance.
    least_share_split: float = 0.005  # Fewer split words are not worth a second alignment.
    # Two words that are left unlinked in the same pairs this often and this reliably get a link.
    leftover_count: int = 5
    leftover_dice: float = 0.6
    labelling_rounds: int = 2  # Further rounds of Viterbi training change almost no label.
    grammar_smoothing: float = 0.5  # A written probability weighs this many uses for each rival.
    # Clauses are also learned on their own if this share of sentences has a frequent one.
    frequent_clause: int = 10
    share_with_frequent_clause: float = 0.2
    most_imbalance: float = 0.2  # Sentences whose shares of their lines differ more are not paired.


class EditSettings(NamedTuple):
    """When an edit is learned: two phrases that differ by it must have the same translation."""

    least_evidence: int = 4
    least_agreement: float = 0.7
    most_deletions: int = 10  # The parser tries each deletion at every position.


class ExpectationSettings(NamedTuple):
    """When a source word is expected to leave one of a few stems in its translation."""

    least_count: int = 3
    most_sampled: int = 60  # More occurrences of a word cost time, and tell nothing new.
    most_stems: int = 4  # A word that needs more stems is too ambiguous to check.
    least_dice: float = 0.02  # A weaker association is a wrong link to a frequent word.
    coverage: float = 0.9  # The stems must cover this share of the word's translations.


class NegationSettings(NamedTuple):
    """How negators are learned, and what the corpus must show to reword a negation."""

    most_pairs: int = 20_000  # Negators are frequent, so a sample of a large corpus shows them.
    # A new negator must explain this many negated pairs, and this share of them.
    least_pairs: int = 3
    least_share: float = 0.015
    plain_pair_cost: float = 1.5  # Each plain pair that has the word cancels this many of those.
    fewest_affixed_words: int = 3
    # A word implies a negation if it is linked to one in this share of its plain sentences.
    implied_share: float = 0.6
    scope: int = 3  # A negation is taken to apply to this many words after it.
    least_rewordings: int = 2  # One pair alone may be a free or a wrong translation.


class RenderingSettings(NamedTuple):
    """How many distinct pairs, and what share of them, must rewrite a number or a mark alike."""

    least_pairs: int = 3
    least_pairs_for_marks: int = 2  # A changed mark does less harm than a changed number.
    least_share: float = 0.3
    least_share_dropped: float = 0.6  # A mark often lacks a link by mistake.
    least_share_of_ends: float = 0.01  # Only few statements are questions in the other language.
    noun_share: float = 0.05  # A word is a noun if it follows a determiner this often.
    most_pairs: int = 20_000  # A sample of a large corpus shows its nouns.
    matching_stops: float = 0.8  # Final stops are promised if this share of pairs agrees in them.


class ModifierSettings(NamedTuple):
    """How the forms that nouns take at the start of a compound are learned."""

    shortest_part: int = 4
    longest_link: int = 2
    ending: int = 3  # Nouns that end in the same letters tend to take the same linking letters.
    least_compounds: int = 20  # A corpus with fewer does not show that the language joins nouns.


class SourceModelSettings(NamedTuple):
    """When the sources repeat enough that their n-grams can tell a slip from new wording."""

    order: int = 4
    most_new_pairs: float = 0.08  # This share of a new sentence's bigrams may be unseen.
    most_new_words: float = 0.004  # Typos and fillers are mended only below this share of words.
    caution: int = 30  # This many more are assumed to be new, since a small corpus shows little.
    function_words: int = 12  # Only this many of the commonest short words are put back in.
    longest_function_word: int = 3


class MendingSettings(NamedTuple):
    """Which patterns are proposed for a model's errors, and how they are tried."""

    # A pattern reads a stretch of so many words at most, and has so many words beside its slots.
    longest_span: int = 16
    longest_source: int = 5
    longest_target: int = 6
    least_precision: float = 0.8  # So many of the pairs with its source must have its target.
    least_cohesion: float = 0.25  # With less, some word of it belongs to the rest of the sentence.
    flaw: float = 0.3  # An end of a pattern that nothing explains leaves this share of its trust.
    least_bold_support: int = 3  # In fewer pairs, any two words could stand round a slot.
    least_held_support: int = 2  # Training has learned all that one pair alone can teach.
    recurrence: float = 0.5  # Each word makes what was seen once so much less likely to come again.
    mends_per_break: int = 2  # A pattern must mend more than so many lines for each that it breaks.
    # These bound the time of the trials.
    trials_per_error: int = 3
    trials_per_pattern: int = 8
    most_lines: int = 40
    most_known_lines: int = 10
    most_held: int = 3000


class InductionSettings(NamedTuple):
    """How `induce` finds categories and levels, and how it judges them."""

    longest_member: int = 3
    least_member_share: float = 0.2  # A rarer translation of a source is probably a wrong link.
    # A phrase is a member only if it is this frequent, and its outer words mostly stand in it.
    least_phrase_count: int = 3
    fixed_share: float = 0.6
    most_members: int = 1500  # Clustering takes cubic time.
    least_similarity: float = 0.3  # A lower value merges categories that do not share their slots.
    fewest_words: int = 3  # A smaller category generalises too little.
    most_new_members: int = 3  # A dictionary gives so many more sources for a member's target.
    mending_reward: float = 12.0  # Without it, a pattern loses to the habit that it is to mend.
    most_pattern_levels: int = 3
    most_mending: int = 30  # Enough patterns are tried for a level of about this size.
    most_levels: int = 8
    pairs_per_pattern: int = 25  # The thesis took 200 of some 5,000 pairs for each level.
    fewest_patterns: int = 10
    most_patterns: int = 500
    least_share_labelled: float = 0.005  # A level that labels fewer other pairs is the last.
    # Fewer held-out pairs cannot tell a gain from noise, and more only cost time.
    fewest_judged: int = 200
    enough_judged: int = 800


class BackgroundSettings(NamedTuple):
    """How much of a background corpus is used, and how much say it has."""

    # Of a larger corpus, the part that fits best is used. More words gain little for their cost.
    most_words: int = 190_000
    most_target_words: int = 600_000  # Text in the target language alone costs less.
    most_read_words: int = 1_000_000  # A first selection bounds the time for aligning.
    # This share of the room goes by resemblance alone. Pairs with rarer words come next.
    share_by_resemblance: float = 0.6
    examples_of_a_word: int = 2
    most_length_ratio: float = 3.0  # A more lopsided pair is a note, such as translators' credits.
    least_fit: float = 0.15  # A text that shares less with the corpus is in another language.
    least_lexicon_share: float = 0.1  # A rarer link of a word would mislead the corpus's aligner.
    most_targets: int = 6
    # The background weighs as much as this many occurrences in the corpus, at most, and half of
    # that if it has a phrase `half_weight_count` times.
    weight: float = 1.0
    half_weight_count: float = 3.0
    # A word is a term of the user's if it is this long, if this share has one translation, and if
    # it is translated this often, or else in a label of at most so many tokens.
    shortest_term: int = 3
    term_share: float = 0.8
    least_term_count: int = 2
    longest_label: int = 3
    longest_ending: int = 3  # The forms of its translation differ in at most so many last letters.
    familiar_share: float = 0.3  # Above this share of its forms of address, a corpus is familiar.


class TrainingSettings(NamedTuple):
    # From this size on, a corpus repeats what matters. Rare phrases and n-grams, repairs, split
    # compounds, clauses and gaps that keep the order then only cost time, and are left out.
    large_corpus: int = 200_000
    # Below this size, even a gap that was seen once is right more often than joins in its place.
    tiny_corpus: int = 15_000
    word_classes: int = 100  # More classes generalise less.
    swap_span: int = 20  # Two neighbours may change places if they have this many words in all.
    # A grammar's category shares one class unless it is a large lexicon of mixed words, or holds
    # words as frequent as articles, which have contexts of their own.
    largest_class: int = 1000
    commonest_class_share: float = 0.02
    patterns: PatternSettings = PatternSettings()
    slots: SlotSettings = SlotSettings()
    background: BackgroundSettings = BackgroundSettings()
    dictionary: DictionarySettings = DictionarySettings()
    copies: CopySettings = CopySettings()
    endings: EndingSettings = EndingSettings()
    links: LinkSettings = LinkSettings()
    edits: EditSettings = EditSettings()
    expectations: ExpectationSettings = ExpectationSettings()
    negations: NegationSettings = NegationSettings()
    renderings: RenderingSettings = RenderingSettings()
    modifiers: ModifierSettings = ModifierSettings()
    source_model: SourceModelSettings = SourceModelSettings()
    mending: MendingSettings = MendingSettings()
    induction: InductionSettings = InductionSettings()
