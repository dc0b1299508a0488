"""Pickles, forks, threads and Ctrl-C."""

import concurrent.futures
import contextlib
import copy
import multiprocessing
import os
import pickle
import signal
import threading
import time

import numpy as np
import pytest

import wee

posix = pytest.mark.skipif(os.name != "posix", reason="it needs fork, signals or named pipes")


def test_a_tree_pickles_with_its_nodes():
    for text in ["mississippi", np.array([7, 8, 7], np.uint16), [70_000, 8, 70_000]]:
        tree = wee.SuffixTree(text)
        node = tree.root.children[1]
        for other, its_node in [pickle.loads(pickle.dumps((tree, node))), copy.deepcopy((tree, node))]:
            assert list(other.extract()) == list(tree.extract())
            assert its_node.parent == other.root != tree.root and its_node.rows == node.rows


def test_an_opened_index_pickles_as_its_path(folder, monkeypatch):
    wee.SuffixTree("mississippi").save("index")
    pickles = [pickle.dumps(wee.open("index")), pickle.dumps(wee.open("index").tree)]
    loaded = pickle.dumps(wee.SuffixTree.load("index"))
    wee.SuffixTree("ss").save("index")
    monkeypatch.chdir(folder.parent)
    assert [pickle.loads(pickled).count("ss") for pickled in [*pickles, loaded]] == [1, 1, 2]


def parallel_work(tree):
    built = wee.SuffixTree("abc" * 20_000).count("abc")
    return built, tree.count_batch(["ab"] * 5000).sum(), tree.count_batch(["ab"]).sum(), tree.repeated_ranges(40).size


@posix
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_child_process_can_use_all_of_it(method):
    tree = wee.SuffixTree("ab" * 5000)
    expected = parallel_work(tree)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(parallel_work, [tree] * 2).get(timeout=120) == [expected] * 2


def test_any_number_of_threads_share_a_tree():
    tree, answers = wee.SuffixTree("mississippi"), []
    for _ in range(300):
        thread = threading.Thread(target=lambda: answers.append(tree.find("ssi").parent.path_label))
        thread.start()
        thread.join()
    assert answers == [b"s"] * 300
    wee.set_threads(1)
    try:
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda _: tree.count_batch(["s"] * 3000).sum(), range(8))) == [12_000] * 8
    finally:
        wee.set_threads(None)


def feed_pipe(write):
    """A named pipe that a thread of this process writes to, which it cannot do if the reader holds the GIL."""

    def feed():
        with open("pipe", "wb", buffering=0) as pipe:
            write(pipe)

    os.mkfifo("pipe")
    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    return feeder


@posix
@pytest.mark.filterwarnings("ignore:the text repeats much")
def test_a_long_call_releases_the_gil(folder):
    feed_pipe(lambda pipe: [pipe.write(b"banana " * 1000) for _ in range(30)])
    assert wee.build("pipe", "index").count("ana") == 60_000


@posix
def test_ctrl_c_stops_a_build_that_is_stuck_and_keeps_the_old_index(folder):
    wee.SuffixTree("old").save("index")
    is_over = threading.Event()

    def interrupt(pipe):
        pipe.write(b"new")
        signal.raise_signal(signal.SIGINT)
        is_over.wait()

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    feeder = feed_pipe(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            wee.build("pipe", "index")
        assert wee.SuffixTree("next").count("e") == 1
    finally:
        signal.signal(signal.SIGINT, handler)
        is_over.set()
    feeder.join()
    # The work that was left behind now finds the end of its input.
    time.sleep(0.3)
    assert (wee.open("index").extract(), sorted(os.listdir())) == (b"old", ["index", "pipe"])


@posix
def test_ctrl_c_stops_a_build_that_is_stuck_after_a_shard(folder):
    is_over, is_late = threading.Event(), threading.Event()

    def interrupt(pipe):
        pipe.write(np.random.default_rng(1).bytes(300_000).hex("\n", 50).encode())
        while not list(folder.glob("index/*.wee")):
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)
        if not is_over.wait(20):
            is_late.set()

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    feeder = feed_pipe(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            wee.build("pipe", "index", format="lines", shard_size=400_000)
    finally:
        signal.signal(signal.SIGINT, handler)
        is_over.set()
    feeder.join()
    assert not is_late.is_set() and not list(folder.rglob(".wee-*"))


@contextlib.contextmanager
def stopped_by_a_signal():
    """The block must last until the signal, and all threads must come to rest soon after."""

    def ring(*_):
        raise TimeoutError

    handler = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(TimeoutError):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    start, used = time.process_time(), 1
    while used > 0.01:
        before = time.process_time()
        time.sleep(0.2)
        used = time.process_time() - before
        assert time.process_time() - start < 2, "the work goes on"


@posix
def test_a_signal_stops_a_long_query():
    tree = wee.SuffixTree("a" * 100_000, profile="small")
    with stopped_by_a_signal():
        tree.locate_batch(["a"] * 10_000)
    assert tree.count_batch(["aa"] * 5000).sum() == 5000 * 99_999


@posix
@pytest.mark.parametrize("options", [{"mismatches": 12}, {"edits": 10}, {"regex": True}], ids=str)
def test_a_signal_stops_an_inexact_search(options):
    bases = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng(1).integers(0, 4, 300_000)]
    tree = wee.SuffixTree(bases)
    patterns = ["[AC]{9}[GT]{9}"] * 1000 if "regex" in options else bases.reshape(-1, 40)
    with stopped_by_a_signal():
        tree.count_batch(patterns, **options)
    assert tree.count(bases[:40], mismatches=1) == 1
