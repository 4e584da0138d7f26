import os
import tempfile

import pytest

from cascade.support.disk.folders import cache_folder

pytestmark = pytest.mark.system


def test_the_cache_follows_the_environment(tmp_path, monkeypatch):
    monkeypatch.delenv("CASCADE_CACHE", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache_folder() == tmp_path / "cascade"
    monkeypatch.setenv("CASCADE_CACHE", str(tmp_path / "own"))
    assert cache_folder() == tmp_path / "own"


@pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")
@pytest.mark.parametrize(("mode", "is_used"), [(0o700, True), (0o777, False)])
def test_an_unwritable_cache_gives_way_to_a_private_folder(tmp_path, monkeypatch, mode, is_used):
    (tmp_path / "file").touch()
    (lasting := tmp_path / f"cascade-{os.getuid()}").mkdir()
    lasting.chmod(mode)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("CASCADE_CACHE", str(tmp_path / "file" / "cache"))
    assert cache_folder().stat().st_mode & 0o777 == 0o700
    assert (cache_folder() == lasting) == is_used
