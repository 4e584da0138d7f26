"""Serve models to translation tools, and a review page to the browser.

It speaks LibreTranslate's protocol, learns what it is taught, and follows edits to its grammars and
glossaries. With no model it serves the example. -g, --suggestions, --glossary, --engine and
--languages belong to the -m before them.

It listens on loopback. Any other address needs an API key, from $CASCADE_API_KEY or a file.

example:
  cascade serve
  cascade serve -m german -g fixes.grm --glossary terms.tsv -m russian --port 8080
"""

import argparse
import os
from typing import Any

from cascade.cli import options
from cascade.serve.limits import KEY_FORM, Limits, is_key
from cascade.support.errors import InputError, Place


class _OfModel(argparse.Action):
    """Adds to the settings of the latest model. What comes before the first -m is the first's."""

    def __call__(self, parser: Any, namespace: Any, value: Any, option: Any = None) -> None:
        models = namespace.models = getattr(namespace, "models", None) or [{}]
        if self.dest == "model" and "model" in models[-1]:
            models.append({})
        if self.dest in ("model", "engine", "languages"):
            models[-1][self.dest] = tuple(value) if self.dest == "languages" else value
        else:
            models[-1].setdefault(self.dest, []).append(value)


def define(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(models=None)
    parser.add_argument("-m", "--model", action=_OfModel, help="a model's folder; may be repeated")
    for flags, name, about in (
        (("-g", "--grammar"), "grammars", "a .grm file, a folder of them or a shipped name"),
        (("--suggestions",), "suggestions", "like -g, but its patterns only compete"),
        (("--glossary",), "glossary", "a table of terms that a translation must have"),
    ):
        parser.add_argument(*flags, dest=name, action=_OfModel, metavar="FILE", help=about)
    about = "a regular expression for placeholders of your own"
    parser.add_argument("--keep", action=_OfModel, metavar="REGEX", help=about)
    parser.add_argument("--engine", action=_OfModel, metavar="SPEC", help=options.ABOUT_ENGINE)
    about = "the codes that clients ask for (default: the model's)"
    parser.add_argument("--languages", action=_OfModel, nargs=2, metavar=("SRC", "TGT"), help=about)
    options.add_indir(parser)
    options.add_encoding(parser)
    network = parser.add_argument_group("network")
    network.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    about = "default: %(default)s; 0 takes any free one"
    port = options.whole_number(0, 65535)
    network.add_argument("--port", type=port, default=5000, metavar="N", help=about)
    network.add_argument("--api-key-file", metavar="FILE", help="holds the key that clients need")
    about = "a host name under which clients reach the server; may be repeated"
    network.add_argument("--allow-host", action="append", default=[], metavar="NAME", help=about)
    about = (
        "a site or browser extension that may use it, as in https://example.org; may be repeated"
    )
    network.add_argument("--allow-origin", action="append", default=[], metavar="URL", help=about)
    for flag, default, what in zip(
        ("--char-limit", "--batch-limit", "--req-limit", "--time-limit"),
        Limits(),
        (
            "characters in a request",
            "texts in a request",
            "requests a minute from one address",
            "seconds for a request",
        ),
        strict=True,
    ):
        about = f"the most {what} (default: {default:,})"
        number = options.whole_number(1)
        network.add_argument(flag, type=number, default=default, metavar="N", help=about)


def _key(arguments: argparse.Namespace) -> str | None:
    from cascade.formats.streams.reading import read_text

    if arguments.api_key_file is None:
        return os.environ.get("CASCADE_API_KEY", "").strip() or None
    if not (key := read_text(arguments.api_key_file).strip()):
        raise InputError("there is no key in this file", Place(arguments.api_key_file))
    if not is_key(key):
        raise InputError(KEY_FORM, Place(arguments.api_key_file))
    return key


def run(arguments: argparse.Namespace) -> int:
    from cascade.serve.served_model import ServedModel
    from cascade.serve.server import serve_models

    shared = {"indir": arguments.indir, "encoding": arguments.encoding}
    serve_models(
        [ServedModel(**each, **shared) for each in arguments.models or [{}]],
        host=arguments.host,
        port=arguments.port,
        api_key=_key(arguments),
        allowed_hosts=arguments.allow_host,
        allowed_origins=arguments.allow_origin,
        char_limit=arguments.char_limit,
        batch_limit=arguments.batch_limit,
        request_limit=arguments.req_limit,
        time_limit=arguments.time_limit,
        on_ready=lambda url: print(f"serving at {url}", flush=True),
    )
    return 0
