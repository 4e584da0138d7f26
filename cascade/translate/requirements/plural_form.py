"""A form of a plural takes no stored translation that was written for another count."""

from cascade.translate.knowledge.pair_index import Stored
from cascade.translate.requirements.base import Requirement
from cascade.translate.sentences.sentence import Segment


class PluralForm(Requirement):
    def allows(self, segment: Segment, stored: Stored) -> bool:
        form = segment.request.form
        if form is None or stored.is_of_entry:
            return True
        words = self.resources.model.target_text.split(stored.text)
        return all(each.kind == "distant" for each in self.resources.paradigms.changes(words, form))
