"""What differs between systems is in one package, and its portable ways do the same work."""

import ast
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from corpora import EXAMPLE

from cascade.support.disk.atomic import replacing_file
from cascade.support.disk.folders import PACKAGE
from cascade.support.disk.locking import locked, read_whole
from cascade.support.errors import InputError
from cascade.support.native import linking
from cascade.support.system import files, processes, processors

pytestmark = pytest.mark.system

# Outside `support/system`, these modules offer only what every system has, and alike.
EVERYWHERE = {
    "os": "PathLike R_OK W_OK _exit access devnull dup2 environ fsdecode fsencode fstat fsync"
    " getpid O_WRONLY open path pathsep scandir sep urandom walk close dup utime",
    "ctypes": "CFUNCTYPE c_char c_char_p c_int32 string_at",
    "mmap": "mmap ACCESS_READ",
    "signal": "SIGINT SIGTERM SIG_DFL SIG_IGN default_int_handler getsignal signal",
    "shlex": "join quote",
    **dict.fromkeys(["fcntl", "grp", "msvcrt", "psutil", "pwd", "resource", "termios"], ""),
    **dict.fromkeys(["platform", "select", "selectors"], ""),
}


def ties_to_a_system(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(ast.Name("sys"), "platform"):
                yield "sys.platform"
            case ast.Attribute(ast.Name(module), name) if EVERYWHERE.get(module):
                if name not in EVERYWHERE[module].split():
                    yield f"{module}.{name}"
            case ast.Import(names):
                yield from (each.name for each in names if EVERYWHERE.get(each.name) == "")
            case ast.ImportFrom(module, names) if module in EVERYWHERE:
                yield from {each.name for each in names} - set(EVERYWHERE[module].split())
            case ast.Constant(str(text)) if re.match("/(proc|dev|sys|tmp)/", text):
                yield text
            case ast.Call(ast.Attribute(_, "read_text"), [], []):
                yield "the default encoding"
            case ast.Call(ast.Attribute(_, "write_text"), [_], []):
                yield "the default encoding"


def test_only_one_package_knows_the_system():
    found = {
        path.relative_to(PACKAGE).as_posix(): ties
        for path in PACKAGE.rglob("*.py")
        if (ties := set(ties_to_a_system(path.read_bytes())))
    }
    assert {"fcntl", "os.O_DIRECTORY"} <= found["support/system/locks.py"]
    assert {name: found[name] for name in found if not name.startswith("support/system/")} == {}


def session(folder, environment):
    """Train, teach, train again and translate. Return the output and the model's checksums."""
    folder.mkdir()
    for side in "de", "en":
        lines = (EXAMPLE / f"train.{side}").read_bytes().splitlines(keepends=True)
        (folder / side).write_bytes(b"".join(lines[:120]))
    # The name is new, so no cache spares the Thrax compiler.
    rule = f'x{time.time_ns()} = "7" : "seven";\nexport NUMBER = "sieben" : "7";\n'
    (folder / "g.grm").write_text(rule)
    (folder / "taught.tsv").write_text("Grüße aus Łódź\tGreetings from Łódź\n", "utf-8")
    train = "train de en -g g.grm -o model --memory 1M -j 2"
    text = "Grüße aus Łódź\nWir treffen uns um sieben.\nGeht es am Montag?\n".encode()
    for command in train, "learn -m model taught.tsv", train, "translate -m model --nbest 3":
        ended = subprocess.run(
            [sys.executable, "-m", "cascade", *command.split()],
            cwd=folder,
            input=text,
            capture_output=True,
            env=os.environ | environment,
        )
        assert ended.returncode == 0, ended.stderr.decode()
    return ended.stdout, {path.name: path.read_bytes() for path in folder.glob("model/*.npy")}


@pytest.mark.skipif(sys.platform != "linux", reason="compares with the ways of Linux")
def test_without_posix_the_command_makes_the_same_model_and_translations(tmp_path):
    search_path = [PACKAGE.parent]
    usual = session(tmp_path / "usual", {"CASCADE_PORTABLE": "0", "PYTHONPATH": str(*search_path)})
    search_path.append(Path(__file__).with_name("without_posix"))
    lacking = {
        "CASCADE_PORTABLE": "1",
        "PYTHONPATH": os.pathsep.join(map(str, search_path)),
        **{"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"},
    }
    assert "Greetings from Łódź".encode() in usual[0] and usual[1]
    assert session(tmp_path / "lacking", lacking) == usual
    with pytest.raises(AssertionError, match=r"has no attribute|import of \w+ halted"):
        session(tmp_path / "control", lacking | {"CASCADE_PORTABLE": "0"})


@pytest.mark.parametrize(
    ("fault", "arguments", "advice"),
    [
        ("sys.maxsize = 2**31 - 1", "translate", "a 64-bit Python"),
        ("sys.byteorder = 'big'", "translate", "an x86-64 or ARM64 machine"),
        ("sys.modules['pynini'] = None", "translate -g g.grm", "conda-forge pynini"),
        ("sys.modules['numba'] = None", "lm g.grm -o lm.arpa", "numba llvmlite"),
    ],
)
def test_a_system_that_cannot_work_gets_a_sentence(tmp_path, fault, arguments, advice):
    (tmp_path / "g.grm").write_text("@A # a # b\n")
    script = f"import sys; from cascade.cli.main import main; {fault}; sys.exit(main(sys.argv[1:]))"
    ended = subprocess.run(
        [sys.executable, "-c", script, *arguments.split(), "-q"],
        cwd=tmp_path,
        input=b"a\n",
        capture_output=True,
        env=os.environ | {"CASCADE_CACHE": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)},
    )
    (line,) = ended.stderr.decode().splitlines()
    assert ended.returncode == 2 and advice in line


def test_machine_code_that_cannot_run_gets_a_sentence(monkeypatch):
    def refuse():
        raise OSError(13, "cannot allocate executable memory")

    monkeypatch.setattr("llvmlite.binding.check_jit_execution", refuse)
    with pytest.raises(InputError, match=r"does not run the compiled loops .*executable memory"):
        linking.linked(linking.MachineCode("loop", "", b""), "")


def test_a_lock_excludes_other_processes_and_dies_with_its_holder(tmp_path):
    def enter():
        with locked(tmp_path) as exists:
            return exists

    script = (
        "import pathlib, sys; from cascade.support.disk.locking import locked, read_whole\n"
        "with locked(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with (
        ThreadPoolExecutor(1) as pool,
        subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as holder,
    ):
        assert holder.stdout.readline()
        entering = pool.submit(enter)
        with pytest.raises(TimeoutError):
            entering.result(0.3)
        holder.kill()
        assert entering.result(60)


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_another_program_holds_is_waited_for(tmp_path, monkeypatch, refusals):
    def replace(draft, final):
        if next(tries) < refusals:
            raise PermissionError(13, "Access is denied", str(draft))
        return real(draft, final)

    (path := tmp_path / "de.po").write_text("old")
    tries, real = iter(range(99)), Path.replace
    monkeypatch.setattr(files, "USES_POSIX", False)
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    monkeypatch.setattr(Path, "replace", replace)
    try:
        with replacing_file(path) as draft:
            draft.write_text("new")
    except PermissionError as error:
        assert error.filename == str(path) and "open in another program" in error.strerror
    assert path.read_text() == ("new" if refusals == 2 else "old")
    assert list(tmp_path.iterdir()) == [path]


def test_a_reader_waits_for_a_rename_but_not_for_ever(tmp_path, monkeypatch):
    def read():
        if len(pauses) < refusals:
            raise PermissionError(13, "Sharing violation")
        return "read"

    pauses, refusals = [], 2
    monkeypatch.setattr(files, "USES_POSIX", False)
    monkeypatch.setattr(time, "sleep", pauses.append)
    assert read_whole(tmp_path, read) == "read"
    refusals = 999
    with pytest.raises(PermissionError, match="another program"):
        read_whole(tmp_path, lambda: read_whole(tmp_path, read))
    assert sum(pauses) < 5


def test_a_windows_path_keeps_its_backslashes(monkeypatch):
    monkeypatch.setattr(processes, "USES_POSIX", False)
    words = processes.split_command(r'C:\mt\run.exe "C:\My Rules\" #1')
    assert words == [r"C:\mt\run.exe", "C:\\My Rules\\", "#1"]


def test_no_file_is_named_as_a_device():
    names = map(files.allowed_name, ["AUX.tsv", "com1.tsv", "CONJ.tsv", "nul"])
    assert list(names) == ["AUX_.tsv", "com1_.tsv", "CONJ.tsv", "nul_"]


@pytest.mark.skipif(sys.platform != "linux", reason="compares with what /proc shows")
def test_linux_and_llvm_tell_the_same_processor(monkeypatch):
    from cascade.support.native.processor import processor

    told = set()
    for uses_linux in True, False:
        monkeypatch.setattr(processors, "USES_LINUX", uses_linux)
        told.add(processor.__wrapped__())
    assert len(told) == 1
