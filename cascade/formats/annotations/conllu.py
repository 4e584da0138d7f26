"""Reads dependency trees from a CoNLL-U file.

Not with the `conllu` package: its errors name no line, and it accepts lines that lack columns.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from cascade.formats.streams.reading import name_of, read_lines
from cascade.support.errors import InputError, Place

ROOT = -1


class Parse(NamedTuple):
    """`heads` are positions from 0, or ROOT. `surface` has each written token's words."""

    words: list[str]
    heads: list[int]
    relations: list[str]
    place: Place
    surface: list[tuple[str, range]]


def read_parses(path: str | Path, encoding: str | None = None) -> list[Parse]:
    """The words are the syntactic ones, without empty nodes."""
    parses: list[Parse] = []
    is_open = False
    for number, line in enumerate(read_lines(path, encoding), 1):
        is_open = is_open and bool(line.strip())
        if not line.strip() or line.startswith("#"):
            continue
        place, fields = Place(name_of(path), number), line.split("\t")
        if len(fields) < 8:
            raise InputError("expected the ten tab-separated columns of CoNLL-U", place)
        if not is_open:
            parses.append(Parse([], [], [], place, []))
            is_open = True
        count, surface = len(parses[-1].words), parses[-1].surface
        first, dash, last = fields[0].partition("-")
        if dash:
            is_inside = bool(surface) and count in surface[-1][1]
            follows = first == str(count + 1) and last.isdecimal() and count < int(last[:9])
            if is_inside or not follows:
                raise InputError("expected a range that starts at the next word", place)
            surface.append((fields[1], range(count, int(last[:9]))))
        if dash or "." in fields[0]:
            continue
        if fields[0] != str(len(parses[-1].words) + 1) or not fields[6].isdecimal():
            raise InputError("expected the next word's number, and a number as its head", place)
        if not (surface and count in surface[-1][1]):
            surface.append((fields[1], range(count, count + 1)))
        parses[-1].words.append(fields[1])
        parses[-1].heads.append(int(fields[6]) - 1)
        parses[-1].relations.append(fields[7])
    for parse in parses:
        _check_tree(parse)
    return parses


def tree_over(parse: Parse, tokens: Sequence[str]) -> tuple[list[int], list[str]]:
    """The head and relation of each token, however the parser has cut the same text.

    Of several words in one token, the highest counts. A word's later tokens depend on its first.
    """
    words = [(word, range(n, n + 1)) for n, word in enumerate(parse.words)]
    spelled = list(map(_letters, tokens))
    for units in words, parse.surface:
        own = [_letters(form) for form, _ in units]
        if "".join(own) == "".join(spelled) and all(own) and all(spelled):
            ends, token_ends = (list(accumulate(map(len, each))) for each in (own, spelled))
            first_tokens = [bisect_right(token_ends, start) for start in (0, *ends[:-1])]
            covering = [bisect_right(ends, start) for start in (0, *token_ends[:-1])]
            token_of = [t for t, (_, span) in zip(first_tokens, units, strict=True) for _ in span]
            return _lifted(parse, token_of, [first_tokens[unit] for unit in covering])
    # Parsers respell quotes and brackets, so the same number of tokens will do.
    for units in words, parse.surface:
        if len(units) == len(tokens):
            token_of = [n for n, (_, span) in enumerate(units) for _ in span]
            return _lifted(parse, token_of, range(len(tokens)))
    text, sentence = " ".join(form for form, _ in parse.surface), " ".join(tokens)
    cause = f"this parse is of {text[:80]!r}, but its sentence is {sentence[:80]!r}"
    raise InputError(cause, parse.place)


def _letters(text: str) -> str:
    return "".join(text.replace("␣", "").casefold().split())


def _lifted(
    parse: Parse, token_of: Sequence[int], leaders: Sequence[int]
) -> tuple[list[int], list[str]]:
    def depth(word: int) -> int:
        steps = 0
        while (word := parse.heads[word]) != ROOT:
            steps += 1
        return steps

    heads, relations = list(leaders), ["flat"] * len(leaders)
    for word in sorted(range(len(parse.words)), key=depth, reverse=True):
        head = parse.heads[word]
        heads[token_of[word]] = ROOT if head == ROOT else token_of[head]
        relations[token_of[word]] = parse.relations[word]
    return heads, relations


def _check_tree(parse: Parse) -> None:
    if parse.surface and parse.surface[-1][1].stop > len(parse.words):
        raise InputError("a multiword token of this sentence lacks its words", parse.place)
    for word in range(len(parse.words)):
        for _ in parse.words:
            word = parse.heads[word] if 0 <= word < len(parse.heads) else word
        if word != ROOT:
            raise InputError("the heads of this sentence do not form a tree", parse.place)
