//! The ways to give a pattern, and to narrow or widen what it finds.

use crate::{Desk, bases};

const GENOME: &str = ">a\nACGTACGTAC\nGATTACA\n";

#[test]
fn several_patterns_are_named_in_a_fourth_column() {
    let desk = Desk::with_index(GENOME, "");
    assert_eq!(desk.ok("locate index gatt GG CGTA"), "a\t10\t14\tgatt\na\t1\t5\tCGTA\na\t5\t9\tCGTA\n");
    assert_eq!(desk.write("one", "GATT\n").ok("locate index -f - < one"), "a\t10\t14\tGATT\n");
    assert_eq!(
        desk.ok("locate index -f one --json"),
        "{\"document\":\"a\",\"start\":10,\"end\":14,\"pattern\":\"GATT\"}\n"
    );
    let many = desk.write("many", "GATT\nTACA\n".repeat(9000)).ok("locate index -f many --threads 3");
    assert!(many == "a\t10\t14\tGATT\na\t13\t17\tTACA\n".repeat(9000));
}

#[test]
fn a_pattern_file_may_be_fasta_or_fastq() {
    let fastq = "@p first\nGATTACA\n+\n@IIIIII\n@q\ntac\n+q\n>>>\n";
    let files = [">p\nGATTACA\n>q\nTAC", "\u{feff}# note\r\n\r\n>p first\r\ngatt\r\naca\r\n>q\r\nTAC\r\n", fastq];
    for text in [GENOME, "ACGTACGTACGATTACA", "acgtacgtacgattaca"] {
        let desk = Desk::with_index(text, "");
        for file in files {
            assert_eq!(desk.write("p", file).ok("count index -f - < p"), "p\t1\nq\t3\n", "{text} {file:?}");
        }
    }
    let desk = Desk::with_index(GENOME, "");
    assert_eq!(desk.write("p", ">p\nTGTAATC\n").ok("locate index -f p --both-strands"), "a\t10\t17\tp\t0\t-\n");
    desk.write("p", ">p\n>q\nAC\n").fails("count index -f p", "p: pattern \"p\": it is empty");
    desk.write("p", "@p\nACGT\n+\nII\n").fails("count index -f p", "line 4: a FASTQ record has 4 bases but 2");
    Desk::with_index([1, 0], "--format u16").write("p", files[0]).fails("count index -f p", "cannot come as fasta");
}

#[test]
fn patterns_for_text_that_start_as_headers_do_are_lines() {
    let desk = Desk::with_index("if (a >= NULL) @Override\n> a quotation\n>p cat", "--format raw");
    for file in [">=\nNULL\n", "@Override\nif\n", "> a quotation\n", ">=\na\n"] {
        let counts = desk.write("p", file).ok("count index -f p");
        assert!(counts.lines().map(|line| line.rsplit_once('\t').unwrap().0).eq(file.lines()), "{counts}");
    }
    assert_eq!(desk.write("p", ">p\ncat\n").ok("count index -f p --format lines"), ">p\t1\ncat\t1\n");
    assert_eq!(desk.write("p", ">p\nNULL\n").ok("count index -f p --format fasta"), "p\t1\n");
    assert_eq!(desk.write("p.faa", ">p\nNULL\n").ok("count index -f p.faa"), "p\t1\n");
}

#[test]
fn both_strands_are_bed6() {
    let desk = Desk::with_index(GENOME, "");
    assert_eq!(desk.ok("count index TGTAATC ACGT TAC --both-strands"), "TGTAATC\t1\nACGT\t4\nTAC\t5\n");
    assert_eq!(desk.ok("locate index tgtaatc --both-strands"), "a\t10\t17\ttgtaatc\t0\t-\n");
    let palindrome = "a\t0\t4\tACGT\t0\t+\na\t0\t4\tACGT\t0\t-\na\t4\t8\tACGT\t0\t+\na\t4\t8\tACGT\t0\t-\n";
    assert_eq!(desk.ok("locate index ACGT --both-strands"), palindrome);
    desk.fails("count index PEPTIDE --both-strands", "P is not a nucleotide");

    for (text, flags, counts) in [
        (">m\nUGAGGUAG\n", "", "CUACC\t1\nCTACC\t0\n"),
        (">m\nTGAGGTAG\n", "", "CUACC\t0\nCTACC\t1\n"),
        (">m\nARKBDSWN\n", "", "NWSHVMYT\t1\n"),
        ("aaGGtc", "--format raw", "gaCC\t1\nGACC\t0\n"),
    ] {
        let patterns = Vec::from_iter(counts.lines().map(|line| &line[..line.len() - 2])).join(" ");
        assert_eq!(Desk::with_index(text, flags).ok(&format!("count index {patterns} --both-strands")), counts);
    }
    Desk::with_index([1, 0, 2, 0], "--format u16").fails("locate index 1 --both-strands", "tokens");
}

#[test]
fn context_is_whole_characters_that_a_terminal_can_show() {
    let desk = Desk::with_index(["né\tx\x1b\u{85}€\\".as_bytes(), b"\xff\n"].concat(), "--format raw");
    for (arguments, context) in [
        ("x --context 0", "x"),
        ("x --context 2", "\\tx\\x1b"),
        ("x --context 3", "é\\tx\\x1b\\xc2\\x85"),
        ("x --context 18446744073709551615", "né\\tx\\x1b\\xc2\\x85€\\\\\\xff\\n"),
    ] {
        assert_eq!(desk.ok(&format!("locate index {arguments}")), format!("in\t4\t5\t{context}\n"));
    }
    assert!(
        desk.ok("locate index x --context 3 --json")
            .ends_with("\"context\":\"é\\tx\\u001b\u{85}\",\"context_start\":1}\n")
    );
    assert_eq!(Desk::with_index("ab\ncd\nef\n", "--format lines").ok("locate index c --context 5"), "2\t0\t1\tcd\n");
    let tokens = Desk::with_index([1, 0, 200, 0, 3, 1, 4, 0], "--format u16");
    assert_eq!(tokens.ok("locate index 200 --context 1"), "in\t1\t2\t1,200,259\n");
}

#[test]
fn a_limit_gives_some_of_the_hits_in_order() {
    let desk = Desk::with_index(bases(100_000, 1), "");
    let all = desk.ok("locate index A --both-strands");
    assert_eq!(all.lines().count().to_string(), desk.ok("count index A --both-strands")[2..].trim());
    for limit in [0, 1, 30_000, 1_000_000] {
        let some = desk.ok(&format!("locate index A --both-strands --limit {limit}"));
        let mut rest = all.lines();
        assert!(some.lines().all(|line| rest.any(|other| other == line)));
        assert_eq!(some.lines().count(), all.lines().count().min(limit));
    }
    assert_eq!(desk.ok("locate index A C --limit 2").lines().count(), 4);
}

#[test]
fn a_pattern_may_start_with_a_hyphen() {
    let desk = Desk::with_index("a - the p->next --- -1 -x", "");
    assert_eq!(desk.ok("match index -p -␣the -s"), "pattern\t0\t5\t1\tin\t2\n");
    assert_eq!(desk.ok("match index --pattern -x -s"), "pattern\t0\t2\t1\tin\t23\n");
    assert_eq!(desk.ok("--threads 1 count index -␣the --- -1 - -- -x"), "- the\t1\n---\t1\n-1\t1\n-\t7\n-x\t1\n");
    assert_eq!(desk.ok("locate --limit 1 index ->next --json"), "{\"document\":\"in\",\"start\":9,\"end\":15}\n");
    assert!(desk.ok("draw index ->").starts_with("digraph"));
    desk.fails("count index a --jsno", "--jsno");
}

#[test]
fn a_pattern_that_cannot_mean_what_it_says_draws_one_warning() {
    for (text, patterns, warning) in [
        (GENOME, "GA[AT]T G[AT]", "patterns are literal"),
        (GENOME, "GA.T", "patterns are literal"),
        (GENOME, "GAT*", "patterns are literal"),
        (GENOME, "^ACG", "--anchor"),
        (GENOME, "GAWT GANT", "ambiguity code W"),
        (GENOME, "GAT␣TAC", "holds ' '"),
        (GENOME, "GAUUACA", "has T and no U"),
        (">m\nUGAGGUAG\n", "TGAGGTAG tgag", "has U and no T"),
        ("ugagguag", "tgag", "has U and no T"),
        ("acgtgattacagg", "GATTACA", "lower case"),
        ("to be or not", "to.*not be|or", "patterns are literal"),
        (GENOME, "GGGG", ""),
        ("To be or not", "to␣be.", ""),
        (">p\nMEEPQSDN\n", "MSDN", ""),
    ] {
        let desk = Desk::with_index(text, "");
        desk.write("file", patterns.replace(' ', "\n").replace('␣', " "));
        let mut commands = vec![format!("count index {patterns}"), format!("locate index {patterns}")];
        commands.extend((!warning.starts_with("holds")).then(|| "count index -f file".to_owned()));
        for command in commands {
            let (output, notes) = desk.with_notes(&command);
            assert!(output.lines().all(|line| line.ends_with("\t0")), "{command}: {output}");
            assert!(notes.contains(warning) && notes.lines().count() == warning.len().min(1), "{command}: {notes}");
        }
    }
    assert_eq!(Desk::with_index("a[i]", "").with_notes("count index a[i]"), ("a[i]\t1\n".to_owned(), String::new()));
}

#[test]
fn a_match_has_as_many_positions_as_asked() {
    let desk = Desk::with_index(GENOME, "");
    let lines = |flags| desk.ok(&format!("match index -s {flags}"));
    assert_eq!(lines("-p ACGTAC --positions all"), "pattern\t0\t6\t2\ta\t0\npattern\t0\t6\t2\ta\t4\n");
    assert_eq!(lines("-p ACGTAC --positions 7"), lines("-p ACGTAC --positions all"));
    assert_eq!(lines("-p ACGTAC").lines().count(), 1);
    assert_eq!(lines("-p ACGTAC --positions 0"), "pattern\t0\t6\t2\n");
    // TAAT alone is no match on the forward strand, and GTA lies inside the longer match on the reverse one.
    assert_eq!(lines("-p TGTAATC --both-strands --positions all"), "pattern\t0\t7\t1\ta\t10\t-\n");
    assert_eq!(lines("-p TGTAATC --both-strands --positions 0"), "pattern\t0\t7\t1\n");
    assert_eq!(
        desk.ok("match index -p AATN --both-strands"),
        "pattern\t0\t3\npattern\t1\t2\npattern\t2\t1\npattern\t3\t0\n"
    );
    desk.fails("match index -p A --positions 2", "--super-maximal");
    desk.fails("match index -p A -s --positions some", "a number, or all");
}

#[test]
fn anchors_are_the_ends_of_documents() {
    let desk = Desk::with_index("ab\ncab\n", "--format lines");
    for (anchor, count, places) in
        [("start", 1, "1\t0\t2\n"), ("end", 2, "1\t0\t2\n2\t1\t3\n"), ("both", 1, "1\t0\t2\n")]
    {
        assert_eq!(desk.ok(&format!("count index ab --anchor {anchor}")), format!("ab\t{count}\n"));
        assert_eq!(desk.ok(&format!("locate index ab --anchor {anchor}")), places);
    }
    assert_eq!(desk.ok("locate index ab --anchor end --limit 1").lines().count(), 1);
    assert_eq!(
        Desk::with_index(GENOME, "").ok("locate index TGT --anchor end --both-strands"),
        "a\t14\t17\tTGT\t0\t-\n"
    );
}
