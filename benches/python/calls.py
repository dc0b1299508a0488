"""What a call from Python costs, on a tree so small that the query itself takes little.

Each time includes the work in Rust, so it bounds what the binding adds. Use a release build of wee.
"""

import pathlib
import statistics
import tempfile
import timeit

import numpy as np

import wee

CALLS = [
    "node.string_depth",
    "node.parent",
    "node.suffix_link",
    "node.children",
    "node.path_label",
    "node.positions",
    "tree.find('iss')",
    "tree.count('iss')",
    "tree.locate('iss')",
    "tree.next_symbols('ss')",
    "tokens.count([7, 8, 9])",
    "tokens.count(array)",
    "index.count('iss')",
    "index.locate('iss', limit=10)",
]
REPEATS = 20_000


def main() -> None:
    tree = wee.SuffixTree("mississippi", profile="fast")
    with tempfile.TemporaryDirectory() as folder:
        tree.save(pathlib.Path(folder, "index"))
        names = {
            "tree": tree,
            "node": tree.find("iss"),
            "index": wee.open(pathlib.Path(folder, "index")),
            "tokens": wee.SuffixTree([7, 8, 9, 7], profile="fast"),
            "array": np.array([7, 8, 9]),
        }
        print("| Call | ns |\n|---|--:|")
        for call in CALLS:
            seconds = statistics.median(timeit.repeat(call, number=REPEATS, repeat=7, globals=names))
            print(f"| `{call}` | {seconds / REPEATS * 1e9:.0f} |")


if __name__ == "__main__":
    main()
