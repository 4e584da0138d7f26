import logging
import sys

import pytest

from cascade.support.progress import track


@pytest.mark.parametrize("on_terminal", [True, False])
def test_one_bar_shows_and_only_on_a_terminal(capsys, caplog, monkeypatch, on_terminal):
    caplog.set_level(logging.INFO, "cascade")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    assert [b for a in track(["xy", "z"], "outer") for b in track(a, "inner")] == ["x", "y", "z"]
    out, err = capsys.readouterr()
    assert (out, "outer" in err, "inner" in err) == ("", on_terminal, False)
