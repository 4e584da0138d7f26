import itertools
import time

import pytest

from cascade.support.parallel.shards import run_in_order, shards


def test_shards_cover_the_range():
    assert shards(5, 2) == [(0, 2), (2, 4), (4, 5)]
    assert shards(0, 2) == []


@pytest.mark.parametrize("jobs", [1, 3, None])
def test_results_keep_their_order(jobs):
    def work(number):
        time.sleep(0.002 * (9 - number))
        return number

    assert list(run_in_order(work, range(9), jobs)) == list(range(9))


def test_few_tasks_are_taken_ahead_and_faults_arrive():
    tasks = itertools.count()
    with pytest.raises(ZeroDivisionError):
        next(run_in_order(lambda number: 1 / number, tasks, 2))
    assert next(tasks) < 10
