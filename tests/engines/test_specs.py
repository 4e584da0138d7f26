import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

from cascade.engines.specs import open_engine
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError

EN_DE = Languages("en", "de")


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("", "hf:NAME, libretranslate:URL, openai:URL#MODEL, command:PROGRAM ARGS or none"),
        ("http://me:hunter2@localhost", "an engine is named as"),
        ("hf", "write hf:NAME"),
        ("command: ", "write command:PROGRAM ARGS"),
        ("command:cat 'hunter2", "no closing quotation"),
        ("command:cat \0", "null character"),
        ("command:''", "not found"),
        ("command:KEY=hunter2 cat", "no shell"),
        ("command:no-such-program hunter2", "`no-such-program` is not found"),
        ("libretranslate:localhost:5000", "needs a URL"),
        ("libretranslate:ftp://me:hunter2@localhost", "needs a URL"),
        ("libretranslate:http://me:hunter2", "needs a URL"),
        ("libretranslate:http://me:1/hunter2@localhost", "percent-encoded"),
        ("libretranslate:http://localhost:99999", "needs a URL"),
        ("libretranslate:http://", "needs a URL"),
        ("openai:http://localhost", "URL#MODEL"),
        ("openai:#model", "needs a URL"),
    ],
)
def test_a_bad_spec_is_refused_without_being_repeated(spec, cause):
    with pytest.raises(InputError, match=cause) as raised:
        open_engine(spec, EN_DE)
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("spec", ["libretranslate:http://localhost", "openai:http://localhost#m"])
@pytest.mark.parametrize("languages", [Languages(), Languages("en"), Languages("", "de")])
def test_servers_need_both_languages(spec, languages):
    with pytest.raises(InputError, match="name them with --languages"):
        open_engine(spec, languages)


def test_a_missing_package_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "httpx", None)
    for module in "remote", "openai":
        monkeypatch.delitem(sys.modules, f"cascade.engines.{module}", raising=False)
    with pytest.raises(InputError, match="httpx from the extra `engines`"):
        open_engine("openai:http://localhost#m", EN_DE)
    assert open_engine("command:cat", Languages()).name == "command:cat"


def test_a_pretrained_model_gets_its_name_and_the_languages(monkeypatch):
    module = SimpleNamespace(PretrainedEngine=lambda *arguments: arguments)
    monkeypatch.setitem(sys.modules, "cascade.engines.pretrained", module)
    assert open_engine("hf:some/model", EN_DE) == ("some/model", EN_DE)


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        ("command:/bin/cat -u", "command:cat"),
        ("libretranslate:http://a:b@localhost:1/translate?c", "libretranslate:http://localhost:1"),
        ("openai:http://localhost/#org/m:7b", "openai:http://localhost/v1#org/m:7b"),
        ("openai:http://localhost/v1#/home/me/m.gguf", "openai:http://localhost/v1#m.gguf"),
    ],
)
def test_opening_neither_connects_nor_starts_anything(spec, name, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", None)
    monkeypatch.setattr(subprocess.Popen, "__init__", None)
    assert open_engine(spec, EN_DE).name == name


def test_identities_tell_servers_models_and_languages_apart():
    specs = [f"libretranslate:http://localhost:{port}" for port in (1, 2)]
    specs += [f"openai:http://localhost:{rest}" for rest in ("1#a", "1#b", "2#a")]
    engines = [open_engine(s, pair) for s in specs for pair in (EN_DE, Languages("en", "fr"))]
    assert len({engine.identity for engine in engines}) == len(engines)
