"""`cascade serve` with the German catalogue: markers, few, many and heavy clients, kills."""

import asyncio
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import closing, contextmanager, suppress
from itertools import count, cycle, repeat
from pathlib import Path

import numpy as np
import polib
from harness import CATALOGUES, PROGRAM, ROOT, forms, parser_for, print_row, run, start_table
from learning import messages

sys.path.append(str(ROOT / "tests" / "serve"))
from weblate_client import Weblate, masked

CLIENTS, KILLS = 16, 20


@contextmanager
def serving(model):
    """The port and the process, which is killed at the end."""
    command = [PROGRAM, "serve", "-m", model, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield int(process.stdout.readline().rpartition(":")[2]), process
        finally:
            process.kill()


async def client(port, path, requests, answers, pause=0.0):
    """Adds the status, the seconds and the values of each request. It is light on the processor."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    with closing(writer):
        for values in requests:
            body = json.dumps({"source": "en", "target": "de", **values})
            head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            started = time.perf_counter()
            writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
            answers.append((int(head.split()[1]), time.perf_counter() - started, values))
            await asyncio.sleep(pause)


def megabytes(process):
    return int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) / 256


def processor_seconds(process):
    user, system = Path(f"/proc/{process.pid}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def lessons(stream, start=0):
    """The stream again and again, with a number that makes each pair a new one."""
    for n, (source, target) in zip(count(start), cycle(stream)):
        tail = f" {n}" * (n >= len(stream))
        yield {"q": source + tail, "s": target + tail}


def measure_one(model, sources):
    answers = []
    with serving(model) as (port, _):
        asyncio.run(client(port, "/translate", sources, answers))
    times = np.percentile([1000 * seconds for _, seconds, _ in answers], [50, 99])
    print_row(
        "one client, ms for a sentence: median; 99th percentile", "{:.1f}; {:.1f}".format(*times)
    )


async def measure_many(model, sources, stream, seconds, pause):
    translated, taught, memory = [], [], []
    with serving(model) as (port, process):
        shared = cycle(sources)
        clients = [client(port, "/translate", shared, translated) for _ in range(CLIENTS - 1)]
        clients.append(client(port, "/suggest", lessons(stream), taught, pause))
        tasks = list(map(asyncio.create_task, clients))
        for _ in range(6):
            await asyncio.sleep(seconds / 6)
            memory.append(f"{megabytes(process):.0f}")
        errors = sum(not task.cancel() for task in tasks)
    errors += sum(status != 200 for status, _, _ in translated + taught)
    title = f"{CLIENTS} clients, one teaching " + ("once a second" if pause else "without a pause")
    rate = (len(translated) + len(taught)) / seconds
    print_row(
        f"{title}: requests a second; pairs taught; errors",
        f"{rate:.0f}; {len(taught):,}; {errors}",
    )
    print_row("its MB after each sixth of the time", ", ".join(memory))


async def measure_heavy(model, sources, seconds):
    """Time short requests while four clients ask for the most that is allowed, and then hang up."""
    words = [word for each in sources for word in each["q"].split() if word.isalpha()]
    generator = random.Random(0)
    shapes = {
        "one sentence": " ".join(generator.choices(words, k=20_000)),
        "many sentences": " ".join(each["q"] for each in generator.choices(sources, k=5000)),
    }
    for title, text in shapes.items():
        request, light, heavy = {"q": text[:50_000], "alternatives": 20}, [], []
        with serving(model) as (port, process):
            clients = [client(port, "/translate", repeat(request), heavy) for _ in range(4)]
            clients.append(client(port, "/translate", cycle(sources), light, pause=0.02))
            _, running = await asyncio.wait(map(asyncio.create_task, clients), timeout=seconds)
            peak = Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0]
            for task in running:
                task.cancel()
            await asyncio.sleep(1)
            before = processor_seconds(process)
            await asyncio.sleep(1)
            busy = processor_seconds(process) - before
        assert len(running) == len(clients) and {status for status, _, _ in light} == {200}
        times = np.percentile([1000 * seconds for _, seconds, _ in light], [50, 99])
        print_row(
            f"a short request beside four of 50,000 characters in {title}, with 20 alternatives:"
            " median and 99th percentile in ms; heavy ones answered; peak MB; load a second"
            " after they hang up",
            "{:.0f}, {:.0f}; ".format(*times)
            + f"{sum(status == 200 for status, _, _ in heavy)} of {len(heavy)}; "
            + f"{int(peak) / 1024:.0f}; {busy:.0%}",
        )


async def measure_kills(model, stream):
    answers, generator, requests = [], random.Random(0), lessons(stream, len(stream))
    for _ in range(KILLS):
        with serving(model) as (port, _):
            teacher = asyncio.create_task(client(port, "/suggest", requests, answers))
            await asyncio.sleep(generator.uniform(0.1, 0.6))
        with suppress(OSError, asyncio.IncompleteReadError):
            await teacher
    rows = map(json.loads, (model / "corrections.jsonl").read_text("utf-8").split("\n")[:-1])
    stored = {(row["source"], row["target"]) for row in rows}
    acknowledged = {(each["q"], each["s"]) for status, _, each in answers if status == 200}
    run("translate", "-m", model)
    print_row(
        f"{KILLS} kills: pairs acknowledged; lost",
        f"{len(acknowledged):,}; {len(acknowledged - stored)}",
    )


def marked_messages(path):
    """The source, the translation and the flags of each message in which Weblate puts markers."""
    found = {}
    for entry in polib.pofile(path).translated_entries():
        targets = forms(entry)
        for source, target in (entry.msgid, targets[0]), (entry.msgid_plural, targets[-1]):
            if masked(source, entry.flags)[1]:
                found[source] = source, target, entry.flags
    return list(found.values())


def print_returns(title, weblate, stored):
    """Messages are distinct unless one with the same markers wants another translation."""
    wanted, rows = defaultdict(set), []
    for source, target, flags in stored:
        raw, (text, originals) = weblate.raw(source), masked(source, flags)
        for marker, original in originals.items():
            target = target.replace(original, marker, 1)
        wanted[text].add(target)
        rows.append((text, weblate.translate(source, flags), raw))
    back = [(len(wanted[text]) == 1, out == raw) for text, out, raw in rows]
    print_row(
        f"{title} with markers: all; as when sent raw; left distinct; of those, as when sent raw",
        f"{len(back)}; {sum(b for _, b in back)}; {sum(a for a, _ in back)}; {sum(map(all, back))}",
    )


def measure_markers(model, folder):
    with serving(model) as (port, _):
        weblate = Weblate(f"http://127.0.0.1:{port}", "en", "de")
        print_returns("stored messages", weblate, marked_messages(folder / "train.po"))
        print_returns("new messages", weblate, marked_messages(folder / "test.ref.po"))
        stream = marked_messages(folder / "stream.po")
        requests = [{"q": source, "s": target, "insist": True} for source, target, _ in stream]
        asyncio.run(client(port, "/suggest", requests, []))
        print_returns("corrections", weblate, stream)


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of each run with many clients")
    parser.add_argument("--markers-only", action="store_true", help="leave out all that is timed")
    arguments = parser.parse_args()
    folder = arguments.data / "catalogues" / CATALOGUES["German"]
    sources = [{"q": source} for source, _ in messages(folder / "test.ref.po")]
    stream = messages(folder / "stream.po")
    start_table("measure", "result")
    with tempfile.TemporaryDirectory() as name:
        model = Path(name, "model")
        run("train", folder / "train.po", "--dev", folder / "dev.po", "-o", model, "-q")
        measure_markers(shutil.copytree(model, Path(name, "marked")), folder)
        if arguments.markers_only:
            return
        measure_one(model, sources)
        asyncio.run(measure_heavy(model, sources, arguments.seconds))
        for pause in 1.0, 0.0:
            copy = shutil.copytree(model, Path(name, f"taught-{pause}"))
            asyncio.run(measure_many(copy, sources, stream, arguments.seconds, pause))
        asyncio.run(measure_kills(model, stream))


if __name__ == "__main__":
    main()
