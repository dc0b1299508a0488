"""Each result equals that of one machine."""

import gzip
import pathlib
import re
import shutil
import time

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import ray

import wee
import wee.ray
from naive import strains, stretches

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
    with pytest.raises(TypeError, match="ray.data"):
        wee.ray.build(pa.table({"text": ["a"]}), "many")
    with pytest.raises(TypeError, match="colour"):
        wee.ray.build(files, "many", colour="red")
    assert documents(wee.open("many")) == old
    with pytest.warns(wee.InputWarning):
        assert documents(wee.ray.build(files, "many", shard_size=SHARD, skip_invalid=True)) == old


def test_a_failure_is_raised_at_once_and_stops_the_other_tasks():
    def slow():
        pathlib.Path("started").touch()
        for _ in range(2000):
            time.sleep(0.05)

    def failing():
        while not pathlib.Path("started").exists():
            time.sleep(0.05)
        int("x")

    with pytest.raises(ValueError, match="invalid literal"), wee.ray._tasks.Tasks(1, False) as tasks:
        running, _ = tasks.start(slow), tasks.start(failing)
        tasks.wait("waiting", [running])
    with pytest.raises(RuntimeError, match="the job has stopped"):
        ray.get(running, timeout=60)


def test_a_build_ends_behind_actors_that_hold_every_core(texts):
    class Same:
        def __call__(self, batch):
            return batch

    dataset = ray.data.from_items([{"text": text} for text in texts], override_num_blocks=24)
    dataset = dataset.map_batches(Same, compute=ray.data.ActorPoolStrategy(size=2), num_cpus=1, batch_size=None)
    built = wee.ray.build(dataset, "rows", shard_size=5000)
    assert [text for _, text in documents(built)] == [text.encode() for text in texts]
    assert not hidden_files()


def test_rows_of_numpy_are_tokens():
    tokens = [list(range(at, at + (3 if at < 10 else 1 + at % 4))) for at in range(20)]
    dataset = ray.data.from_items([{"list": row} for row in tokens], override_num_blocks=2)
    dataset = dataset.map(lambda row: {"text": np.array(row["list"])})
    built = wee.ray.build(dataset, "ragged")
    assert [built.extract(at).tolist() for at in range(20)] == tokens
    built = wee.ray.build(ray.data.from_numpy(np.array(tokens[:10])), "matrix", text_field="data")
    assert built.extract(9).tolist() == tokens[9]


def test_memory_follows_the_workers(monkeypatch):
    def affordable(*nodes):
        listed = [{"Alive": True, "Resources": {"CPU": cores, "memory": memory}} for cores, memory in nodes]
        monkeypatch.setattr(ray, "nodes", lambda: listed)
        return wee.ray._tasks.Tasks(1, False).affordable(50)

    assert [affordable((0, 10)), affordable((0, 99), (4, 30)), affordable((0, 10), (4, 99))] == [50, 30, 50]


def test_every_task_can_run_twice(files, monkeypatch):
    start = wee.ray._tasks.Tasks.start

    def twice(self, *arguments, **options):
        ray.get(start(self, *arguments, **options))
        return start(self, *arguments, **options)

    monkeypatch.setattr(wee.ray._tasks.Tasks, "start", twice)
    wee.ray.build(files, "many", shard_size=8 * SHARD)
    wee.build(files, "raw", shard_size=8 * SHARD, format="raw")
    wee.build(files, "one")
    jobs = [("many", "a.jsonl", None), ("many", "b", files), ("raw", "c", None), ("one", "d", files)]
    for index, output, originals in jobs:
        report = wee.open(index).dedup(30, f"expected-{output}", originals=originals)
        assert wee.ray.dedup(index, 30, output, originals=originals) == report
        assert contents(output) == contents(f"expected-{output}")


def test_repeats_on_both_strands_and_a_table_of_parquet():
    draw = np.random.default_rng(2)
    genomes = ["".join(draw.choice(list("ACGT"), 300)) for _ in range(3)]
    genomes += [genome[::-1].translate(str.maketrans("ACGT", "TGCA"))[:100] + "N" * 50 for genome in genomes]
    pathlib.Path("g.fa").write_text("".join(f">{at}\n{genome}\n" for at, genome in enumerate(genomes)))
    wee.build("g.fa", "many", shard_size=600)
    found = rows(wee.ray.repeated_ranges("many", 40, after_first=True, both_strands=True, mask_n=True))
    assert found == [(3, 0, 100), (4, 0, 100), (5, 0, 100)]
    pathlib.Path("clean.parquet").write_text("old")
    wee.ray.dedup("many", 40, "clean.parquet", both_strands=True, mask_n=True, force=True)
    assert pq.read_table("clean.parquet")["text"].to_pylist() == genomes[:3] + ["N" * 50] * 3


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


@pytest.mark.filterwarnings("ignore:pattern .* does not occur")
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


def test_actors_take_every_kind_of_pattern_and_answer():
    genomes = strains()
    pathlib.Path("g.fa").write_text("".join(f">g{at}\n{genome}\n" for at, genome in enumerate(genomes)))
    one = wee.ray.build("g.fa", "many", shard_size=200, document_index=True)
    assert one.has_document_index and one.files() == [("g.fa", range(10))]
    patterns = stretches(genomes, 10)
    with wee.ray.open("many", actors=2) as spread:

        def check(name, *arguments, **options):
            ours, theirs = (getattr(it, name)(*arguments, **options) for it in [spread, one])
            if isinstance(ours, np.ndarray):
                assert ours.dtype == theirs.dtype
                ours, theirs = ours.tolist(), theirs.tolist()
            assert ours == theirs and ours, (name, options)

        for pattern, options in [
            (patterns[0], {"mismatches": 2, "both_strands": True, "exact_end": 2}),
            (patterns[1], {"edits": 1, "exact_start": 1}),
            ("ACNRT", {"iupac": True}),
            ("acg", {"ignore_case": True, "mask_n": True}),
            ("G[ac]+T", {"regex": True}),
        ]:
            for name in ["count", "count_by_match", "locate", "documents", "count_documents", "documents_containing"]:
                check(name, pattern, **options)
            check("locate_batch", [pattern, *patterns], **options)
        check("documents", *patterns[:3], any=True, without="ACGCGT", limit=4)
        check("documents", patterns[0], "AC", invert=True)
        check("count_documents", without=["ACGCGT"])
        check("scores", genomes[0][:30] + genomes[7][:30])
        check("matching_statistics", genomes[1], mask_n=True)
        check("super_maximal_matches", genomes[1][:30] + genomes[5][:30], 9, positions=None)
        check("sharing_documents", pa.table({"text": genomes}), 25, both_strands=True)
        for arguments in [["g7"], ["g0:3-9"], ["g8:2-6", 1, 3]]:
            check("extract", *arguments)

        samples = [spread.locate("AC", sample=10, seed=seed).tolist() for seed in [0, *range(60)]]
        assert samples[0] == samples[1] != samples[2] and all(len(set(sample)) == 10 for sample in samples)
        assert sorted({hit for sample in samples for hit in sample}) == one.locate("AC").tolist()
        with pytest.raises(ValueError, match="no document is named"):
            spread.extract("g10")
        with pytest.raises(ValueError, match="everywhere"):
            spread.count("AC", mismatches=2)


def test_text_and_queries_are_normalized():
    dataset = ray.data.from_items([{"text": text} for text in ["To be,  or NOT", "Or\nnot!"]], override_num_blocks=2)
    one = wee.ray.build(dataset, "many", shard_size=14, normalize=True)
    assert one.is_normalized and documents(one) == [("1", b"to be or not"), ("2", b"or not")]
    with pytest.raises(ValueError, match="does not record the file"):
        one.files()
    with wee.ray.open("many", actors=2) as spread:
        assert spread.count("OR, NOT") == 2
        assert spread.sharing_documents(["Be: Or?"], 5).tolist() == [(0, 0)]
        assert spread.longest_occurring_suffix("X, NOT.") == b" not"
        assert spread.scores("Or, Not").tolist() == one.scores("or not").tolist()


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
