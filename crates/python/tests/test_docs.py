"""The examples of the pages and the docstrings."""

import doctest
import json
import os
import random
import re
import shutil
import subprocess
import sys
import typing

import pytest

import wee
from wee._types import Profile


def run_examples(page):
    text, names = page.read_text(encoding="utf-8"), {}
    examples = list(re.finditer(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    assert examples
    for example in examples:
        # So that a traceback has the page's line numbers.
        lines_before = "\n" * text.count("\n", 0, example.start(1))
        exec(compile(lines_before + example[1], page, "exec"), names)  # noqa: S102
    return names


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/python/README.md"])
def test_the_examples_of_a_page_run_in_order(page, root, folder):
    shutil.copytree(root / "samples", "samples")
    run_examples(root / page)


def test_the_examples_of_docstrings():
    results = [doctest.testmod(module) for module in [wee, wee._tree, wee._offsets]]
    assert all(result.attempted and not result.failed for result in results)


def test_every_public_name_has_a_docstring():
    for name in set(wee.__all__) - {"__version__"}:
        item = getattr(wee, name)
        classes = [it for it in getattr(item, "__mro__", []) if it.__module__.startswith("wee")]
        members = [member for it in classes for member in vars(it).items()]
        for label, member in [(name, item), *((label, member) for label, member in members if label[0] != "_")]:
            assert member.__doc__, f"{name}: {label}"


def test_the_type_of_profiles_lists_them_all():
    with pytest.raises(ValueError) as raised:
        wee.SuffixTree("a", profile="?")
    assert re.split(", | or ", str(raised.value).partition(" is not ")[2]) == list(typing.get_args(Profile))


def test_the_recipes_at_a_realistic_size(root, folder):
    """The samples grow to a corpus of 3,000 documents, and the model writes past Python's limit on recursion."""
    shutil.copytree(root / "samples", "samples")
    draw = random.Random(1)
    words = ["".join(draw.choices("bcdfgjkmquvxyz", k=draw.randrange(2, 7))) for _ in range(2000)]
    long = " ".join(draw.choices(words, k=600))
    texts = [" ".join(draw.choices(words, k=draw.randrange(10, 40))) for _ in range(3000)] + [long]
    with open("samples/notes.jsonl", "a") as file:
        file.writelines(json.dumps({"id": f"n{at}", "text": text}) + "\n" for at, text in enumerate(texts))
    with open("samples/reads.fq", "r+") as file:
        file.write(file.read() * 1000)
    names = run_examples(root / "docs/python.md")

    corpus, sample = names["corpus"], names["sample"]
    whole = corpus.encode(long)
    assert len(whole) > sys.getrecursionlimit()
    # Nothing follows this context, nor most of its suffixes.
    assert sum(names["distribution"](whole).values()) == pytest.approx(1)
    written = sample(whole[:20], len(whole) + 50)
    assert (written[: len(whole)], len(written)) == (whole.tolist(), len(whole) + 70)


def test_the_stubs_match_the_module(root, tmp_path):
    # PyO3 lists every name there, and nothing imports * from the module.
    (tmp_path / "allowed").write_text("wee._native.__all__\n")
    command = [sys.executable, "-m", "mypy.stubtest", "--concise", "--allowlist", "allowed", "wee._native"]
    environment = os.environ | {"MYPYPATH": str(root / "crates/python/python")}
    checked = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, env=environment, check=False)
    assert checked.returncode == 0, checked.stdout + checked.stderr
