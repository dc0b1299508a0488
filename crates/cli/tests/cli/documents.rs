//! Files of documents, markers, scores, normalized text and decontamination.

use crate::Desk;

const LAYOUTS: [&str; 4] = ["", "--document-index", "--shard-size 1", "--shard-size 30 --document-index"];

fn strains(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.write("in/new.fa", ">a\nCCGATTACAGG\n>b\nCCTGTAATCGG\n").write("in/old.fa", ">c\nCCGATCACAGG\n>d\n\n");
    desk.ok(&format!("build in -o index {flags}"));
    desk
}

#[test]
fn documents_are_counted_by_file_with_every_kind_of_pattern() {
    for desk in LAYOUTS.map(strains) {
        for (arguments, [new, old]) in [
            ("gattaca", [1, 0]),
            ("GATTACA --both-strands", [2, 0]),
            ("GATTACA --both-strands --invert", [0, 2]),
            ("GATTACA --mismatches 1", [1, 1]),
            ("GATTAACA --edits 1 --both-strands", [2, 0]),
            ("GATYACA --iupac", [1, 1]),
            ("gat.aca --regex --without T{2}", [0, 1]),
            ("CCT CCGATC --any --anchor start", [1, 1]),
            ("--without CAGG", [1, 1]),
        ] {
            let by_file = desk.ok(&format!("documents index {arguments} --by-file")).replace("\\\\", "/");
            assert_eq!(by_file, format!("in/new.fa\t{new}\nin/old.fa\t{old}\n"), "{arguments}");
            assert_eq!(desk.ok(&format!("documents index {arguments} --count")), format!("{}\n", new + old));
        }
        let first = desk.write("list", "GAT\nCAC\n").ok("documents index -f list --limit 1 --json");
        assert_eq!(first, "{\"document\":\"c\"}\n");
        desk.write("list", "").fails("documents index -f list", "no pattern");
    }
}

#[test]
fn markers_take_groups_by_file_or_by_name() {
    for desk in LAYOUTS.map(strains) {
        assert_eq!(desk.ok("markers index --first-file in/new.fa"), "TA\t2\t2\t0\n");
        let both = desk.ok("markers index --first-file ./in/new.fa --both-strands --max-length 2");
        assert_eq!(both, "AA\t2\t2\t0\nTA\t2\t2\t0\n");
        desk.write("list", "c\r\n").write("others", "a\n");
        let named = desk.ok("markers index --first-names - --second-names others --limit 1 --json < list");
        assert_eq!(named, "{\"marker\":\"TC\",\"length\":2,\"in_first\":1,\"in_second\":0}\n");
        desk.fails("markers index --first-file in", "the second group has no document");
        desk.fails("markers index --first-file new.fa", "spell the path as the build was given it");
        desk.fails("markers index --first-names list --second-file in/old.fa", "\"c\" is in both groups");
        desk.fails("markers index --first-names list --min-share 95", "from 0 to 1");
    }
}

#[test]
fn each_symbol_of_a_query_is_scored() {
    for flags in LAYOUTS {
        let desk = Desk::with_index("abra\ncadabra\n", &format!("--format lines {flags}"));
        assert_eq!(desk.write("q", "xab").ok("scores index q"), "q\t0\t0\t11\t0\nq\t1\t0\t11\t5\nq\t2\t1\t5\t2\n");
    }
}

const PAGES: [&str; 4] = [
    "{\"id\":\"a\",\"text\":\"Q: what is  the capital of Peru?\",\"more\":1.50}\n",
    "{\"id\":\"b\",\"text\":\"Nothing, really.\"}\n",
    "{\"id\":\"c\",\"text\":\"The capital\\nof Peru is Lima\"}\n",
    "{\"id\":\"d\",\"text\":\"...\"}\n",
];

#[test]
fn a_normalized_index_normalizes_every_kind_of_query() {
    for flags in LAYOUTS {
        let desk = Desk::with_index(PAGES.concat(), &format!("--normalize --name-field id {flags}"));
        assert!(desk.ok("info index --json").contains("\"normalized\":true"));
        assert_eq!(desk.ok("locate index Capital,␣␣Of"), "a\t14\t24\nc\t4\t14\n");
        assert_eq!(desk.write("q", "Peru!\n").ok("count index -f q"), "Peru!\t2\n");
        assert_eq!(desk.ok("count index CAPITOL. --mismatches 1"), "CAPITOL.\t2\n");
        assert_eq!(desk.ok("documents index PERU --without Lima."), "a\n");
        assert_eq!(desk.ok("documents index Peru.*Lima --regex"), "c\n");
        assert!(desk.with_notes("count index Q: --regex").1.contains("no ASCII punctuation"));
        assert_eq!(desk.ok("match index -s --pattern Is␣L.I.M.A."), "pattern\t0\t7\t1\tc\t20\n");
        assert_eq!(desk.write("q", "Is L.I.M.A.").ok("match index -s q"), "q\t0\t7\t1\tc\t20\n");
        assert_eq!(desk.ok("match index q -l 7"), "q\t0\t7\n");
        assert_eq!(desk.ok("overlap index q -l 5"), "q\t7\t7\t0\t7\tc\t20\n");
        assert!(desk.ok("scores index q").ends_with("q\t6\t6\t1\t1\n"));
        desk.fails("count index ?!", "all punctuation");
        desk.fails("dedup index -l 5 -o out.jsonl", "build one without --normalize");
    }
}

#[test]
fn an_append_is_normalized_if_the_index_is() {
    let desk = Desk::with_index("One, two", "--normalize --shard-size 1M");
    desk.write("more", "ONE TWO").ok("build more -o index --append");
    assert_eq!(desk.ok("count index one␣two"), "one two\t2\n");
    desk.ok("compact index");
    assert_eq!(desk.ok("count index ONE␣two!"), "ONE two!\t2\n");
    desk.ok("build in -o plain --shard-size 1M");
    desk.fails("build more -o plain --append --normalize", "leave out --normalize");
    desk.write("bases.fa", ">a\nACGT\n").fails("build bases.fa -o new --normalize", "--normalize is for text");
}

#[test]
fn overlap_lists_every_document_and_writes_the_others() {
    for flags in LAYOUTS {
        let desk = Desk::with_index(PAGES.concat(), &format!("--normalize --name-field id {flags}"));
        desk.write("q.jsonl", "{\"text\":\"What Is The Capital Of Peru?\"}\n{\"text\":\"Who Wrote It?\"}\n");
        assert_eq!(desk.ok("overlap index q.jsonl -l 15 --documents"), "1\ta\n1\tc\n");
        desk.fails("overlap index q.jsonl -l 15 -o clean.jsonl", "pass the inputs of the build as --originals");
        desk.fails("overlap index q.jsonl -l 15 -o q.jsonl --originals in --force", "also a query");
        desk.fails("overlap index q.jsonl -l 15 -o in --originals in --force", "also an original");
        desk.fails("overlap index q.jsonl -l 15 -o clean.jsonl --originals q.jsonl", "its text is not that of");
        let (_, summary) = desk.with_notes("overlap index q.jsonl -l 15 -o clean.jsonl --originals in");
        assert_eq!(summary, "wee: left out 2 of 4 documents\n");
        assert_eq!(desk.read("clean.jsonl"), [PAGES[1], PAGES[3]].concat().as_bytes());
    }
    let desk = Desk::with_index("Red, Fig\n\nGreen Pear!\n", "--normalize --format lines");
    assert_eq!(desk.write("q", "red fig").ok("overlap index q -l 7 -o - --originals in"), "\nGreen Pear!\n");
    let desk = strains("");
    assert_eq!(
        desk.write("q.fa", ">q\ngattaca\n").ok("overlap index q.fa -l 7 --both-strands -o -"),
        ">c\nCCGATCACAGG\n>d\n"
    );
}

#[test]
fn chats_and_records_of_several_fields_are_left_out_whole() {
    let chat = |words: &str| format!("{{\"messages\":[{{\"content\":\"Hi\"}},{{\"content\":\"{words}\"}}]}}\n");
    let desk = Desk::with_index(chat("Red, Fig") + &chat("Pear"), "--normalize");
    assert_eq!(desk.write("q", "hi red fig").ok("overlap index q -l 10 -o - --originals in"), chat("Pear"));
    let pair = |answer: &str| format!("{{\"a\":\"{answer}\",\"q\":\"Hi\"}}\n");
    desk.write("in", pair("Red, Fig") + &pair("Pear"))
        .ok("build in -o index --normalize --text-field q --text-field a");
    let fields = "--originals-text-field q --originals-text-field a";
    assert_eq!(desk.ok(&format!("overlap index q -l 10 -o - --originals in {fields}")), pair("Pear"));
}
