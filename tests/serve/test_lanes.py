"""Heavy requests hold up no light one, and end with their client or their time."""

import asyncio
import http.client
import json
import select
import shlex
import signal
import sys
import threading
import time
from contextlib import ExitStack, closing

import pytest
from serving import GERMAN, Server, until

from cascade.serve.lanes import Lane
from cascade.support.parallel.stopping import await_stoppably

# This would take minutes.
HEAVY = {"q": ["wir treffen uns gern oder dann " * 140] * 200, "alternatives": 20}
# This weighs enough to wait behind the heavy ones, and is no work.
PADDED = {"q": "Montag" + " " * 9000, "alternatives": 20}
ENGINE = """import sys, time
for line in sys.stdin:
    time.sleep(50 * ("Warten" in line))
    print(line, end="", flush=True)
"""


@pytest.fixture
def model(folder):
    return "-m", folder, "--char-limit", 900_000


def sent(server, values):
    """Return a connection that waits for its answer."""
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    headers = {"Content-Type": "application/json"}
    connection.request("POST", "/translate", json.dumps(GERMAN | values), headers)
    return closing(connection)


def test_light_requests_pass_heavy_ones_which_end_on_a_hang_up(model):
    with Server(*model) as server:
        with ExitStack() as stack:
            heavy = [stack.enter_context(sent(server, HEAVY)) for _ in range(4)]
            behind = stack.enter_context(sent(server, PADDED))
            assert server.translate("am Montag") == "on Monday"
            assert server.translate(["am Montag"] * 200) == ["on Monday"] * 200
            assert server.request("/health") == (200, {"status": "ok"})
            assert select.select([each.sock for each in heavy], [], [], 0)[0] == []
            for each in heavy:
                each.close()
            assert behind.getresponse().status == 200
        assert "Traceback" not in server.messages


def test_work_that_only_seemed_light_moves_to_the_slower_lane():
    lane, done = Lane(1, 10, 0.01, Lane(1)), threading.Event()

    async def both():
        slow = asyncio.create_task(lane.answer(lambda: await_stoppably(done.wait) or "slow", 1))
        await asyncio.sleep(0)
        await lane.start(done.set)  # This waits behind the slow work, which waits for it.
        return await slow

    assert asyncio.run(asyncio.wait_for(both(), 20)) == "slow"


@pytest.mark.parametrize("times", [1, 3])
def test_ctrl_c_refuses_the_running_requests(model, times):
    with Server(*model) as server, sent(server, HEAVY) as heavy:
        server.translate(["am Montag"] * 200)  # By then, the heavy one has been read.
        for _ in range(times):
            server.process.send_signal(signal.SIGINT)
            time.sleep(0.01)
        assert json.load(heavy.getresponse()) == {"error": "the server is closing"}
        assert server.process.wait(30) == 130 and "Traceback" not in server.messages


def test_a_request_ends_with_its_time(model):
    with Server(*model, "--time-limit", 2) as server:
        status, answer = server.post("/translate", **GERMAN, **HEAVY)
        assert status == 503 and "within 2 s" in answer["error"]
        assert server.post("/translate", **GERMAN, **PADDED)[0] == 200


def test_health_says_when_a_light_request_would_wait(model, tmp_path):
    (tmp_path / "engine.py").write_text(ENGINE)
    engine = shlex.join([sys.executable, str(tmp_path / "engine.py")])
    with (
        Server(*model, "--engine", f"command:{engine}") as server,
        sent(server, {"q": "Warten wir"}) as first,
        sent(server, {"q": "Warten Sie"}),
    ):
        until(lambda: server.request("/health") == (503, {"status": "busy"}))
        first.close()  # That ends its engine, which would go on for long.
        until(lambda: server.request("/health") == (200, {"status": "ok"}))


def test_health_says_when_an_edit_is_not_in_use(model, tmp_path):
    grammar = tmp_path / "fixes.grm"
    grammar.write_text("@FIX # Xylofon # xylophone\n")
    with Server(*model, "-g", grammar) as server:
        grammar.write_text("@FIX # @NONE # @NONE\n")
        until(lambda: server.request("/health") == (200, {"status": "ok", "stale": True}))
