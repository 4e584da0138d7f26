"""A start from the cache must give just what learning the whole log line by line gives."""

import json
import random
import shutil
from dataclasses import replace

import pytest
from corpora import appointments

import cascade
from cascade.learning import checkpoints
from cascade.learning.experience import Experience
from cascade.model.disk import logged_corrections
from cascade.model.disk.correction_log import LOG, parse_log, read_log
from cascade.model.disk.logged_corrections import STRIDE
from cascade.serve.live_model import LiveModel
from cascade.text.unspaced import Segmenter

NOUNS = {"Gewächshaus": "greenhouse", "Dach": "roof", "Ziel": "goal", "Schloss": "castle"}
LINES = [
    "Wir treffen uns am 3. Mai im Gewächshause.",
    "Das Dach ist gut, und das Ziel ist am Montag frei.",
    "Ich brauche morgen das Schloss für 12 Leute.",
]


def stream(count, seed=0):
    """Return corrections with new words, numbers and dates. Many correct an earlier one again."""
    dice, known = random.Random(seed), appointments()[:60]
    pairs = []
    for _ in range(count):
        (source, target), noun = dice.choice(known), dice.choice([*NOUNS])
        word, number = dice.choice([NOUNS[noun], NOUNS[noun], "shed"]), dice.randrange(3, 6)
        both = f"Das {noun} für {number} Leute? {source}", f"{word.title()} for {number}? {target}"
        again = f"Das {noun} ist gut.", f"The {word} is {dice.choice(['good', 'fine', 'nice'])}."
        pairs.append(dice.choice([both, both, again, (source, f"Well, {target}")]))
    return pairs


def said(translator):
    stored = [translator.translate(f"Das {noun} ist gut.") for noun in NOUNS]
    return stored, [translator.nbest(line, 3) for line in LINES]


def assert_as_plain(folder, **options):
    """Check the start that may have to fill the cache, and the one after it."""
    whole = replace(cascade.load_model(folder), corrections=parse_log(read_log(folder), folder))
    expected = said(cascade.Translator(whole, **options))
    for _ in range(2):
        assert said(cascade.Translator(folder, **options)) == expected


@pytest.fixture(autouse=True)
def layers(tmp_path, monkeypatch):
    """The folder of the layers, which each test has to itself."""
    monkeypatch.setattr(checkpoints, "cache_folder", lambda: tmp_path)
    return tmp_path / "corrections"


@pytest.fixture
def taught(folder):
    assert len(cascade.Corrections(folder).add(stream(200))) > 7 * STRIDE
    return folder


@pytest.fixture
def work(monkeypatch):
    """Call it for how many lines were learned and how many parsed since the last call."""
    learned, parsed, add, parse = [], [], Experience.add, logged_corrections.parse_line
    monkeypatch.setattr(Experience, "add", lambda *given: learned.append(1) or add(*given))
    monkeypatch.setattr(logged_corrections, "parse_line", lambda x: parsed.append(1) or parse(x))

    def counts():
        found = len(learned), len(parsed)
        learned.clear(), parsed.clear()
        return found

    return counts


def rewrite(folder, change):
    rows = [json.loads(line) for line in (folder / LOG).read_text("utf-8").splitlines()]
    change(rows)
    (folder / LOG).write_text("".join(json.dumps(row) + "\n" for row in rows), "utf-8")


def test_a_log_that_grows_and_shrinks(folder, work):
    corrections, pairs, dice = cascade.Corrections(folder), stream(200), random.Random(1)
    while pairs:
        corrections.add([pairs.pop() for _ in range(min(dice.randrange(70), len(pairs)))])
        if dice.random() < 0.4:
            corrections.remove([dice.choice(list(corrections)).number])
        work()
        cascade.Translator(folder)
        assert max(work()) < STRIDE
        assert_as_plain(folder)


def test_one_more_correction_reads_none_of_the_earlier_ones(taught, run, work):
    served = LiveModel(cascade.ServedModel(taught))
    for number in range(STRIDE):
        work()
        assert run("learn", f"Tür{number}", f"door{number}", "-m", taught)[0] == 0
        assert max(work()) <= 2 * STRIDE
        served.refresh()
        assert work() == (1, 0)
        assert served.pipeline.resources.memory.find(f"Tür{number}").text == f"door{number}"


def test_a_translator_learns_on_top_of_the_cache_and_leaves_it_alone(taught):
    whole = replace(cascade.load_model(taught), corrections=list(cascade.Corrections(taught)))
    cached, plain = cascade.Translator(taught), cascade.Translator(whole)
    for pair in stream(40, seed=1):
        for translator in cached, plain:
            translator.learn(*pair)
        assert cached.nbest(LINES[0], 3) == plain.nbest(LINES[0], 3)
    assert said(cached) == said(plain)
    assert_as_plain(taught)


@pytest.mark.parametrize("place", [0, 70, -1])
def test_an_edit_that_keeps_the_size_of_the_log(taught, place, work):
    lines = (taught / LOG).read_bytes().splitlines(keepends=True)
    source = json.loads(lines[place])["source"]
    renamed = "Z" + source[1:]
    lines[place] = lines[place].replace(source.encode(), renamed.encode())
    (taught / LOG).write_bytes(b"".join(lines))
    work()
    assert cascade.Translator(taught).translate(renamed) == json.loads(lines[place])["target"]
    assert work()[0] <= 2 * (len(lines) - place % len(lines)) + STRIDE
    assert_as_plain(taught)


def test_lines_that_another_tool_wrote_moved_or_deleted(taught):
    def change(rows):
        for row in rows[20:60]:
            del row["stamp"], row["digest"], row["links"]
        rows[5], rows[90] = rows[90], rows[5]
        del rows[33]

    rewrite(taught, change)
    assert_as_plain(taught)
    with (taught / LOG).open("a", encoding="utf-8", newline="\r\n") as log:
        for number, (source, target) in enumerate(stream(20, seed=2), 1000):
            print(
                json.dumps({"number": number, "source": source, "target": target}), "\n", file=log
            )
    assert_as_plain(taught)
    assert cascade.Corrections(taught).add([("Tür", "door")])[0].number == 1020


def test_lines_without_links_are_aligned_with_the_grammar_that_is_in_use(taught, tmp_path):
    rewrite(taught, lambda rows: [row.pop("digest") for row in rows])
    rules = "".join(f"@PLACE # {source} # {target}\n" for source, target in NOUNS.items())
    (tmp_path / "places.grm").write_text(rules, "utf-8")
    assert_as_plain(taught)
    assert_as_plain(taught, grammars=tmp_path / "places.grm")


def test_words_without_spaces_are_cut_by_the_grammar_that_is_in_use(tmp_path):
    folder = tmp_path / "model"
    model = cascade.train_model([("好的", "fine"), ("谢谢你", "thank you")])
    # This word reaches across the border of the grammar's, so the grammar takes it apart.
    text = replace(model.source_text, segmenter=Segmenter({"开温": 50, "谢": 2, "你": 1}))
    cascade.save_model(replace(model, source_text=text), folder)
    others = [(f"好{n}", f"good {n}") for n in range(STRIDE)]
    cascade.Corrections(folder).add([("开温室", "hothouse"), *others])
    (tmp_path / "g.grm").write_text("@PLACE # 温室 # conservatory", "utf-8")
    whole = replace(cascade.load_model(folder), corrections=list(cascade.Corrections(folder)))
    cached, plain = (cascade.Translator(m, suggestions=tmp_path / "g.grm") for m in (folder, whole))
    found = cached.nbest("谢谢你开温室", 9)
    assert found == plain.nbest("谢谢你开温室", 9)
    assert any("hothouse" in each.text for each in found)


def test_a_damaged_line_is_named_though_its_place_was_cached(taught, run):
    data = (taught / LOG).read_bytes()
    (taught / LOG).write_bytes(data[:-9])
    assert_as_plain(taught)
    (taught / LOG).write_bytes(data.replace(b'"number": 7,', b'"number": x,'))
    for _ in range(2):
        status, _, messages = run("translate", "-m", taught, stdin=LINES[0])
        assert (status, f"{LOG}:7: " in messages) == (2, True)


def test_a_copy_shares_the_cache_and_is_not_written_to(taught, tmp_path, work):
    rewrite(taught, lambda rows: rows[0].pop("digest"))  # The grammar then has a say in it.
    cascade.Translator(taught)
    copy = shutil.copytree(taught, tmp_path / "copy")
    files = {path: path.stat().st_mtime_ns for path in copy.rglob("*")}
    work()
    cascade.Translator(copy)
    assert max(work()) < STRIDE
    cascade.Corrections(taught).remove([3])
    assert_as_plain(copy)
    assert {path: path.stat().st_mtime_ns for path in copy.rglob("*")} == files


def test_another_model_with_the_same_log_has_its_own_layers(taught, small):
    shutil.copy(taught / LOG, small)
    assert_as_plain(small)


@pytest.mark.parametrize("damage", [None, lambda _: b"", lambda d: d[:-40] + b"?" * 40])
def test_a_layer_that_is_missing_or_damaged_is_made_again(taught, layers, damage):
    for entry in layers.iterdir():
        data = entry.read_bytes()
        entry.unlink()
        if damage:
            entry.write_bytes(damage(data))
        assert_as_plain(taught)


def test_the_cache_keeps_no_text_that_was_taken_back(folder, layers):
    def is_kept():
        return any(b"quokka" in entry.read_bytes() for entry in layers.iterdir())

    corrections = cascade.Corrections(folder)
    corrections.add([("Mein Kennwort", "quokka"), *stream(30)])
    corrections.add(stream(60, seed=1))
    assert is_kept()
    corrections.remove([1])
    assert not is_kept()
