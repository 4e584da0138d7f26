"""The thresholds of translating. Every cost is -ln of a probability."""

from typing import NamedTuple


class CaseSettings(NamedTuple):
    """How readily a word is read with other capitals or another spelling."""

    other_case_cost: float = 2.0  # The case as written wins unless another translates far better.
    other_spelling_cost: float = 0.1  # Another apostrophe or a soft hyphen changes no meaning.
    shortest_stressed_word: int = 3  # A shorter word in capitals is more often an acronym: US, IT.
    longest_minor_word: int = 3  # Title Case may leave so short a word small.
    rare_capital: int = 5  # A capital that is this many times rarer than the small form is a style.


class GuessSettings(NamedTuple):
    """How an unknown word is read as known ones. Looser limits guess more, and more wrongly."""

    shortest_part: int = 3  # Shorter parts of a compound are found in any word by chance.
    longest_link: int = 2  # This many letters may stand between two parts.
    longest_word: int = 50  # Splitting takes quadratic time, and a longer word is code.
    shortest_respelled: int = 6  # A typo in a shorter word often gives another real word.
    most_forms: int = 3  # Each form is one more arc to search.
    # The costs rank the guesses from the safest, another case, to the boldest, a typo.
    case_cost: float = 0.5
    part_cost: float = 1.0
    letter_cost: float = 1.0  # for each changed letter of an ending
    most_changed_letters: int = 5  # An irregular form costs no more than this many.
    link_cost: float = 2.0  # for each linking letter
    spelling_cost: float = 4.0


class SlipSettings(NamedTuple):
    """When a slip is mended. An edit is made if the source's n-grams gain more than its cost."""

    least_surprise: float = 5.0  # Edits are tried only beside a word that costs more than this.
    typo_cost: float = 1.0  # An unknown word that is one typo from a known one is nearly always it.
    repeat_cost: float = 4.0
    filler_cost: float = 6.0
    swallowed_cost: float = 6.0
    # A word that the corpus has was probably meant, so changing it needs much more evidence.
    known_typo_cost: float = 11.0
    known_filler_cost: float = 11.0
    longest_filler: int = 6  # A longer unknown word has a meaning, and is carried over instead.
    shortest_mistyped: int = 2  # A single letter is one typo from too many words.
    longest_sentence: int = 80  # Each edit scores the whole sentence, which takes time.
    trust: float = 0.9  # Each mended slip leaves this share of the confidence.


class ValueSettings(NamedTuple):
    """What counts as a value, and which of the corpus's wordings keep it."""

    # A single word with a lower probability is no value. German "ein" is usually an article.
    least_word_probability: float = 0.2
    # A wording that the grammar lacks must be this frequent and likely, or it may be a wrong link.
    least_wording_count: int = 2
    least_wording_probability: float = 0.15
    # Words are an idiom if the corpus has them this often, and in this share without any value.
    least_idiom_count: int = 3
    idiom_share: float = 0.7
    least_noun_probability: float = 0.05  # A rarer translation of a noun is probably a wrong link.
    idiom_context: int = 2  # An idiom may include this many words on either side of the value.


class TermSettings(NamedTuple):
    """Which forms of a glossary's term are offered, and how it is found in a compound."""

    shortest_part: int = 4  # A shorter word is in many others by chance.
    most_forms: int = 24  # The forms of a term's words multiply, and each one is an offer.
    unseen_form_count: float = 0.2  # A form that never translated the source word counts so often.
    rarest: float = 0.01  # No less likely translation stands in for a forbidden one.
    context_words: int = 2  # Trained phrases that reach so far beyond the term are offered too.
    word_cost: float = 1.5  # The context networks charge about this for a trained pattern's word.


class CompoundSettings(NamedTuple):
    """When two target words count as the translations of two neighbouring source words."""

    least_probability: float = 0.02  # It is low, since a noun often stands only in compounds.


class PluralSettings(NamedTuple):
    """What the plurals of the corpus say about the words after a count."""

    longest_run: int = 3  # This many words agree with the count: adjectives, and then the noun.


class LengthSettings(NamedTuple):
    """Which other translation may stand in for one that is over its entry's limit."""

    candidates: int = 50  # Further down, the list has only worse wordings of the same choices.
    most_loss: float = 3.0  # One that scores worse by more than this has mostly lost a word.
    trust: float = 0.9  # It keeps this share of the best one's confidence.


class WrappingSettings(NamedTuple):
    """When a line break is taken to be there only because the line was full."""

    # People wrap by eye, so a full line and the next word need reach only this share of the width.
    least_fill: float = 0.8
    fewest_words: int = 3  # A line with fewer words is a label, or an item of a list.
    least_prose: float = 0.5  # A line with a lower share of plain words is a synopsis, or code.
    # Lines of so many columns are seldom full by chance. Narrower ones must end as a sentence does.
    wide_line: int = 45
    most_hang: int = 4  # A continued column or list item may be indented so much further.


class CompletionSettings(NamedTuple):
    """How typed words are matched to the graph. A rate is a cost for each unit of surprise."""

    longest_sentence: int = 150  # Matching is cubic, so beyond it the plain translation is cut.
    candidates: int = 24  # More of them give half a word more chances to be continued.
    insert_cost: float = 4.0  # A typed word stands for no word of the graph.
    insert_rate: float = 0.8
    skip_cost: float = 1.0  # A word of the graph was not typed. People often drop small words.
    skip_rate: float = 0.7
    replace_cost: float = 5.0
    replace_rate: float = 0.3
    unlike_rate: float = 0.4  # A rare word seldom replaces a common one.
    # A well-known word that translates no word of the source seldom replaces one that does.
    unrelated_cost: float = 8.0
    least_unrelated_count: int = 3
    other_form_cost: float = 2.5
    other_case_cost: float = 0.5
    other_mark_cost: float = 3.0
    kept_cost: float = 60.0  # Losing or doubling a number, markup or a term is the last resort.
    most_surprise: float = 11.0  # An unknown word counts as no more surprising than a rare one.
    stem: int = 4  # Forms of a word share this many letters, and a shorter word is a function word.
    longest_ending: int = 2  # The head of a typed compound may add this many letters.
    shared_beginning: int = 5  # A word is not missing if another one holds this much of its start.
    words_for_new_word: int = 2  # A typed word that the translation lacks may stand for so many.


class AdaptingSettings(NamedTuple):
    """What a second pass over a file selects, and how much of the background's weight that gets."""

    share_of_text: float = 0.25
    share_of_weight: float = 0.4


class DraftSettings(NamedTuple):
    """Which of an engine's drafts are believed, and how they are cut and reranked."""

    longest_sentence: int = 150  # Engines lose their way in more tokens, and aligning gets slow.
    # A draft is chatter or a stub if one side has more than so many times the other's letters, and
    # so many more.
    most_length_ratio: float = 2.0
    spare_letters: int = 12
    most_characters_ratio: float = 8.0  # A longer answer is not even tokenized.
    least_link_share: float = 0.1  # A rarer translation of a word is probably a wrong link.
    longest_phrase: int = 5  # Longer phrases are offered only at the ends of the best draft.
    longest_slot: int = 3  # A whole draft is also offered with a slot for so many tokens,
    drafts_with_slots: int = 2  # if it is among this many best.
    most_unaligned: int = 1
    function_word_share: float = 0.003  # A more frequent word may rightly have no translation.
    longest_mend: int = 2  # A correction that replaces more words in a row has reworded the draft.
    # So many candidates are reranked: without drafts, of all the edges, and drafts as they are.
    own_candidates: int = 1
    mixed_candidates: int = 4
    whole_drafts: int = 2
    examples: int = 4  # A chat model is shown this many of the nearest stored pairs.


class ConfidenceSettings(NamedTuple):
    rivals: int = 12  # This many translations are compared. More cost time and change little.
    sharpness: float = 0.7  # A higher value lets only the closest rivals count.


class TranslatingSettings(NamedTuple):
    # If the best translation fails a check, this many are tried. Lower ones are poor in any case.
    checked_candidates: int = 40
    # A sentence of more tokens is translated in stretches, which bounds the work for each token.
    longest_sentence: int = 150
    cases: CaseSettings = CaseSettings()
    guesses: GuessSettings = GuessSettings()
    slips: SlipSettings = SlipSettings()
    values: ValueSettings = ValueSettings()
    terms: TermSettings = TermSettings()
    compounds: CompoundSettings = CompoundSettings()
    plurals: PluralSettings = PluralSettings()
    lengths: LengthSettings = LengthSettings()
    wrapping: WrappingSettings = WrappingSettings()
    completion: CompletionSettings = CompletionSettings()
    adapting: AdaptingSettings = AdaptingSettings()
    drafts: DraftSettings = DraftSettings()
    confidence: ConfidenceSettings = ConfidenceSettings()
