"""Small random collections, and their answers by brute force."""

import collections
import random
import re
import string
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


BASES = {"A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "W": "AT", "N": "ACGT"}


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGTRY", "TGCAYR"))


def strains(seed=1):
    """Near copies of one sequence, on either strand, with some N; and documents that are very short."""
    draw = random.Random(seed)
    ancestor = draw.choices("ACGT", k=90)
    copies = ["".join(draw.choice("ACGTN") if draw.random() < 0.06 else it for it in ancestor) for _ in range(8)]
    copies = [copy[draw.randrange(20) :].replace("GAT", "GT", draw.randrange(2)) for copy in copies]
    return [*copies[:6], *map(reverse_complement, copies[6:]), "ACGCGT", "A"]


def stretches(documents, count, seed=2):
    """Patterns that are cut from the documents, a part of them from their very ends."""
    draw = random.Random(seed)
    chosen = [(draw.choice(documents[:8]).replace("N", "A"), draw.randrange(6, 14)) for _ in range(count)]
    return [text[draw.choice([0, -length, draw.randrange(50)]) :][:length] for text, length in chosen]


def near_hits(documents, pattern, mismatches=0, iupac=False, exact_start=0, exact_end=0):
    """The document, start, end, distance and strand of each hit, on both strands."""
    hits = []
    for number, document in enumerate(documents):
        for start in range(len(document) - len(pattern) + 1):
            window = document[start : start + len(pattern)]
            for strand, read in [(1, window), (-1, reverse_complement(window))]:
                wrong = [at for at, it in enumerate(pattern) if read[at] not in (BASES[it] if iupac else it)]
                if len(wrong) <= mismatches and all(exact_start <= at < len(pattern) - exact_end for at in wrong):
                    hits.append((number, start, start + len(pattern), len(wrong), strand))
    return hits


def edit_distances(pattern, text):
    """That of the pattern to each prefix of the text."""
    row = list(range(len(text) + 1))
    for symbol in pattern:
        above, row = row, [row[0] + 1]
        for at, other in enumerate(text):
            row.append(min(above[at] + (symbol != other), above[at + 1] + 1, row[at] + 1))
    return row


def normalized(text):
    kept = "".join(it.lower() if it.isascii() else it for it in text if it not in string.punctuation)
    return re.sub(r"\s+", " ", kept)
