"""All the settings of a model, and how they are read back from its folder."""

from math import isfinite
from typing import Any, NamedTuple

from cascade.settings.forms import FormSettings, InflectionSettings
from cascade.settings.learning import LearningSettings
from cascade.settings.training import TrainingSettings
from cascade.settings.translating import TranslatingSettings
from cascade.settings.tuning import TuningSettings


class Settings(NamedTuple):
    """A model records these, and goes on translating by them, since its weights were tuned so."""

    training: TrainingSettings = TrainingSettings()
    tuning: TuningSettings = TuningSettings()
    translating: TranslatingSettings = TranslatingSettings()
    learning: LearningSettings = LearningSettings()
    forms: FormSettings = FormSettings()
    inflection: InflectionSettings = InflectionSettings()


def as_json(settings: Any) -> Any:
    is_group = hasattr(settings, "_asdict")
    return {n: as_json(v) for n, v in settings._asdict().items()} if is_group else settings


def with_recorded(defaults: Any, recorded: Any) -> Any:
    """Return the defaults with the recorded values in their place.

    A setting that was not recorded keeps its default, and a recorded one that is unknown is
    ignored, so settings may come and go between releases. Raises ValueError for a damaged value.
    """
    if hasattr(defaults, "_asdict"):
        known = ((name, each) for name, each in defaults._asdict().items() if name in recorded)
        return defaults._replace(**{n: with_recorded(each, recorded[n]) for n, each in known})
    value = type(defaults)(recorded) if isfinite(recorded) else defaults
    if value != recorded or recorded < 0:
        raise ValueError(f"{recorded!r} is no valid setting")
    return value
