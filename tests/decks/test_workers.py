"""The worker pool. Tasks are expressions for `eval`, since a worker cannot import this file."""

import os
import subprocess
import sys
from functools import partial

import pytest

from magdeck.decks.workers import WorkerDiedError, WorkerPool, in_order, task_progress

PID = "__import__('os').getpid()"
WORKERS = "__import__('magdeck.decks.workers', fromlist=['_'])"


class StopError(Exception):
    pass


def stop_past(limit, share_done):
    if share_done > limit:
        raise StopError


@pytest.mark.parametrize("jobs", [1, 2])
def test_outcomes_and_failures_come_in_order(jobs):
    futures = list(in_order(int, ["1", "x", *map(str, range(30))], jobs))
    assert isinstance(futures.pop(1).exception(), ValueError)
    assert [future.result() for future in futures] == [1, *range(30)]


def test_a_death_fails_only_its_own_task():
    futures = list(in_order(eval, ["1", "__import__('os')._exit(3)", "print('noise') or 2", "3", "4"], 2))
    with pytest.raises(WorkerDiedError, match="status 3"):
        futures.pop(1).result()
    assert [future.result() for future in futures] == [1, 2, 3, 4]


def test_a_worker_stays_warm_and_follows_the_current_folder(tmp_path, monkeypatch):
    with WorkerPool(1) as pool:
        first = pool.submit(os.getpid).result()
    monkeypatch.chdir(tmp_path)
    with WorkerPool(1) as pool:
        assert pool.submit(os.getpid).result() == first != os.getpid()
        assert tmp_path.samefile(pool.submit(os.getcwd).result())


def test_what_cannot_be_pickled_fails_alone():
    with WorkerPool(1) as pool:
        assert pool.submit(lambda: 1).exception()
        assert pool.submit(eval, "lambda: 1").exception()
        assert pool.submit(abs, -1).result() == 1


def test_a_task_inside_a_task_stays_in_its_process():
    nested = f"{{it.result() for it in {WORKERS}.in_order(eval, [{PID!r}] * 2, 2)}} == {{{PID}}}"
    assert all(future.result() for future in in_order(eval, [nested] * 2, 2))


def test_nested_progress_is_a_share_of_the_outer_task():
    shares = []
    list(
        in_order(
            lambda _: list(in_order(task_progress, [0.5, 0.5], 2, task_progress)), [0, 0], 1, shares.append
        )
    )
    assert sorted(set(shares)) == [eighths / 8 for eighths in range(8)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_that_raises_ends_endless_tasks(jobs):
    endless = f"[({WORKERS}.task_progress(0.5), __import__('time').sleep(0.01)) for _ in iter(int, 1)]"
    with pytest.raises(StopError):
        list(in_order(eval, [endless] * 2, jobs, partial(stop_past, 0.2)))


def test_work_in_flight_is_bounded():
    futures = in_order(abs, range(10**12), 2)
    assert next(futures).result() == 0
    futures.close()


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from magdeck.decks.workers import in_order\nprint([f.result() for f in in_order(abs, [-1, -2], 2)])"
    )
    done = subprocess.run([sys.executable, "-X", "dev", script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("[1, 2]\n", "")
