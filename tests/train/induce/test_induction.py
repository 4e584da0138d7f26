from cascade import Translator, induce_model, save_model
from cascade.grammar.syntax.writing import format_pattern
from cascade.support.disk.folders import shipped

EXAMPLE = shipped("examples") / "appointments"
PAIRS = [
    ("Roma", "Rome"),
    ("buongiorno", "good morning"),
    ("buongiorno , telefono da Roma oggi", "good morning , I call from Rome today"),
    ("scusi telefono da Roma oggi per lei", "sorry I call from Rome today for you"),
]


def test_the_levels_of_a_corpus_worked_on_paper():
    rows = []
    model = induce_model(
        PAIRS, levels=1, shortest=2, tokenized=True, segment=False, on_level=rows.append
    )
    assert (rows[0].patterns, rows[0].pairs_left) == (2, 2)
    model = induce_model(PAIRS, levels=3, shortest=2, tokenized=True, segment=False)
    assert [format_pattern(pattern) for pattern in model.grammar.patterns] == [
        "@L1 # Roma # Rome",
        "@L1 # buongiorno # good morning",
        "@L2 # telefono da @L1 oggi # I call from @L1 today",
        "@L2 # scusi telefono da @L1 oggi per lei # sorry I call from @L1 today for you",
    ]


def test_a_small_corpus_stops_early_says_so_and_works(run, tmp_path):
    (tmp_path / "c.tsv").write_text("".join(f"{s}\t{t}\n" for s, t in PAIRS))
    status, output, messages = run(
        "induce", tmp_path / "c.tsv", "-o", tmp_path / "m", "--levels", 8
    )
    assert (status, len(output.splitlines())) == (0, 2)
    assert "too small for more levels: stopped after 1" in messages
    assert Translator(tmp_path / "m").translate("buongiorno") == "good morning"


def test_an_edit_to_an_induced_level_takes_effect(tmp_path):
    save_model(induce_model(PAIRS, shortest=2, tokenized=True), tmp_path / "m")
    level = tmp_path / "m" / "grammar" / "L1.grm"
    level.write_text(level.read_text().replace("# Rome", "# the capital"))
    assert Translator(tmp_path / "m").translate("telefono da Roma oggi") == (
        "I call from the capital today"
    )


def test_two_runs_on_top_of_a_grammar_give_identical_models_and_a_plot(run, tmp_path):
    files = (
        EXAMPLE / "train.de",
        EXAMPLE / "train.en",
        "--dev",
        EXAMPLE / "dev.de",
        EXAMPLE / "dev.en",
    )
    for jobs in 1, 2:
        options = "-g", EXAMPLE, "--levels", 5, "--no-phrases", "--plot", tmp_path / "curve.svg"
        status, output, _ = run("induce", *files, *options, "-j", jobs, "-o", tmp_path / str(jobs))
    error_rates = [float(line.split("\t")[-1]) for line in output.splitlines()[1:]]
    assert status == 0 and error_rates[-1] < error_rates[0]
    assert (tmp_path / "1/model.json").read_bytes() == (tmp_path / "2/model.json").read_bytes()
    assert "unique pairs left" in (tmp_path / "curve.svg").read_text()
