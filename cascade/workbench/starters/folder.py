"""Writes the folder of a starting grammar, and tests it before anyone sees it."""

from importlib.resources import files
from pathlib import Path

from babel.core import Locale, UnknownLocaleError

from cascade.support.disk.atomic import replacing_folder
from cascade.support.errors import InputError, Place
from cascade.support.progress import log
from cascade.workbench.starters.dates import date_files
from cascade.workbench.starters.number_rules import NumberRules
from cascade.workbench.starters.numbers import number_files
from cascade.workbench.testing import check_grammar


def write_starter(source: str, target: str, folder: str | Path) -> None:
    """Write a grammar of `NUMBER`, `ORDINAL`, `MONTH`, `WEEKDAY` and `DATE` from CLDR's data.

    What CLDR lacks for either language is left out, with a warning.

    Args:
        source: a language code, such as `pt`, `en-GB` or `zh_Hant`.
        target: another one.
        folder: where the `.grm` files and lexicons go. It must be new or empty.

    Raises:
        InputError: if a language is unknown, or the folder holds anything.
    """
    locales = _locale(source), _locale(target)
    if locales[0] == locales[1]:
        raise InputError(f"the source and the target are both {locales[0].english_name}")
    if Path(folder).is_dir() and any(Path(folder).iterdir()):
        cause = "this folder is not empty, and a starting grammar replaces nothing; name a new one"
        raise InputError(cause, Place(str(folder)))
    with replacing_folder(folder) as draft:
        texts = number_files(*map(NumberRules, locales)) | date_files(*locales)
        texts["parts/numerals.grm"] = (files(__package__) / "numerals.grm").read_text("utf-8")
        for name, text in texts.items():
            (draft / name).parent.mkdir(exist_ok=True)
            (draft / name).write_text(text, "utf-8", newline="\n")
        checks = check_grammar(draft).checks
    if failed := sum(not check.passed for check in checks):
        log.warning(f"{failed} of its {len(checks)} tests fail; see `cascade test {folder}`")
    names = " to ".join(str(locale.english_name) for locale in locales)
    log.info(f"wrote {folder}: {names}, with {len(checks)} tests")


def _locale(code: str) -> Locale:
    try:
        locale = Locale.parse(code.replace("-", "_"))
    except (UnknownLocaleError, ValueError):
        locale = None
    if locale and locale.english_name and not code.lower().startswith(("und", "root")):
        return locale
    named = (own for own, name in Locale("en").languages.items() if name.lower() == code.lower())
    own = next(named, None)
    hint = f"its code is {own}" if own else "give a code such as pt, en-GB or zh-Hant"
    raise InputError(f"CLDR has no data under the language code {code!r}; {hint}")
