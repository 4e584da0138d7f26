"""Opens the engine that a spec such as `hf:NAME` or `command:PROGRAM ARGS` names."""

from importlib import import_module
from typing import NamedTuple

from cascade.engines.base import Engine
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError


class Kind(NamedTuple):
    """A kind of engine. Its class takes the text after the colon, and the languages."""

    form: str
    module: str
    class_name: str
    needs_languages: bool


KINDS = {
    # A pretrained model may know only one direction, so it asks for the languages itself.
    "hf": Kind("hf:NAME", "pretrained", "PretrainedEngine", False),
    "libretranslate": Kind("libretranslate:URL", "libretranslate", "LibreTranslateEngine", True),
    "openai": Kind("openai:URL#MODEL", "openai", "ChatEngine", True),
    "command": Kind("command:PROGRAM ARGS", "command", "CommandEngine", False),
}


def open_engine(spec: str, languages: Languages) -> Engine:
    """Return the engine of `spec`, without asking a server or starting a program.

    Raises InputError for a malformed spec, and for missing languages, programs or packages.
    No message repeats the spec, since it may hold a password.
    """
    scheme, _, argument = (part.strip() for part in spec.partition(":"))
    if (kind := KINDS.get(scheme)) is None:
        forms = ", ".join(each.form for each in KINDS.values())
        hint = "; a model from the hub needs hf: before its name" * (
            ":" not in spec and "/" in spec
        )
        raise InputError(f"an engine is named as {forms} or none{hint}")
    if not argument:
        raise InputError(f"nothing follows `{scheme}:`; write {kind.form}")
    if kind.needs_languages and not (languages.source and languages.target):
        raise InputError(f"the engine `{scheme}:` needs both languages; name them with --languages")
    try:
        module = import_module(f"cascade.engines.{kind.module}")
        engine: Engine = getattr(module, kind.class_name)(argument, languages)
    except ImportError as error:
        raise InputError(
            f"the engine `{scheme}:` needs {error.name or 'a package'} from the extra `engines`: "
            "pip install 'cascade-mt[engines]'"
        ) from None
    return engine
