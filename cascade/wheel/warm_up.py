"""Uses the product on the example, so that an empty cache fills, and copies that to a folder.

The loops of the baselines and of the other aligners are left to be compiled by those who use them.
"""

import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir, redirect_stdout
from io import BytesIO, TextIOWrapper
from pathlib import Path

from cascade.cli.main import main
from cascade.grammar.thrax.cache import cache_home
from cascade.support.disk.folders import cache_folder, shipped
from cascade.support.native import store
from cascade.train.example import example_model, save_for_wheel
from cascade.translate.translator import Translator

_EXAMPLE = shipped("examples") / "appointments"
_CORPUS = sorted(_EXAMPLE.glob("dev.*"))


def _run(*words: object) -> None:
    with redirect_stdout(TextIOWrapper(BytesIO())):
        if main([*map(str, words), "--quiet"]):
            raise SystemExit(f"cascade {words[0]} failed")


def _search() -> None:
    _run("translate", _CORPUS[0], "-g", "de-en", "--json")
    for grammar in shipped("grammars").iterdir():
        if any(grammar.glob("*.grm")):
            _run("test", grammar.name)


def _train() -> None:
    _run("train", *_CORPUS, "-g", _EXAMPLE / "grammar.grm", "-o", "model")
    _run("align", *_CORPUS)
    _run("align", *_CORPUS, "--symmetrise", "grow-diag-final-and")
    for method in "lexical", "length":
        _run("align-sentences", *_CORPUS, "--method", method)
    _run("suggest", *_CORPUS, "-g", _EXAMPLE / "grammar.grm")
    _run("lexicon", *_CORPUS)


def _use_example() -> None:
    source, target = (path.read_text("utf-8").partition("\n")[0] for path in _CORPUS)
    translator = Translator(example_model(), stored=False)
    translator.learn(source, target)
    translator.complete(source, f"x {target[:5]}")
    _run("explain", source, "--want", target)


def _score() -> None:
    _run("lm", _CORPUS[1], "-o", "model.arpa", "--test", _CORPUS[0])
    _run("score", _CORPUS[1], _CORPUS[1])
    _run("translate", _CORPUS[0], "-m", "model", "--nbest", 2)
    # A term has its form chosen, as any word of a richly inflected language does.
    word = _CORPUS[0].read_text("utf-8").split()[1]
    Path("terms.tsv").write_text(f"{word}\tterm\n", "utf-8")
    _run("translate", _CORPUS[0], "-m", "model", "--glossary", "terms.tsv")


def prebuild(folder: Path) -> None:
    # The jobs of a round need different loops, so that the cores do not compile the same ones.
    rounds: list[list[Callable[[], None]]] = [[_search, _train], [_use_example, _score]]
    for jobs in rounds:
        # The jobs leave their files beside the folder.
        with chdir(folder.parent), ProcessPoolExecutor(len(jobs)) as pool:
            for running in [pool.submit(job) for job in jobs]:
                running.result()
    for made in cache_folder() / store.FOLDER, cache_home():
        shutil.copytree(made, folder / made.name)
    save_for_wheel(folder)


if __name__ == "__main__":
    prebuild(Path(sys.argv[1]))
