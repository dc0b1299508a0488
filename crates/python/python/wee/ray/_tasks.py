"""Runs functions as Ray tasks that behave as calls in the driver would."""

import contextlib
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import ray

from wee import _native
from wee._progress import display
from wee._types import Progress

Ref: TypeAlias = Any

# What a worker holds beside a step's own data.
WORKER_BYTES = 200_000_000
# The seconds between two looks at the progress.
_TICK = 0.25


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


def _call(function: Callable[..., Any], folder: str, threads: int, *arguments: Any) -> Any:
    _native.set_threads(threads)
    # Documents can be named by their paths, so a relative path must stay one.
    with working_in(folder):
        return function(*arguments)


_remote_call: Any = ray.remote(_call)


def with_warnings(function: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    """The result of a call, and what it warned of in its input, for the driver to repeat."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", _native.InputWarning)
        result = function(*arguments)
    return result, [str(warning.message) for warning in caught if warning.category is _native.InputWarning]


def affordable(memory: int) -> int:
    """`memory`, or all that the largest node has if that is less, since a task that fits no node waits for ever."""
    nodes: Any = ray.nodes
    return int(min(memory, max(node["Resources"].get("memory", 0) for node in nodes() if node["Alive"]) or memory))


class Tasks:
    """The tasks of one job. If the `with` block fails or is interrupted, those that are left are cancelled."""

    def __init__(self, threads: int, progress: Progress) -> None:
        _native.BuildOptions(threads=threads)
        self._threads = threads
        self._display = display(progress)
        self._started: list[Ref] = []
        if not ray.is_initialized():
            ray.init()

    def __enter__(self) -> "Tasks":  # noqa: PYI034
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._display.close()
        if kind is not None and self._started:
            # Ray can abort the driver if it is told to cancel a task whose result has only just arrived.
            unfinished = ray.wait(self._started, num_returns=len(self._started), timeout=0, fetch_local=False)[1]
            for task in unfinished:
                ray.cancel(task)

    def start(self, function: Callable[..., Any], *arguments: Any, memory: int = WORKER_BYTES) -> Ref:
        """Starts a task. The result of an earlier one is passed by its reference."""
        return self.start_many(1, function, *arguments, memory=memory)[0]

    def start_many(self, results: int, function: Callable[..., Any], *arguments: Any, memory: int) -> list[Ref]:
        """Starts a task that returns this many `results`, each of which can be fetched alone."""
        name = "wee " + function.__name__.strip("_")
        task = _remote_call.options(name=name, num_cpus=self._threads, memory=memory, num_returns=results)
        started = task.remote(function, os.getcwd(), self._threads, *arguments)
        references = started if results > 1 else [started]
        self._started.append(references[-1])
        return list(references)

    def wait(self, stage: str, tasks: Sequence[Ref], most_left: int = 0) -> None:
        """Shows progress until at most `most_left` of the tasks are unfinished. It fetches no result."""
        left = list(tasks)
        while len(left) > most_left:
            _, left = ray.wait(left, num_returns=len(left) - most_left, timeout=_TICK, fetch_local=False)
            self._display.show(stage, len(tasks) - len(left), len(tasks))

    def results(self, stage: str, tasks: Sequence[Ref]) -> list[Any]:
        """The results of tasks, which must be small. The first that fails raises its error at once."""
        left = list(tasks)
        while left:
            done, left = ray.wait(left, num_returns=len(left), timeout=_TICK)
            ray.get(done)
            self._display.show(stage, len(tasks) - len(left), len(tasks))
        return list(ray.get(list(tasks)))
