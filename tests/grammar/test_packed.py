"""A large grammar is compiled once, and again whenever anything that it depends on changes."""

import pytest
from corpora import appointments

import cascade
from cascade import Category, InputError, Translator
from cascade.grammar import packed
from cascade.grammar.syntax import lexicons, loading
from cascade.grammar.syntax.loading import load_grammar, parse_grammar
from cascade.search.tables import written as compiling
from cascade.search.tables.tables import level_tables
from cascade.support.disk import cache as disk_cache
from cascade.text import conventions
from cascade.text.tokenizer import split_word

ROWS = "".join(f"wort{n}\tword{n}\n" for n in range(packed.FEWEST_PACKED + 70))
GRAMMAR = """lexicon 'terms.tsv' as TERM;
include 'more';
@PAIR # @TERM und @TERM # @TERM and @TERM
"""


@pytest.fixture(params=[packed.FEWEST_PACKED, 10**9], ids=["apart", "within"])
def grammar(request, tmp_path, monkeypatch):
    """Its lexicon is a part of its own, or lies within its level."""
    monkeypatch.setattr(packed, "SHORTEST_LEXICON", request.param)
    monkeypatch.setattr(disk_cache, "cache_folder", lambda: tmp_path / "cache")
    for folder in "own/more", "data":
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "own/more/a.grm").write_text("@YES # ja # yes\n")
    (tmp_path / "data/terms.tsv").write_text(ROWS)
    (tmp_path / "own/g.grm").write_text(GRAMMAR)
    monkeypatch.chdir(tmp_path / "data")
    return tmp_path / "own/g.grm"


def forbid_work(monkeypatch):
    def refuse(*arguments):
        raise AssertionError("this was done before")

    monkeypatch.setattr(loading, "_load", refuse)
    monkeypatch.setattr(
        compiling,
        "level_tables",
        lambda own, symbols: refuse() if len(own) > 3 else level_tables(own, symbols),
    )
    monkeypatch.setattr(
        conventions, "split_word", lambda word: refuse() if "wort" in word else split_word(word)
    )


def test_packed_patterns_are_those_that_were_written(grammar):
    text = GRAMMAR.replace("include 'more';", "")
    grammar.write_text(text)
    plain = parse_grammar(text, str(grammar)).patterns
    for _ in range(2):
        found = load_grammar(grammar).patterns
        assert isinstance(packed.parts_of(found)[0], packed.PackedPatterns)
        assert list(map(repr, found)) == list(map(repr, plain))
        assert (found[-1], found[64], found[3:5]) == (plain[-1], plain[64], plain[3:5])


def test_the_second_start_compiles_nothing_and_unpacks_next_to_nothing(grammar, monkeypatch):
    line, wanted = "wort3 und wort569", "word3 and word569"
    assert Translator(grammars=grammar).translate(line) == wanted
    forbid_work(monkeypatch)
    unpacked, unpack = [], packed._pattern
    monkeypatch.setattr(packed, "_pattern", lambda *row: unpacked.append(row) or unpack(*row))
    assert Translator(grammars=grammar).translate(line) == wanted
    assert len(unpacked) < 200


def test_so_it_is_with_a_lexicon_in_a_model_until_that_is_edited(grammar, tmp_path, monkeypatch):
    model = cascade.train_model(appointments()[:60], grammar)
    cascade.save_model(model, folder := tmp_path / "model")
    line = "Wir treffen wort3 und wort569."
    expected = Translator(model).nbest(line, 3)
    assert Translator(folder).nbest(line, 3) == expected
    with monkeypatch.context() as patch:
        forbid_work(patch)
        assert Translator(folder).nbest(line, 3) == expected
    given = folder / "grammar/given.grm"
    given.write_text(given.read_text().replace("word569", "changed"))
    assert "changed" in Translator(folder).translate(line)


@pytest.mark.parametrize(
    ("file", "text", "wanted"),
    [
        ("data/terms.tsv", ROWS.replace("word1\n", "ward1\n"), "ward1 yes nein"),
        ("own/terms.tsv", ROWS.replace("word1\n", "nearer\n"), "nearer yes nein"),
        ("own/more/a.grm", "@YES # ja # yep\n", "word1 yep nein"),
        ("own/more/b.grm", "@NO # nein # no\n", "word1 yes no"),
        ("own/g.grm", f"{GRAMMAR}@NO # nein # nope\n", "word1 yes nope"),
    ],
    ids=["lexicon", "shadowed", "included", "added", "grammar"],
)
def test_every_change_takes_effect(grammar, tmp_path, file, text, wanted):
    assert Translator(grammars=grammar).translate("wort1 ja nein") == "word1 yes nein"
    (tmp_path / file).write_text(text)
    assert Translator(grammars=grammar).translate("wort1 ja nein") == wanted


def test_an_edit_beside_a_lexicon_leaves_it_compiled(grammar, tmp_path, monkeypatch):
    monkeypatch.setattr(packed, "SHORTEST_LEXICON", packed.FEWEST_PACKED)
    Translator(grammars=grammar)
    grammar.write_text(f"@NEW # neu @TERM # new @TERM\n@TERM # noch # yet\n{GRAMMAR}")
    compiled = []
    monkeypatch.setattr(
        compiling,
        "level_tables",
        lambda own, *rest: compiled.extend(own) or level_tables(own, *rest),
    )
    monkeypatch.setattr(lexicons, "parse_entry", None)
    assert Translator(grammars=grammar).translate("neu wort5 ja noch") == "new word5 yes yet"
    assert sorted(pattern.label for pattern in compiled) == ["NEW", "PAIR", "TERM", "YES"]


def test_a_category_has_both_its_entries_and_its_patterns(grammar):
    more = "@TERM # wort5 # other # 0.5\n@TERM # @-YES wort6 # sure\n@TOP # @TERM # < @TERM >\n"
    grammar.write_text(GRAMMAR + more)
    for label, form in ("TERM", "{}"), ("TOP", "< {} >"):
        category = Category(grammar, label)
        found = [each.text for line in ("wort5", "ja wort6") for each in category.nbest(line, 5)]
        assert found == list(map(form.format, ["word5", "other", "sure"]))


def test_entries_with_features_are_not_lost(grammar, tmp_path):
    (tmp_path / "data/terms.tsv").write_text(f"{ROWS}sie\tshe\t\tgender=f\n")
    for note in "", "# edited\n":
        grammar.write_text(f"{GRAMMAR}@HER # nur @TERM[gender=f] # only @TERM\n{note}")
        assert Translator(grammars=grammar).translate("nur sie wort1") == "only she word1"


def test_a_line_that_repeats_an_entry_stands_once(grammar):
    once = len(load_grammar(grammar).patterns)
    grammar.write_text(f"{GRAMMAR}@TERM # wort5 # word5\nlexicon 'terms.tsv' as TERM;\n")
    assert len(load_grammar(grammar).patterns) == once


def test_a_change_to_the_data_of_a_thrax_rule_takes_effect(grammar):
    grammar.write_text(f"{GRAMMAR}export CODE = StringFile['codes.tsv'];\n")
    for target in "b", "c", "b":
        grammar.with_name("codes.tsv").write_text(f"a\t{target}\n")
        assert Category(grammar, "CODE").apply("a") == target


def test_the_settings_are_told_apart(grammar, tmp_path):
    (rival := tmp_path / "rival.grm").write_text("@X # wort1 # rival # 0.001\n")
    (tmp_path / "data/terms.tsv").write_text(f"{ROWS}so,so\tfair\n")
    for _ in range(2):
        assert Translator(grammars=grammar, reverse=True).translate("word1") == "wort1"
        assert Translator(grammars=grammar).translate("so , so") == "fair"
        assert Translator(grammars=grammar, tokenized=True).translate("so , so") == "so , so"
        assert Translator(grammars=rival, suggestions=grammar).translate("wort1") == "rival"
        assert Translator(grammars=grammar, suggestions=rival).translate("wort1") == "word1"


def test_messages_and_errors_come_at_every_start(grammar, tmp_path, run):
    grammar.write_text(f"{GRAMMAR}export CODE = StringFile['codes.tsv'];\n")
    grammar.with_name("codes.tsv").write_text("a\t\nb\tc\n")
    first, second = (run("translate", "-g", grammar, "-q", stdin="ja\n") for _ in range(2))
    assert "has an empty cell" in first[2]
    assert second == first
    (tmp_path / "data/terms.tsv").unlink()
    with pytest.raises(InputError, match="cannot find"):
        load_grammar(grammar)


def test_a_damaged_cache_is_made_again(grammar, tmp_path):
    Translator(grammars=grammar)
    entries = list((tmp_path / "cache/results").iterdir())
    assert len(entries) > 3
    for number, entry in enumerate(entries):
        data = entry.read_bytes()
        entry.write_bytes(data.replace(b"word7", b"ward7")[: [None, -3, 0][number % 3]])
    assert Translator(grammars=grammar).translate("wort7") == "word7"
