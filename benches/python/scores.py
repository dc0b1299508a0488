"""Scores each token of a text by the longest context that occurs, beside infini-gram's `infgram_prob`.

Usage: scores.py TOKENS.u16, with a release build of wee and infini-gram installed.
"""

import argparse
import pathlib
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import infini_gram, microseconds, print_row

import wee

LENGTH = 1000
PROFILES: list[Any] = ["small", "balanced", "fast"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tokens", type=pathlib.Path, help="little-endian tokens of 16 bits")
    tokens = np.fromfile(parser.parse_args().tokens, "<u2")
    indexed, middle = tokens[:-LENGTH], len(tokens) // 2
    texts = {"New text": tokens[-LENGTH:].tolist(), "Indexed text": tokens[middle : middle + LENGTH].tolist()}
    trees = [wee.SuffixTree(indexed, profile=profile) for profile in PROFILES]

    with tempfile.TemporaryDirectory() as name:
        engine = infini_gram(pathlib.Path(name) / "infini-gram", [indexed.tobytes()], "u16")

        def peer(text: list[int]) -> list[tuple[int, int, int]]:
            results = (engine.infgram_prob(text[:end], text[end]) for end in range(len(text)))
            return [(result["suffix_len"], result["prompt_cnt"], result["cont_cnt"]) for result in results]

        print(f"| {LENGTH} tokens | infini-gram, ms | {' | '.join(f'Speed-up of `{it}`' for it in PROFILES)} |")
        print(f"|---|{'--:|' * (1 + len(PROFILES))}")
        for label, text in texts.items():
            # For the empty context, infini-gram also counts the separator before the document.
            expected = [(length, count - (length == 0), following) for length, count, following in peer(text)]
            if any(tree.scores(text).tolist() != expected for tree in trees):
                raise SystemExit("the contenders give different answers")
            calls: list[Callable[[list[int]], Any]] = [peer, *(tree.scores for tree in trees)]
            theirs, *ours = microseconds(calls, [text])
            print_row(label, [theirs / 1000, *(theirs / time for time in ours)])


if __name__ == "__main__":
    main()
