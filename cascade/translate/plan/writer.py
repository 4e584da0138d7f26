"""From the translations of a line's parts back to a line."""

from collections.abc import Callable, Sequence

from cascade.grammar.rewrites import Rewriter
from cascade.model.model import Model, spelled
from cascade.search.tables.phrases import PhraseTable
from cascade.text.layout import Piece, is_wide
from cascade.text.markup import icu
from cascade.text.markup.accelerators import put_accelerator
from cascade.text.markup.conservation import SENTENCE_ENDS
from cascade.text.tokenizer import Scanned
from cascade.translate.compounds import Compounder
from cascade.translate.plan.parts import Plan, Sentence


class Writer:
    """`is_ruled` says whether a person's rule reads some of a sentence."""

    def __init__(
        self,
        model: Model,
        rewriter: Rewriter,
        phrases: PhraseTable,
        is_ruled: Callable[[Sentence], bool],
    ) -> None:
        self._model, self._rewriter, self._is_ruled = model, rewriter, is_ruled
        self._compounder = Compounder(model.modifiers, phrases, model.target_text.closed_words)

    def mark(self, written: Scanned, piece: Piece) -> str:
        mark, marks = written[piece.start][1], piece.enclosure
        pair = (written[marks[0]][1], written[marks[-1]][1]) if marks else ("", "")
        changed = self._model.conservation.enclosures.get(pair)
        return changed[piece.start != marks[0]] if changed else mark

    def gap(self, written: Scanned, before: Piece, piece: Piece, walls: list[int]) -> str | None:
        gap, target = written[piece.start][0], self._model.target_text
        gap = gap if len(f"{gap}.".splitlines()) == 1 else " "
        if target.verbatim_text:
            return gap
        is_cell = "|" in (written[piece.start][1], written[piece.start - 1][1])
        if piece.start in walls and (before.is_text or before.enclosure) and not is_cell:
            is_spaced = gap == " " or (not gap and is_wide(written[piece.start - 1][1]))
            return None if is_spaced else gap
        for side, each in enumerate((before, piece)):
            if each.enclosure and each.start == each.enclosure[-side]:
                pair = written[each.enclosure[0]][1], written[each.enclosure[-1]][1]
                if changed := self._model.conservation.enclosures.get(pair):
                    return target.spacing.inside(*changed)[side]
        return gap

    def spell(self, sentence: Sentence, words: Sequence[str]) -> str:
        return spelled(self._model, self.finished(sentence, words), sentence.scanned)

    def finished(self, sentence: Sentence, words: Sequence[str]) -> Sequence[str]:
        """The words of a derivation with compounds joined, and the grammar's rewrites made."""
        if self._model.modifiers and not self._is_ruled(sentence):
            words = self._compounder.joined(words, sentence.readings.words, sentence.offers)
        return self._rewriter.rewritten(words)

    def assemble(self, plan: Plan, texts: Sequence[str]) -> str:
        """The line, from a text for each part."""
        line = ""
        for part, text in zip(plan.parts, texts, strict=True):
            line += self._sentence_gap(line) if part.gap is None else part.gap
            line += text
        if any(icu.NUMBER in part.source for part in plan.parts):
            line = line.replace(icu.NUMBER, "#")
        return put_accelerator(line, plan.accelerator)

    def _sentence_gap(self, line: str) -> str:
        end = next((mark for mark in reversed(line[-3:]) if mark in SENTENCE_ENDS), "")
        return self._model.target_text.spacing.after_sentence(end) if end else " "
