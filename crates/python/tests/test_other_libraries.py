"""Objects of other libraries, where a pattern, a batch or a path is taken; and what caches see of an index."""

import pickle
import random

import datasets
import pandas as pd
import pyarrow as pa
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import wee

TEXTS = ["GATTACA", "TAC"]
DATA = {
    "array": lambda: pa.array(TEXTS),
    "chunks": lambda: pa.chunked_array([TEXTS[:1], TEXTS[1:]], pa.large_string()),
    "table": lambda: pa.table({"n": [1, 2], "text": TEXTS}),
    "frame": lambda: pd.DataFrame({"n": [1, 2], "text": TEXTS}),
    "dicts": lambda: ({"text": text, "other": object()} for text in TEXTS),
    "sequences": lambda: map(Seq, TEXTS),
    "records": lambda: (SeqRecord(Seq(text), str(at)) for at, text in enumerate(TEXTS, 1)),
    "pairs": lambda: [(str(at), text.encode()) for at, text in enumerate(TEXTS, 1)],
    "dataset": lambda: datasets.Dataset.from_dict({"text": TEXTS[::-1]}).select([1, 0]),
    "stream": lambda: datasets.Dataset.from_dict({"text": TEXTS}).to_iterable_dataset(),
}


@pytest.mark.parametrize("kind", DATA)
def test_data_is_a_batch_and_an_input(kind, folder):
    data = DATA[kind]
    for built in [wee.SuffixTree(data()), wee.build(data(), "index")]:
        assert [(built.document_name(at), built.extract(at)) for at in range(2)] == [("1", b"GATTACA"), ("2", b"TAC")]
        assert built.count_batch(data()).tolist() == [1, 2]
    assert wee.read(data()) == [("1", b"GATTACA"), ("2", b"TAC")]
    assert [path.name for path in folder.iterdir()] == ["index"]


def test_patterns_and_tokens(folder):
    tree = wee.SuffixTree(Seq("GATTACA"))
    assert [tree.count(it) for it in [Seq("TA"), SeqRecord(Seq("TA")), pa.scalar("TA")]] == [1, 1, 1]
    rows = [[1, 2, 3], [2, 3]]
    for built in [wee.SuffixTree(pa.array(rows)), wee.build(pa.array(rows), "a"), wee.build(iter(rows), "b")]:
        assert built.count_batch(pa.array(rows)).tolist() == [1, 2]
        assert built.count(pa.array([2, 3])) == built.count(iter([2, 3])) == 2


def test_what_is_ambiguous_is_refused_with_a_remedy(folder):
    tree = wee.SuffixTree("GATTACA")
    for batch, remedy in [
        (Seq("TA"), "a list of patterns"),
        ([("GAT", "ACA")], "pass the texts alone"),
        (pa.table({"read": TEXTS}), r"pass the one of \['read'\]"),
        (pa.array(["A", None]), "not NoneType"),
    ]:
        with pytest.raises(TypeError, match=remedy):
            tree.count_batch(batch)
    with pytest.raises(FileNotFoundError, match="a string is a path"):
        wee.build(iter(TEXTS), "index")


def test_a_pickle_changes_with_the_contents(folder):
    def pickled(text, output, **options):
        return pickle.dumps(wee.build([{"text": text}], output, **options))

    first = pickled("ab", "file")
    assert pickled("ab", "file") == first != pickled("ba", "file")
    assert pickle.loads(first).count("ba") == 1
    assert len({pickled("ab", "folder", shard_size=9), *(pickled("ab", "folder", append=True) for _ in range(2))}) == 3
    of_the_last_release = b"cwee._native\nopen\n(Vfile\nI00\ntR."
    assert pickle.loads(of_the_last_release).symbol_count == 2


def test_the_cache_of_a_dataset_follows_the_index(folder):
    datasets.Dataset.from_dict({"text": ["ab"]}).save_to_disk("test")

    def counted(index):
        mapped = datasets.load_from_disk("test").map(lambda row: {"count": index.count(row["text"])})
        return mapped[0]["count"], mapped.cache_files

    first = counted(wee.build([{"text": "ab"}], "index", shard_size=9))
    assert counted(wee.open("index")) == first and first[0] == 1 and first[1]
    assert counted(wee.build([{"text": "abab"}], "index", append=True))[0] == 3
    assert counted(wee.remove("index", "1"))[0] == 2
    assert counted(wee.build([{"text": "ba"}], "index", shard_size=9))[0] == 0


def test_a_build_advises_on_the_profile(folder):
    genome = "".join(random.Random(1).choices("ACGT", k=2000))
    with pytest.warns(wee.InputWarning, match='profile="repetitive" would take about'):
        wee.build([Seq(genome)] * 200, "index", profile="balanced")
