"""Chooses the source and the target among the columns of a table or the languages of a file."""

import re
from collections.abc import Sequence

from cascade.formats.pairs import Languages, Message, Pair, is_same_language
from cascade.formats.tabular.delimited import Row
from cascade.support.errors import InputError, Place
from cascade.support.expressions import expression
from cascade.support.progress import log

_TITLE_ROWS = 10  # How far down a header is looked for.
# Only for telling a header from a pair. Any other header is found through `columns`.
_SOURCE_WORDS = """
    source src original quelle quell ausgang ausgangs origine origen fuente origem fonte sorgente
    originale bron källa käll kilde lähde źródło źródłowy oryginał zdroj zdrojový forrás sursă
    kaynak источник исходный исходник оригинал джерело оригінал πηγή المصدر מקור 原文 源 源文 원문
"""
_TARGET_WORDS = """
    target tgt trg translation ziel übersetzung cible traduction destino meta traducción alvo
    tradução destinazione traduzione doel vertaling mål översättning oversættelse kohde käännös cel
    docelowy tłumaczenie cíl cílový překlad cél fordítás țintă traducere hedef çeviri цель целевой
    перевод переклад μετάφραση الهدف الترجمة תרגום 译文 譯文 訳文 目标 目標 翻译 翻訳 번역 번역문
"""
_NOUN = (
    "text|sentence|segment|term|language|satz|sprache|texte|langue|texto|idioma|testo|lingua|tekst"
    "|taal|текст|язык|文本|语言|言語"
)
_SOURCE, _TARGET = (
    re.compile(
        rf"(?:(?:{_NOUN}) (?:d[ei] |d')?)?(?:{'|'.join(words.split())})(?:[ _-]?(?:{_NOUN}))?",
        re.IGNORECASE,
    )
    for words in (_SOURCE_WORDS, _TARGET_WORDS)
)
_LANGUAGE_NAMES = """
    ar arabic, cs czech čeština, da danish dansk, de german deutsch allemand alemán tedesco alemão
    duits немецкий, el greek, en english englisch anglais inglés inglese inglês engels английский,
    es spanish español spanisch espagnol, fi finnish suomi, fr french français französisch francés,
    he hebrew, hi hindi, hu hungarian magyar, it italian italiano italienisch italien,
    ja japanese 日本語, ko korean 한국어, nl dutch nederlands niederländisch, pl polish polski
    polnisch, pt portuguese português, ro romanian, ru russian русский russisch, sv swedish svenska,
    th thai, tr turkish türkçe, uk ukrainian українська, vi vietnamese, zh chinese 中文
"""
_CODE = expression(r"[A-Za-z]{2,3}(?:[-_@](?:[A-Z]{2}|[a-z]{2}|[A-Z][a-z]{3}|\d{3}|latin))*")
_LANGUAGES = {
    name: names.split()[0] for names in _LANGUAGE_NAMES.split(",") for name in names.split()
}


def matches(wanted: str, name: str) -> bool:
    """Whether `name` is the column or language that is wanted. `pt` stands for `pt-BR` too."""
    wanted, name = (text.strip().casefold().replace("_", "-") for text in (wanted, name))
    return name == wanted or name.startswith(wanted + "-")


def find_name(wanted: str, names: Sequence[str]) -> int | None:
    """The position of the one name that is wanted, an exact one first."""
    found = [n for n, name in enumerate(names) if matches(wanted, name)]
    exact = [n for n in found if matches(names[n], wanted)]
    return (exact or found)[0] if len(exact or found) == 1 else None


def pairs_of_rows(
    rows: Sequence[Row], name: str, columns: Pair | None, *, may_have_header: bool = True
) -> list[Pair]:
    """The pairs below any title and header. `columns` are names, or numbers from 1."""
    top = rows[:_TITLE_ROWS] if may_have_header else []
    start, chosen = _find_header(top, columns) or (0, None)
    if chosen is None and columns:
        if not all(column.isdecimal() and int(column) for column in columns):
            cause = f"no header row names the columns {columns[0]!r} and {columns[1]!r}"
            raise InputError(cause, Place(name, rows[0][0] if rows else 0))
        chosen = int(columns[0]) - 1, int(columns[1]) - 1
        start, _ = _find_header(top, None) or (0, None)
    if not start:
        return _pairs(
            rows[_after_title(top, name) :], name, chosen or (0, 1), None if chosen else 2
        )
    line, header = rows[start - 1]
    log.info("%s: taking line %d for the header", name, line)
    if not chosen:
        return _pairs(rows[start:], name, (0, 1), 2)
    width = None if columns and columns[0].isdecimal() else len(header)
    return _in_languages(_pairs(rows[start:], name, chosen, width), header, chosen)


def pairs_of_list(rows: Sequence[Row], name: str, languages: Languages) -> list[Pair]:
    """Return the entries of a word list, from the columns that its header has for the languages.

    Without a header, they are the first two columns. Any others hold notes.
    """
    top = rows[:_TITLE_ROWS]
    for start, (line, cells) in enumerate(top, 1):
        if sum(map(bool, cells)) > 1:
            if not (chosen := _columns_for(cells, languages, Place(name, line))):
                break
            log.info("%s: taking line %d for the header", name, line)
            return _in_languages(_pairs(rows[start:], name, chosen, None), cells, chosen)
    return _pairs(rows[_after_title(top, name) :], name, (0, 1), None)


def _columns_for(cells: Sequence[str], wanted: Languages, place: Place) -> tuple[int, int] | None:
    """Return the source's and the target's column, or None if the row is an entry."""
    sides = _sides(cells)
    if len(sides[0]) == 1 == len(sides[1]):
        return sides[0][0], sides[1][0]
    found = [
        columns_in_language(code, cells) or own for code, own in zip(wanted, sides, strict=False)
    ]
    named = sorted({n for n, cell in enumerate(cells) if _language(cell)}.union(*found))
    # `source`, `Quelle` is an entry, and so is `German`, `Deutsch`.
    spoken = {_language(cells[n]) or n in found[0] for n in named}
    has_both = all(found) and found[0] != found[1]
    # `it` and `es` are words as well.
    are_words = all(wanted[:2]) and not any(found) and all(len(cells[n]) == 2 for n in named)
    if not has_both and (len(spoken) < 2 or are_words):
        return None
    for side in (0, 1):
        others = [n for n in named if n not in found[1 - side]]
        if not (found[side] or wanted[side]):
            found[side] = others[:1]
    if len(found[0]) != 1 or len(found[1]) != 1 or found[0] == found[1]:
        ours = " to ".join(code or "an unnamed language" for code in wanted[:2])
        have = ", ".join(cells[n] for n in named)
        raise InputError(f"no header row has one column each for {ours}; this has {have}", place)
    (source,), (target,) = found
    if len(named) > 2 and not all(wanted[:2]):
        taken = f"taking {cells[source]} to {cells[target]}"
        log.warning(f"{place}: {taken}, since the model was not told both of its --languages")
    return source, target


def columns_in_language(code: str, cells: Sequence[str]) -> list[int]:
    """Return the columns that are in a language: those of its region, or else the closest."""
    codes = [language_of(cell) or cell for cell in cells]
    alike = [
        n
        for n, own in enumerate(codes)
        if code and _CODE.fullmatch(own) and is_same_language(code, own)
    ]
    wider = [n for n in alike if matches(codes[n], code)]
    return [n for n in wider if matches(code, codes[n])] or wider or alike


def _sides(cells: Sequence[str]) -> list[list[int]]:
    """Return the columns that are headed as a source, and those headed as a target."""
    return [[n for n, c in enumerate(cells) if side.fullmatch(c)] for side in (_SOURCE, _TARGET)]


def _after_title(top: Sequence[Row], name: str) -> int:
    if start := next((n for n, (_, cells) in enumerate(top) if len(cells) > 1), 0):
        log.warning("%s: taking what is above line %d for a title", name, top[start][0])
    return start


def _pairs(
    rows: Sequence[Row], name: str, chosen: tuple[int, int], width: int | None
) -> list[Pair]:
    """Return the chosen cells of each row. No row may have more cells than `width`, if given."""
    source, target = chosen
    pairs: list[Pair] = []
    for number, cells in rows:
        if len(cells) <= max(source, target):
            cause = f"expected {max(source, target) + 1} columns, but this row has {len(cells)}"
            raise InputError(cause, Place(name, number))
        if width and any(cells[width:]):
            advice = "is a separator not quoted?" if pairs else "choose two with --columns"
            cause = f"expected {width} columns, but this row has {len(cells)}; {advice}"
            raise InputError(cause, Place(name, number))
        pairs.append((cells[source], cells[target]))
    return pairs


def _in_languages(pairs: list[Pair], header: Sequence[str], chosen: tuple[int, int]) -> list[Pair]:
    if len(header) > max(chosen):
        return Message.all_in(Languages(*(language_of(header[n]) for n in chosen)), pairs)
    return pairs


def _find_header(
    rows: Sequence[Row], columns: Pair | None
) -> tuple[int, tuple[int, int] | None] | None:
    """How many rows there are down to the header, and the two columns if it settles them."""
    for count, (_, cells) in enumerate(rows, 1):
        if columns:
            source, target = (find_name(column, cells) for column in columns)
            if source is not None and target is not None and not columns[0].isdecimal():
                return count, (source, target)
        elif sum(map(bool, cells)) > 1:
            sources, targets = _sides(cells)
            named = {n: language for n, cell in enumerate(cells) if (language := _language(cell))}
            # `source`, `Quelle` is a pair.
            if len(sources) == 1 == len(targets):
                return count, (sources[0], targets[0])
            if len(set(named.values())) < 2:
                return None
            return count, (min(named), max(named)) if len(named) == 2 else None
    return None


def starts_with_header(cells: Sequence[str]) -> bool:
    """Whether a table with this first row would lose it."""
    return _find_header([(1, list(cells))], None) is not None


def below_header(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows of a word list without its title and header.

    Two bare codes are no header here, because `it` and `es` are words as well.
    """
    count, chosen = _find_header(rows[:_TITLE_ROWS], None) or (0, None)
    if chosen != (0, 1):
        return rows
    cells = rows[count - 1][1]
    may_be_entry = max(map(len, cells[:2])) <= 2 and not any(map(str.isalpha, "".join(cells[2:])))
    return rows if may_be_entry else rows[count:]


def language_of(name: str) -> str:
    """The code of a common language, from a name such as `German` or `pt_BR`; or else nothing."""
    code = _language(name) or ""
    return name.replace("_", "-") if re.fullmatch(rf"{code}[-_]\w{{2,4}}", name) else code


def _language(cell: str) -> str | None:
    return _LANGUAGES.get(re.sub(r"[-_][a-z]{2,4}$", "", cell.casefold()))


def is_reversed(columns: Pair | None, source: str, target: str, place: Place) -> bool:
    """Whether `columns` ask for a two-language file backwards. A language may be unknown: ""."""
    if columns is None:
        return False
    for backwards, (first, second) in ((False, columns), (True, columns[::-1])):
        if (not source or matches(first, source)) and (not target or matches(second, target)):
            return backwards
    have = " to ".join(language or "an unnamed language" for language in (source, target))
    raise InputError(f"this file translates {have}, not {columns[0]} to {columns[1]}", place)
