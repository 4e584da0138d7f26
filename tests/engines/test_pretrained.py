"""The engine `hf:` on tiny models, checked against Transformers' tokenizers and networks."""

import json
import math
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import ctranslate2
import pytest
import torch
import transformers
from tiny_engines import MAKERS, tiny_marian
from transformers.models.m2m_100.tokenization_m2m_100 import FAIRSEQ_LANGUAGE_CODES as M2M
from transformers.models.nllb.tokenization_nllb import FAIRSEQ_LANGUAGE_CODES as NLLB

from cascade.engines.base import UNKNOWN_LETTER, Query
from cascade.engines.language_tags import best_tag
from cascade.engines.pretrained import PretrainedEngine, _converted
from cascade.formats.pairs import Languages
from cascade.support.errors import InputError

EN_DE = Languages("en", "de")
PAIRS = [
    ("the house is small", "das Haus ist klein"),
    ("open the file [1], please!", "bitte die Datei [1] öffnen"),
    ("the dog", "der Hund Ж"),
]
each_family = pytest.mark.parametrize("family", MAKERS)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    home = tmp_path_factory.mktemp("pretrained")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CASCADE_CACHE", str(home / "cache"))
        made = {family: str(make(home / family)) for family, make in MAKERS.items()}
        tags = ">>deu<<", ">>por<<", ">>cmn_Hans<<", ">>cmn_Hant<<"
        yield made | {"tagged": str(tiny_marian(home / "tagged", tags=tags, target="mul"))}


@pytest.mark.parametrize(
    ("family", "target", "prefix", "settings"),
    [
        ("t5", "de_AT", "translate English to German: ", {}),
        ("t5", "pt_BR", "translate English to Portuguese: ", {}),
        ("marian", "de", "", {}),
        ("tagged", "pt_BR", ">>por<< ", {}),
        ("tagged", "zh_Hans", ">>cmn_Hans<< ", {}),
        ("m2m", "de", "", {"src_lang": "en", "tgt_lang": "de"}),
        ("m2m", "zh_Hans", "", {"src_lang": "en", "tgt_lang": "zh"}),
        ("nllb", "pt-BR", "", {"src_lang": "eng_Latn", "tgt_lang": "por_Latn"}),
        ("nllb", "zh_TW", "", {"src_lang": "eng_Latn", "tgt_lang": "zho_Hant"}),
    ],
)
def test_pieces_and_costs_are_those_of_transformers(folders, family, target, prefix, settings):
    engine = PretrainedEngine(folders[family], Languages("en", target))
    # Arithmetic in 8 bits is too coarse for so small a model, and would hide a real difference.
    engine._translator = ctranslate2.Translator(
        str(_converted(folders[family])), compute_type="float32"
    )
    tokenizer = transformers.AutoTokenizer.from_pretrained(folders[family], **settings)
    network = transformers.AutoModelForSeq2SeqLM.from_pretrained(folders[family])
    for (source, translation), cost in zip(PAIRS, engine.costs(PAIRS), strict=True):
        inputs = tokenizer(prefix + source, text_target=translation, return_tensors="pt")
        read, written = inputs["input_ids"][0].tolist(), inputs["labels"][0].tolist()
        assert engine._pieces.of_source(source) == tokenizer.convert_ids_to_tokens(read)
        pieces = engine._pieces.of_target(translation)
        assert [*pieces, "</s>"] == tokenizer.convert_ids_to_tokens(written)
        with torch.no_grad():
            scores = network(**inputs).logits[0].log_softmax(1)[range(len(written)), written]
        assert cost == pytest.approx(-float(scores[bool(settings) :].sum()), rel=0.02)


@each_family
def test_drafts_are_distinct_and_independent_of_batches_and_threads(folders, family):
    engine = PretrainedEngine(folders[family], EN_DE)
    queries = [Query(source) for source, _ in PAIRS * 2]
    drafts = engine.drafts(queries)
    assert engine.name == f"hf:{family}"
    assert all(0 < len(each) == len(set(each)) <= 4 for each in drafts)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda query: engine.drafts([query])[0], queries)) == drafts
        alone = list(pool.map(lambda pair: engine.costs([pair])[0], PAIRS))
    assert alone == pytest.approx(engine.costs(PAIRS), rel=0.01)


@each_family
def test_empty_and_over_long_text_has_no_drafts(folders, family):
    engine = PretrainedEngine(folders[family], EN_DE)
    long = "the dog " * 400
    drafts = engine.drafts([Query(long), Query(" "), Query("the \ud800 dog")])
    assert [bool(each) for each in drafts] == [False, False, True]
    costs = engine.costs([(long, "a"), ("a", long), ("a", ""), ("", "a")])
    assert [math.isfinite(cost) for cost in costs] == [False, False, True, True]
    assert engine.drafts([]) == engine.costs([]) == []


def test_a_hypothesis_that_was_cut_is_no_draft(folders):
    engine = PretrainedEngine(folders["t5"], EN_DE)
    assert engine._finished([["▁a", "b"], ["▁a", "</s>"], ["▁", "a", "</s>"]]) == ["a"]


@each_family
def test_unknown_letters_go_both_ways(folders, family):
    pieces = PretrainedEngine(folders[family], EN_DE)._pieces
    assert pieces.text_of(pieces.of_target("der Жund")) == f"der {UNKNOWN_LETTER}und"
    assert pieces.of_target(f"der {UNKNOWN_LETTER}und") == pieces.of_target("der Жund")


@pytest.mark.parametrize(
    ("code", "nllb", "m2m"),
    [
        ("de", "deu_Latn", "de"),
        ("pt_BR", "por_Latn", "pt"),
        ("zh_Hans", "zho_Hans", "zh"),
        ("zh-TW", "zho_Hant", "zh"),
        ("ko", "kor_Hang", "ko"),
        ("ja", "jpn_Jpan", "ja"),
        ("ar", "arb_Arab", "ar"),
        ("fa", "pes_Arab", "fa"),
        ("fa_AF", "prs_Arab", "fa"),
        ("nb_NO", "nob_Latn", "no"),
        ("no", "nob_Latn", "no"),
        ("fil", "tgl_Latn", "tl"),
        ("sr", "srp_Cyrl", "sr"),
        ("sr@latin", None, "sr"),
        ("ace_Arab", "ace_Arab", None),
        ("tlh", None, None),
    ],
)
def test_codes_find_the_tags_of_real_models(code, nllb, m2m):
    assert (best_tag(code, NLLB), best_tag(code, M2M["m2m100"])) == (nllb, m2m)


@pytest.mark.parametrize(
    ("family", "languages", "cause"),
    [
        ("t5", ("en", ""), "needs both languages"),
        ("t5", ("en", "qqq"), "not the code of a known language"),
        ("m2m", ("", "de"), "needs both languages"),
        ("nllb", ("en", "fr"), "does not have the language `fr`"),
        ("marian", ("en", "fr"), "translates into `de`, not into `fr`"),
        ("tagged", ("en", ""), "writes several languages"),
    ],
)
def test_languages_are_checked(folders, family, languages, cause):
    with pytest.raises(InputError, match=cause):
        PretrainedEngine(folders[family], Languages(*languages))


def test_a_model_of_one_direction_needs_no_languages(folders):
    assert PretrainedEngine(folders["marian"], Languages()).drafts([Query("the dog")])[0]


def test_bad_names_and_folders(folders, tmp_path):
    for name in "", "two words", str(tmp_path / "absent"):
        with pytest.raises(InputError, match="neither a folder nor"):
            PretrainedEngine(name, EN_DE)
    with pytest.raises(InputError, match="it is no model"):
        PretrainedEngine(str(tmp_path), EN_DE)
    (tmp_path / "config.json").write_text('{"model_type": "gpt2"}')
    with pytest.raises(InputError, match="is a `gpt2` model"):
        PretrainedEngine(str(tmp_path), EN_DE)
    broken = shutil.copytree(folders["t5"], tmp_path / "broken")
    (broken / "model.safetensors").write_bytes(b"cut")
    with pytest.raises(InputError, match="hf:broken could not be loaded"):
        PretrainedEngine(str(broken), EN_DE)


def test_the_code_of_a_model_is_never_run(folders, tmp_path):
    config = {"model_type": "own", "auto_map": {"AutoConfig": "own.Config"}}
    (tmp_path / "config.json").write_text(json.dumps(config))
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    with pytest.raises(InputError):
        PretrainedEngine(str(tmp_path), EN_DE)
    assert not (tmp_path / "ran").exists()


def test_a_second_run_imports_neither_torch_nor_transformers(folders):
    engine = PretrainedEngine(folders["t5"], EN_DE)
    assert engine.identity != PretrainedEngine(folders["t5"], Languages("en", "fr")).identity
    program = (
        "import sys; from cascade.engines.pretrained import *\n"
        "print(PretrainedEngine(sys.argv[1], Languages('en', 'de')).identity)\n"
        "assert not {'torch', 'transformers', 'huggingface_hub'} & set(sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program, folders["t5"]], text=True)
    assert output.strip() == engine.identity
