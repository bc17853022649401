"""A pool of warm worker processes, for sweeps, `verify` and ensembles.

The workers are fresh interpreters that are sent pickles. `multiprocessing` will not serve: forking is unsafe
in the threaded app, spawning runs a caller's script a second time, and one death breaks its whole pool.
"""

from __future__ import annotations

import atexit
import json
import os
import pickle
import subprocess
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, wait
from contextlib import suppress
from contextvars import ContextVar, copy_context
from functools import partial
from itertools import islice
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar

from .options import Progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Arguments = ParamSpec("Arguments")

_REPORT_SECONDS = 0.1
_WARM_SECONDS = 120
_TASKS_AHEAD_PER_JOB = 4
_START = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as it; it.serve()"
# The workers already fill the cores, and threads that spin would fight them.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")

# Set while a task runs, whether in a worker or not.
_task_progress: ContextVar[Progress | None] = ContextVar("task_progress", default=None)


class WorkerDiedError(Exception):
    """The process that had this task was killed, or crashed."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def task_progress(share_done: float) -> None:
    """A long task calls this often, as a run calls `job.progress`. It may raise to cancel the task."""
    if progress := _task_progress.get():
        progress(share_done)


def in_order(
    task: Callable[[Item], Outcome],
    items: Sequence[Item],
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Future[Outcome]]:
    """A finished future of `task(item)` for each item, in order. Task, item and outcome must pickle.

    `jobs` is one for each core by default. With one job or one item, or inside another task, the work is
    done in this process. `progress` is told the share done of the whole, on the caller's thread. If it
    raises, or the iterator is closed, the tasks in hand are ended at once.
    """
    jobs = min(jobs or usable_cores(), len(items))

    def report(tasks_done: float) -> None:
        if progress:
            progress(tasks_done / len(items))

    if jobs <= 1 or _task_progress.get():
        for done, item in enumerate(items):
            yield _done_here(partial(task, item), done, report)
        return
    pool = WorkerPool(jobs)
    submitted = (pool.submit(task, item) for item in items)
    try:
        ahead = deque(islice(submitted, jobs * _TASKS_AHEAD_PER_JOB))
        for done in range(len(items)):
            while True:
                report(done + sum(1 if future.done() else future.share_done for future in ahead))
                if wait([ahead[0]], _REPORT_SECONDS).done:
                    break
            ahead.extend(islice(submitted, 1))
            yield ahead.popleft()
    finally:
        pool.shutdown(cancel_futures=True)


def as_finished(
    task: Callable[[Item], Outcome],
    items: Sequence[Item],
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Generator[tuple[int, Future[Outcome]], None, None]:
    """Like `in_order`, but each future comes with its item's index as soon as it is finished.

    Even one job is done by a worker, so that a task that crashes cannot take the others' outcomes with it.
    """
    if _task_progress.get():
        yield from enumerate(in_order(task, items, 1, progress))
        return
    jobs = min(jobs or usable_cores(), len(items))
    pool = WorkerPool(jobs)
    submitted = ((pool.submit(task, item), index) for index, item in enumerate(items))
    try:
        ahead = dict(islice(submitted, jobs * _TASKS_AHEAD_PER_JOB))
        done = 0
        while ahead:
            wait(ahead, _REPORT_SECONDS, FIRST_COMPLETED)
            for future in [future for future in ahead if future.done()]:
                ahead.update(islice(submitted, 1))
                done += 1
                yield ahead.pop(future), future
            if progress:
                progress((done + sum(future.share_done for future in ahead)) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)


def _done_here(work: Callable[[], Outcome], done: int, report: Callable[[float], None]) -> Future[Outcome]:
    cancellations: list[Exception] = []

    def progress(share_done: float) -> None:
        try:
            report(done + share_done)
        except Exception as cancellation:
            cancellations.append(cancellation)
            raise

    future: Future[Outcome] = Future()
    report(done)
    # The caller's `progress` may itself be `task_progress`, so it must see the outer task and not this one.
    outer = copy_context()
    token = _task_progress.set(lambda share_done: outer.run(progress, share_done))
    try:
        future.set_result(work())
    except Exception as failure:
        future.set_exception(failure)
    finally:
        _task_progress.reset(token)
    if cancellations:
        raise cancellations[0]
    return future


class Task(Future[Outcome]):
    share_done = 0.0


class WorkerPool(Executor):
    """Runs `jobs` tasks at a time. A worker that dies fails its own task alone, and is replaced.

    Workers outlive the pool for a while, so that the next pool finds their imports and loops loaded.
    """

    def __init__(self, jobs: int) -> None:
        self._waiting: SimpleQueue[tuple[Task[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._busy: set[_Worker] = set()
        self._lock = threading.Lock()
        self._is_shut = self._is_cancelled = False
        self._threads = [threading.Thread(target=self._feed, daemon=True) for _ in range(jobs)]
        for thread in self._threads:
            thread.start()

    def submit(
        self, fn: Callable[Arguments, Outcome], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Task[Outcome]:
        if self._is_shut:
            raise RuntimeError("the pool is shut down")
        future: Task[Outcome] = Task()
        self._waiting.put((future, partial(fn, *args, **kwargs)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """`cancel_futures` also ends the tasks that are running."""
        with self._lock:
            self._is_shut = True
            if cancel_futures:
                self._is_cancelled = True
                while self._busy:
                    self._busy.pop().process.kill()
        for _ in self._threads:
            self._waiting.put(None)
        if wait:
            for thread in self._threads:
                thread.join()

    def _feed(self) -> None:
        worker = None
        for future, work in iter(self._waiting.get, None):
            if self._is_cancelled:
                future.cancel()
            if not future.set_running_or_notify_cancel():
                continue
            try:
                if not (worker and worker.is_alive):
                    worker = _Worker.warm_or_new()
                future.set_result(self._perform(worker, work, future))
            except Exception as failure:
                future.set_exception(failure)
        if worker and worker.is_alive:
            worker.rest()

    def _perform(self, worker: _Worker, work: Callable[[], Outcome], future: Task[Outcome]) -> Outcome:
        with self._lock:
            if self._is_cancelled:
                raise CancelledError
            self._busy.add(worker)
        try:
            return worker.perform(work, future)
        finally:
            with self._lock:
                was_killed = worker not in self._busy
                self._busy.discard(worker)
            if was_killed:
                worker.end()


class _Worker:
    """One process, as its parent sees it."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, json.dumps(list(map(str, sys.path)))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            # Ctrl+C is for the parent, which decides what to keep.
            start_new_session=True,
        )

    @classmethod
    def warm_or_new(cls) -> _Worker:
        with suppress(KeyError):
            while True:
                worker, timer = _resting.popitem()
                timer.cancel()
                if worker.is_alive:
                    return worker
                worker.end()
        return cls()

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None

    def perform(self, work: Callable[[], Outcome], future: Task[Outcome]) -> Outcome:
        assert self.process.stdin and self.process.stdout
        # Pickled twice, so that what cannot be unpickled does not put the stream out of step.
        request = pickle.dumps((os.path.realpath("."), pickle.dumps(work)))
        try:
            self.process.stdin.write(request)
            self.process.stdin.flush()
            while isinstance(reply := pickle.load(self.process.stdout), float):
                future.share_done = reply
        except (OSError, EOFError, pickle.UnpicklingError):
            self.end()
            status = self.process.returncode
            cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise WorkerDiedError(f"its worker process {cause}; memory may have run out") from None
        outcome: Outcome
        outcome, failure = pickle.loads(reply)
        if failure is not None:
            raise failure
        return outcome

    def rest(self) -> None:
        timer = threading.Timer(_WARM_SECONDS, self.retire)
        timer.daemon = True
        _resting[self] = timer
        timer.start()

    def retire(self) -> None:
        if timer := _resting.pop(self, None):
            timer.cancel()
            self.end()

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


_resting: dict[_Worker, threading.Timer] = {}
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_resting.clear)


@atexit.register
def end_resting_workers() -> None:
    for worker in list(_resting):
        worker.retire()


def serve() -> None:
    """A worker's life: tasks come on standard input, and it ends the moment that its parent is gone."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for standard_stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard_stream)
    received: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
    due = 0.0

    def receive() -> None:
        try:
            while True:
                received.put(pickle.load(requests))
        finally:
            os._exit(0)

    def send(reply: float | bytes) -> None:
        nonlocal due
        pickle.dump(reply, replies)
        replies.flush()
        due = time.monotonic() + _REPORT_SECONDS

    threading.Thread(target=receive, daemon=True).start()
    _task_progress.set(lambda share_done: send(float(share_done)) if time.monotonic() >= due else None)
    while True:
        send(_answer(*received.get()))


def _answer(folder: str, work: bytes) -> bytes:
    try:
        os.chdir(folder)
        return pickle.dumps((pickle.loads(work)(), None))
    except Exception as failure:
        failure.add_note("In a worker process:\n" + "".join(traceback.format_tb(failure.__traceback__)))
        try:
            return pickle.dumps((None, failure))
        except Exception:
            return pickle.dumps((None, RuntimeError(f"{type(failure).__name__}: {failure}")))
