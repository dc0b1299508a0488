#!/usr/bin/env python3
"""Simulates a pangenome, and reads of one more individual, from real bases.

Haplotypes descend along a tree: each is a copy of a recent one, with a few variants of its own. The first 12 are
mosaics of 12 founders, each of which differs from the real bases by one variant in 1,000. As in real assemblies, a
haplotype is written with ragged ends, runs of N and a few IUPAC codes, which its descendants do not inherit.

The reads have 150 bases and 0.5% errors, and come from both strands.
"""

import argparse
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

FOUNDERS = 12
PIECE_LEN = 50_000  # A mosaic changes from one founder to another after this many bases.
PARENTS = 64  # The haplotypes that can still have descendants.
READS = 200_000
READ_LEN = 150
# The mean distance between two variants.
FOUNDER_SPACING = 1_000
HAPLOTYPE_SPACING = 50_000
ERROR_SPACING = 200
# The same for runs of N and for IUPAC codes; and the mean length of such a run, and of what is missing at an end.
GAP_SPACING = 15_000
IUPAC_SPACING = 500_000
GAP_LEN = 300
RAGGED_LEN = 50
COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def mutate(bases: bytes, spacing: int, rng: random.Random) -> bytes:
    """Makes a variant every `spacing` bases on average; one in ten is a short insertion or deletion."""
    parts, at = [], 0
    while (site := at + int(rng.expovariate(1 / spacing))) < len(bases):
        removed, added = 1, 1
        if rng.random() < 0.1:
            removed, added = rng.choice([(rng.randint(1, 6), 0), (0, rng.randint(1, 6))])
        other_bases = b"ACGT".replace(bases[site : site + 1], b"")
        parts += [bases[at:site], bytes(rng.choices(other_bases, k=added))]
        at = site + removed
    return b"".join(parts) + bases[at:]


def haplotypes(bases: bytes, rng: random.Random) -> Iterator[bytes]:
    """Haplotypes without end."""
    starts = range(0, len(bases), PIECE_LEN)
    pieces = [[mutate(bases[at : at + PIECE_LEN], FOUNDER_SPACING, rng) for _ in range(FOUNDERS)] for at in starts]
    parents: list[bytes] = []
    while True:
        is_mosaic = len(parents) < FOUNDERS
        parent = b"".join(rng.choice(founders) for founders in pieces) if is_mosaic else rng.choice(parents)
        child = mutate(parent, HAPLOTYPE_SPACING, rng)
        if len(parents) == PARENTS:
            del parents[rng.randrange(PARENTS)]
        parents.append(child)
        yield child


def sites(length: int, spacing: int, rng: random.Random) -> Iterator[int]:
    at = 0
    while (at := at + int(rng.expovariate(1 / spacing))) < length:
        yield at


def assembled(haplotype: bytes, rng: random.Random) -> bytes:
    """What an assembler would make of it."""
    bases = bytearray(haplotype)
    for at in sites(len(bases), IUPAC_SPACING, rng):
        bases[at] = rng.choice(b"RYKMSW")
    for at in sites(len(bases), GAP_SPACING, rng):
        end = min(len(bases), at + int(rng.expovariate(1 / GAP_LEN)))
        bases[at:end] = b"N" * (end - at)
    start, cut = (min(len(bases) // 4, int(rng.expovariate(1 / RAGGED_LEN))) for _ in range(2))
    return bytes(bases[start : len(bases) - cut])


def write_haplotypes(file: BinaryIO, source: Iterator[bytes], count: int, rng: random.Random) -> None:
    """A lone haplotype stands for a finished reference, and has no flaw."""
    for number in range(count):
        haplotype = next(source)
        file.write(b">h%d\n%s\n" % (number, assembled(haplotype, rng) if count > 1 else haplotype))


def write_reads(file: BinaryIO, haplotype: bytes, rng: random.Random) -> None:
    for number in range(READS):
        at = rng.randrange(len(haplotype) - READ_LEN)
        read = mutate(haplotype[at : at + READ_LEN], ERROR_SPACING, rng)
        file.write(b">r%d\n%s\n" % (number, read if number % 2 else read[::-1].translate(COMPLEMENT)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bases", type=Path, help="a file of nothing but A, C, G and T")
    parser.add_argument("folder", help="for haplotypes.fa and reads.fa; - prints the haplotypes and makes no reads")
    parser.add_argument("haplotypes", type=int, nargs="?", default=100, help="how many (default: 100)")
    parser.add_argument("length", type=int, nargs="?", default=2_500_000, help="of each (default: 2500000)")
    parser.add_argument("seed", type=int, nargs="?", default=1)
    args = parser.parse_args()

    rng = random.Random(args.seed)
    try:
        bases = args.bases.read_bytes()[: args.length]
        if len(bases) < 2 * READ_LEN:
            parser.error(f"a haplotype needs at least {2 * READ_LEN} bases, and would have {len(bases)}")
        source = haplotypes(bases, rng)
        if args.folder == "-":
            write_haplotypes(sys.stdout.buffer, source, args.haplotypes, rng)
            return
        folder = Path(args.folder)
        folder.mkdir(parents=True, exist_ok=True)
        with open(folder / "haplotypes.fa", "xb") as haplotype_file, open(folder / "reads.fa", "xb") as read_file:
            write_haplotypes(haplotype_file, source, args.haplotypes, rng)
            write_reads(read_file, next(source), rng)
    except OSError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
