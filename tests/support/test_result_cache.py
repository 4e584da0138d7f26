"""The disk cache of computed results."""

import os

from cascade.support.disk import cache


def test_a_folder_is_trimmed_again_once_enough_was_added(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_LARGEST", 100)
    monkeypatch.setattr(cache, "_TRIM_AFTER", 50)
    cache.keep(old := tmp_path / "old", bytes(90))
    os.utime(old, (0, 0))
    cache.keep(tmp_path / "second", bytes(30))
    assert old.exists()
    cache.keep(tmp_path / "third", bytes(30))
    assert sorted(each.name for each in tmp_path.iterdir()) == ["second", "third"]


def test_a_passing_result_is_not_kept(tmp_path):
    with cache.passing():
        cache.remember(tmp_path / "passing", 1)
    cache.remember(tmp_path / "kept", 2)
    assert (cache.recall(tmp_path / "passing"), cache.recall(tmp_path / "kept")) == (None, 2)
