"""Gives a label that a document marks, such as a button's name, its catalogue's translation."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from cascade.formats.documents.kinds import KINDS
from cascade.search.lattice import Arc
from cascade.search.offers import Offer
from cascade.support.expressions import expression
from cascade.text.markup.accelerators import take_accelerator
from cascade.text.markup.enclosures import QUOTE_FAMILIES
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Sentence
from cascade.translate.sources.base import EdgeSource

_MARKED = expression(
    r"""<(?:[biu]|span)\d*>([^<>]{1,80})</|["“„«‘]\s?([^"“”„«»‘’<>]{1,80}?)\s?["”“»’]"""
)
_ENDS = "", "…", "...", ":"  # A menu has these after a label, and a manual mostly leaves them out.
_END = expression(r"\s*(?:…|\.\.\.|[:：])$")


class LabelEdges(EdgeSource):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._labels_in = lru_cache(64)(self._labels_in_anew)

    def edges(self, sentence: Sentence) -> Sequence[Offer]:
        request, tokens = sentence.segment.request, sentence.segment.tokens
        if request.context not in KINDS or not self.resources.setup.stored:
            return ()
        offers, (_, starts, words) = [], sentence.readings
        written = [token.word for token in tokens]
        for label, own in self._labels_in(str(request.source)):
            for first in (n for n in range(len(tokens)) if written[n : n + len(own)] == own):
                stop = first + len(own)
                is_marked = _is_mark(written[first - 1 : first]) and _is_mark(
                    written[stop : stop + 1]
                )
                if is_marked and (target := self._translation(label)):
                    arcs = tuple(
                        Arc(starts[n], starts[n + 1], words[n]) for n in range(first, stop)
                    )
                    offers.append(
                        Offer(arcs, target, (), f"label: {label}", len(arcs), is_final=True)
                    )
        return offers

    def _labels_in_anew(self, source: str) -> list[tuple[str, list[str]]]:
        labels = dict.fromkeys((found[1] or found[2]).strip() for found in _MARKED.finditer(source))
        scan = self.resources.builder.text.scan
        return [(label, [token.word for token in scan(label)]) for label in labels if label]

    def _translation(self, label: str) -> tuple[str, ...]:
        found = (self.resources.memory.as_message(each) for each in _as_in_menus(label))
        if (stored := next(filter(None, found), None)) is None:
            return ()
        text = take_accelerator(stored.text, lambda _: True)[0]
        text = text if _END.search(label) else _END.sub("", text)
        return tuple(token.word for token in self.resources.model.target_text.scan(text))


def _is_mark(tokens: Sequence[str]) -> bool:
    """At the edge of a segment, the mark was taken off before."""
    return all(token[0] == "<" or token in QUOTE_FAMILIES for token in tokens)


def _as_in_menus(label: str) -> Iterator[str]:
    """Yield the label as it is, and then with an access key and with each end."""
    bare = _END.sub("", label)
    yield label
    yield from (bare + end for end in _ENDS)
    for place in (n for n, letter in enumerate(bare) if letter.isalnum()):
        yield from (bare[:place] + mark + bare[place:] + end for mark in "_&" for end in _ENDS)
