"""Word forms in training and translating, on a small model-written language with cases."""

import json
import random
from itertools import product

import pytest
from corpora import write_pairs

import cascade
from cascade.morphology.inflecting.choices import choices_of
from cascade.morphology.morphology import Lexeme
from cascade.morphology.transducer import Form

NOUNS = {
    **{"lamp": "lamp", "map": "map", "key": "kluc", "book": "knih", "rose": "ruz", "wall": "sten"},
    **{"river": "rek", "school": "skol", "street": "ulic", "fish": "ryb", "head": "hlav"},
}
ENDINGS = {"NOM": "a", "GEN": "y", "ACC": "u", "INS": "ou"}
ADJECTIVE_ENDINGS = {"NOM": "aja", "GEN": "ej", "ACC": "uju", "INS": "oju"}
ADJECTIVES = {"new": "nov", "old": "star", "big": "velik", "small": "mal", "good": "dobr"}
FRAMES = {
    "NOM": ("this is the", "to je"),
    "GEN": ("we go without the", "jdeme bez"),
    "ACC": ("we see the", "vidime"),
    "INS": ("we speak with the", "mluvime s"),
}
NEW = {"city": "vesnic"}


def sentence(case, adjective, noun, stems=NOUNS):
    source, target = FRAMES[case]
    phrase = f"{ADJECTIVES[adjective]}{ADJECTIVE_ENDINGS[case]} {stems[noun]}{ENDINGS[case]}"
    return f"{source} {adjective} {noun} .", f"{target} {phrase} ."


def unseen_case(noun):
    return list(FRAMES)[list(NOUNS).index(noun) % 4]


PAIRS = [
    sentence(*row) for row in product(FRAMES, ADJECTIVES, NOUNS) if row[0] != unseen_case(row[2])
]
HELD_OUT = [sentence(unseen_case(noun), "new", noun) for noun in NOUNS]


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    kinds = ("N;FEM", NOUNS | NEW, ENDINGS), ("ADJ;FEM", ADJECTIVES, ADJECTIVE_ENDINGS)
    path = tmp_path_factory.mktemp("forms") / "forms.tsv"
    rows = [
        f"{stem}{endings['NOM']}\t{stem}{ending}\t{tags};{case};SG\n"
        for tags, stems, endings in kinds
        for stem in stems.values()
        for case, ending in endings.items()
    ]
    path.write_text("".join(rows), "utf-8")
    return path


@pytest.fixture(scope="module")
def model(table, tmp_path_factory):
    folder = tmp_path_factory.mktemp("model") / "model"
    cascade.save_model(cascade.train_model(PAIRS, tokenized=True, target_forms=table), folder)
    return folder


def test_a_known_word_gets_a_form_that_the_corpus_lacks(translate, run, model):
    sources, targets = zip(*HELD_OUT, strict=True)
    assert translate(sources, "-m", model) == list(targets)
    assert cascade.Translator(model).nbest(sources[0], 3)[0].text == targets[0]
    assert "rewritten" in run("explain", sources[1], "-m", model)[1]


def test_a_completion_agrees_with_the_typed_words(model):
    source, target = sentence("GEN", "new", "map")
    assert cascade.Translator(model).complete(source, "ano jdeme bez novej ") == f"ano {target}"


@pytest.mark.parametrize("case", FRAMES)
@pytest.mark.parametrize("origin", ["glossary", "correction", "dictionary"])
def test_a_new_word_that_is_given_in_one_form_gets_the_one_that_fits(
    model, table, tmp_path, origin, case
):
    entries = write_pairs(tmp_path / "entries.tsv", [("city", "vesnica")])
    if origin == "dictionary":
        model = cascade.train_model(PAIRS, tokenized=True, target_forms=table, dictionaries=entries)
    translator = cascade.Translator(model, glossary=[entries] * (origin == "glossary"))
    if origin == "correction":
        translator.learn(*sentence("NOM", "old", "city", NEW))
    source, target = sentence(case, "big", "city", NEW)
    assert translator.assess(source).text == target
    assert not translator.assess(source).doubts


def test_a_rule_keeps_its_form(translate, model, tmp_path):
    (tmp_path / "rule.grm").write_text("@FIX # map # mapa\n", "utf-8")
    source, _ = sentence("GEN", "new", "map")
    assert translate([source], "-m", model, "-g", tmp_path / "rule.grm")[0].endswith(" mapa .")


def test_the_model_keeps_its_forms_when_it_is_trained_again(run, model, tmp_path):
    assert run("train", model, "-o", tmp_path / "again")[0] == 0
    assert run("forms", tmp_path / "again", stdin="vesnicu\nx\n")[1] == (
        "vesnicu\tvesnica\t<N><FEM><ACC><SG>\nx\n"
    )


def test_a_file_of_another_language_gets_a_warning(run, table, tmp_path):
    corpus = write_pairs(tmp_path / "pairs.tsv", PAIRS[:30])
    _, _, messages = run("train", corpus, "--source-forms", table, "-o", tmp_path / "model")
    assert "the source's forms have only 0% of its words" in messages


def test_without_a_file_the_forms_are_induced_by_their_translations(trained):
    words = [
        (word + s, stem + e) for word, stem in NOUNS.items() for s, e in (("", "a"), ("s", "y"))
    ]
    others = [("time", "doba"), ("prey", "doby")]
    forms = cascade.WordForms(trained([*words, *others] * 2, "--tokenized")[1])
    assert forms.analyses("skoly") == [("skola", ("<:-y>",))]
    assert forms.analyses("doby") == []


def test_an_irregular_source_form_is_translated_through_its_lemma(translate, trained, tmp_path):
    (tmp_path / "en.tsv").write_text("mouse\tmouse\tN;SG\nmouse\tmice\tN;PL\n", "utf-8")
    pairs = [
        ("the mouse", "die Maus"),
        ("the cat", "die Katze"),
        ("mouse", "Maus"),
        ("cat", "Katze"),
    ]
    options = trained(pairs, "--source-forms", tmp_path / "en.tsv")
    found = json.loads(translate(["the mice"], *options, "--json")[0])
    assert (found["text"], found["doubts"]) == (
        "die Maus",
        [{"kind": "guessed", "words": ["mice"]}],
    )
    assert translate(["the mice"], *trained(pairs)) == ["die mice"]


@pytest.mark.parametrize("source", ["file", "*"])
def test_a_forbidden_word_gives_way_to_the_next_translation(translate, trained, tmp_path, source):
    verbs = {"open": "öffne", "close": "schließe", "save": "sichere", "print": "drucke"}
    pairs = [
        (f"{a} the file", f"{b} die {'Akte' if a == 'save' else 'Datei'}") for a, b in verbs.items()
    ]
    options = trained([*pairs, ("open the page", "öffne die Seite")])
    bans = write_pairs(
        tmp_path / "bans.tsv", [(source, "forbidden: Datei"), ("page", "forbidden: Seite")]
    )
    found = translate(["open the file", "open the page"], *options, "--glossary", bans, "--json")
    replaced, left = map(json.loads, found)
    assert (replaced["text"], replaced["doubts"]) == ("öffne die Akte", [])
    assert {"kind": "forbidden", "words": ["Seite"]} in left["doubts"]


def grammar_text():
    cells = [
        f"paradigm {name}[case={case.lower()}] # ~ # ~{ending}"
        for name, endings in (("NOUN", ENDINGS), ("ADJ", ADJECTIVE_ENDINGS))
        for case, ending in endings.items()
    ]
    entries = [f"@N[paradigm=NOUN] # {word} # {stem}" for word, stem in (NOUNS | NEW).items()]
    entries += [f"@A[paradigm=ADJ] # {word} # {stem}" for word, stem in ADJECTIVES.items()]
    return "\n".join([*cells, *entries, "@NP[case] # @A[case] @N[case] # @A @N", ""])


def test_a_learned_slot_keeps_the_case_that_the_corpus_shows(run, translate, trained, tmp_path):
    (tmp_path / "np.grm").write_text(grammar_text(), "utf-8")
    options = trained(random.Random(0).sample(PAIRS, 70), "--tokenized", "-g", tmp_path / "np.grm")
    new = [sentence(case, "big", "city", NEW) for case in FRAMES]
    sources, targets = zip(*HELD_OUT, *new, strict=True)
    for _ in range(2):
        assert translate(sources, *options) == list(targets)
        assert "# we see the @_NP.case-acc # vidime @_NP.case-acc #" in run("export", options[1])[1]
        assert run("train", options[1], "-o", options[1])[0] == 0


def test_a_grammars_words_are_not_put_together_against_its_agreement(translate, trained, tmp_path):
    (tmp_path / "np.grm").write_text(grammar_text(), "utf-8")
    # Each word has been seen only alone, and in another case than the other.
    pairs = [
        ("big", "velikuju"),
        ("map", "mapy"),
        ("so big", "tak velikuju"),
        ("map too", "mapy tez"),
    ]
    assert translate(["so big map"], *trained(pairs, "--tokenized")) == ["tak velikuju mapy"]
    (found,) = translate(["so big map"], *trained(pairs, "--tokenized", "-g", tmp_path / "np.grm"))
    assert found in {f"tak velik{ADJECTIVE_ENDINGS[c]} map{ENDINGS[c]}" for c in ENDINGS}


def test_a_term_that_is_the_whole_line_is_written_as_it_is_given(model, tmp_path):
    terms = write_pairs(tmp_path / "terms.tsv", [("city", "vesnicou"), ("ban", "!ban")])
    translator = cascade.Translator(model, glossary=[terms])
    assert list(translator.translate_all(["city", "ban"])) == ["vesnicou", "!ban"]


def test_a_term_whose_other_forms_are_unknown_is_doubted_where_the_source_inflects_it(
    model, tmp_path
):
    terms = write_pairs(tmp_path / "terms.tsv", [("town", "burg")])
    translator = cascade.Translator(model, glossary=[terms])
    assert not translator.assess("this is the new town .").doubts
    assert cascade.Doubt("guessed", ("towns",)) in translator.assess("we see the towns .").doubts


def test_a_term_may_be_another_spelling_of_a_forbidden_word(translate, trained, tmp_path):
    options = trained(
        [("print the mail", "drucke die E-Mail"), ("print the page", "drucke die Seite")]
    )
    rows = [("mail", "Email"), ("mail", "forbidden: E-Mail")]
    terms = write_pairs(tmp_path / "terms.tsv", rows)
    found = json.loads(translate(["print the mail"], *options, "--glossary", terms, "--json")[0])
    assert (found["text"], found["doubts"]) == ("drucke die Email", [])


@pytest.mark.parametrize(
    ("word", "forms", "wanted"),
    [
        ("byl", {"byt": "", "byl": "L:-l", "byla": "L:-la", "bude": "Y:-ude"}, "byl byla byt"),
        ("dum", {"dum": "", "dumy": "K:-y", "dumecek": "M:-ecek"}, "dum dumy"),
        ("dej", {"dat": "V NFIN", "dej": "V IMP", "dal": "V PST", "da": "V PRS 3"}, "da dat dej"),
    ],
)
def test_a_choice_of_forms_changes_no_tense_and_derives_no_word(word, forms, wanted):
    own = [Form(form, tuple(f"<{tag}>" for tag in tags.split())) for form, tags in forms.items()]
    choices = choices_of(word, [Lexeme(own[0].word, own)], lambda _: True, 9)
    assert sorted(choices.forms) == wanted.split()


@pytest.mark.parametrize("name", ["days.tsv", "days.txt", "days.dic"])
def test_a_dictionary_that_starts_with_numbers_is_no_transducer(translate, trained, tmp_path, name):
    (tmp_path / name).write_text("1\t1\tnote\nday\tTag\tnote\n", "utf-8")
    options = trained([("the page", "die Seite")], "--dictionary", tmp_path / name)
    assert translate(["day"], *options) == ["Tag"]
