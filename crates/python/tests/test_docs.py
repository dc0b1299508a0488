"""The examples of the pages and the docstrings."""

import doctest
import inspect
import re
import shutil
import typing

import pytest

import wee
from wee._types import Profile


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/python/README.md"])
def test_the_examples_of_a_page_run_in_order(page, root, folder):
    shutil.copytree(root / "samples", "samples")
    text, names = (root / page).read_text(encoding="utf-8"), {}
    examples = list(re.finditer(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
    assert examples
    for example in examples:
        # So that a traceback has the page's line numbers.
        lines_before = "\n" * text.count("\n", 0, example.start(1))
        exec(compile(lines_before + example[1], root / page, "exec"), names)  # noqa: S102


def test_the_examples_of_docstrings():
    results = [doctest.testmod(module) for module in [wee, wee._tree, wee._offsets]]
    assert all(result.attempted and not result.failed for result in results)


def test_every_public_name_has_a_docstring():
    for name in set(wee.__all__) - {"__version__"}:
        item = getattr(wee, name)
        members = vars(item).items() if inspect.isclass(item) else []
        for label, member in [(name, item), *((label, member) for label, member in members if label[0] != "_")]:
            assert member.__doc__, f"{name}: {label}"


def test_the_type_of_profiles_lists_them_all():
    with pytest.raises(ValueError) as raised:
        wee.SuffixTree("a", profile="?")
    assert re.split(", | or ", str(raised.value).partition(" is not ")[2]) == list(typing.get_args(Profile))
