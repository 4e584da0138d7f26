"""Compares the variants of one language, such as `zh_TW` and `zh_Hans`, by CLDR's data."""

from functools import cache


def variant_rank(code: str, wanted: str) -> int | None:
    """Rank a variant of the wanted language, from 0 for the best. Another script gives None."""
    ours, theirs = (each.casefold().replace("-", "_") for each in (wanted, code))
    (script, region), (own_script, own_region) = _likely(theirs), _likely(ours)
    if script != own_script:
        return None
    if theirs == ours:
        return 0
    return 1 if region == own_region else 2 if theirs.isalpha() else 3


@cache
def _likely(code: str) -> tuple[str, str]:
    """Return the script and the region that CLDR assumes for a code such as `zh_tw`."""
    from babel.core import get_global

    code, _, variant = code.partition("@")
    language, *rest = code.split("_")
    tags = [tag.title() if len(tag) == 4 else tag.upper() for tag in rest]
    likely = get_global("likely_subtags")
    full = likely.get("_".join([language, *tags[:1]])) or likely.get(language) or "__"
    _, script, region = full.split("_")
    script = {"latin": "Latn", "cyrillic": "Cyrl"}.get(variant, script)
    return (
        next((tag for tag in tags if len(tag) == 4), script),
        next((tag for tag in tags if len(tag) < 4), region) + variant,
    )
