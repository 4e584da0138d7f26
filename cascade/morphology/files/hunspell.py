"""Reads a Hunspell dictionary as stems with paradigms.

A suffix makes a form. A prefix makes a lemma of its own, since it may reverse the meaning.
Compounds are not put together. A dictionary seldom has features, so a form's tag is then its rule's
flag and ending.
"""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from cascade.formats.streams.reading import decode_lines, read_chunks
from cascade.morphology.building import Ending, Paradigm, from_paradigms
from cascade.morphology.files.affixes import Affix, Affixes, Flags
from cascade.morphology.transducer import FormTransducer
from cascade.support.errors import InputError, Place

_SET = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?SET[ \t]+(\S+)")
_ENTRY = re.compile(r"((?:\\/|[^/\t])+?)(?:/(\S*))?(?:(?:\t| +(?=\w\w:)|(?<=\S) +(?=\d+$))(.*))?")
_ENCODINGS = {"microsoft-cp1251": "cp1251", "tis620-2533": "tis-620"}
_MOST_FORMS = 20_000  # of one entry
_NO_PREFIX = Affix("", "", "", (), True, frozenset(), ())

_Chain = tuple[Affix, ...]  # These suffixes are added in turn.


def read_hunspell(path: Path) -> FormTransducer:
    """Read a `.dic` file and the `.aff` file of the same name."""
    if not (affix_file := affix_file_of(path)).is_file() and path.exists():
        cause = f"a Hunspell dictionary needs its affix file {affix_file.name} beside it"
        raise InputError(cause, Place(str(path)))
    data = b"".join(read_chunks(affix_file))
    encoding = _encoding(data, affix_file)
    # Many files have comments in another encoding than they declare.
    lines = re.sub(rb"(?m)^#.*", b"", data.removeprefix(codecs.BOM_UTF8))
    affixes = Affixes(decode_lines([lines], str(affix_file), encoding), str(affix_file))
    return from_paradigms(_Expander(affixes).entries(path, encoding))


def affix_file_of(path: Path) -> Path:
    return (
        path.with_name(re.sub(r"(?i)\.dic(?=$|\.\w+$)", ".aff", path.name))
        if path.exists()
        else path
    )


def _encoding(data: bytes, path: Path) -> str:
    if not (found := _SET.search(data)):
        return "iso8859-1"
    name = found[1].decode("latin-1").lower()
    try:
        return codecs.lookup(_ENCODINGS.get(name, name)).name
    except LookupError:
        place = Place(str(path), data.count(b"\n", 0, found.start()) + 1)
        raise InputError(f"the encoding {name} cannot be read", place) from None


class _Expander:
    """Entries with the same flags and last letters have one paradigm, which is made only once."""

    def __init__(self, affixes: Affixes) -> None:
        self._affixes, self._marks = affixes, affixes.marks
        self._paradigms: dict[object, tuple[int, Paradigm]] = {}

    def entries(self, path: Path, encoding: str) -> Iterator[tuple[str, Paradigm]]:
        listed = list(self._listed(path, encoding))
        forbidden = {word for word, flags, _, _ in listed if self._marks["FORBIDDENWORD"] in flags}
        beginnings = {word[:size] for word in forbidden for size in range(len(word) + 1)}
        for word, flags, fields, place in listed:
            if flags.isdisjoint((self._marks["FORBIDDENWORD"], self._marks["ONLYINCOMPOUND"])):
                for prefix in _NO_PREFIX, *self._prefixes(word, flags):
                    stem, paradigm = self._entry(word, flags, fields, prefix, place)
                    if stem in beginnings:
                        paradigm = frozenset(e for e in paradigm if stem + e.form not in forbidden)
                    if paradigm:
                        yield stem, paradigm

    def _listed(
        self, path: Path, encoding: str
    ) -> Iterator[tuple[str, Flags, tuple[str, ...], Place]]:
        lines, known = decode_lines(read_chunks(path), str(path), encoding), dict[str, Flags]()
        if not re.match(r"\s*\d", next(lines, "")):
            cause = "expected the number of entries, with which a Hunspell dictionary starts"
            raise InputError(cause, Place(str(path), 1))
        for number, line in enumerate(lines, 2):
            if (found := _ENTRY.fullmatch(line.rstrip())) and line[0] not in " #":
                place, (word, flags, rest) = Place(str(path), number), found.groups("")
                if flags not in known:
                    known[flags] = self._affixes.flags(flags, place)
                word = word.replace("\\/", "/").translate(self._affixes.ignored)
                yield word, known[flags], self._affixes.fields(rest.split(), place), place

    def _prefixes(self, word: str, flags: Flags) -> Iterator[Affix]:
        """Yield the prefixes that the entry allows, or that one of its suffixes does."""
        if not self._affixes.prefixes:
            return
        if flags & self._affixes.continued:
            flags = flags.union(*(rule.continuation for rule in self._suffixes(word, flags)))
        for flag in sorted(flags & self._affixes.prefixes.keys()):
            for rule in self._affixes.prefixes[flag].after(word).fitting:
                if self._is_free(rule) and not rule.add.startswith("-"):
                    yield rule

    def _suffixes(self, word: str, flags: Flags) -> Iterator[Affix]:
        for flag in sorted(flags & self._affixes.suffixes.keys()):
            rules = self._affixes.suffixes[flag].after(reversed(word)).fitting
            yield from filter(self._is_free, rules)

    def _is_free(self, rule: Affix) -> bool:
        return self._marks["ONLYINCOMPOUND"] not in rule.continuation

    def _entry(
        self, word: str, flags: Flags, fields: tuple[str, ...], prefix: Affix, place: Place
    ) -> tuple[str, Paradigm]:
        """Return the stem and the paradigm of an entry under one prefix."""
        usable, suffixes = flags | prefix.continuation, self._affixes.suffixes
        nodes = [suffixes[flag].after(reversed(word)) for flag in usable if flag in suffixes]
        lemma = next((each[3:] for each in fields if each.startswith("st:")), "")
        # A second suffix looks at letters that the first one's condition does not.
        is_special = lemma or not usable.isdisjoint(self._affixes.continued)
        key = flags, fields, prefix, frozenset(nodes), is_special and word
        if key not in self._paradigms:
            chains = [
                each for each in self._chains(word, usable) if self._fits(each, flags, prefix)
            ]
            if len(chains) > _MOST_FORMS:
                raise InputError(f"this entry has over {_MOST_FORMS:,} forms, too many", place)
            self._paradigms[key] = _paradigm(word, lemma or word, chains, fields)
        tail, paradigm = self._paradigms[key]
        return prefix.add + word[len(prefix.strip) : len(word) - tail], paradigm

    def _chains(self, word: str, flags: Flags) -> Iterator[_Chain]:
        yield ()
        for first in self._suffixes(word, flags):
            yield (first,)
            if first.continuation:
                onward = self._suffixes(_with_suffixes(word, (first,)), first.continuation)
                yield from ((first, second) for second in onward)

    def _fits(self, chain: _Chain, flags: Flags, prefix: Affix) -> bool:
        """Return whether the suffixes and the prefix together make a word of the entry."""
        needs, circumfix = self._marks["NEEDAFFIX"], self._marks["CIRCUMFIX"]
        affixes = chain if prefix is _NO_PREFIX else (prefix, *chain)
        if all(needs in each.continuation for each in affixes) and (affixes or needs in flags):
            return False
        if (circumfix in prefix.continuation) != any(circumfix in s.continuation for s in chain):
            return False
        is_allowed = prefix.flag in flags.union(*(each.continuation for each in chain))
        combines = not chain or (prefix.combines and chain[0].combines)
        return prefix is _NO_PREFIX or (is_allowed and combines)


def _with_suffixes(word: str, chain: _Chain) -> str:
    for rule in chain:
        word = word.removesuffix(rule.strip) + rule.add
    return word


def _paradigm(
    word: str, lemma: str, chains: list[_Chain], fields: tuple[str, ...]
) -> tuple[int, Paradigm]:
    """Return how many letters of the word follow its stem, and the inflections."""
    stripped = [sum(len(rule.strip) for rule in chain) for chain in chains]
    size = max(len(word) - max(stripped, default=0), 0) if lemma == word else 0
    own = tuple(each for each in fields if not each.startswith("st:"))

    def inflection(chain: _Chain) -> Ending:
        of_rules = (tag for rule in chain for tag in rule.fields or [f"{rule.flag}:-{rule.add}"])
        tags = tuple(f"<{tag}>" for tag in (*own, *of_rules))
        return Ending(_with_suffixes(word, chain)[size:], lemma[size:], tags)

    return len(word) - size, frozenset(map(inflection, chains))
