//! `dedup`, `overlap` and `repeats --top`.

use crate::Desk;
use crate::containers::little_endian;
use std::io::Read;

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

#[test]
fn dedup_writes_the_format_of_the_index() {
    for (input, flags, expected) in [
        (">a x\ngattaca\n>b\nCCGATTACAC\n", "", ">a\nGATTACA\n>b\nCCC\n"),
        ("one two\n\none two\nsix, one two\n", "--format lines", "one two\n\n\nsix, \n"),
        ("abcdéabcdè", "", "abcdéè"),
        ("{\"id\":\"x\",\"text\":\"to be, to be\"}", "--name-field id", "{\"document\":\"x\",\"text\":\"to be, \"}\n"),
    ] {
        assert_eq!(Desk::with_index(input, flags).ok("dedup index -l 5 -o -"), expected);
    }
    let desk = Desk::with_index(little_endian(&[1, 2, 3, 0, 1, 2, 700, 0], 2), "--format u16 --separator 0");
    let records = "{\"document\":\"1\",\"tokens\":[1,2,3]}\n{\"document\":\"2\",\"tokens\":[700]}\n";
    assert_eq!(desk.ok("dedup index -l 2 -o -"), records);
    assert_eq!(desk.bytes("dedup index -l 2 -o - --separator 0"), little_endian(&[1, 2, 3, 0, 700, 0], 2));
    desk.fails("dedup index -l 2 -o - --separator 70000", "no token of this index");
}

#[test]
fn an_output_is_what_its_name_says_or_is_refused() {
    let desk = Desk::with_index("one two\none two!\n", "--format lines");
    desk.ok("dedup index -l 5 -o out.jsonl");
    assert_eq!(
        text(&desk, "out.jsonl"),
        "{\"document\":\"1\",\"text\":\"one two\"}\n{\"document\":\"2\",\"text\":\"!\"}\n"
    );
    for name in ["x.csv", "x.FASTA", "x.fq.gz", "x.npy", "x.arrow", "x.tar.gz", "x.zip", "x.u16"] {
        desk.fails(&format!("dedup index -l 5 -o {name}"), "an index of lines cannot be written as");
    }
    desk.fails("dedup index -l 5 -o x.parquet.gz", "compressed within");
    desk.fails("dedup index -l 5 -o x.jsonl.lz4", "not written");

    let desk = Desk::with_index(little_endian(&[1, 2, 0, 1, 2, 0], 2), "--format u16 --separator 0");
    desk.fails("dedup index -l 2 -o x.bin", "in .u16 with --separator");
    desk.fails("dedup index -l 2 -o x.u32 --separator 0", "end the name in .u16 or .bin");
    desk.fails("dedup index -l 2 -o x.jsonl --separator 0", "end the name in .u16 or .bin");
    desk.fails("dedup index -l 2 -o x --whole-words", "--whole-words is for text");
    Desk::with_index(b"\xff\xff", "--format raw").fails("dedup index -l 2 -o x.jsonl", "not all UTF-8");

    let desk = Desk::with_index("{\"text\":\"aaaa\"}\n", "");
    desk.fails("dedup index -l 2 -o x.parquet --originals in", "the copy of in is jsonl");
    desk.write("more", "{\"text\":\"b\"}\n").fails("dedup index -l 2 -o x.jsonl --originals in more", "make a folder");
    desk.fails("dedup index -l 2 -o x.gz --originals in more", "cannot be compressed");
    desk.write("t.json", "[{\"text\":\"aaaa\"}]").fails("dedup index -l 2 -o x --originals t.json", "not rewritten");
}

#[test]
fn cuts_neither_split_nor_join_words() {
    let desk = Desk::with_index("a big red dog ran\nour big red dog sat\ndig red dogs\na big red\n", "--format lines");
    assert_eq!(desk.ok("dedup index -l 9 -o -"), "a big red dog ran\noursat\nds\n\n");
    assert_eq!(desk.ok("dedup index -l 9 -o - --whole-words"), "a big red dog ran\nour sat\ndig dogs\n\n");
}

#[test]
fn repeats_can_lie_on_the_other_strand_and_leave_out_n() {
    let desk = Desk::with_index(">a\nGATTACAGNNNNNN\n>b\nAACTGTAATCNNNNNN\n", "");
    assert_eq!(desk.ok("repeats index -l 6"), "a\t8\t14\nb\t10\t16\n");
    assert_eq!(desk.ok("repeats index -l 6 --mask-n"), "");
    assert_eq!(desk.ok("repeats index -l 6 --mask-n --both-strands"), "a\t0\t8\nb\t2\t10\n");
    assert_eq!(desk.ok("dedup index -l 6 --mask-n --both-strands -o -"), ">a\nGATTACAGNNNNNN\n>b\nAANNNNNN\n");
    desk.fails("repeats index --top 1 --both-strands", "cannot be used with");
}

#[test]
fn dedup_drops_short_documents_and_reports() {
    let desk = Desk::with_index("one two\none two\nsix, one two\nx\n", "--format lines");
    let (_, summary) = desk.with_notes("dedup index -l 5 -o out.gz --drop-shorter-than 2");
    assert_eq!(summary, "wee: removed 15 of 27 symbols (55.6%); of 4 documents, 1 shortened and 2 dropped\n");
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(&desk.read("out.gz")[..]).read_to_string(&mut unpacked).unwrap();
    assert_eq!(unpacked, "one two\nsix, \n");
    let report = r#"{"documents":4,"documents_changed":2,"documents_dropped":0,"symbols":27,"symbols_removed":14}"#;
    assert_eq!(desk.ok("dedup index -l 5 -o out --json").trim_end(), report);
}

#[test]
fn raw_documents_become_files_that_stay_in_the_output() {
    let desk = Desk::new();
    desk.write("src/a", "int main").write("src/lib/b", "int max").ok("build src src/../src/lib/b src/a -o index");
    desk.ok("dedup index -l 4 -o out");
    let files = ["src/a", "src/lib/b", "src/src/lib/b", "src/a~4"].map(|name| text(&desk, &format!("out/{name}")));
    assert_eq!(files, ["int main", "x", "", ""]);
    desk.fails("dedup index -l 4 -o src --force", "a new or empty folder");
    desk.fails("dedup index -l 4 -o -", "name a folder");
}

#[test]
fn dedup_replaces_nothing_that_must_be_kept() {
    let desk = Desk::with_index("{\"text\":\"aaaa\"}\n", "");
    desk.ok("build in -o folder --shard-size 1M");
    desk.fails("dedup index -l 2 -o in", "pass --force");
    desk.fails("dedup index -l 2 -o in --force --originals in", "also an original");
    desk.fails("dedup index -l 2 -o index --force", "would replace an index");
    desk.fails("dedup folder -l 2 -o folder/manifest.json --force", "would replace an index");
    desk.fails("dedup index -l 2 -o folder --force", "not a regular file");
    desk.fails("dedup index -l 2 -o absent/out", "cannot write");
    desk.fails("dedup index -l 2 -o out.zst", "not written");
    desk.write("old", "kept").write("other", "{\"text\":\"aaab\"}\n").write("none", "");
    desk.fails("dedup index -l 2 -o old --force --originals other", "other: line 1: its text is not that of");
    desk.fails("dedup index -l 2 -o old --force --originals none", "the originals end before");
    desk.fails("dedup index -l 2 -o out --originals in other", "the index has no more documents");
    assert_eq!(text(&desk, "old"), "kept");
}

#[test]
fn originals_of_json_lines_keep_every_other_byte() {
    let desk = Desk::new();
    let first = "{\"n\": 1.50, \"meta\": {\"body\": \"caf\\u00e9 au lait\"}, \"x\": NaN}\n{\"meta\": null}\n";
    let second = |body: &str| format!("{{\"meta\": {{\"body\": \"{body}\", \"a\": []}}, \"n\": 2}}\n");
    let both = second("un \\\"café au lait\\\"") + &second("café au lait");
    desk.write("data/a.jsonl", first).write("data/more/b.jsonl", both);
    desk.ok("build data -o index --text-field meta.body --skip-invalid --shard-size 20");
    let dedup = "dedup index -l 8 -o out --originals data --text-field meta.body --drop-shorter-than 1";
    desk.fails(dedup, "a.jsonl: line 2: there is no field");
    desk.ok(&format!("{dedup} --skip-invalid"));
    assert_eq!(
        (text(&desk, "out/a.jsonl"), text(&desk, "out/more/b.jsonl")),
        (first.to_owned(), second("un \\\"\\\""))
    );

    let desk = Desk::with_index("{\"text\":[1, 2, 3]}\n{\"text\":[9, 1, 2, 8],\"id\":7}\n", "");
    assert_eq!(
        desk.ok("dedup index -l 2 -o - --originals - < in"),
        "{\"text\":[1, 2, 3]}\n{\"text\":[9,8],\"id\":7}\n"
    );
}

#[cfg(feature = "parquet")]
#[test]
fn originals_of_parquet_keep_their_other_columns() {
    let desk = Desk::new();
    let column = |file: &str, flags: &str| {
        desk.ok(&format!("build {file} -o column --name-field id --skip-invalid {flags}"));
        desk.ok("dedup column -l 99 -o -").replace("{\"document\":", "").replace(['"', '}'], "")
    };
    desk.with_fixture("table.parquet").ok("build table.parquet -o index");
    desk.ok("dedup index -l 3 -o out --originals table.parquet --drop-shorter-than 1");
    assert_eq!(column("out", ""), "10,text:fig\n30,text:café au lait, and a \n");
    assert_eq!(column("out", "--text-field meta.body"), "10,text:fig\n30,text:café au lait, and a fig\n");
    assert_eq!(column("out", "--text-field pairs"), "10,tokens:[1,70000]\n30,tokens:[5,6]\n");

    desk.ok("build table.parquet -o index --text-field input_ids");
    desk.ok("dedup index -l 1 -o out --force --originals table.parquet --text-field input_ids");
    let tokens = "10,tokens:[464,3290,7]\n20,tokens:[]\n30,tokens:[50256]\n4294967295,tokens:[]\n";
    assert_eq!(column("out", "--text-field input_ids"), tokens);
    for flags in ["", "--text-field holes", "--text-field labels", "--text-field coded"] {
        assert_eq!(column("out", flags), column("table.parquet", flags));
    }
    desk.fails("dedup index -l 1 -o new --originals table.parquet", "table.parquet: row 1: its text is not");
}

#[test]
fn overlap_measures_each_query() {
    let desk = Desk::with_index("to be or not to be\nthat is the question\n", "--format lines --shard-size 1");
    desk.write("test", "is the quest: or not?\nnothing\n");
    assert_eq!(desk.ok("overlap index test -l 5 --format lines"), "1\t21\t19\t0\t12\t2\t5\n2\t7\t0\t.\t.\t.\t.\n");
    let row =
        r#"{"query":"test","length":30,"covered":0,"start":null,"end":null,"document":null,"document_start":null}"#;
    assert_eq!(desk.ok("overlap index test -l 13 --json").trim_end(), row);

    let desk = Desk::with_index(">a\nCCGATTACA\n", "");
    assert_eq!(
        desk.write("q", ">q\ntgtaatcaa\n").ok("overlap index q -l 5 --both-strands"),
        "q\t9\t7\t0\t7\ta\t2\t-\n"
    );
}

#[test]
fn top_lists_the_repeats_that_cover_the_most() {
    let desk = Desk::with_index("a\tmenu 1\nb\tmenu 2\nc\tmenu 3\nxyz\nxyz\n", "--format lines");
    assert_eq!(desk.ok("repeats index --top 2"), "3\t6\t18\t\\tmenu \n2\t3\t6\txyz\n");
    assert_eq!(
        desk.ok("repeats index --top 9 -l 4 --json"),
        "{\"count\":3,\"length\":6,\"covered\":18,\"preview\":\"\\tmenu \"}\n"
    );
}
