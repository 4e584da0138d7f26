"""Runs `cascade serve` on a free port of the loopback address, and talks to it."""

import http.client
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from urllib.parse import urlencode

import cascade

GERMAN = {"source": "de", "target": "en"}


def saved(model, folder):
    cascade.save_model(model, folder)
    return folder


def until(condition, seconds=30):
    """The first true result."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


class Server:
    def __init__(self, *options, port=0, **environment):
        self._errors = tempfile.TemporaryFile("a+", encoding="utf-8")  # noqa: SIM115
        command = [sys.executable, "-m", "cascade", "serve", "--port", port, *options]
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | {"CASCADE_API_KEY": ""} | environment,
            text=True,
            # A background job ignores Ctrl-C, and so would its children.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        line = self.process.stdout.readline()
        assert line.startswith("serving at http://127.0.0.1:"), self.messages
        self.url = line.split()[-1]
        self.port = int(self.url.rpartition(":")[2])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    @property
    def messages(self):
        self._errors.seek(0)
        return self._errors.read()

    def request(self, path, body=None, headers=(), method=None):
        """The status, and the JSON or else the bytes. `headers` holds those of the answer."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(
                method or ("GET" if body is None else "POST"), path, body, dict(headers)
            )
            response = connection.getresponse()
            data, self.headers = response.read(), response.headers
        finally:
            connection.close()
        is_json = response.headers["Content-Type"] == "application/json"
        return response.status, json.loads(data) if is_json else data

    def post(self, path, headers=(), **values):
        kind = {"Content-Type": "application/json"}
        return self.request(path, json.dumps(values).encode(), kind | dict(headers))

    def form(self, path, **values):
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.request(path, urlencode(values).encode(), kind)

    def translate(self, q, **values):
        status, answer = self.post("/translate", q=q, **(GERMAN | values))
        assert status == 200, answer
        return answer["translatedText"]

    @property
    def faults(self):
        return self.request("/api/status")[1]["models"][0]["faults"]
