import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from cascade.support.disk.atomic import replacing_file, replacing_folder
from cascade.support.disk.locking import read_whole
from cascade.support.errors import InputError
from cascade.support.system import files

pytestmark = pytest.mark.system


def write_folder(path, text):
    with replacing_folder(path) as draft:
        (draft / text).write_text(text)
        (draft / "last").write_text(text)


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    usual_mode = path.stat().st_mode
    with pytest.raises(KeyboardInterrupt), replacing_file(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    with replacing_file(path) as draft:
        draft.write_text("new")
    assert (path.read_text(), path.stat().st_mode) == ("new", usual_mode)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="makes a named pipe")
def test_links_and_pipes_stay_what_they_are(tmp_path):
    (tmp_path / "link").symlink_to("real")
    os.mkfifo(tmp_path / "pipe")
    with replacing_file(tmp_path / "link") as draft, replacing_file(tmp_path / "pipe") as pipe:
        draft.write_text("new")
    assert (tmp_path / "real").read_text() == "new" and pipe.is_fifo()


@pytest.mark.parametrize("can_exchange", [True, False])
def test_racing_writers_leave_one_whole_folder(tmp_path, monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(files, "exchange", lambda first, second: False)
    path = tmp_path / "model"
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: write_folder(path, str(number)), range(20)))
    assert {file.name for file in path.iterdir()} == {"last", (path / "last").read_text()}
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_reader_sees_one_whole_folder(tmp_path, monkeypatch, can_exchange):
    def read():
        return {file.name for file in path.iterdir()} - {(path / "last").read_text()}

    if not can_exchange:
        monkeypatch.setattr(files, "exchange", lambda first, second: False)
    write_folder(path := tmp_path / "model", "first")
    with ThreadPoolExecutor(2) as pool:
        writes = [pool.submit(write_folder, path, str(number)) for number in range(60)]
        while not writes[-1].done():
            assert read_whole(path, read) == {"last"}
    assert not any(write.exception() for write in writes)


def test_a_folder_returns_after_a_kill_between_two_renames(tmp_path):
    write_folder(path := tmp_path / "model", "old")
    script = (
        "import os, sys; from cascade.support.disk import atomic\n"
        "atomic.files.exchange = lambda *_: False\n"
        "atomic._rename_if_free = lambda *_: os.kill(os.getpid(), 9)\n"
        "with atomic.replacing_folder(sys.argv[1]): pass"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode in (-9, 9)
    assert not path.exists()
    assert read_whole(path, (path / "last").read_text) == "old"


def test_the_old_folder_survives_a_kill_and_a_full_disk(tmp_path, monkeypatch):
    path = tmp_path / "model"
    write_folder(path, "old")
    script = (
        "import os, sys; from cascade.support.disk.atomic import replacing_folder\n"
        "with replacing_folder(sys.argv[1]) as d: (d / 'last').touch(); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode in (-9, 9)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_folder(path, "new")
    assert (path / "last").read_text() == "old"


def test_files_and_folders_do_not_replace_each_other(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="not a folder"):
        write_folder(tmp_path / "file", "a")
    with pytest.raises(InputError, match="not a file"), replacing_file(tmp_path):
        pass
