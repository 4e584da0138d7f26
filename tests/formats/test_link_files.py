import pytest

from cascade import InputError
from cascade.formats.annotations.link_files import read_links


def test_naacl_links_count_from_one_and_skip_the_empty_word(tmp_path):
    (tmp_path / "g").write_text("0001 1 1 S\n0001 2 2 P 0.5\n\n0003 1 2\n0003 0 1 S\n")
    sure, possible = read_links(tmp_path / "g")
    assert (sure, possible) == ([[(0, 0)], [], [(0, 1)]], [[(0, 0), (1, 1)], [], [(0, 1)]])
    (tmp_path / "g").write_text("1 1 1 S\n0-1\n")
    with pytest.raises(InputError, match="g:2: expected a pair's number"):
        read_links(tmp_path / "g")


@pytest.mark.parametrize(
    ("links", "advice"), [("1-1 2-3", "numbered from 1"), ("0-0 2-1", "source position")]
)
def test_gold_links_outside_their_pair_are_refused(run, tmp_path, links, advice):
    (tmp_path / "g").write_text(links)
    status, _, message = run("align", "-", "--gold", tmp_path / "g", stdin="a b ||| x y z\n")
    assert status == 2
    assert advice in message
