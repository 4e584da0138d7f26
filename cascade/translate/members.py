"""The members of the pipeline. A new one needs a file in its folder and a place in its list."""

from typing import NamedTuple

from cascade.translate.requirements.agreement import Agreement
from cascade.translate.requirements.base import Requirement
from cascade.translate.requirements.counted_nouns import CountedNouns
from cascade.translate.requirements.forbidden_words import ForbiddenWords
from cascade.translate.requirements.negation import Negations
from cascade.translate.requirements.plural_form import PluralForm
from cascade.translate.requirements.rules import Rules
from cascade.translate.requirements.terms import Terms
from cascade.translate.requirements.unread_numbers import UnreadNumbers
from cascade.translate.requirements.values import Values
from cascade.translate.sources.base import EdgeSource
from cascade.translate.sources.corrections import CorrectionEdges
from cascade.translate.sources.engine import EngineEdges
from cascade.translate.sources.glossary import GlossaryEdges
from cascade.translate.sources.labels import LabelEdges
from cascade.translate.sources.plural_forms import PluralFormEdges
from cascade.translate.transforms.access_key import AccessKey
from cascade.translate.transforms.amounts import Amounts
from cascade.translate.transforms.argument_numbers import ArgumentNumbers
from cascade.translate.transforms.base import Transform
from cascade.translate.transforms.break_directives import BreakDirectives
from cascade.translate.transforms.compounds import Compounds
from cascade.translate.transforms.contractions import Contractions
from cascade.translate.transforms.direction_marks import DirectionMarks
from cascade.translate.transforms.hard_wraps import HardWraps
from cascade.translate.transforms.icu_number import IcuNumber
from cascade.translate.transforms.icu_plurals import IcuPlurals
from cascade.translate.transforms.inflection import Inflection
from cascade.translate.transforms.kept import Kept
from cascade.translate.transforms.layout import Layout
from cascade.translate.transforms.line_breaks import LineBreaks
from cascade.translate.transforms.rewrites import Rewrites
from cascade.translate.transforms.slips import Slips


class Members(NamedTuple):
    """Each list is in the order in which its members run."""

    transforms: tuple[type[Transform], ...] = (
        Kept,
        ArgumentNumbers,
        HardWraps,
        BreakDirectives,
        LineBreaks,
        DirectionMarks,
        AccessKey,
        IcuNumber,
        IcuPlurals,
        Layout,
        Amounts,
        Contractions,
        Slips,
        Inflection,
        Compounds,
        Rewrites,
    )
    sources: tuple[type[EdgeSource], ...] = (
        CorrectionEdges,
        EngineEdges,
        LabelEdges,
        GlossaryEdges,
        PluralFormEdges,
    )
    requirements: tuple[type[Requirement], ...] = (
        Rules,
        Values,
        UnreadNumbers,
        Agreement,
        Terms,
        ForbiddenWords,
        Negations,
        CountedNouns,
        PluralForm,
    )


STANDARD = Members()
