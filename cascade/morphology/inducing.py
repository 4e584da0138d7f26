"""Induces a morphology from the words of a corpus and from what they translate.

Two endings alternate if the words that differ in them mostly have one sense, as "file" and "files"
do and "past" and "paste" do not.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations

from cascade.morphology.building import Ending, for_any_stem, from_table
from cascade.morphology.morphology import Morphology
from cascade.morphology.transducer import FormTransducer
from cascade.settings.forms import FormSettings
from cascade.text.spelling import agreement, folded

Links = Mapping[str, Counter[str]]  # This counts for each word the words that it is linked to.
_Endings = tuple[str, str]


def induce_morphology(
    links: Links,
    is_closed: Callable[[str], bool],
    given: FormTransducer | None,
    settings: FormSettings,
) -> Morphology:
    """Return the morphology of a corpus's words. A `given` lexicon teaches the guesser instead."""
    words = [word for word in links if word.isalpha() and not is_closed(word)]
    words = sorted(words, key=lambda word: (-links[word].total(), word))[: settings.most_words]
    if given:
        rows = [Ending(word, *each) for word in words for each in given.analyses(word)]
        lemmas = dict.fromkeys(row.lemma for row in rows[: settings.most_words // 10])
        pairs = [(form.word, lemma) for lemma in lemmas for form in given.forms(lemma)]
    else:
        pairs = list(_related(words, links, settings))
        rows = list(_lexemes(words, pairs))
    guesser = _guesser(words, pairs, bool(given), settings)
    samples = list(dict.fromkeys(row.form for row in rows))
    return Morphology(given or from_table(rows), guesser, samples, bool(given), settings)


def _endings(word: str, other: str) -> _Endings:
    first, second = folded(word), folded(other)
    shared = agreement(first, second)
    return first[shared:], second[shared:]


def _related(
    words: Sequence[str], links: Links, settings: FormSettings
) -> Iterator[tuple[str, str]]:
    """Yield the pairs of words that have one sense and endings that alternate."""
    senses, by_stem = {}, defaultdict(list)
    for word in words:
        key, least = folded(word), settings.least_sense_share * links[word].total()
        senses[word] = {
            _sense(each, settings) for each, n in links[word].items() if each and n >= least
        }
        for size in range(
            max(len(key) - settings.longest_ending, settings.shortest_stem), len(key) + 1
        ):
            by_stem[key[:size], word[0].isupper()].append((key[size:], word))
    alike, seen = defaultdict[_Endings, list[tuple[str, str]]](list), Counter[_Endings]()
    for own in by_stem.values():
        for (ending, word), (other_ending, other) in combinations(sorted(own), 2):
            if ending[:1] != other_ending[:1] and senses[word] and senses[other]:
                seen[ending, other_ending] += 1
                if any(
                    a.startswith(b) or b.startswith(a) for a in senses[word] for b in senses[other]
                ):
                    alike[ending, other_ending].append((word, other))
    for endings, pairs in alike.items():
        if len(pairs) >= max(settings.least_pairs, settings.least_share * seen[endings]):
            yield from pairs


def _sense(word: str, settings: FormSettings) -> str:
    """Return a translation without its likely ending. A short word keeps its end marked."""
    key = folded(word)
    return key[: min(len(key) - 1, settings.sense_letters)] if len(key) > 3 else f"{key} "


def _lexemes(words: Sequence[str], pairs: Sequence[tuple[str, str]]) -> Iterator[Ending]:
    """Group each word with the rarer ones that it is related to. Chains would join other words."""
    related, done = defaultdict(list), set[str]()
    for word, other in pairs:
        related[word].append(other)
        related[other].append(word)
    for word in words:
        if word not in done and (others := [each for each in related[word] if each not in done]):
            done.update(forms := [word, *others])
            lemma, stem = min(forms, key=len), min(agreement(word, each) for each in others)
            yield from (Ending(form, lemma, (f"<:-{form[stem:]}>",)) for form in forms)


def _guesser(
    words: Sequence[str], pairs: Sequence[tuple[str, str]], has_lemmas: bool, settings: FormSettings
) -> FormTransducer:
    """Return the transducer that changes an ending as it often changes from a form to its lemma.

    With `has_lemmas`, each pair ends in the lemma. Otherwise the shorter ending is the lemma's.
    """
    rules = Counter(_endings(*pair) for pair in pairs)
    frequent = (
        endings if has_lemmas else sorted(endings, key=lambda each: (len(each), each), reverse=True)
        for endings, times in rules.items()
        if times >= settings.least_pairs and max(map(len, endings)) <= settings.longest_ending
    )
    paradigm = frozenset(Ending(form, lemma, ()) for form, lemma in [("", ""), *frequent])
    # One letter that many words end in, and that is no ending, makes another word: "paste".
    last_letters = Counter(folded(word)[-1] for word in words)
    kept = "".join(each for each, n in last_letters.items() if n >= settings.words_to_test_letter)
    knows_endings = len(pairs) >= settings.pairs_to_know_endings
    return for_any_stem(paradigm, settings.shortest_guessed_stem, None if knows_endings else kept)
