"""Indexes of GPT-2's tokens. The tokenizer is fetched from the Hugging Face Hub."""

import json
import pickle
import sys

import numpy as np
import pytest
import tokenizers

import wee

TEXTS = ["The dog saw the dog. 🔬", "", " dog<|endoftext|>"]


@pytest.fixture(scope="module")
def gpt2():
    return tokenizers.Tokenizer.from_pretrained("openai-community/gpt2")


def test_an_index_records_its_tokenizer(gpt2, folder):
    (folder / "in.jsonl").write_text("".join(json.dumps({"text": text}) + "\n" for text in TEXTS))
    gpt2.save("tokenizer.json")
    wee.build("in.jsonl", "built", tokenizer=gpt2)
    wee.SuffixTree(TEXTS, tokenizer="tokenizer.json").save("saved")
    (folder / "tokenizer.json").unlink()
    for index in [wee.open("built"), wee.open("saved"), pickle.loads(pickle.dumps(wee.SuffixTree.load("saved")))]:
        assert (index.dtype, index.encode("The dog").tolist()) == (np.uint16, [464, 3290])
        assert index.count_batch([" dog", [3290], "dog"]).tolist() == [3, 3, 0]
        assert index.extract(2).tolist() == [3290, 50256]
        assert [index.tokenizer.decode(index.extract(document)) for document in range(3)] == TEXTS
    assert wee.open("built").tokenizer.definition == wee.open("saved").tokenizer.definition
    assert wee.SuffixTree([1, 2]).tokenizer is None


@pytest.mark.parametrize("profile", ["balanced", "repetitive"])
def test_a_folder_grows_with_its_own_tokenizer_only(gpt2, folder, profile):
    (folder / "in").write_text("The dog\nsaw the dog\n")
    assert wee.build("in", "file", format="lines", tokenizer=gpt2, profile=profile).count(" dog") == 2
    wee.build("in", "index", format="lines", tokenizer=gpt2, shard_size=6, profile=profile)
    index = wee.build("in", "index", format="lines", append=True)
    assert (index.shard_count, index.count(" dog"), index.shard(3).count(" dog")) == (4, 4, 1)
    other = tokenizers.Tokenizer.from_str(gpt2.to_str())
    other.add_tokens(["saw the"])
    with pytest.raises(ValueError, match="another|prepared"):
        wee.build("in", "index", format="lines", append=True, tokenizer=other)


def test_padding_and_truncation_are_turned_off_in_a_copy(gpt2):
    fields = json.loads(gpt2.to_str())
    fields["truncation"] = {"direction": "Right", "max_length": 2, "strategy": "LongestFirst", "stride": 0}
    cutting = tokenizers.Tokenizer.from_str(json.dumps(fields))
    assert wee.SuffixTree("one two three four", tokenizer=cutting).symbol_count == 4
    assert cutting.truncation is not None


def test_a_large_vocabulary_gives_wide_tokens(folder):
    model = {"type": "WordLevel", "vocab": {f"w{token}": token for token in range(70_000)}, "unk_token": "w0"}
    fields = {"version": "1.0", "model": model, "pre_tokenizer": {"type": "WhitespaceSplit"}, "added_tokens": []}
    (folder / "tokenizer.json").write_text(json.dumps(fields))
    (folder / "in").write_text("w5 w69999\n" * 5000)
    index = wee.build("in", "index", format="lines", tokenizer=folder / "tokenizer.json")
    assert (index.dtype, index.count("w5 w69999"), index.document_name(4999)) == (np.uint32, 5000, "5000")


def test_what_cannot_be_tokenized_is_refused(gpt2, folder):
    (folder / "old").write_bytes(b"caf\xe9")
    with pytest.raises(ValueError, match="not UTF-8"):
        wee.build("old", "index", tokenizer=gpt2)
    with pytest.raises(ValueError, match="tokens already"):
        wee.build("old", "index", format="u16", tokenizer=gpt2)
    with pytest.raises(TypeError, match="str"):
        wee.SuffixTree(b"bytes", tokenizer=gpt2)
    with pytest.raises(TypeError, match="tokenizers.Tokenizer"):
        wee.SuffixTree("text", tokenizer=7)


def test_tokens_can_be_searched_without_the_package(gpt2, folder, monkeypatch):
    wee.SuffixTree(TEXTS, tokenizer=gpt2).save("index")
    wee._tokenizer.recorded.cache_clear()
    monkeypatch.setitem(sys.modules, "tokenizers", None)
    assert wee.open("index").count([3290]) == 3
    with pytest.raises(ImportError, match=r"wee-index\[tokenizers\]"):
        wee.open("index").count(" dog")
