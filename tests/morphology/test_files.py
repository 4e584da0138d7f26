"""Each reader against the program whose format it reads. The words are model-written."""

import random
import re
import shutil
import subprocess
from itertools import product

import pytest

import cascade

AFFIXES = """SET UTF-8
{head}
NEEDAFFIX {n}
FORBIDDENWORD {x}
CIRCUMFIX {c}
ONLYINCOMPOUND {o}

SFX {S} Y 3
SFX {S} y ies [^aeiou]y
SFX {S} 0 s [aeiou]y
SFX {S} 0 s [^y]

SFX {R} Y 2
SFX {R} 0 er/{S} [^e]
SFX {R} 0 r/{S} e

SFX {L} N 1
SFX {L} 0 ly .

SFX {T} Y 1
SFX {T} 0 t/{c}{join}{G} .

PFX {G} Y 1
PFX {G} 0 ge/{c} .

PFX {U} Y 1
PFX {U} 0 un [^u]
"""
ENTRIES = {
    **{"city": "S", "day": "SU", "walk": "SRU", "bake": "RT", "kind": "LU", "use": "SU"},
    **{"bär": "Sn", "walkers": "x", "part": "So", "mach": "T"},
}
FLAG_KINDS = {
    "letters": ("", lambda flag: flag, ""),
    "long": ("FLAG long", lambda flag: f"Z{flag}", ""),
    "numbers": ("FLAG num", lambda flag: str(ord(flag)), ","),
}


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {programs}")


def output_of(*command, lines=()):
    text = "".join(f"{line}\n" for line in lines)
    options = {"capture_output": True, "encoding": "utf-8", "check": True}
    return subprocess.run(list(map(str, command)), input=text, **options).stdout


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def hunspell_file(folder, kind="letters", encoding="UTF-8"):
    head, spelled, join = FLAG_KINDS[kind]
    flags = {flag: spelled(flag) for flag in "nxcoSRLTGU"}
    affixes = AFFIXES.format(head=head, join=join, **flags).replace("UTF-8", encoding)
    written(folder / "own.aff", affixes, encoding)
    rows = [f"{word}/{join.join(map(spelled, own))}" for word, own in ENTRIES.items()]
    return written(folder / "own.dic", "\n".join([str(len(rows)), *rows, ""]), encoding)


@needs("hunspell")
@pytest.mark.parametrize("encoding", ["UTF-8", "ISO8859-1"])
@pytest.mark.parametrize("kind", FLAG_KINDS)
def test_a_dictionary_has_just_the_words_that_hunspell_accepts(tmp_path, kind, encoding):
    forms = cascade.WordForms(hunspell_file(tmp_path, kind, encoding))
    parts = ["", "un", "ge"], [*ENTRIES, "cit"], ["", "s", "ies", "er", "r", "ers", "rs", "ly", "t"]
    words = list(map("".join, product(*parts)))
    accepted = output_of("hunspell", "-i", "UTF-8", "-d", tmp_path / "own", "-G", lines=words)
    assert {word for word in words if forms.analyses(word)} == set(accepted.split())
    assert len(set(accepted.split())) > 20


def test_a_suffix_makes_a_form_and_a_prefix_a_lemma(tmp_path):
    forms = cascade.WordForms(hunspell_file(tmp_path))
    assert forms.analyses("cities") == [("city", ("<S:-ies>",))]
    assert [word for word, _ in forms.forms("unkind")] == ["unkind"]
    assert [word for word, _ in forms.forms("walk")] == ["walk", "walker", "walks"]


def test_aliases_and_morphological_fields_are_read(tmp_path):
    affixes = "AF 1\nAF S\nAM 2\nAM po:noun\nAM st:mouse is:pl\nSFX S Y 1\nSFX S 0 s . is:pl\n"
    written(tmp_path / "a.aff", affixes)
    forms = cascade.WordForms(written(tmp_path / "a.dic", "2\ncat/1\t1\nmice\t2\n"))
    assert forms.analyses("cats") == [("cat", ("<po:noun>", "<is:pl>"))]
    assert forms.analyses("mice") == [("mouse", ("<is:pl>",))]


def random_att(dice):
    """An acyclic transducer with letters, a digraph, tags, epsilons and flags."""
    flags = [f"@{o}.F.{v}@" for o in "PRDU" for v in "xy"] + ["@N.F.x@", "@C.F@", "@R.F@", "@D.F@"]
    pairs = [("a", "a"), ("b", "ch"), ("a", "@0@"), ("@0@", "+Pl"), ("b", "+N"), ("@0@", "@0@")]
    lines = ["0\t7\ta\t+N"]
    for state in range(7):
        for _ in range(3):
            symbols = [dice.choice(flags)] * 2 if dice.random() < 0.5 else dice.choice(pairs)
            lines.append("\t".join(map(str, (state, min(state + dice.randint(1, 2), 7), *symbols))))
    return "\n".join([*lines, "7", ""])


def plain(text):
    return re.sub(r"\+N|\+Pl", "", text), tuple(re.findall(r"\+N|\+Pl", text))


@needs("hfst-txt2fst", "hfst-lookup")
@pytest.mark.parametrize("seed", range(12))
def test_att_text_with_flags_gives_what_hfst_gives_also_when_written_again(tmp_path, seed):
    text = written(tmp_path / "own.att", random_att(random.Random(seed)))
    again = written(tmp_path / "again.att", "\n".join([*cascade.WordForms(text).att_lines(), ""]))
    words = ["".join(each) for size in range(1, 5) for each in product("ab", repeat=size)]
    ours = {(word, each) for word in words for each in cascade.WordForms(text).analyses(word)}
    for file in text, again:
        output_of("hfst-txt2fst", file, "-o", tmp_path / "own.hfst")
        rows = output_of("hfst-lookup", "-q", tmp_path / "own.hfst", lines=words).splitlines()
        found = (row.split("\t") for row in rows if row and not row.endswith("inf"))
        assert ours == {(word, plain(output)) for word, output, _ in found}


@needs("foma", "flookup")
def test_a_generator_of_foma_with_any_letter_is_turned_round(tmp_path):
    script = 'regex [?+ - [?* ["+N"|"+Pl"] ?*]] "+N":0 ("+Pl":s);'
    saving = f"write att {tmp_path}/g.att", f"save stack {tmp_path}/g.bin"
    output_of("foma", "-e", script, "-e", saving[0], "-e", saving[1], "-s")
    forms = cascade.WordForms(tmp_path / "g.att")
    for word in "кот", "cats", "ss":
        rows = output_of("flookup", tmp_path / "g.bin", lines=[word]).split()
        assert set(forms.analyses(word)) == set(map(plain, rows[1::2])) != set()
    assert forms.forms("żuk") == [("żuk", ("+N",)), ("żuks", ("+N", "+Pl"))]
    with pytest.raises(cascade.InputError, match="write att"):
        cascade.WordForms(tmp_path / "g.bin")


DIX = """<dictionary><alphabet/><sdefs><sdef n="n"/><sdef n="f"/><sdef n="m"/></sdefs>
<pardefs><pardef n="fem">
<e><p><l><s n="n"/></l><r><s n="n"/><s n="f"/></r></p></e></pardef></pardefs>
<section id="main" type="standard">
<e><p><l>house</l><r>casa</r></p><par n="fem"/></e>
<e><p><l>swimming<b/>pool</l><r>piscina</r></p><par n="fem"/></e>
<e><i>hotel<s n="n"/></i><p><l/><r><s n="m"/></r></p></e>
<e r="RL"><p><l>house<s n="n"/></l><r>hogar<s n="n"/><s n="m"/></r></p></e>
<e i="yes"><p><l>house</l><r>choza</r></p></e>
<e><re>[0-9]+</re><i><s n="n"/></i></e>
</section></dictionary>"""
PAIRS = [("the room", "la sala"), ("the key", "la llave"), ("a room", "una sala")]


@needs("lt-comp", "lt-print")
def test_a_dix_and_its_compiled_transducer_are_the_same_dictionary(tmp_path):
    dix = written(tmp_path / "en-es.dix", DIX)
    output_of("lt-comp", "lr", dix, tmp_path / "en-es.bin")
    att = written(tmp_path / "en-es.att", output_of("lt-print", tmp_path / "en-es.bin"))
    for file in dix, att:
        translator = cascade.Translator(cascade.train_model(PAIRS, dictionaries=file))
        found = list(translator.translate_all(["the swimming pool", "house", "hotel"]))
        assert found == ["la piscina", "casa", "hotel"]


def test_a_dix_is_a_category_with_features(tmp_path):
    written(tmp_path / "en-es.dix", DIX)
    grammar = written(tmp_path / "g.grm", "lexicon 'en-es.dix' as WORD;")
    assert [each.text for each in cascade.Category(grammar, "WORD").nbest("house", 5)] == ["casa"]
    assert cascade.Category(grammar, "WORD[gender=m]").apply("hotel") == "hotel"
    assert cascade.Category(grammar, "WORD[gender=m]").apply("house") is None


@pytest.mark.parametrize("statement", ["lexicon 'f.att' as W;", "export W = LoadFst['f.att'];"])
def test_att_text_is_a_category_over_letters(tmp_path, statement):
    written(tmp_path / "f.att", "0\t1\tc\tk\n1\t2\tat\tót\n1\t2\tat\tot\t1.5\n2\t3\t@0@\t+N\n3\n")
    category = cascade.Category(written(tmp_path / "g.grm", statement), "W")
    assert [(each.text, each.score) for each in category.nbest("cat", 3)] == [
        ("kót+N", 0),
        ("kot+N", -1.5),
    ]


@needs("hfst-txt2fst", "hfst-fst2fst")
def test_a_binary_file_of_hfst_reads_letters(tmp_path):
    written(tmp_path / "f.att", "0\t1\tc\tk\n1\t2\ta\to\n2\t3\tt\tt\n3\n")
    output_of("hfst-txt2fst", tmp_path / "f.att", "-o", tmp_path / "f.hfst")
    output_of("hfst-fst2fst", "-b", "-t", tmp_path / "f.hfst", "-o", tmp_path / "f.ofst")
    grammar = written(tmp_path / "g.grm", "export W = LoadFst['f.ofst'];")
    assert cascade.Category(grammar, "W").apply("cat") == "kot"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_gives_back_its_rows_in_both_directions(tmp_path, encoding):
    dice = random.Random(0)
    lemmas = ["".join(dice.choices("абвг", k=dice.randint(2, 6))) for _ in range(1500)]
    rows = {
        (lemma, dice.choice([lemma, lemma[:-1], "ы"]) + dice.choice(["", "а", "ами"]), f"N;{case}")
        for lemma in lemmas
        for case in ("NOM", "GEN")
    }
    text = "".join("\t".join(row) + "\r\n" for row in sorted(rows))
    forms = cascade.WordForms(written(tmp_path / "forms.txt", text, encoding))
    wanted = {(lemma, form, ("<N>", f"<{tags[2:]}>")) for lemma, form, tags in rows}
    assert wanted == {(lemma, *each) for lemma in lemmas for each in forms.forms(lemma)}
    assert wanted == {
        (a, f, tags) for f in {row[1] for row in rows} for a, tags in forms.analyses(f)
    }


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.dic": "1\ncat\n"}, "needs its affix file a.aff"),
        ({"a.dic": "cat\n", "a.aff": "SET UTF-8\n"}, "a.dic:1: expected the number of entries"),
        ({"a.dic": "1\ncat\n", "a.aff": "\nCOMPLEXPREFIXES\n"}, "a.aff:2: two prefixes"),
        ({"a.dic": "1\ncat\n", "a.aff": "SET ISCII-DEVANAGARI\n"}, "a.aff:1: the encoding"),
        ({"a.dic": "1\ncat\n", "a.aff": "SFX S Y 1\nSFX S 0\n"}, "a.aff:2: expected `SFX flag"),
        ({"a.dic": "1\ncat/7\n", "a.aff": "AF 1\nAF S\n"}, "a.dic:2: the affix file has no AF"),
        ({"a.att": "0\t1\ta\tb\nx\n"}, "a.att:2: expected `from TAB"),
        ({"a.att": "0\t1\ta\tb\theavy\n"}, "a.att:1: expected a weight"),
        ({"a.att": "0\t1\ta\tb\n"}, "accepts nothing"),
        ({"a.att": "0\t1\ta\t@_UNKNOWN_SYMBOL_@\n1\n"}, "a.att:1: this arc writes a letter"),
        ({"a.tsv": "a\tb\tN;SG\nc\n"}, "a.tsv:2: expected `lemma TAB"),
        ({"a.bin": "LTTB\0\0"}, "lt-print"),
        ({"a.txt": "just words\n"}, "expected a Hunspell .dic"),
        ({"a.txt": ""}, "expected a Hunspell .dic"),
    ],
)
def test_a_bad_file_is_refused_with_its_place_and_cause(run, tmp_path, files, message):
    first, *_ = [written(tmp_path / name, text) for name, text in files.items()]
    status, output, messages = run("forms", first, stdin="cat\n")
    assert (status, output) == (2, "")
    assert message in messages


def test_a_cycle_that_reads_nothing_does_not_hang(tmp_path):
    forms = cascade.WordForms(written(tmp_path / "a.att", "0\t1\ta\ta\n1\t1\t@0@\t+X\n1\n"))
    assert ("a", ("+X",)) in forms.analyses("a")
