"""Small random collections, and their answers by brute force."""

import collections
import random
import typing

import numpy as np

import wee
from wee._types import Profile

PROFILES = typing.get_args(Profile)
ALPHABETS = {np.uint8: [0, 97, 255], np.uint16: [0, 256, 65_535], np.uint32: [3, 259, 2**32 - 1]}


class Model:
    def __init__(self, seed, dtype):
        self.random, self.dtype = random.Random(seed), dtype
        self.documents = [self.string(self.random.choice([0, 1, 9, 30])) for _ in range(self.random.randint(1, 4))]
        # A terminator sorts before every symbol, and before those of later documents.
        ended = [(*document, number - 9) for number, document in enumerate(self.documents)]
        self.suffixes = [document[start:] for document in ended for start in range(len(document))]
        self.order = sorted(range(len(self.suffixes)), key=self.suffixes.__getitem__)

    def string(self, length):
        return tuple(self.random.choices(ALPHABETS[self.dtype], k=length))

    def patterns(self):
        return [self.string(length) for length in (1, 1, 2, 2, 3, 4, 6)]

    def tree(self, **options):
        return wee.SuffixTree([np.array(document, self.dtype) for document in self.documents], **options)

    def spans(self, pattern):
        return [
            (number, start, start + len(pattern))
            for number, document in enumerate(self.documents)
            for start in range(len(document) + 1)
            if document[start : start + len(pattern)] == pattern
        ]

    def positions(self, pattern):
        return [position for position in self.order if self.suffixes[position][: len(pattern)] == pattern]

    def following(self, context):
        after = (self.documents[document][end : end + 1] for document, _, end in self.spans(context))
        return sorted(collections.Counter(symbol[0] for symbol in after if symbol).items())

    def matching_statistics(self, query):
        return [max(shared(query[start:], suffix) for suffix in self.suffixes) for start in range(len(query))]


def shared(a, b):
    return next((length for length, (x, y) in enumerate(zip(a, b)) if x != y), min(len(a), len(b)))


def models():
    return [Model(seed, dtype) for seed in range(8) for dtype in ALPHABETS]
