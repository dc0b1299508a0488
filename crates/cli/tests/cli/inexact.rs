//! Patterns that need not match exactly, and answers by document.

use crate::Desk;

/// `GATTACAGG` as it is, with a mismatch, on the other strand with a base missing, and under an `N`.
const GENOMES: &str = ">a\nCCGATTACAGGTT\n>b\nCCGATCACAGGTT\n>c\nAACCTGTATCAA\n>d\nGATNACAGG\n>e\nTTTTTTTTTTTT\n";

fn for_layouts(input: &str, check: impl Fn(&Desk)) {
    ["", "--shard-size 1", "--profile repetitive"].iter().for_each(|flags| check(&Desk::with_index(input, flags)));
}

#[test]
fn the_distance_is_a_last_column_or_the_score() {
    for_layouts(GENOMES, |desk| {
        assert_eq!(desk.ok("locate index GATTACAGG --mismatches 1"), "a\t2\t11\t0\nb\t2\t11\t1\nd\t0\t9\t1\n");
        for (exact, hits) in [("start 3", 3), ("start 4", 1), ("end 5", 3), ("end 6", 1)] {
            let found = desk.ok(&format!("locate index GATTACAGG --mismatches 1 --exact-{exact}"));
            assert_eq!(found.lines().count(), hits, "{exact}");
        }
        let bed = desk.ok("locate index GATTACAGG --edits 1 --both-strands");
        let rows = ["a 2 11 P 0 +", "b 2 11 P 1 +", "c 2 10 P 1 -", "d 0 9 P 1 +", ""].join("\n");
        assert_eq!(bed, rows.replace(' ', "\t").replace('P', "GATTACAGG"));
    });
}

#[test]
fn codes_stand_for_bases_but_not_for_an_n() {
    for_layouts(GENOMES, |desk| {
        assert_eq!(desk.ok("count index GATNNCAGG --iupac"), "GATNNCAGG\t2\n");
        assert_eq!(desk.ok("count index GATNNCAGG --iupac --mismatches 1"), "GATNNCAGG\t3\n");
        let variants = "GATYACAGG\tGATCACAGG\t0\t1\nGATYACAGG\tGATTACAGG\t0\t1\n";
        assert_eq!(desk.ok("count index GATYACAGG --iupac --by-match"), variants);
    });
}

#[test]
fn text_matches_in_any_case_and_by_expression() {
    let desk = Desk::with_index("Größe GRÖẞE größe grosse fn a_batch(x) fn b()", "");
    assert_eq!(desk.ok("locate index größe --ignore-case"), "in\t0\t7\nin\t8\t16\nin\t17\t24\n");
    assert_eq!(desk.ok(r"locate index fn␣\w+\( --regex --context 0"), "in\t32\t43\tfn a_batch(\nin\t46\t51\tfn b(\n");
    assert!(desk.ok(r"count index \bgr\w+ --regex -i").ends_with("\t4\n"));
}

#[test]
fn a_search_that_makes_no_sense_is_refused() {
    let desk = Desk::with_index(GENOMES, "");
    desk.fails("count index ACG --mismatches 3", "would match everywhere");
    desk.fails("locate index A* --regex", "would match everywhere");
    desk.fails("count index ACGT --mismatches 1 --edits 1", "cannot be used with");
    desk.fails("count index ACGT --regex --edits 1", "--regex");
    desk.fails("count index A( --regex", "unclosed group");
}

#[test]
fn documents_are_listed_and_counted() {
    for_layouts(GENOMES, |desk| {
        assert_eq!(desk.ok("documents index ACAGG GGTT"), "a\nb\n");
        assert_eq!(desk.ok("documents index GATC TTTT --any"), "b\ne\n");
        assert_eq!(desk.ok("documents index ACAGG --without GATC --without GATT"), "d\n");
        assert_eq!(desk.ok("documents index GATTACAGG --edits 1 --both-strands --invert"), "e\n");
        assert_eq!(desk.ok("documents index ACAGG --both-strands --count"), "4\n");
        assert_eq!(desk.ok("documents index T --limit 2"), "a\nb\n");
    });
}

#[test]
fn a_sample_follows_its_seed() {
    let desk = Desk::with_index("a".repeat(1000), "");
    let sample = |seed: usize| desk.ok(&format!("locate index a --sample 5 --seed {seed}"));
    assert!(sample(1) == sample(1) && sample(1) != sample(2) && sample(2).lines().count() == 5);
}
