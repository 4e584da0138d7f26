"""What a dictionary and files of word forms say about the members of categories (§8.1)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice, product

from cascade.align.bitext import Bitext
from cascade.morphology.features import Bundle, features_of
from cascade.morphology.transducer import FormTransducer, Tags
from cascade.settings.training import InductionSettings
from cascade.train.mending.proposals import Words
from cascade.train.word_forms import GivenForms

Member = tuple[Words, Words]

# The forms of a verb seldom correspond one to one, and stand in other slots than each other.
_DECLINED = ("n", "adj")
_AGREEING = {"number", "gender", "case"}


class Knowledge:
    """Looks members up in a dictionary and in files of forms. Either may be missing."""

    def __init__(
        self,
        entries: Sequence[Member],
        forms: GivenForms,
        text: Bitext,
        settings: InductionSettings,
    ) -> None:
        self._forms, self._settings = forms, settings
        self._known = set(chain.from_iterable(text.sources))
        self._sources: dict[Words, list[Words]] = defaultdict(list)
        self._senses = Counter(source for source, _ in entries)
        for source, target in entries:
            self._sources[target].append(source)

    def confirms(self, member: Member) -> bool:
        """Return whether the dictionary has the member, or its lemmas."""
        sides = (_lemmas(words, own) for words, own in zip(member, self._forms, strict=True))
        return any(source in self._sources.get(target, ()) for source, target in product(*sides))

    def part_of_speech(self, member: Member) -> str:
        """Return the only part of speech that both sides can have, or else nothing."""
        sides = (_parts(words, own) for words, own in zip(member, self._forms, strict=True))
        known = [own for own in sides if own]
        shared = set.intersection(*known) if known else set()
        return shared.pop() if len(shared) == 1 else ""

    def relatives_of(self, members: Sequence[Member]) -> list[Member]:
        """Return those of the members' synonyms and other forms that the corpus lacks."""
        found = chain.from_iterable(chain(self._synonyms(m), self._inflected(m)) for m in members)
        firsts: dict[Words, Member] = {}
        return [each for each in found if firsts.setdefault(each[0], each) is each]

    def _synonyms(self, member: Member) -> Iterator[Member]:
        kind, others = self.part_of_speech(member), self._sources.get(member[1], ())
        plain = (source for source in others if self._senses[source] == 1)
        new = ((source, member[1]) for source in plain if self._known.isdisjoint(source))
        alike = (each for each in new if self.part_of_speech(each) == kind != "v")
        return islice(alike, self._settings.most_new_members)

    def _inflected(self, member: Member) -> Iterator[Member]:
        """Pair the forms of the two sides that agree in every feature that both have."""
        if (kind := self.part_of_speech(member)) not in _DECLINED:
            return
        sides = (_paradigm(w, own, kind) for w, own in zip(member, self._forms, strict=True))
        for (source, ours), (target, theirs) in product(*sides):
            shared = (ours.keys() & theirs.keys()) - {"gender"}
            if source not in self._known and all(ours[name] & theirs[name] for name in shared):
                yield (source,), (target,)


def _lemmas(words: Words, forms: FormTransducer | None) -> set[Words]:
    found = forms.analyses(" ".join(words)) if forms else ()
    return {words, *(tuple(each.lemma.split()) for each in found)}


def _parts(words: Words, forms: FormTransducer | None) -> set[str]:
    found = forms.analyses(" ".join(words)) if forms else ()
    return {part for each in found for part in features_of(each.tags).get("pos", ())}


def _paradigm(words: Words, forms: FormTransducer | None, kind: str) -> list[tuple[str, Bundle]]:
    """Return the words' one-word forms of this part of speech, with their features."""
    if forms is None:
        return []
    analyses = forms.analyses(" ".join(words))
    degrees = {_other_tags(each.tags) for each in analyses}
    found = (
        form for lemma in dict.fromkeys(a.lemma for a in analyses) for form in forms.forms(lemma)
    )
    alike = ((word, features_of(tags)) for word, tags in found if _other_tags(tags) in degrees)
    return [(word, own) for word, own in alike if word.isalpha() and kind in own.get("pos", ())]


def _other_tags(tags: Tags) -> frozenset[str]:
    """Return the tags that say more than how a word agrees, such as that of a superlative."""
    return frozenset(tag for tag in tags if not features_of((tag,)).keys() & _AGREEING)
