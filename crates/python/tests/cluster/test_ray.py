"""Each result equals that of one machine."""

import gzip
import pathlib
import re
import shutil
import time

import numpy as np
import pytest
import ray

import wee
import wee.ray

SHARD = 12_000


def documents(index, step=1):
    return [(index.document_name(at), bytes(index.extract(at))) for at in range(0, index.document_count, step)]


def rows(dataset):
    blocks = ray.get(dataset.to_arrow_refs())
    return [(row["document"], row["start"], row["end"]) for block in blocks for row in block.to_pylist()]


def contents(path):
    """The files of an output, unpacked."""
    path = pathlib.Path(path)
    if path.is_dir():
        return {str(file.relative_to(path)): contents(file) for file in path.rglob("*") if file.is_file()}
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()


def hidden_files():
    return [path for path in pathlib.Path().rglob(".wee-*")]


class RemovesANode:
    """A callback for progress that removes a node while a stage has tasks left."""

    def __init__(self, cluster, stage):
        self.cluster, self.stage, self.has_removed = cluster, stage, False

    def __call__(self, stage, done, total):
        if stage == self.stage and 0 < done < total and not self.has_removed:
            self.has_removed = True
            self.cluster.remove_second()


@pytest.fixture
def often_watched(monkeypatch):
    monkeypatch.setattr(wee.ray._tasks, "_TICK", 0.002)


def test_a_build_from_files(files):
    built = wee.ray.build(files, "many", shard_size=SHARD, profile="small")
    assert (built.shard_count > 6, built.profile) == (True, "small")
    assert documents(wee.open("many")) == documents(wee.build(files, "one"))

    grown = wee.ray.build("in/1.jsonl", "many", append=True, name_field="id")
    assert (grown.document_count, grown.document_name(600), grown.profile) == (620, "d10", "small")


def test_a_build_from_a_dataset(texts):
    dataset = ray.data.from_items(
        [{"text": text, "id": f"d{at}"} for at, text in enumerate(texts)], override_num_blocks=15
    )
    built = wee.ray.build(dataset.map(lambda row: row), "rows", shard_size=SHARD)
    assert built.shard_count > 6
    assert documents(built) == [(str(at + 1), text.encode()) for at, text in enumerate(texts)]
    assert wee.ray.build(dataset, "rows", append=True).document_name(1199) == "1200"
    assert wee.ray.build(dataset, "named", name_field="id").document_name(599) == "d599"

    tokens = [[at, 70_000, *range(at % 5)] for at in range(50)]
    built = wee.ray.build(
        ray.data.from_items([{"ids": row} for row in tokens]), "tokens", text_field="ids", shard_size=400
    )
    assert [built.extract(at).tolist() for at in range(50)] == tokens


def test_a_failed_build_names_its_cause_and_keeps_the_old_index(files):
    old = documents(wee.ray.build(files, "many", shard_size=SHARD))
    with open("in/3.jsonl", "a") as file:
        file.write("no record\n")
    with pytest.raises(ValueError, match=r"3\.jsonl"):
        wee.ray.build(files, "many", shard_size=SHARD)
    with pytest.raises(ValueError, match="missing"):
        wee.ray.build(ray.data.from_items([{"text": "a"}]), "many", text_field="missing")
    with pytest.raises(FileNotFoundError):
        wee.ray.build("absent.txt", "many")
    with pytest.raises(TypeError, match="colour"):
        wee.ray.build(files, "many", colour="red")
    assert documents(wee.open("many")) == old
    with pytest.warns(wee.InputWarning):
        assert documents(wee.ray.build(files, "many", shard_size=SHARD, skip_invalid=True)) == old


def test_a_failed_job_cancels_only_its_unfinished_tasks(monkeypatch):
    cancel, cancelled = ray.cancel, []
    monkeypatch.setattr(ray, "cancel", lambda task: (cancelled.append(task), cancel(task)))
    with pytest.raises(ValueError, match="invalid literal"), wee.ray._tasks.Tasks(1, False) as tasks:
        failed = tasks.start(int, "x")
        tasks.wait("failing", [failed])
        slow = tasks.start(time.sleep, 5)
        ray.get(failed)
    assert cancelled == [slow]


@pytest.mark.parametrize("shard_size", [SHARD, 10**6, None])
def test_repeated_ranges(files, shard_size):
    index, one = wee.build(files, "index", shard_size=shard_size), wee.build(files, "one")
    for length, options in [(40, {}), (12, {"after_first": True}), (40, {"scratch_dir": "."})]:
        expected = one.repeated_ranges(length, **options).tolist()
        assert len(expected) > 100
        assert rows(wee.ray.repeated_ranges(index, length, **options)) == expected
    assert wee.ray.repeated_ranges("index", 10**6).count() == 0
    assert not hidden_files()


@pytest.mark.parametrize(
    ("output", "reading", "options"),
    [
        ("clean.jsonl", {}, {"drop_shorter_than": 20}),
        ("clean.txt.gz", {"format": "lines"}, {"scratch_dir": "."}),
        ("raw", {"format": "raw"}, {}),
        ("copies", {"name_field": "id"}, {"originals": "in", "name_field": "id", "drop_shorter_than": 1}),
    ],
)
def test_dedup(files, output, reading, options):
    wee.build(files, "many", shard_size=SHARD, **reading)
    report = wee.build(files, "one", **reading).dedup(30, f"expected-{output}", **options)
    assert report.symbols_removed > 0
    for index in ["many", "one"]:
        assert wee.ray.dedup(index, 30, f"{index}-{output}", **options) == report
        assert contents(f"{index}-{output}") == contents(f"expected-{output}")
    with pytest.raises(ValueError, match="the output exists"):
        wee.ray.dedup("many", 30, f"many-{output}", **options)
    assert not hidden_files()


def test_dedup_refuses_other_originals(files):
    wee.build(files, "many", shard_size=SHARD)
    with pytest.raises(ValueError, match="the originals hold 30 documents, and the index 600"):
        wee.ray.dedup("many", 30, "copies", originals=["in/0.jsonl", "in/1.jsonl"])
    with pytest.raises(ValueError, match=r"\.jsonl"):
        wee.ray.dedup("many", 30, "copies", originals=[f"in/{number}.jsonl" for number in [1, 0, 2, 3]])
    assert not pathlib.Path("copies").exists()


def test_a_build_survives_the_loss_of_a_node(cluster, files, often_watched):
    progress = RemovesANode(cluster, "building shards")
    built = wee.ray.build(files, "many", shard_size=3000, progress=progress)
    assert progress.has_removed
    assert documents(built) == documents(wee.build(files, "one"))


@pytest.mark.parametrize("stage", ["scattering", "writing"])
def test_dedup_survives_the_loss_of_a_node(cluster, texts, often_watched, stage):
    # Large enough that the buffers lie in the nodes' object stores, and are lost with one.
    noise = np.random.default_rng(1).integers(97, 123, (600, 8000), dtype=np.uint8)
    pathlib.Path("lines").write_bytes(b"".join(bytes(row) + text.encode() + b"\n" for row, text in zip(noise, texts)))
    index = wee.build("lines", "many", format="lines", shard_size=400_000, profile="fast")
    progress = RemovesANode(cluster, stage)
    assert wee.ray.dedup(index, 30, "clean", progress=progress) == index.dedup(30, "expected")
    assert progress.has_removed
    assert contents("clean") == contents("expected")


def test_actors_answer_as_one_index(cluster, files, texts):
    one = wee.build(files, "many", shard_size=SHARD)
    queries = [texts[at][at % 9 :][: 1 + at % 40] + texts[at + 1][:25] * (at % 2) for at in range(150)] + ["", "?"]
    with wee.ray.open("many", actors=3) as spread:
        assert (spread.symbol_count, spread.shard_count) == (one.symbol_count, one.shard_count)
        assert documents(spread, 50) == documents(one, 50)
        calls = [
            ("count_batch", queries, {"anchor": "start"}),
            ("count_batch", [], {}),
            ("count", "ACG", {"both_strands": True}),
            ("locate", "GAT", {"both_strands": True}),
            ("locate_batch", queries[:40], {}),
            ("locate_batch", [], {"limit": 1}),
            ("documents_containing", "TT", {}),
            ("next_symbols", "A", {"top": 3}),
            ("next_symbols_batch", queries, {}),
            ("next_symbols_batch", queries, {"top": 2}),
            ("next_symbols_batch", ["?"], {"top": 2}),
            ("longest_occurring_suffix", texts[5] + texts[9][:12], {}),
            ("matching_statistics_batch", queries, {}),
            ("super_maximal_matches_batch", queries, {"min_length": 6, "positions": None, "both_strands": True}),
            ("super_maximal_matches_batch", queries, {"positions": 0}),
            ("super_maximal_matches_batch", ["?"], {}),
        ]
        for name, argument, options in calls:
            assert np.array_equal(*(getattr(it, name)(argument, **options) for it in [spread, one])), name

        cluster.remove_second()
        certain = ["length", "covered", "start", "end"]
        assert np.array_equal(spread.overlap(queries, 8)[certain], one.overlap(queries, 8)[certain])
        hits = spread.locate_batch(iter(queries), limit=2)
        assert np.array_equal(hits["pattern"], one.locate_batch(queries, limit=2)["pattern"])
        assert set(hits.tolist()) <= set(one.locate_batch(queries).tolist())
        with pytest.raises(TypeError):
            spread.count_batch([1.5])
        with pytest.raises(IndexError):
            spread.extract(600)
    with pytest.raises(ValueError, match="closed"):
        spread.count("A")


def test_a_missing_shard_is_an_error(files):
    wee.build(files, "many", shard_size=SHARD)
    shard = next(pathlib.Path("many").glob("shard-*"))
    shard.unlink()
    for call in [wee.ray.open, lambda index: wee.ray.repeated_ranges(index, 30)]:
        with pytest.raises((OSError, wee.InvalidIndexError), match=shard.name):
            call("many")


def test_the_examples_of_the_page_run_in_order(root):
    shutil.copytree(root / "samples", "samples")
    examples, names = re.findall(r"(?ms)^```python\n(.*?)^```", (root / "docs/ray.md").read_text(encoding="utf-8")), {}
    assert examples
    for example in examples:
        exec(example, names)  # noqa: S102
