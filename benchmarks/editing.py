"""Time `cascade lsp` from an edit of a pattern in the shipped de-en to its diagnostics.

Also time highlighting, formatting and renaming, in a copy, since shipped files are never renamed.
"""

import argparse
import asyncio
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from harness import ROOT, print_row, start_table

sys.path.append(str(ROOT / "tests"))
from editor import Editor

FOLDER = ROOT / "grammars" / "de-en"
PATTERN = re.compile(r"(?m)^@\S+ # [^#\n]+ # ")
PAUSE = 0.5  # Seconds between edits.


def timed(editor, path, text):
    started = time.perf_counter()
    editor.check(path, text)
    seconds = time.perf_counter() - started
    editor.run(asyncio.sleep(PAUSE))
    return seconds


def request_times(folder):
    editor, times = Editor(folder), {}
    for path in sorted(folder.glob("*.grm")):
        editor.check(path, text := path.read_text("utf-8"))
        first = PATTERN.search(text)
        requests = {
            "highlighting a file": ["semantic_tokens_full"],
            "formatting a file": ["formatting"],
        }
        if first:
            line = text.count("\n", 0, first.start())
            requests["renaming a category"] = ["rename", line, 1, "RENAMED"]
        for name, (what, *arguments) in requests.items():
            started = time.perf_counter()
            editor.ask(what, path, *arguments)
            times.setdefault(name, []).append(time.perf_counter() - started)
        editor.close(path)
    editor.quit()
    return times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=5, help="for each file (default: 5)")
    edits = parser.parse_args().edits
    editor, times = (
        Editor(FOLDER),
        {
            "diagnostics, after opening the first file": [],
            "diagnostics, after an edit of a pattern": [],
        },
    )
    openings, changes = times.values()
    for path in sorted(FOLDER.glob("*.grm")):
        text = path.read_text("utf-8")
        opening = timed(editor, path, text)
        openings += [] if openings else [opening]
        # One more word in the target breaks some tests, and failing ones take longest.
        for found in list(PATTERN.finditer(text))[-edits:]:
            changes.append(timed(editor, path, f"{text[: found.end()]}x {text[found.end() :]}"))
        editor.close(path)
    editor.quit()
    with tempfile.TemporaryDirectory() as scratch:
        times |= request_times(shutil.copytree(FOLDER, Path(scratch).resolve() / "copy"))
    start_table("waiting for", "runs", "median", "slowest")
    for name, seconds in times.items():
        print_row(name, len(seconds), f"{median(seconds):.2f} s", f"{max(seconds):.2f} s")


if __name__ == "__main__":
    main()
