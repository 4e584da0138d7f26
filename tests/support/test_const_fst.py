import subprocess
import sys

import pynini
import pytest
import pywrapfst

from cascade.grammar.fst.transducer import level_transducer, level_tree
from cascade.grammar.symbols import new_symbols
from cascade.grammar.syntax.loading import parse_grammar
from cascade.support.const_fst import map_tree, view, write_tree
from cascade.support.errors import InputError

PATTERNS = parse_grammar("@X # a b # x # 0.5\n@X # a # y\n@X # c a # z\n@X # d e f # w").patterns


@pytest.fixture
def path(tmp_path):
    write_tree(level_tree(PATTERNS, new_symbols()), tmp_path / "level.fst")
    return tmp_path / "level.fst"


def test_view_shows_the_arcs_of_openfst():
    fst = pynini.cross("ab", "c")
    table = pynini.SymbolTable()
    table.add_symbol("<eps>")
    tree = view(fst.set_input_symbols(table))
    assert tree.arcs.tolist() == [(97, 99, 0, 1), (98, 0, 0, 2)]
    assert tree.states[1:].tolist() == [(float("inf"), 1, 1, 0, 1), (0, 2, 0, 0, 0)]


@pytest.mark.parametrize("count", range(5))
def test_openfst_and_map_tree_read_what_was_written(tmp_path, count):
    fst, path = level_transducer(PATTERNS[:count], new_symbols()), tmp_path / "level.fst"
    write_tree(view(fst), path)
    opened = pywrapfst.Fst.read(str(path))
    assert opened.fst_type() == "const"
    assert opened.verify()
    assert pywrapfst.equal(opened, fst)
    built = level_tree(PATTERNS[:count], new_symbols())
    for mapped, *others in zip(map_tree(path), view(fst), built, strict=True):
        assert all(mapped.tolist() == other.tolist() for other in others)
        assert mapped.flags.writeable
        assert mapped.ctypes.data % 4 == 0


def test_mapping_needs_no_pynini(path):
    code = (
        "import sys; from cascade.support.const_fst import map_tree; map_tree(sys.argv[1]);"
        "sys.exit('pywrapfst' in sys.modules or 'pynini' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True)


def test_bad_files_are_input_errors(path):
    data = path.read_bytes()
    foreign = [b"x" * 200, pynini.accep("abc").write_to_string(), data[:-4] + b"\xff\xff\0\0"]
    for content in [data[:size] for size in range(0, len(data), 7)] + foreign:
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"level\.fst"):
            map_tree(path)
    with pytest.raises(InputError, match="cannot read"):
        map_tree(path.with_name("missing"))
