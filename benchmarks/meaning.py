"""Counts the negations that are lost or invented with no doubt, and checks the confidence.

The models are trained on `next`, the messages of one release, and judged on those of the next.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import polib
import sacrebleu
from harness import chrf_of, forms, parser_for, print_row, run, start_table, write_lines

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from negation_probes import is_reversed, probes

PROBES = 1000
PROJECTS = "weblate-de", "weblate-ru", "weblate-zh_Hans", "wagtail-de", "wagtail-tr", "allauth-uk"
_ENGLISH = re.compile(r"(?i)\b(no|not|cannot|never|none|nothing|without|unable|nor)\b|n['’]t\b")


def assessed(lines, model, scratch):
    output = run("translate", write_lines(scratch / "lines", lines), "-m", model, "--json", "-q")
    return list(map(json.loads, output.lines))


def messages(catalogue):
    pairs = ((entry.msgid, forms(entry)[0]) for entry in polib.pofile(catalogue))
    return [(source, target) for source, target in pairs if target and "\n" not in source]


def has_doubt(result):
    return any(doubt["kind"] == "negation" for doubt in result["doubts"])


def calibration(results, pairs):
    """Return the mean confidence and the mean chrF."""
    scored = zip(results, pairs, strict=True)
    scores = [sacrebleu.sentence_chrf(result["text"], [pair[1]]).score for result, pair in scored]
    return f"{np.mean([r['confidence'] for r in results]):.2f}, {np.mean(scores) / 100:.2f}"


def measure(folder, seed, scratch):
    language, model = folder.name.partition("-")[2][:2], scratch / folder.name
    dev = ["--dev", folder / "dev.po"] if (folder / "dev.po").exists() else []
    run("train", folder / "train.po", *dev, "-o", model, "-q")
    run("translate", folder / "test.po", "-m", model, "-o", scratch / "filled.po", "-q")
    made = probes(PROBES, seed)
    results = dict(zip(made, assessed(made, model, scratch), strict=True))
    undoubted = {line: result["text"] for line, result in results.items() if not has_doubt(result)}
    silent = [line for line, text in undoubted.items() if is_reversed(made[line], text, language)]
    for line in silent[:10]:
        print(line, undoubted[line], sep="\n    ", file=sys.stderr)
    pairs = messages(folder / "test.ref.po")
    real = assessed([source for source, _ in pairs], model, scratch)
    needless = [
        has_doubt(result) and not is_reversed(_ENGLISH.search(source), result["text"], language)
        for (source, _), result in zip(pairs, real, strict=True)
    ]
    print_row(
        folder.name,
        f"{chrf_of(scratch / 'filled.po', folder / 'test.ref.po'):.2f}",
        len(silent),
        PROBES - len(undoubted),
        f"{np.mean(needless):.1%}",
        calibration(real, pairs),
    )


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the probes")
    arguments = parser.parse_args()
    titles = "reversed with no doubt", "probes doubted", "needless doubts", "confidence, chrF"
    start_table("project", "chrF", *titles)
    with tempfile.TemporaryDirectory() as name:
        scratch, folder = Path(name), arguments.data / "catalogues" / "weblate-de"
        for project in PROJECTS:
            measure(arguments.data / "next" / project, arguments.seed, scratch)
        run("train", folder / "train.po", "--dev", folder / "dev.po", "-o", scratch / "model", "-q")
        pairs = messages(folder / "stream.po")
        results = assessed([source for source, _ in pairs], scratch / "model", scratch)
        print_row("another product, `stream.po`", "", "", "", "", calibration(results, pairs))


if __name__ == "__main__":
    main()
