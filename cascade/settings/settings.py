"""All the settings of a model, and how they are read back from its folder."""

from dataclasses import dataclass, field, fields, is_dataclass, replace
from math import isfinite
from typing import Any, TypeVar

from cascade.settings.learning import LearningSettings
from cascade.settings.training import TrainingSettings
from cascade.settings.translating import TranslatingSettings
from cascade.settings.tuning import TuningSettings

Group = TypeVar("Group")


@dataclass(frozen=True)
class Settings:
    """A model records these, and goes on translating by them, since its weights were tuned so."""

    training: TrainingSettings = field(default_factory=TrainingSettings)
    tuning: TuningSettings = field(default_factory=TuningSettings)
    translating: TranslatingSettings = field(default_factory=TranslatingSettings)
    learning: LearningSettings = field(default_factory=LearningSettings)


def with_recorded(defaults: Group, recorded: Any) -> Group:
    """Return the defaults with the recorded values in their place.

    A setting that was not recorded keeps its default, and a recorded one that is unknown is
    ignored, so settings may come and go between releases. Raises ValueError for a damaged value.
    """
    if is_dataclass(defaults) and not isinstance(defaults, type):
        names = (each.name for each in fields(defaults) if each.name in recorded)
        return replace(
            defaults, **{n: with_recorded(getattr(defaults, n), recorded[n]) for n in names}
        )
    kind: Any = type(defaults)
    value: Group = kind(recorded) if isfinite(recorded) else defaults
    if value != recorded or recorded < 0:
        raise ValueError(f"{recorded!r} is no valid setting")
    return value
