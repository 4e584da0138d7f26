"""Reads the tags of UniMorph, Apertium and foma as features, by `lexicons/features.tsv`."""

import functools

from cascade.morphology.transducer import Tags
from cascade.support.disk.folders import shipped

Bundle = dict[str, frozenset[str]]


def features_of(tags: Tags) -> Bundle:
    """Return the features that the tags name. The first tag for a feature counts."""
    names = (tag.strip("<>+[]").rpartition(":")[2].casefold() for tag in tags if not is_rule(tag))
    return dict(reversed([_features()[name] for name in names if name in _features()]))


def is_rule(tag: str) -> bool:
    """Return whether the tag only names the rule that made a form, as `<K:-ami>` does."""
    return ":-" in tag


@functools.cache
def _features() -> dict[str, tuple[str, frozenset[str]]]:
    """Map each spelling to its feature and values. A value is a spelling too, if it is free."""
    rows = [
        line.split()
        for line in (shipped("lexicons") / "features.tsv").read_text("utf-8").splitlines()
    ]
    return {
        spelling: (feature, frozenset(values.split("/")))
        for feature, values, *others in reversed(rows)
        for spelling in (values, *others)
    }
