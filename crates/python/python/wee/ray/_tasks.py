"""Runs functions as Ray tasks that behave as calls in the driver would.

Ray runs a task again if its worker or its result is lost. So no task changes its inputs, or writes the job's output.
"""

import _thread
import contextlib
import os
import signal
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import ray
from ray.experimental import internal_kv

from wee import _native
from wee._progress import display
from wee._types import Progress

Ref: TypeAlias = Any

# What a worker holds beside a step's own data.
WORKER_BYTES = 200_000_000
# The seconds between two looks at the progress.
_TICK = 0.25
# The seconds between two looks of a task at whether its job has failed.
_SLOW_TICK = 1.0
_ray: Any = ray
_store: Any = internal_kv


@contextlib.contextmanager
def working_in(folder: str) -> Iterator[None]:
    """Changes the working directory for a while, if this node has the folder."""
    before = os.getcwd()
    if os.path.isdir(folder):
        os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


@contextlib.contextmanager
def _until_stopped(key: str) -> Iterator[None]:
    """Interrupts the block if the driver sets `key`. `ray.cancel` can abort the driver if the task is just ending."""
    has_ended, lock = threading.Event(), threading.Lock()

    def watch() -> None:
        while not has_ended.wait(_SLOW_TICK):
            if _store._internal_kv_exists(key):
                with lock:
                    if not has_ended.is_set():
                        _thread.interrupt_main()
                return

    if _store._internal_kv_exists(key):
        raise KeyboardInterrupt
    # A node that was started in the background ignores SIGINT, and `interrupt_main` would then do nothing.
    is_ignored = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
    if is_ignored:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        with lock:
            has_ended.set()
        if is_ignored:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


class _Setting(NamedTuple):
    folder: str
    threads: int
    stop_key: str


def _call(function: Callable[..., Any], setting: _Setting, results: int, *arguments: Any) -> list[Any]:
    """The results, and then a small one by which the driver learns of a failure without fetching those."""
    _native.set_threads(setting.threads)
    try:
        # Documents can be named by their paths, so a relative path must stay one.
        with working_in(setting.folder), _until_stopped(setting.stop_key):
            returned = function(*arguments)
    except KeyboardInterrupt:
        raise RuntimeError("the job has stopped") from None
    return [*returned, None] if results > 1 else [returned, None]


_remote_call: Any = ray.remote(_call)


def with_warnings(function: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    """The result of a call, and what it warned of in its input, for the driver to repeat."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", _native.InputWarning)
        result = function(*arguments)
    return result, [str(warning.message) for warning in caught if warning.category is _native.InputWarning]


class Tasks:
    """The tasks of one job. If the `with` block fails or is interrupted, those that are left stop."""

    def __init__(self, threads: int, progress: Progress) -> None:
        _native.BuildOptions(threads=threads)
        self._setting = _Setting(os.getcwd(), threads, f"wee-stopped-{uuid.uuid4().hex}")
        self._display = display(progress)
        # For a result of each task that is not known to have succeeded, the one that tells.
        self._unfinished: dict[Ref, Ref] = {}
        if not ray.is_initialized():
            ray.init()
        nodes = [node["Resources"] for node in _ray.nodes() if node["Alive"]]
        # A head node often has no cores. With no worker yet, those that an autoscaler brings may be of any size.
        self._most_memory = max((it.get("memory", 0) for it in nodes if it.get("CPU", 0) >= threads), default=0)

    def __enter__(self) -> "Tasks":  # noqa: PYI034
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._display.close()
        if kind is not None and self._unfinished:
            _store._internal_kv_put(self._setting.stop_key, b"1")

    def affordable(self, memory: int) -> int:
        """`memory`, or all that the largest worker has if that is less: a task that fits none would wait for ever."""
        return int(min(memory, self._most_memory or memory))

    def start(self, function: Callable[..., Any], *arguments: Any, memory: int | None = None) -> Ref:
        """Starts a task. The result of an earlier one is passed by its reference."""
        return self.start_many(1, function, *arguments, memory=memory or self.affordable(WORKER_BYTES))[0]

    def start_many(self, results: int, function: Callable[..., Any], *arguments: Any, memory: int) -> list[Ref]:
        """Starts a task that returns this many `results`, each of which can be fetched alone."""
        name, threads = "wee " + function.__name__.strip("_"), self._setting.threads
        task = _remote_call.options(name=name, num_cpus=threads, memory=memory, num_returns=results + 1)
        *references, outcome = task.remote(function, self._setting, results, *arguments)
        self._unfinished[outcome] = references[-1]
        return list(references)

    def _look(self, timeout: float) -> set[Ref]:
        """Waits a moment, and raises the error of any task that has failed. Returns the last results to come."""
        if self._unfinished:
            done, _ = ray.wait(list(self._unfinished), num_returns=len(self._unfinished), timeout=timeout)
            ray.get(done)
            for outcome in done:
                del self._unfinished[outcome]
        return set(self._unfinished.values())

    def wait(self, stage: str, tasks: Sequence[Ref]) -> None:
        """Shows progress until the tasks have ended. It fetches no result, and any failure is raised at once."""
        left, timeout = set(tasks), 0.0
        while left:
            left, timeout = left & self._look(timeout), _TICK
            self._display.show(stage, len(tasks) - len(left), len(tasks))

    def results(self, stage: str, tasks: Sequence[Ref]) -> list[Any]:
        """The results of tasks, which must be small."""
        self.wait(stage, tasks)
        return list(ray.get(list(tasks)))

    def keep_up(self, stage: str, tasks: Sequence[Ref], patience: float) -> bool:
        """Waits until few tasks are unfinished, and says so; or until it seems that they are not getting any core.

        That is when none has ended for `patience` seconds, or for a while nothing holds any memory, as a task does.
        """
        last_end = last_held = time.monotonic()
        left, timeout = len(self._unfinished), 0.0
        while True:
            before, left, timeout = left, len(self._look(timeout)), min(_TICK, 0.05)
            self._display.show(stage, len(tasks) - left, len(tasks))
            resources, now = _ray.cluster_resources(), time.monotonic()
            if left <= 2 * resources.get("CPU", 1):
                return True
            if left < before:
                last_end = last_held = now
            elif _ray.available_resources().get("memory", 0) < resources.get("memory", 0):
                last_held = now
            if now - last_end >= patience or now - last_held >= _SLOW_TICK:
                return False

    def ended(self, tasks: Sequence[Ref]) -> int:
        """How many of the tasks have ended by now."""
        return len(set(tasks) - self._look(0))
