//! What each command answers.

use crate::{Desk, bases, sample};
use serde_json::{Value, json};
use wee_cst::SuffixTree;

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_genome_answers_alike_in_every_profile() {
    for profile in ["small", "balanced", "fast"] {
        let desk = Desk::with_index(sample("genome.fa"), &format!("--profile {profile} --threads 3"));
        assert_eq!(desk.ok("count index gattaca NNNNNNNNNNNNNNNNNNN Z"), "gattaca\t3\nNNNNNNNNNNNNNNNNNNN\t2\nZ\t0\n");
        assert_eq!(desk.ok("locate index GATTaca"), "chr1\t200\t207\nchr1\t820\t827\nchr2\t420\t427\n");
        assert_eq!(desk.ok("locate index Z"), "");
        assert_eq!(desk.ok("extract index chr2 --range 420..427"), "GATTACA");
        assert_eq!(desk.ok("verify index"), "index: ok\n");
        let info = &objects(&desk.ok("info index --json"))[0];
        assert_eq!((&info["documents"], &info["length"], &info["profile"]), (&json!(3), &json!(1800), &json!(profile)));
        assert!(info["parts"].as_array().unwrap().iter().any(|part| part["name"] == "lcp" && part["bytes"] != 0));
        assert!(desk.ok("info index").contains("documents  3\nlength     1800\n"));
    }
}

#[test]
fn text_keeps_its_case_and_its_spaces() {
    let desk = Desk::with_index("To be\n\nor not to be\n", "--format lines");
    assert_eq!(desk.write("patterns", "to\n to \nbe \n").ok("count index -f patterns"), "to\t1\n to \t1\nbe \t0\n");
    assert_eq!(
        objects(&desk.ok("locate index be --json")),
        [json!({"document": "1", "start": 3, "end": 5}), json!({"document": "3", "start": 10, "end": 12})]
    );
    assert_eq!(objects(&desk.ok("count index beor --json")), [json!({"pattern": "beor", "count": 0})]);
    assert!(!desk.command("count index").arg("").output().unwrap().status.success());
}

#[test]
fn patterns_for_a_genome_are_sequences() {
    let desk = Desk::with_index(">a\nACGTAC\n", "");
    assert_eq!(desk.write("many", " ac \t\n".repeat(20_000)).ok("count index -f many"), "ac\t2\n".repeat(20_000));
    desk.write("primers", "AC\n>primer\n").fails("count index -f primers", "primers: line 2: '>' cannot be part");
}

#[test]
fn tokens_are_numbers() {
    let tokens = Vec::from_iter([3u32, 259, 65539, 259, u32::MAX].into_iter().flat_map(u32::to_le_bytes));
    let desk = Desk::with_index(&tokens, "--format u32");
    assert_eq!(desk.ok("count index 259 [3,␣259] 4294967295 4"), "259\t2\n[3, 259]\t1\n4294967295\t1\n4\t0\n");
    assert_eq!(desk.ok("locate index 65539,259"), "in\t2\t4\n");
    assert_eq!(desk.ok("match index in -s"), "in\t0\t5\t1\tin\t0\n");
    assert_eq!(desk.bytes("extract index"), tokens);
    desk.fails("count index cat", "\"cat\" is not a token");
    desk.fails("match index in --format u16", "in is read as u16, but the index holds u32");

    desk.write("in.u16", &tokens).ok("build in.u16 -o index");
    assert_eq!(desk.ok("repeats index -l 2"), "in.u16\t2\t4\nin.u16\t6\t8\n");
    assert_eq!(desk.bytes("extract index in.u16 --range 2..3"), [3, 1]);
    desk.fails("count index 65536", "a number up to 65535");
    desk.write("text", "abc").fails("build in.u16 text -o new", "pass --format");
}

#[test]
fn extraction_names_one_document_and_stays_inside_it() {
    let long = bases(200_001, 3);
    let desk = Desk::with_index(format!(">a\nACGT\n>twin\nC\n>twin\nG\n>empty\n>long\n{long}"), "");
    let wrapped = Vec::from_iter(long.as_bytes().chunks(80).map(|line| str::from_utf8(line).unwrap())).join("\n");
    assert!(desk.ok("extract index") == format!(">a\nACGT\n>twin\nC\n>twin\nG\n>empty\n>long\n{wrapped}\n"));
    for (arguments, symbols) in
        [("a --range 1..", "CGT"), ("a --range ..2", "AC"), ("a --range 4..4", ""), ("empty", ""), ("--number 3", "G")]
    {
        assert_eq!(desk.ok(&format!("extract index {arguments}")), symbols);
    }
    for (arguments, message) in [
        ("a --range 0..5", "past the end of \"a\", whose length is 4"),
        ("a --range 5..", "past the end"),
        ("a --range 3..2", "ends before it starts"),
        ("a --range 1-2", "as in 100..200"),
        ("--range 1..2", "required"),
        ("twin", "documents 2 and 3 are both named"),
        ("b", "no document is named \"b\""),
        ("--number 6", "no document 6 of 5"),
    ] {
        desk.fails(&format!("extract index {arguments}"), message);
    }
}

#[test]
fn repeats_are_merged_ranges() {
    let desk = Desk::with_index("xabcdy\nabcbcd\npq\npq\n", "--format lines");
    assert_eq!(desk.ok("repeats index --min-length 3"), "1\t1\t5\n2\t0\t6\n");
    assert_eq!(desk.ok("repeats index --min-length 3 --after-first"), "2\t0\t6\n");
    assert_eq!(desk.ok("repeats index --min-length 4"), "");
    desk.fails("repeats index --min-length 0", "invalid value");
}

#[test]
fn matches_of_a_query() {
    let desk = Desk::with_index(">x\nCACAAC\n>y\nGGT\n", "");
    desk.write("query", ">q\nacaggn\n>r\nGT\n");
    let statistics = "q\t0\t3\nq\t1\t2\nq\t2\t1\nq\t3\t2\nq\t4\t1\nq\t5\t0\nr\t0\t2\nr\t1\t1\n";
    assert_eq!(desk.ok("match index query"), statistics);
    assert_eq!(
        desk.ok("match index - --super-maximal < query"),
        "q\t0\t3\t1\tx\t1\nq\t3\t5\t1\ty\t0\nr\t0\t2\t1\ty\t1\n"
    );
    assert_eq!(desk.ok("match index -p tacag -l 3 --json"), "{\"query\":\"pattern\",\"offset\":1,\"length\":3}\n");
    assert_eq!(desk.write("bare", "caac").ok("match index bare -s"), "bare\t0\t4\t1\tx\t2\n");
    desk.fails("match index ACGT", "--pattern");
}

#[test]
fn many_queries_keep_their_order() {
    let desk = Desk::with_index(">x\nACGT\n", "");
    desk.write("reads", String::from_iter((0..5000).map(|read| format!(">{read}\nCG\n"))));
    let expected = String::from_iter((0..5000).map(|read| format!("{read}\t0\t2\t1\tx\t1\n")));
    assert!(desk.ok("match index reads -s --threads 3") == expected);
}

#[test]
fn drawings_show_a_tree_or_a_subtree() {
    let desk = Desk::with_index("banana", "");
    let leaves = |arguments| desk.ok(arguments).matches("shape=box").count();
    assert_eq!((leaves("draw index"), leaves("draw index an"), leaves("draw index --max-nodes 2")), (7, 2, 1));
    desk.fails("draw index nab", "does not occur");
}

#[test]
fn an_index_says_how_its_text_was_prepared() {
    let desk = Desk::new();
    let save =
        |metadata: &str| SuffixTree::builder().metadata(metadata).build("ACGT").unwrap().save(desk.path("index"));
    // The first version, which every release must read, and a key that a later one may add.
    save(r#"{"wee-cli":1,"format":"fasta","upper_case":true,"utf8":true,"more":[]}"#).unwrap();
    assert_eq!(desk.ok("count index cg"), "cg\t1\n");
    for foreign in ["", "another program's", r#"{"format":"fasta"}"#] {
        save(foreign).unwrap();
        assert_eq!(desk.ok("count index cg CG"), "cg\t0\nCG\t1\n");
    }
    save(r#"{"wee-cli":3}"#).unwrap();
    desk.fails("count index cg", "upgrade wee");
    save(r#"{"wee-cli":1,"format":"u16","upper_case":true,"utf8":true}"#).unwrap();
    desk.fails("count index cg", "corrupt");
}
