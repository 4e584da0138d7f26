"""Turns the two written sides of a line into patterns, one for each way to fill its slots.

A source group of words alone stays one symbol, an `Either`, and becomes arcs. Only the groups that
change the target multiply the patterns.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from cascade.grammar.features import Featured, Features
from cascade.grammar.pattern import ANY, LATER_OPTION, Either, Pattern, Slot, Symbol, can_match
from cascade.grammar.syntax.diagnostics import TokenError
from cascade.grammar.syntax.sides import Group, Item, Option, SlotKey, WrittenSlot, slot_name
from cascade.support.errors import InputError, Place
from cascade.text.glue import GLUE

MOST_VARIANTS = 4096


@dataclass(frozen=True)
class _Variant:
    symbols: tuple[str | WrittenSlot | Either, ...] = ()
    conditions: Features = ()
    chosen: tuple[tuple[int, int], ...] = ()  # the option of each numbered group
    rank: int = 0

    def __add__(self, other: "_Variant") -> "_Variant":
        return _Variant(
            self.symbols + other.symbols,
            self.conditions + other.conditions,
            self.chosen + other.chosen,
            self.rank + other.rank,
        )


def patterns_of(
    head: Pattern, features: Features, source: Sequence[Item], target: Sequence[Item], place: Place
) -> list[Pattern | Featured]:
    """`head` has all but the sides."""
    _check_slots(source, target, place)
    _check_groups(source, target, place)
    found: list[Pattern | Featured] = []
    for left in _limited(_source_variants(source), place):
        slots = [symbol for symbol in left.symbols if isinstance(symbol, WrittenSlot)]
        by_key = {slot.key: Slot(slot.key[0], index) for index, slot in enumerate(slots)}
        if len(by_key) < len(slots):
            twice = slot_name(next(s.key for s in slots if [o.key for o in slots].count(s.key) > 1))
            raise TokenError(f"{twice} stands twice on one side; number them apart", place, twice)
        sources = _numbered(left, by_key)
        if not sources and any(isinstance(item, Group) for item in source):
            continue
        if not can_match(sources):
            cause = "is only @*; add a word or a slot" if sources else "is empty"
            raise InputError(f"the source side {cause}", place)
        for right in _limited(_target_variants(target, by_key, dict(left.chosen)), place):
            written = [symbol for symbol in right.symbols if isinstance(symbol, WrittenSlot)]
            for slot in slots:
                if not slot.is_dropped and all(other.key != slot.key for other in written):
                    cause = f"one alternative of the target lacks {slot_name(slot.key)}"
                    raise TokenError(cause, place, slot_name(slot.key))
            probability = head.probability * LATER_OPTION**right.rank
            targets = _numbered(right, by_key)
            pattern = replace(head, source=sources, target=targets, probability=probability)
            demands = tuple(_demands(slot, written) for slot in slots)
            conditions = left.conditions + right.conditions
            is_plain = not (features or conditions or any(demands))
            found.append(pattern if is_plain else Featured(pattern, features, demands, conditions))
            if len(found) > MOST_VARIANTS:
                raise _too_many(place)
    return found


def _demands(slot: WrittenSlot, written: Sequence[WrittenSlot]) -> Features:
    """Return the features that a slot demands on the source side and in the target."""
    return tuple(f for other in (slot, *written) if other.key == slot.key for f in other.features)


def _too_many(place: Place) -> InputError:
    cause = f"the groups with slots, numbers or targets make over {MOST_VARIANTS:,} patterns"
    return InputError(f"{cause}; give some of them a category of their own", place)


def _limited(variants: Iterator[_Variant], place: Place) -> list[_Variant]:
    if len(listed := list(islice(variants, MOST_VARIANTS + 1))) > MOST_VARIANTS:
        raise _too_many(place)
    return listed


def _numbered(variant: _Variant, slots: Mapping[SlotKey, Slot]) -> tuple[Symbol, ...]:
    """Glue is left out where an absent part leaves it nothing to hold."""
    symbols: list[Symbol] = []
    for symbol in variant.symbols:
        if symbol != GLUE or (symbols and symbols[-1] != GLUE):
            symbols.append(slots[symbol.key] if isinstance(symbol, WrittenSlot) else symbol)
    return tuple(symbols[:-1] if symbols[-1:] == [GLUE] else symbols)


def _in_a_row(parts: Sequence[Iterator[_Variant]]) -> Iterator[_Variant]:
    lists = (list(islice(part, MOST_VARIANTS + 1)) for part in parts)
    return (sum(row, _Variant()) for row in product(*lists))


def _source_variants(items: Sequence[Item]) -> Iterator[_Variant]:
    def ways(place: int, item: Item) -> Iterator[_Variant]:
        if not isinstance(item, Group):
            yield _Variant((item,))
        elif GLUE not in items[max(place - 1, 0) : place + 2] and (rows := _word_rows(item)):
            yield _Variant((Either(rows),))
        else:
            for index, option in enumerate(item.options):
                chosen = () if item.number is None else ((item.number, index),)
                own = _Variant((), option.condition, chosen)
                yield from (own + each for each in _source_variants(option.items))

    return _in_a_row([ways(place, item) for place, item in enumerate(items)])


def _word_rows(group: Group) -> tuple[tuple[str, ...], ...]:
    """Its alternatives, if it holds only words and nothing depends on which is read."""
    groups = list(_groups([group]))
    options = [option for each in groups for option in each.options]
    if _slots([group]) or any(g.number is not None for g in groups):
        return ()
    if any(option.condition or GLUE in option.items for option in options):
        return ()
    rows = _target_variants([group], {}, {})
    return tuple(dict.fromkeys(tuple(map(str, r.symbols)) for r in islice(rows, MOST_VARIANTS)))


def _target_variants(
    items: Sequence[Item], present: Mapping[SlotKey, Slot], chosen: Mapping[int, int]
) -> Iterator[_Variant]:
    """A slot that this variant of the source lacks is left out, with the option that holds it."""

    def ways(item: Item) -> Iterator[_Variant]:
        if not isinstance(item, Group):
            is_absent = isinstance(item, WrittenSlot) and item.key not in present
            yield _Variant(() if is_absent else (item,))
            return
        for rank, option in enumerate(_open_options(item, present, chosen)):
            own = _Variant((), option.condition, rank=0 if option.condition else rank)
            yield from (own + each for each in _target_variants(option.items, present, chosen))

    return _in_a_row(list(map(ways, items)))


def _open_options(
    group: Group, present: Mapping[SlotKey, Slot], chosen: Mapping[int, int]
) -> Sequence[Option]:
    if group.number is not None:
        return [group.options[chosen[group.number]] if group.number in chosen else Option(())]

    def held(option: Option) -> int:
        own = [item for item in option.items if isinstance(item, WrittenSlot)]
        is_whole = all(slot.key in present for slot in own)
        return len({slot.key for slot in _slots(option.items)} & present.keys()) if is_whole else -1

    most = max(0, *map(held, group.options))
    return [option for option in group.options if held(option) == most] or [Option(())]


def _groups(items: Sequence[Item]) -> Iterator[Group]:
    for item in items:
        if isinstance(item, Group):
            yield item
            yield from (inner for option in item.options for inner in _groups(option.items))


def _slots(items: Sequence[Item]) -> list[WrittenSlot]:
    rows = [items, *(option.items for group in _groups(items) for option in group.options)]
    return [item for row in rows for item in row if isinstance(item, WrittenSlot)]


def _check_groups(source: Sequence[Item], target: Sequence[Item], place: Place) -> None:
    sizes = {group.number: len(group.options) for group in _groups(source)}
    for group in _groups(target):
        if group.number is not None and sizes.get(group.number) != len(group.options):
            cause = f"the source needs a group :{group.number} with as many alternatives"
            raise TokenError(cause, place, f":{group.number}")
    for side in source, target:
        if GLUE in (*side[:1], *side[-1:]):
            raise TokenError("@+ must stand between the two things that it glues", place, "@+")


def _check_slots(source: Sequence[Item], target: Sequence[Item], place: Place) -> None:
    for slot in _slots(target):
        if slot.is_dropped:
            cause = "a slot is dropped on the source side; leave it out here"
            raise TokenError(cause, place, f"@-{slot.key[0]}")
    if any(slot.key[0] == ANY and (slot.is_dropped or slot.features) for slot in _slots(source)):
        raise InputError("@* can neither be dropped nor have features", place)
    left = list(dict.fromkeys(slot.key for slot in _slots(source) if not slot.is_dropped))
    right = list(dict.fromkeys(slot.key for slot in _slots(target)))
    if set(left) == set(right):
        return
    lone = next(key for key in left + right if (key in left) != (key in right))
    name = slot_name(lone)
    fix = f"add {name} to the {'target' if lone in left else 'source'}"
    other_side = target if lone in left else source
    if word := next((w for w in other_side if isinstance(w, str) and name in w), ""):
        parts = " @+ ".join(filter(None, word.partition(name)))
        fix = f"{word} is one plain word, so write `{parts}` to glue the slot to its neighbour"
    elif stem := next((k for k in left if any(o[0].startswith(f"{k[0]}-") for o in right)), None):
        whole = next(other[0] for other in right if other[0].startswith(f"{stem[0]}-"))
        glued = f"@{stem[0]} @+ {whole.removeprefix(stem[0])}"
        fix, name = f"@{whole} is read as one label, so write `{glued}`", f"@{whole}"
    elif any(slot.is_dropped and slot.key[0] == lone[0] for slot in _slots(source)):
        fix = f"the source drops {name}, so take off its `-` or take it out of the target"
    elif lone in left and lone[0] != ANY:
        fix += f", or drop it by writing @-{name[1:]}"
    elif any(key[0] == lone[0] for key in left):
        fix += f", or copy a slot by writing @{lone[0]}:1 in all its places"
    ours, theirs = (" ".join(map(slot_name, keys)) or "none" for keys in (left, right))
    cause = f"unequal slots: the source has {ours} and the target has {theirs}; {fix}"
    raise TokenError(cause, place, name)
