"""The review page in each browser: how soon a long file shows, and how quickly typing does.

With `--picture` it takes the README's picture instead, on the shipped example.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import polib
from harness import IMAGES, ROOT, lines_of, parser_for, print_row, run, start_table

import cascade

sys.path.insert(0, str(ROOT / "tests"))
from browsing import DRIVERS, Keys, Page, browser
from serving import Server, saved, until

ENTRIES = 10_000
# This notes the time from each key to the frame after it.
_TIMING = """
    window.delays = [];
    addEventListener("keydown", ({ timeStamp }) => requestAnimationFrame(() =>
      setTimeout(() => delays.push(performance.now() - timeStamp))), true);
"""


def long_catalogue(data):
    pairs = cascade.read_corpus(data / "next" / "background" / "de.tsv.gz")
    catalogue = polib.POFile()
    catalogue.extend(polib.POEntry(msgid=source) for source in list(dict(pairs))[:ENTRIES])
    return str(catalogue)


def measure(data, scratch):
    run("train", data / "next" / "weblate-de" / "train.po", "-o", scratch / "model")
    text = long_catalogue(data)
    start_table("browser", "first rows", "their drafts", "a key: median; slowest")
    for name in filter(DRIVERS.get, DRIVERS):
        with Server("-m", scratch / "model") as server, browser(name, scratch) as driver:
            (page := Page(driver, scratch)).visit(server)
            started = time.perf_counter()
            page.choose("long.po", text)
            until(lambda page=page: page.texts(".source"))
            shown = time.perf_counter() - started
            until(lambda page=page: "…" not in page.texts(".state")[10])
            drafted = time.perf_counter() - started
            driver.execute_script(_TIMING)
            for key in [*"Die Übersetzung wird gerade getippt", Keys.ENTER] * 3:
                page.press(key)
                time.sleep(0.08)
            delays = driver.execute_script("return delays")
            keys = f"{statistics.median(delays):.0f} ms; {max(delays):.0f} ms"
            print_row(name, f"{shown:.1f} s", f"{drafted:.1f} s", keys)


def picture(scratch):
    sources = ["Die Probe ist am Montag.", *lines_of(ROOT / "examples/appointments/dev.de")[:3]]
    sources += "Die Probe ist am Freitag um %s.", "Wir treffen uns am Xylofon.", "Bis Dienstag!"
    catalogue = polib.POFile()
    catalogue.extend(polib.POEntry(msgid=source) for source in sources)
    catalogue[4].comment = "The time of day, such as 14:30."
    model = saved(cascade.example_model(), scratch / "model")
    with Server("-m", model) as server, browser("chromium", scratch) as driver:
        driver.set_window_size(1300, 680)
        (page := Page(driver, scratch)).visit(server)
        page.open("appointments.po", str(catalogue))
        for keys in (
            ("The rehearsal is on Monday.", Keys.ENTER),
            [Keys.ENTER],
            [Keys.DOWN] * 2,
            ["The re"],
        ):
            page.press(*keys)
            page.rest()
        driver.save_screenshot(IMAGES / "review.png")


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--picture", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.picture:
            picture(Path(scratch))
        else:
            measure(arguments.data, Path(scratch))


if __name__ == "__main__":
    main()
