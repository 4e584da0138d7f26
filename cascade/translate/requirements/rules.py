"""A person's rule goes above a stored translation. In the search, its reward makes it win."""

from cascade.grammar.rewrites import Rewriter
from cascade.translate.knowledge.pair_index import Stored
from cascade.translate.requirements.base import Requirement
from cascade.translate.resources import Resources
from cascade.translate.sentences.sentence import Segment


class Rules(Requirement):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._rewriter = Rewriter(resources.grammar)
        self.is_active = resources.builder.matcher.has_rules

    def allows(self, segment: Segment, stored: Stored) -> bool:
        text = self.resources.model.target_text
        forms = [f" {' '.join(split(stored.text))} " for split in (text.split, text.tokenize)]
        for match in self.resources.builder.ruled_in(segment.text):
            best = self._rewriter.rewritten(match.outputs[0]) if match.outputs else ()
            if not (best and any(f" {' '.join(best)} " in form for form in forms)):
                return False
        return True
