"""Every kind of pattern, against a scan."""

import collections
import re

import numpy as np
import pytest

import wee
from naive import PROFILES, edit_distances, near_hits, reverse_complement, strains, stretches

STRAINS = strains()
PATTERNS = [*stretches(STRAINS, 12), "ACGCGT"]
PROSE = [
    "Straße, STRASSE, straße",
    "",
    "ΣΊΣΥΦΟΣ σίσυφος \N{KELVIN SIGN}elvin kelvin",
    "colour Color 12.50 or 7",
    "aaaa",
]


def build(texts, suffix, folder, profile):
    """Every other profile gets shards."""
    path = folder / f"in.{suffix}"
    path.write_text("".join(f">{at}\n" * (suffix == "fa") + f"{it}\n" for at, it in enumerate(texts)), encoding="utf-8")
    shard_size = sum(map(len, texts)) // 3 if PROFILES.index(profile) % 2 else None
    return wee.build(
        path, folder / "index", format="auto" if suffix == "fa" else "lines", profile=profile, shard_size=shard_size
    )


@pytest.fixture(scope="module", params=PROFILES)
def genomes(request, tmp_path_factory):
    return build(STRAINS, "fa", tmp_path_factory.mktemp("genomes"), request.param)


@pytest.fixture(scope="module", params=PROFILES)
def prose(request, tmp_path_factory):
    return build(PROSE, "txt", tmp_path_factory.mktemp("prose"), request.param)


@pytest.mark.parametrize(
    "options",
    [
        {"mismatches": 0},
        {"mismatches": 2},
        {"mismatches": 2, "exact_start": 3},
        {"mismatches": 2, "exact_start": 1, "exact_end": 2},
        {"mismatches": 0, "iupac": True},
        {"mismatches": 1, "iupac": True, "exact_end": 3},
    ],
    ids=str,
)
def test_mismatches(genomes, options):
    patterns = [it.replace("A", "R", 1).replace("C", "N", 1) for it in PATTERNS] if "iupac" in options else PATTERNS
    found = [near_hits(STRAINS, pattern, **options) for pattern in patterns]
    assert sum(map(len, found)) > 2 * len(patterns)
    assert genomes.count_batch(patterns, both_strands=True, **options).tolist() == list(map(len, found))
    table = genomes.locate_batch(patterns, both_strands=True, **options)
    assert table.dtype.names == ("pattern", "document", "start", "end", "distance", "strand")
    assert sorted(table.tolist()) == sorted((number, *hit) for number, hits in enumerate(found) for hit in hits)

    for pattern, hits in zip(patterns, found):
        forward = [hit[:4] for hit in hits if hit[4] == 1]
        assert genomes.locate(pattern.lower(), **options).tolist() == forward
        assert genomes.locate(pattern, anchor="start", **options).tolist() == [hit for hit in forward if hit[1] == 0]
        counts = collections.Counter(hit[0] for hit in forward)
        assert dict(genomes.documents_containing(pattern, **options).tolist()) == counts
        assert genomes.documents(pattern, **options).tolist() == list(counts)

        read = {1: str, -1: reverse_complement}
        variants = collections.Counter((read[it[4]](STRAINS[it[0]][it[1] : it[2]]).encode(), it[3]) for it in hits)
        expected = [wee.MatchedString(*variant, count) for variant, count in variants.items()]
        expected.sort(key=lambda it: (it.distance, -it.hits, it.symbols))
        assert genomes.count_by_match(pattern, both_strands=True, **options) == expected


@pytest.mark.parametrize("edits", [1, 2])
def test_edits_give_true_hits_and_miss_no_site(genomes, edits):
    lengths = set()
    for pattern in PATTERNS[:4]:
        hits = genomes.locate(pattern, edits=edits).tolist()
        assert genomes.count(pattern, edits=edits) == len(hits) == len(set(hits))
        assert sum(it.hits for it in genomes.count_by_match(pattern, edits=edits)) == len(hits)
        for document, start, end, distance in hits:
            assert edit_distances(pattern, STRAINS[document][start:end])[-1] == distance <= edits
            lengths.add(end - start - len(pattern))
        for number, text in enumerate(STRAINS):
            for start in range(len(text)):
                for length, distance in enumerate(edit_distances(pattern, text[start:][: len(pattern) + edits])):
                    assert distance > edits or any(
                        hit[0] == number and hit[1] < start + length and start < hit[2] and hit[3] <= distance
                        for hit in hits
                    )
    assert len(lengths) > 1


@pytest.mark.filterwarnings("ignore:pattern .AN. does not occur")
def test_a_masked_n_matches_nothing(genomes):
    expected = [sum(text.count("AN") for text in STRAINS), 0]
    assert [genomes.count("AN", mask_n=mask_n) for mask_n in [False, True]] == expected != [0, 0]


def test_tokens_take_errors_too():
    tree = wee.SuffixTree([[70_000, 2, 3, 4], [70_000, 9, 3, 4, 70_000, 3, 4]])
    assert tree.locate_batch([[70_000, 2, 3, 4]], edits=1).tolist() == [
        (0, 0, 0, 4, 0),
        (0, 1, 0, 4, 1),
        (0, 1, 4, 7, 1),
    ]
    _, variant = tree.count_by_match([70_000, 2, 3], mismatches=1)
    assert (variant.symbols.dtype, variant.symbols.tolist(), variant[1:]) == (np.uint32, [70_000, 9, 3], (1, 1))


def in_bytes(texts, expression, group=0):
    return [
        (number, *(len(text[:offset].encode()) for offset in match.span(group)))
        for number, text in enumerate(texts)
        for match in re.finditer(expression, text)
    ]


@pytest.mark.parametrize("pattern", ["STRAßE", "strasse", "Σίσυφος", "KELVIN", "colo", "AA"])
def test_any_case(prose, pattern):
    expected = in_bytes(PROSE, f"(?i)(?=({pattern}))", 1)
    assert prose.locate(pattern, ignore_case=True).tolist() == expected != []
    spellings = collections.Counter(PROSE[document].encode()[start:end] for document, start, end in expected)
    assert {it.symbols: it.hits for it in prose.count_by_match(pattern, ignore_case=True)} == spellings


@pytest.mark.parametrize("expression", [r"[Cc]olou?r", r"\d+(\.\d+)?", "aa", r"\bσ\w+", r"^\w", r"\S+e$", "(?i)stra.e"])
def test_expressions(prose, expression):
    expected = in_bytes(PROSE, expression)
    assert prose.locate(expression, regex=True).tolist() == expected != []
    assert prose.count(expression, regex=True) == len(expected)
    assert prose.documents(expression, regex=True).tolist() == sorted({hit[0] for hit in expected})


def test_an_expression_is_not_put_in_upper_case(genomes):
    assert genomes.locate(r"g\w[ac]+t", regex=True).tolist() == in_bytes(STRAINS, r"G\w[AC]+T") != []


@pytest.mark.parametrize(
    ("pattern", "options", "cause"),
    [
        ("ACG", {"mismatches": 1, "edits": 1}, "not both"),
        ("ACG", {"mismatches": 3}, "everywhere"),
        ("ACG", {"mismatches": -1}, "negative"),
        ("A" * 99, {"edits": 32}, "at most 31 edits="),
        ("A(", {"regex": True}, "unclosed"),
        ("A*", {"regex": True}, "everywhere"),
        ("ACG", {"regex": True, "edits": 1}, "regex=True goes with none of mismatches="),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(pattern, options, cause):
    with pytest.raises(ValueError, match=cause):
        wee.SuffixTree("GATTACA").count(pattern, **options)


@pytest.mark.parametrize("option", ["regex", "iupac", "ignore_case"])
def test_tokens_have_no_spelling(option):
    with pytest.raises(ValueError, match=f"{option}=True is for text"):
        wee.SuffixTree([1, 2]).count([1], **{option: True})


@pytest.mark.parametrize("method", ["count", "locate", "count_by_match", "documents", "count_documents"])
def test_a_code_that_is_taken_literally_draws_one_warning(folder, method):
    (folder / "g.fa").write_text(">a\nGATTACA\n")
    index = wee.build("g.fa", "index")
    assert index.count("GAYTACA", iupac=True) == 1
    with pytest.warns(wee.InputWarning, match="iupac=True lets IUPAC codes") as warned:
        answer = getattr(index, method)("GAYTACA")
    assert index.count("GAYTACA") == 0
    assert (answer if isinstance(answer, int) else len(answer)) == 0
    assert [warning.filename for warning in warned] == [__file__]


def test_queries_in_other_letters_draw_a_warning():
    with pytest.warns(wee.InputWarning, match="the index has U and no T"):
        assert wee.SuffixTree("GAUUACA").overlap(["GATTACA"], 4)["covered"].tolist() == [0]


def test_a_sample_is_seeded_and_uniform(genomes):
    everything = genomes.locate("AC").tolist()
    samples = [genomes.locate("AC", sample=10, seed=seed).tolist() for seed in range(600)]
    assert genomes.locate("AC", sample=10).tolist() == samples[0] != samples[1]
    assert all(sample == sorted(set(sample)) and len(sample) == 10 for sample in samples)
    drawn, mean = collections.Counter(hit for sample in samples for hit in sample), 6000 / len(everything)
    assert sorted(drawn) == everything
    assert all(abs(count - mean) < 5 * mean**0.5 for count in drawn.values())
    assert genomes.locate("AC", sample=10**6).tolist() == everything

    near = genomes.locate_batch(["ACGT"], mismatches=1, sample=7).tolist()
    assert len(near) == 7 and set(near) < set(genomes.locate_batch(["ACGT"], mismatches=1).tolist())
    with pytest.raises(ValueError, match="limit or sample"):
        genomes.locate("AC", sample=1, limit=1)
