//! `wee mummer`, against what MUMmer 3.23 prints for the same files. `cargo xtask mummer` compares far more.

use crate::{Desk, bases};

const REFERENCE: &str = ">r1 a description\nACGTACGGTTNNNNACCAGTRYacgtta\n>ref_two\tx\nTTGACCAGTRYAC\n>e\n";
const QUERY: &str = ">q1 x\nCGGTTNNNNACCAGTRYACG\n>empty\n";

#[test]
fn headers_columns_and_matches_are_mummers() {
    let desk = Desk::with_index(REFERENCE, "");
    desk.write("query", QUERY);
    let cases: [(&str, &[&str]); 4] = [
        ("", &["> q1", "  r1              6         1        20", "> empty"]),
        (
            "-maxmatch -l 10 -L",
            &[
                "> q1  Len = 20",
                "  r1              6         1        20",
                "  ref_two         4        10        10",
                "> empty  Len = 0",
            ],
        ),
        (
            "-mumcand -n -b -l 5 -s",
            &["> q1", "  r1              6         1         5", "cggtt", "> q1 Reverse", "> empty", "> empty Reverse"],
        ),
        (
            "-mum -r -c -l 5 -s",
            &["> q1 Reverse", "  r1             10        10         6", "tnnnna", "> empty Reverse"],
        ),
    ];
    for (flags, lines) in cases {
        for reference in ["in", "index"] {
            let output = desk.ok(&format!("--threads 2 mummer {flags} {reference} query"));
            assert_eq!(Vec::from_iter(output.lines()), lines, "{flags} {reference}");
        }
    }
}

#[test]
fn one_reference_sequence_is_named_only_on_request() {
    let desk = Desk::new();
    desk.write("one", ">r\nTTACGGA\n").write("twice", ">q\nACGGCACGG\n");
    assert_eq!(desk.ok("mummer -l 4 one twice"), "> q\n       3         1         4\n       3         6         4\n");
    assert_eq!(desk.ok("mummer -mum -l 4 one twice twice"), "> q\n> q\n");
    assert_eq!(desk.ok("mummer -F -l 4 one - < one"), "> r\n  r         1         1         7\n");
}

#[test]
fn threads_change_nothing_even_where_a_query_has_very_many_matches() {
    let desk = Desk::with_index(format!(">r\n{}", bases(5000, 10)), "");
    desk.write("queries", format!(">a\n{}\n>b\nT\n>c\n{}", bases(30, 11), bases(40, 12)));
    let [one, many] =
        [1, 3].map(|threads| desk.ok(&format!("mummer -maxmatch -l 2 index queries --threads {threads}")));
    assert!(one == many && one.lines().count() > 10_000);
}

/// A FASTA reference that is much longer than the queries is not indexed. Runs and copies make the order of ties hard.
#[test]
fn short_queries_get_the_same_output_from_a_reference_as_from_its_index() {
    let (unit, gap) = (bases(1100, 20), "N".repeat(1200));
    let reference = format!(">a\n{unit}T{unit}A{}\n>e\n>b\n{unit}\n>c\n{gap}{unit}\n", bases(9000, 21));
    let desk = Desk::with_index(reference, "");
    desk.write("query", format!(">q\n{}RYU{}\n>none\n", &unit[..40], &unit[1070..]))
        .write("gap", format!(">g\n{}", &gap[..30]));
    for flags in
        ["-l 12 {} query", "-l 7 -b -c -L -s {} query query", "-l 7 -r -n {} query", "-l 1 {} query", "-l 29 {} gap"]
    {
        let [swapped, indexed] =
            ["in", "index"].map(|it| desk.ok(&format!("mummer -maxmatch {}", flags.replace("{}", it))));
        assert!(swapped == indexed && indexed.lines().count() > 5, "{flags}");
    }
}

#[test]
fn flags_that_mummer_refuses_and_files_that_are_no_fasta_are_refused() {
    let desk = Desk::with_index("text", "");
    desk.write("r", REFERENCE).write("q", QUERY).write("empty", "");
    for (arguments, message) in [
        ("-c r q", "-b|-r"),
        ("-b -r r q", "cannot be used with"),
        ("-mum -maxmatch r q", "cannot be used with"),
        ("-l 0 r q", "invalid value"),
        ("r in", "in: line 1: FASTA starts with a header"),
        ("r empty", "empty: it holds no sequence"),
        ("r q absent", "absent: "),
        ("index q", "not built from FASTA"),
    ] {
        desk.fails(&format!("mummer {arguments}"), message);
    }
}
