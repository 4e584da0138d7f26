"""Cuts a line into its sentences, so that each translates as it would on a line of its own."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cascade.support.expressions import expression
from cascade.text.layout import find_seams, is_wide, parts_words
from cascade.text.markup.enclosures import Enclosure
from cascade.text.tokenizer import Tokens, text_of
from cascade.translate.knowledge.plural_categories import form_of_branch
from cascade.translate.sentences.sentence import Segment, Structure
from cascade.translate.transforms.base import Split, Transform
from cascade.translate.transforms.row import Part, in_a_row

DEEPEST = 20  # Marks within so many others are left to the search, which keeps the stack small.
_ITEM_NUMBER = expression(r"[#>]*[\d.]+\.")
_LONGEST_ITEM_NUMBER = 8  # tokens
_BULLETS = frozenset({"-", "*", "•", "·", "–", "—", ">", "#"})


class Layout(Transform):
    """Takes off the marks round a whole segment, cuts it into sentences, or takes off a bullet.

    It does one of these at a time, so that every part is looked up in the translation memory. A
    sentence of hundreds of words is cut as well, so that its time grows only with its length.
    """

    def apply(self, segment: Segment) -> Split | None:
        enclosures, walls = self.resources.builder.structure(segment)
        tokens, target = segment.tokens, self.resources.model.target_text
        outer = enclosures[0] if enclosures and enclosures[0][0] == 0 else ()
        if outer and outer[-1] == len(tokens) - 1:
            parts = self._between_marks(segment, outer)
        elif cuts := walls and sorted(set(walls) - _inside(enclosures)):
            parts = self._sentences(segment, cuts)
        elif not outer and not target.verbatim_text and _has_bullet(tokens):
            parts = [_part(segment, 0, 1, tokens[0].written), _part(segment, 1, len(tokens))]
        elif seams := self._seams(segment):
            parts = self._stretches(segment, seams)
        else:
            return None
        if segment.depth > DEEPEST or self._grammar_reads_first_mark(tokens):
            return None
        return in_a_row(segment, parts, target)._replace(repeats=True)

    def _between_marks(self, segment: Segment, marks: Enclosure) -> list[Part]:
        """Return the marks, as the target language writes them, and the texts between them."""
        tokens, target = segment.tokens, self.resources.model.target_text
        parts, languages = [_part(segment, 0, 1, tokens[0].written)], self.resources.model.languages
        for before, mark in pairwise(marks):
            if before + 1 < mark:
                parts.append(_part(segment, before + 1, mark))
                form = form_of_branch(tokens[0].word, tokens[before].word, languages)
                if form is not None:
                    parts[-1].segment.request = replace(segment.request, form=form)
            parts.append(_part(segment, mark, mark + 1, tokens[mark].written))
        pair = tokens[0].written, tokens[-1].written
        if changed := self.resources.model.conservation.enclosures.get(pair):
            parts[0], parts[-1] = (
                parts[0]._replace(mark=changed[0]),
                parts[-1]._replace(mark=changed[1]),
            )
            if not target.verbatim_text:
                for place, gap in zip((1, -1), target.spacing.inside(*changed), strict=True):
                    parts[place] = parts[place]._replace(gap=gap)
        return parts

    def _sentences(self, segment: Segment, cuts: Sequence[int]) -> list[Part]:
        tokens, is_verbatim = segment.tokens, self.resources.model.target_text.verbatim_text
        number = "".join(token.word for token in tokens[: cuts[0]])
        is_item = cuts[0] <= _LONGEST_ITEM_NUMBER and bool(_ITEM_NUMBER.fullmatch(number))
        if is_item:
            parts = [_part(segment, n, n + 1, tokens[n].written) for n in range(cuts[0])]
        else:
            parts = [_part(segment, 0, cuts[0])]
        for start, end in pairwise([*cuts, len(tokens)]):
            part, before = _part(segment, start, end), tokens[start - 1].word
            is_spaced = part.gap == " " or (not part.gap and is_wide(before))
            keeps_gap = (
                is_verbatim or "|" in (before, tokens[start].word) or (is_item and start == cuts[0])
            )
            parts.append(part._replace(gap=None) if is_spaced and not keeps_gap else part)
        return parts

    def _seams(self, segment: Segment) -> list[int]:
        """Return where to cut an overlong sentence. No typed text can be shared out at a seam."""
        builder, longest = self.resources.builder, self.resources.settings.longest_sentence
        if len(segment.tokens) <= longest or segment.prefix:
            return []
        inside = _inside(builder.structure(segment).enclosures)
        return find_seams(segment.tokens, inside | builder.within_matches(segment.tokens), longest)

    def _stretches(self, segment: Segment, seams: Sequence[int]) -> list[Part]:
        parts = [_part(segment, 0, seams[0])]
        for start, end in pairwise([*seams, len(segment.tokens)]):
            part = _part(segment, start, end)
            is_plain = part.gap in ("", " ") and parts_words(segment.tokens, start)
            parts.append(part._replace(gap=None, goes_on=True) if is_plain else part)
        return parts

    def _grammar_reads_first_mark(self, tokens: Tokens) -> bool:
        """Return whether a written pattern starts at the first mark, which must then stay on."""
        builder, first = self.resources.builder, tokens[0].word
        if not builder.matcher.has_grammar or first[0].isalnum() or not builder.reader.knows(first):
            return False
        matches = builder.matches(builder.reader.readings(tokens))
        return any(match.span[0] == 0 and match.span[1] > 1 and match.outputs for match in matches)


def _part(segment: Segment, start: int, end: int, mark: str | None = None) -> Part:
    """Cut out the tokens from `start` up to `end`, with the enclosures and walls among them."""
    assert segment.structure
    tokens, (enclosures, walls) = segment.tokens[start:end], segment.structure
    opening = enclosures[bisect_left(enclosures, (start,)) : bisect_left(enclosures, (end,))]
    inner = [tuple(n - start for n in marks) for marks in opening if marks[-1] < end]
    within = walls[bisect_right(walls, start) : bisect_left(walls, end)]
    structure = Structure(inner, [wall - start for wall in within])
    own = Segment(
        segment.request, text_of(tokens), tokens, structure=structure, depth=segment.depth + 1
    )
    gap = tokens[0].gap if start else ""
    return Part(gap if len(f"{gap}.".splitlines()) == 1 else " ", own, mark)


def _inside(enclosures: Sequence[Enclosure]) -> set[int]:
    """Return the tokens before which a cut would part a pair of marks."""
    inside, reached = set[int](), 0
    for first, *_, last in enclosures:
        inside.update(range(max(first, reached) + 1, last + 1))
        reached = max(reached, last)
    return inside


def _has_bullet(tokens: Tokens) -> bool:
    is_marked = len(tokens) > 1 and tokens[0].word in _BULLETS
    return is_marked and bool(tokens[1].gap) and not tokens[1].word[0].isdigit()
