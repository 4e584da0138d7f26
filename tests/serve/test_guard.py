"""Host names, other sites, keys and limits."""

import socket

import pytest
from libretranslatepy import LibreTranslateAPI
from serving import GERMAN, Server, saved

import cascade
from cascade.serve.limits import Allowance, RefusalError

KEY = "a-key-for-tests"
PAIR = {"q": "Die Probe", "s": "The rehearsal", **GERMAN}


@pytest.fixture(scope="module")
def folder(example, tmp_path_factory):
    return saved(example, tmp_path_factory.mktemp("guarded") / "model")


@pytest.fixture(scope="module")
def server(folder):
    with Server("-m", folder) as running:
        yield running


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example@localhost"},
        {"Host": "192.0.2.1"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate"},
    ],
)
def test_another_site_can_neither_read_nor_teach(server, folder, headers):
    assert server.post("/suggest", headers, **PAIR)[0] == 403
    assert server.request("/languages", None, headers)[0] == 403
    assert "Access-Control-Allow-Origin" not in server.headers
    assert not list(cascade.Corrections(folder))


def test_its_own_page_and_a_link_to_it_are_let_in(server):
    for host in f"localhost:{server.port}", "[::1]:8080":
        assert (
            server.request("/languages", None, {"Host": host, "Origin": f"http://{host}"})[0] == 200
        )
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert server.request("/", None, link)[0] == 200
    assert "frame-ancestors 'none'" in server.headers["Content-Security-Policy"]


def test_an_allowed_origin_is_let_in_and_can_read_errors(folder):
    extension, site = "moz-extension://0a1b-2c3d", "https://cat.example"
    allowed = "--allow-origin", extension, "--allow-origin", "https://CAT.example:443/"
    with Server("-m", folder, *allowed) as server:
        for origin in extension, site:
            headers = {"Origin": origin, "Sec-Fetch-Site": "cross-site"}
            asking = {
                "Access-Control-Request-Method": "POST",
                "Access-Control-Request-Headers": "content-type, authorization",
            }
            assert server.request("/translate", None, headers | asking, "OPTIONS")[0] == 200
            for text, status in ("Montag", 200), ("", 400):
                assert server.post("/translate", headers, q=text, **GERMAN)[0] == status
                assert server.headers["Access-Control-Allow-Origin"] == origin
        for origin in "http://cat.example", f"{site}.other.example", "null":
            assert server.post("/suggest", {"Origin": origin}, **PAIR)[0] == 403
            assert "Access-Control-Allow-Origin" not in server.headers
        assert server.request("/languages", None, {"Origin": site, "Host": "cat.example"})[0] == 403


def test_every_origin_may_be_allowed_with_a_key(folder):
    with Server("-m", folder, "--allow-origin", "*", CASCADE_API_KEY=KEY) as server:
        for key, status in (KEY, 200), ("", 400):
            headers = {"Origin": "https://cat.example"}
            assert server.post("/detect", headers, q="Montag", api_key=key)[0] == status
            assert server.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize("origin", ["*", "null", "cat.example", "https://cat.example/page"])
def test_an_origin_that_cannot_be_allowed(origin):
    with pytest.raises(cascade.InputError, match="API key" if origin == "*" else "is no origin"):
        cascade.serve_models(port=0, allowed_origins=[origin])


def test_a_large_body_is_refused_before_it_is_sent(server):
    answer = server.request("/translate", b"", {"Content-Length": "1000001"})
    assert answer == (413, {"error": "the request is larger than 1,000,000 bytes"})
    assert server.request("/translate", iter([b"a" * 1_000_001]))[0] == 413


def test_a_key(folder):
    with Server("-m", folder, "--allow-host", "mt.example", CASCADE_API_KEY=KEY) as server:
        assert LibreTranslateAPI(server.url, KEY).translate("am Montag", "de", "en") == "on Monday"
        bearer = {"Authorization": f"Bearer {KEY}", "Host": "mt.example"}
        assert server.request("/api/status", None, bearer)[0] == 200
        assert (
            server.request(f"/api/status?api_key={KEY}", None, {"Host": "other.example"})[0] == 403
        )
        assert server.request("/languages")[0] == 200
        for path in (
            "/translate",
            "/suggest",
            "/detect",
            "/api/assess",
            "/page/open",
            "/page/confirm",
        ):
            status, answer = server.post(path, **PAIR)
            assert status == 400 and "API key" in answer["error"]
        for wrong in KEY[:-1], "ü", ["x"]:
            assert server.post("/suggest", **PAIR, api_key=wrong) == (
                403,
                {"error": "Invalid API key"},
            )
        assert [server.post("/suggest", **PAIR, api_key="x")[0] for _ in range(30)][-1] == 429
        assert KEY not in server.messages and not list(cascade.Corrections(folder))


def test_the_rate(folder):
    with Server("-m", folder, "--req-limit", 2) as server:
        assert [server.request("/health")[0] for _ in range(2)] == [200, 200]
        assert server.request("/health") == (
            429,
            {"error": "Slowdown: at most 2 requests a minute"},
        )
        assert 1 <= int(server.headers["Retry-After"]) <= 31


def test_an_allowance_comes_back_with_time():
    now = [0.0]
    allowance = Allowance(2, "requests", lambda: now[0])
    allowance.spend("a")
    allowance.spend("a")
    allowance.check("b")
    now[0] = 29
    with pytest.raises(RefusalError):
        allowance.check("a")
    now[0] = 30
    allowance.check("a")


@pytest.mark.parametrize("options", [("--host", "0.0.0.0"), ("--allow-host", "mt.example")])
def test_any_other_address_needs_a_key(run, options, monkeypatch):
    monkeypatch.delenv("CASCADE_API_KEY", raising=False)
    status, _, messages = run("serve", "-m", "no-model", "--port", 0, *options)
    assert status == 2 and "needs an API key" in messages


def test_what_keeps_it_from_starting(run, folder, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, messages = run("serve", "--port", taken.getsockname()[1])
    assert status == 2 and "choose another --host or --port" in messages
    (tmp_path / "key").write_text("\n")
    for options, cause in (
        (("-m", folder, "-m", folder), "two models translate de to en"),
        (("-m", tmp_path), "this is not a model"),
        (("-m", folder, "--glossary", "none.tsv"), "none.tsv: no such file"),
        (("--api-key-file", tmp_path / "key"), "there is no key in this file"),
    ):
        status, _, messages = run("serve", "--port", 0, *options)
        assert status == 2 and cause in messages
