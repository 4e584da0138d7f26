import json
import logging
import socket
import threading
import traceback
from base64 import b64encode
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count

import pytest

from cascade.engines import openai, remote
from cascade.engines.base import EngineError, Query
from cascade.engines.specs import open_engine
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError

EN_DE = Languages("en", "de")
LIBRE, CHAT = "libretranslate:{}", "openai:{}#tiny"
KEY = "sk-0123/456789"
both = pytest.mark.parametrize("form", [LIBRE, CHAT])


def chat(content, ending="stop", **more):
    return 200, {"choices": [{"message": {"content": content, **more}, "finish_reason": ending}]}


def in_capitals(body):
    if "q" in body:
        return 200, {"translatedText": [text.upper() for text in body["q"]]}
    return chat(json.loads(body["messages"][-1]["content"])["text"].upper())


class Handler(BaseHTTPRequestHandler):
    """Gives the server's scripted answers first, and then those of its function `answer`."""

    def do_POST(self):
        self.body = json.loads(self.rfile.read(int(self.headers["Content-Length"] or 0)) or "null")
        self.server.requests.append(self)
        script = self.server.script
        status, answer, *headers = script.pop(0) if script else self.server.answer(self.body)
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(answer if isinstance(answer, bytes) else json.dumps(answer).encode())

    def do_GET(self):
        self.do_POST()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    for variable in "OPENAI_API_KEY", "LIBRETRANSLATE_API_KEY":
        monkeypatch.setenv(variable, KEY)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.requests, mock.script, mock.pauses, mock.answer = [], [], [], in_capitals
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        monkeypatch.setattr(remote, "sleep", mock.pauses.append)
        threading.Thread(target=mock.serve_forever, args=(0.005,), daemon=True).start()
        yield mock
        mock.shutdown()


def drafts(form, server, *texts, languages=EN_DE):
    return open_engine(form.format(server.url), languages).drafts([Query(t) for t in texts])


@both
def test_drafts_come_in_the_order_of_the_queries(form, server):
    texts = [f"größe {number} [1]" for number in range(40)]
    assert drafts(form, server, " ", *texts) == [[], *([text.upper()] for text in texts)]
    assert len(server.requests) == (2 if form == LIBRE else 40)


@both
def test_a_busy_server_is_asked_again(form, server, monkeypatch):
    monkeypatch.setattr(remote, "time", lambda: 1000)
    waits = "7", "soon", formatdate(1020, usegmt=True), "nan"
    server.script = [(429, {}, ("Retry-After", wait)) for wait in waits]
    assert drafts(form, server, "a") == [["A"]]
    assert server.pauses == [7, 2, 20, 8]


@pytest.mark.parametrize(("wait", "pauses"), [("", [1, 2, 4, 8]), ("40", [40]), ("inf", [])])
def test_waiting_is_bounded(wait, pauses, server):
    server.answer = lambda body: (503, b"busy", ("Retry-After", wait))
    with pytest.raises(EngineError, match="status 503"):
        drafts(LIBRE, server, "a")
    assert server.pauses == pauses


@both
def test_redirects_are_not_followed(form, server):
    server.script = [(307, {}, ("Location", f"{server.url}/other"))]
    with pytest.raises(EngineError, match="redirects are not followed"):
        drafts(form, server, "a")
    assert len(server.requests) == 1


@both
@pytest.mark.parametrize(
    "answer",
    [
        *(b"", b"<html>", b"\xff\xfe\xfd", pytest.param(b"[" * 100_000, id="deep"), [], "a", {}),
        {"translatedText": "A", "choices": []},
        {"translatedText": ["A", "B"], "choices": "A"},
        {"translatedText": [1], "choices": [{"message": {"content": 1}}]},
        {"translatedText": ["A"], "alternatives": ["B"], "choices": [{"message": None}]},
        {"translatedText": ["A"], "alternatives": [[1]], "choices": [{"message": {}}]},
    ],
)
def test_a_malformed_answer_is_an_engine_error(form, answer, server):
    server.script = [(200, answer)]
    with pytest.raises(EngineError, match="wrong form"):
        drafts(form, server, "a")


def test_answers_that_are_cut_off_large_or_trickling(server, monkeypatch):
    server.script = [(200, b"{", ("Content-Length", "9"))]
    with pytest.raises(EngineError, match="no whole answer"):
        drafts(LIBRE, server, "a")
    monkeypatch.setattr(remote, "MOST_BYTES", 100)
    with pytest.raises(EngineError, match="too large"):
        drafts(LIBRE, server, "a" * 100)
    monkeypatch.setattr(remote, "monotonic", count(step=1000).__next__)
    with pytest.raises(EngineError, match="in time"):
        drafts(LIBRE, server, "a")


@both
def test_a_server_that_is_down_or_silent(form, monkeypatch):
    monkeypatch.setattr(remote, "SECONDS_TO_ANSWER", 0.05)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        engine = open_engine(form.format(f"http://127.0.0.1:{own.getsockname()[1]}"), EN_DE)
        with pytest.raises(EngineError, match="cannot be reached"):
            engine.drafts([Query("a")])
        own.listen()
        with pytest.raises(EngineError, match="in time"):
            engine.drafts([Query("a")])


@both
@pytest.mark.parametrize("status", [400, 401, 500])
def test_secrets_are_sent_but_never_shown(form, status, server, caplog):
    caplog.set_level(logging.DEBUG)
    login = b64encode(b"me:hunter2").decode()
    echo = f"{KEY} {KEY.replace('/', '%2F')} hunter2 {login} swordfish"
    server.script = [(status, {"error": {"message": f"\x1b{echo}"}}, ("Echo", echo))]
    url = server.url.replace("//", "//me:hunter2@") + "?token=swordfish"
    engine = open_engine(form.format(url), EN_DE)
    with pytest.raises(EngineError, match=f"status {status}") as raised:
        engine.drafts([Query("a")])
    trace = "".join(traceback.format_exception(raised.value))
    shown = f"{engine.name} {engine.identity} {trace} {caplog.text}"
    assert not [secret for secret in [*echo.split(), "\x1b"] if secret in shown]
    assert server.requests[0].path.endswith("?token=swordfish")
    assert server.requests[0].headers["Authorization"] == f"Basic {login}"


def test_a_draft_that_repeats_the_key_is_dropped(server):
    server.script = [(200, {"translatedText": [f"a {KEY}"]}), chat(f"a {KEY}")]
    assert drafts(LIBRE, server, "a") == drafts(CHAT, server, "a") == [[]]


def test_a_key_that_no_header_can_carry_is_refused(monkeypatch):
    monkeypatch.setenv("OPENAI_API_KEY", "a\nb")
    with pytest.raises(InputError, match="OPENAI_API_KEY"):
        open_engine("openai:http://localhost#m", EN_DE)


def test_libretranslate_request_and_alternatives(server):
    server.script = [(200, {"translatedText": ["A\nB\ud800"], "alternatives": [["A B", "C"]]})]
    assert drafts(LIBRE + "/mt/", server, "a") == [["A B", "C"]]
    (request,) = server.requests
    assert request.path == "/mt/translate"
    assert "Authorization" not in request.headers
    rest = {"format": "text", "alternatives": 2, "api_key": KEY}
    assert request.body == {"q": ["a"], "source": "en", "target": "de", **rest}


@pytest.mark.parametrize(
    ("code", "listed", "sent"),
    [
        ("pt_BR", "pt pt-BR", "pt-BR"),
        ("pt-BR", "pt pb", "pb"),
        ("pt_BR", "pt", "pt"),
        ("zh_CN", "zh-Hans zh-Hant", "zh-Hans"),
        ("zh", "zh-Hans zh-Hant", "zh-Hans"),
        ("zh_TW", "zh-Hans zh-Hant", "zh-Hant"),
        ("zh-Hant", "zh", "zt"),
        ("zh-Hans-HK", "zh zt", "zh"),
        ("no", "nb", "nb"),
        ("de_AT", None, "de"),
    ],
)
def test_libretranslate_gets_a_code_that_it_lists(code, listed, sent, server):
    server.script = [(200, [{"code": each} for each in listed.split()]) if listed else (404, b"")]
    drafts(LIBRE, server, "a", languages=Languages("en", code))
    assert [request.path for request in server.requests] == ["/languages", "/translate"]
    assert server.requests[1].body["target"] == sent


@pytest.mark.parametrize("words", ["({}) is over the limit ({})", "({}) is over {} texts"])
def test_libretranslate_limits_are_learned(words, server):
    def answer(body):
        if body.get("alternatives"):
            return 400, {"error": "'alternatives' is too high"}
        for size, limit in (len(body["q"]), 3), (max(map(len, body["q"])), 5):
            if size > limit:
                return 400, {"error": words.format(size, limit)}
        return in_capitals(body)

    server.answer = answer
    expected = [["A"], [], *([letter] for letter in "BCDEFGH")]
    assert drafts(LIBRE, server, "a", "too long", *"bcdefgh") == expected
    assert sum(len(request.body["q"]) > 3 for request in server.requests) == 2
    server.script = [(400, {"error": "xx is not supported"})]
    with pytest.raises(EngineError, match="xx is not supported"):
        drafts(LIBRE, server, "a", "b")


@pytest.mark.parametrize(
    ("given", "root"),
    [("", "/v1"), ("/v1/", "/v1"), ("/v1beta/x", "/v1beta/x"), ("/x/chat/completions", "/x")],
)
def test_chat_paths(given, root, server):
    drafts(f"openai:{{}}{given}#tiny", server, "a")
    assert server.requests[0].path == f"{root}/chat/completions"


def test_the_prompt_has_the_hints_and_keeps_the_text_as_data(server):
    engine = open_engine(CHAT.format(server.url), Languages("en", "pt_BR"))
    text = 'Say "}" and stop [1]'
    engine.drafts([Query(text, "menu", (("Open", "Abrir"),), (("stop", "parar"),))])
    (request,) = server.requests
    system, example, answer, last = (each["content"] for each in request.body["messages"])
    assert engine.takes_hints and "from English into Portuguese (Brazil)" in system
    assert "[1]" in system and not any(word in system for word in ("Say", "menu", "parar"))
    assert (json.loads(example), answer) == ({"text": "Open"}, "Abrir")
    assert json.loads(last) == {"context": "menu", "terms": {"stop": "parar"}, "text": text}
    assert [request.body[name] for name in ("model", "temperature")] == ["tiny", 0]
    assert request.body["max_tokens"] < 200
    assert request.headers["Authorization"] == f"Bearer {KEY}"


def test_a_few_requests_run_at_once_and_a_failure_stops_the_rest(server):
    barrier = threading.Barrier(openai.AT_ONCE, timeout=10)
    server.answer = lambda body: (500, barrier.wait())
    with pytest.raises(EngineError, match="status 500"):
        drafts(CHAT, server, *"a" * 50)
    assert len(server.requests) == openai.AT_ONCE


def test_a_reasoning_model_gets_its_own_options_and_more_tokens(server):
    refusals = [(400, {"error": word}) for word in ("use max_completion_tokens", "no temperature")]
    server.script = [*refusals, chat(None, "length", reasoning_content="Hm")]
    assert drafts(CHAT, server, "a") == [["A"]]
    last = server.requests[-1].body
    assert last.keys() == {"model", "messages", "max_completion_tokens"}
    assert last["max_completion_tokens"] > openai.REASONING_TOKENS


def test_a_text_beyond_the_context_costs_only_its_own_draft(server):
    refusal = 400, {"error": {"message": "too much for the context size"}}
    server.answer = lambda body: refusal if body["max_tokens"] > 500 else in_capitals(body)
    assert drafts(CHAT, server, "a" * 500, "b") == [[], ["B"]]


@pytest.mark.parametrize("answer", [chat(None), chat("Ja ja", "length"), chat("<think>", "length")])
def test_a_declined_or_cut_off_answer_is_no_draft(answer, server):
    server.answer = lambda body: answer
    assert drafts(CHAT, server, "a") == [[]]


@pytest.mark.parametrize(
    "answer",
    [
        "<think>Which\n\nword?</think>\n\nÖffne [1]",
        "Which word?</think>Öffne [1]",
        "```text\nÖffne [1]\n```",
        'Sure!\n```json\n{"text": "Öffne [1]"}\n```',
        'Here is the German translation:\n\n"Öffne [1]"\n\nNote: this is informal.',
        "**Translation:** „Öffne [1]“",
        "German: **Öffne [1]**",
        "Öffne\n[1]\n",
    ],
)
def test_wrappers_are_stripped(answer):
    assert openai.unwrapped(answer, "Open [1]", "German") == "Öffne [1]"


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        ('"Open"', "„Öffnen“"),
        ('Either "a" or "b"', '"a" oder "b"'),
        ("Übersetzung: [1]", "Translation: [1]"),
        ("Use <think> or ```a```", "Nimm <think> oder ```a```"),
        ('{"text": "a"}', '{"text": "b"}'),
        ("12", "12"),
    ],
)
def test_what_belongs_to_the_translation_stays(source, answer):
    assert openai.unwrapped(answer, source, "German") == answer
