"""A real cluster of two worker processes on loopback."""

import os
import signal
import socket
import time

import pytest
from corpora import appointments
from distributed import Client, LocalCluster

import cascade
from cascade.align.words import sharding
from cascade.support.disk.folders import shipped
from cascade.support.parallel import clusters
from cascade.train.patterns import extraction

EXAMPLE = shipped("examples") / "appointments"


@pytest.fixture(scope="module")
def client():
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **settings) as local, Client(local, set_as_default=False) as own:
        yield own


def functions_run(client):
    def counts(dask_scheduler):
        return sum(
            prefix.state_counts["memory"] for prefix in dask_scheduler.task_prefixes.values()
        )

    return client.run_on_scheduler(counts)


def test_a_cluster_trains_the_model_that_one_machine_does(client, run, tmp_path):
    (corpus := tmp_path / "c.tsv").write_text(
        "".join(
            f"{s}\t{t}\n"
            for s, t in cascade.read_corpus(EXAMPLE / "train.de", EXAMPLE / "train.en") * 5
        ),
        "utf-8",
    )
    run("train", corpus, "-o", tmp_path / "here")
    before = functions_run(client)
    run("train", corpus, "-o", tmp_path / "there", "--scheduler", client.scheduler.address)
    assert functions_run(client) - before >= 27  # three shards in each of nine passes
    assert (tmp_path / "there/model.json").read_bytes() == (
        tmp_path / "here/model.json"
    ).read_bytes()


@pytest.mark.parametrize("method", ["joint", "ibm4", "dice", "cherry-lin"])
def test_a_cluster_aligns_as_one_machine_does(client, method, monkeypatch):
    monkeypatch.setattr(sharding, "SHARD", 40)
    pairs = appointments()[:100]
    here = cascade.WordAligner.train(pairs, method=method).align()
    with cascade.cluster(client.scheduler.address):
        assert cascade.WordAligner.train(pairs, method=method).align() == here


def test_what_a_worker_gets_does_not_grow_with_the_corpus(client, monkeypatch):
    sizes, submit = [], Client.submit

    def measuring(self, function, data, *shared, **options):
        sizes[-1].append(len(data))
        return submit(self, function, data, *shared, **options)

    monkeypatch.setattr(Client, "submit", measuring)
    monkeypatch.setattr(sharding, "SHARD", 50)
    monkeypatch.setattr(extraction, "_LONGEST_SHARD", 50)
    for times in 1, 5:
        sizes.append([])
        with cascade.cluster(client.scheduler.address):
            cascade.train_model(appointments()[:50] * times)
    assert len(sizes[1]) > 3 * len(sizes[0])
    assert max(sizes[1]) < 1.5 * max(sizes[0])


def test_a_worker_killed_in_mid_run_loses_no_line(client, example):
    lines = (EXAMPLE / "train.de").read_text("utf-8").splitlines() * 2
    translator, victim = cascade.Translator(example), min(client.run(os.getpid).values())

    def lines_with_a_kill():
        for number, line in enumerate(lines):
            if number == len(lines) // 2:
                os.kill(victim, signal.SIGKILL)
                time.sleep(0.05)
            yield line

    with cascade.cluster(client.scheduler.address):
        outputs = list(translator.translate_all(lines_with_a_kill()))
    assert outputs == list(translator.translate_all(lines))
    assert victim not in client.run(os.getpid).values()


def test_a_missing_scheduler_is_named(run, monkeypatch):
    monkeypatch.setattr(clusters, "PATIENCE", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, message = run("translate", "--scheduler", address)
    assert (status, message) == (2, f"cascade: {address}: no Dask scheduler answers here\n")
