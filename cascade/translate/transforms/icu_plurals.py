"""Gives the plurals of an ICU message the categories of the target language."""

from collections.abc import Sequence

from cascade.text.markup import icu
from cascade.translate.knowledge.plural_categories import with_categories
from cascade.translate.result import Result
from cascade.translate.sentences.sentence import Segment
from cascade.translate.transforms.base import Split, Transform
from cascade.translate.translation import Doubt


class IcuPlurals(Transform):
    """Adds and drops branches in the source. The search then chooses the word forms of each."""

    def apply(self, segment: Segment) -> Split | None:
        if not icu.marks(segment.text):
            return None
        text = with_categories(segment.text, self.resources.model.languages.target)
        if text == segment.text:
            return None
        if self._copies_a_code(segment):
            return Split([segment], _doubted)
        return Split([self.resources.builder.rewritten(segment, text)], lambda found: found[0])

    def _copies_a_code(self, segment: Segment) -> bool:
        source, language = str(segment.request.source), self.resources.model.languages.target
        text = with_categories(source, language)
        return any(text.count(code) != source.count(code) for code in segment.request.codes)


def _doubted(results: Sequence[Result]) -> Result:
    """An inline code may not be copied, so its plural keeps the categories of the source."""
    results[0][0].doubts += (Doubt("format", ("plural",)),)
    return results[0]
