//! Whatever has a structure is read by it, or refused by name. Only what is raw is indexed raw.

use crate::Desk;
use crate::containers::little_endian;

impl Desk {
    /// Builds `index`, and returns its documents as `name=text`.
    #[track_caller]
    fn texts(&self, arguments: &str) -> Vec<String> {
        self.ok(&format!("build -o index {arguments}"));
        let record = |line: &str| {
            let record: serde_json::Value = serde_json::from_str(line).unwrap();
            format!("{}={}", record["document"].as_str().unwrap(), record["text"].as_str().unwrap())
        };
        self.ok("extract index").lines().map(record).collect()
    }
}

#[test]
fn tables_are_read_with_any_delimiter_and_their_quotes_are_checked() {
    let (desk, clean) = (Desk::new(), "id,text\n1,\"say \"\"fig\"\"\"\n2,pear\n");
    let saved = [",", ";", "\t", "|"].map(|delimiter| clean.replace(',', delimiter));
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    for table in saved.into_iter().chain([marked, format!("{clean},\n\nid,text\n")]) {
        for input in ["t.csv", "- < t.csv"] {
            assert_eq!(desk.write("t.csv", &table).texts(input), ["1=say \"fig\"", "2=pear"], "{table:?}");
        }
    }
    assert_eq!(
        desk.write("t.csv", "Fruit\n\nID,Text\nx,\"a,\r\n\nb\"").texts("t.csv --name-field id"),
        ["x=a,\r\n\nb"]
    );
    assert_eq!(
        desk.write("t.tsv", "n\ttext\n1\t\"Oh\" I said\n2\t\"open\n3\tend\n").texts("t.tsv"),
        ["1=\"Oh\" I said", "2=\"open", "3=end"]
    );
    for (table, message) in [
        ("id,text\n1,\"open\n2,pear\n", "line 2: a quote is not closed"),
        ("id,text\n1,a,b\n2,pear\n", "line 2: the table has 2 columns, and this row has 3"),
    ] {
        desk.write("t.csv", table).fails("build t.csv -o new", message);
        assert_eq!(desk.texts("t.csv --skip-invalid"), ["2=pear"]);
    }
    desk.write("t", "id,kind\n1,text\n2,image\n")
        .fails("build t -o new", "no column \"text\" among [\"id\", \"kind\"]");
    assert_eq!(desk.texts("t --text-field kind --text-field id"), ["1=text\n1", "2=image\n2"]);
}

#[test]
fn json_arrays_chats_and_several_fields_are_records() {
    let desk = Desk::new();
    for json in [
        r#"[{"text":"caf\u00e9"},{"text":"tea"}]"#,
        "[\n  {\n    \"text\": \"café\", \"n\": [\"]\\\"\"]\n  },\n  {\"text\": \"tea\"}\n]\n",
        "{\n \"text\": \"café\"\n}\n{\n \"text\": \"tea\"\n}",
    ] {
        assert_eq!(desk.write("t", json).texts("- < t"), ["1=café", "2=tea"]);
    }
    desk.write("t", "[{\"text\":\"a\"},\n{\"text\":\"b\"}").fails("build t -o new", "line 2: the JSON is cut short");
    assert_eq!(desk.write("t", "[{\"text\":\"a\"},null,7,{\"text\":\"b\"}]").texts("t --skip-invalid"), ["1=a", "4=b"]);
    for chat in [
        r#"{"messages":[{"role":"user","content":"hi"},{"role":"assistant","content":"ho"}]}"#,
        r#"{"messages":[{"content":[{"type":"image"},{"text":"hi"}]},{"content":null},{"content":"ho"}]}"#,
        r#"{"conversations":[{"from":"human","value":"hi"},{"from":"gpt","value":"ho"}]}"#,
    ] {
        assert_eq!(desk.write("t", chat).texts("t"), ["1=hi\nho"]);
    }
    let pair = r#"{"question":"q","answer":"a"}"#;
    assert_eq!(desk.write("t", pair).texts("t --text-field question --text-field answer"), ["1=q\na"]);
}

#[test]
fn genbank_embl_and_sam_are_sequences() {
    let desk = Desk::new();
    let genbank = "LOCUS       X1   14 bp    DNA\nDEFINITION  A made-up\n            gene.\nVERSION     X1.2\nORIGIN\n        1 gattacagat taca\n//\n";
    let embl = "ID   X1; SV 2; linear; 14 BP.\nXX\nDE   A made-up gene.\nSQ   Sequence 14 BP;\n     gattacagat taca   14\n//\n";
    for record in [genbank, embl] {
        assert_eq!(desk.write("in", record).documents("in --keep-descriptions"), "X1.2 A made-up gene.=14");
        assert_eq!(desk.ok("count index gattaca") + &desk.ok("extract index X1.2:1-4"), "gattaca\t2\nGATT");
        desk.write("in", record.replace("//\n", "")).fails("build in -o new", "line 1: the record X1.2 is cut short");
        desk.write("in", record.replace(" taca", "")).fails("build in -o new", "has 10 residues");
    }
    let line = |name, flags, bases| format!("{name}\t{flags}\tc\t1\t60\t7M\t*\t0\t0\t{bases}\t*\n");
    let reads = line("r", 0, "GATTACA") + &line("r", 256, "*") + &line("s", 16 + 128, "TGTAATC");
    for header in ["", "@HD\tVN:1.6\n"] {
        desk.write("in", format!("{header}{reads}")).ok("build in -o index");
        assert_eq!(desk.ok("extract index"), ">r\nGATTACA\n>s/2\nGATTACA\n");
    }
}

#[test]
fn wet_gives_the_text_of_pages() {
    let record = |kind, uri, body: &str| {
        format!(
            "WARC/1.0\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {uri}\r\nContent-Length: {}\r\n\r\n{body}\r\n\r\n",
            body.len()
        )
    };
    let (desk, wet) = (
        Desk::new(),
        record("warcinfo", "", "x") + &record("conversion", "u", "a\nWARC/1.0") + &record("conversion", "v", "é"),
    );
    assert_eq!(desk.write("in", &wet).texts("in"), ["u=a\nWARC/1.0", "v=é"]);
    desk.write("in", &wet.as_bytes()[..wet.len() - 5]).fails("build in -o new", "record 3: its WARC data is damaged");
    desk.write("in", record("response", "u", "HTTP/1.1 200")).fails("build in -o new", "take the WET file");
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    let (desk, pointer) = (Desk::new(), "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n");
    for (name, text, message) in [
        ("a", "##gff-version 3\nc\t.\tgene\t1\t9\t.\t+\t.\tID=g\n", "GFF or GTF: give the FASTA file"),
        ("b", "##fileformat=VCFv4.2\n", "bcftools consensus"),
        ("a.json.gz", pointer, "git lfs pull"),
        ("a.txt", pointer, "git lfs pull"),
        ("c", "! note\n>a\nGAT\nTACA\n", "line 1: this is no part of fasta, which starts on line 2"),
    ] {
        desk.write(name, text).fails(&format!("build {name} -o new"), message);
        assert_eq!(desk.documents(&format!("{name} --format raw")), format!("{name}={}", text.len()));
    }
    desk.write("delta/_delta_log/0.json", "{}").write("delta/a.jsonl", "{\"text\":\"a\"}");
    desk.fails("build delta -o new --skip-invalid", "a Delta table");
    desk.write("ice/metadata/v1.metadata.json", "{}").fails("build ice -o new", "an Iceberg table");
}

#[test]
fn a_tree_of_sources_stays_raw() {
    let desk = Desk::new();
    desk.write("src/a.csv", "x,y\n1,2\n")
        .write("src/b.json", "{\"c\":1}")
        .write("src/c.vcf", "#")
        .write("src/m.py", "pass");
    assert_eq!(desk.documents("src"), "src/a.csv=8 src/b.json=7 src/c.vcf=1 src/m.py=4");
    assert!(desk.warnings("src").contains("plain files beside them: 3"));
    for prose in ["Well, text, you say\nand, so, on\n", "text\nis a word\n", "ID   is short\nfor it\n"] {
        assert_eq!(Desk::with_index(prose, "").ok("extract index"), prose);
    }
}

#[test]
fn side_files_are_left_out_with_one_note() {
    let (desk, record) = (Desk::new(), "{\"text\":\"fig\"}\n");
    desk.write("g/g.fa", ">a\nACGT\n").write("g/g.fa.fai", "a\t4\t3\t4\t5\n").write("g/about.csv", "x,y\n");
    desk.write("j/z.jsonl", record).write("j/config.json", "{\n\"rows\": 1\n}");
    desk.write("s/part-0", record).write("s/_temporary/0/part-0", record).write("s/_committed_1", "{\"added\":[]}");
    desk.write("d/a.npy", little_endian(&[5, 6, 5], 2)).write("d/a.csv.gz", "0,3,id\n");
    for (input, documents) in [
        ("g", "a=4"),
        ("g --format fasta", "a=4"),
        ("g/g.fa g/g.fa.fai", "a=4"),
        ("j", "1=3"),
        ("s", "1=3"),
        ("d --format u16", "d/a.npy=3"),
    ] {
        assert_eq!(desk.documents(input), documents, "{input}");
        assert_eq!(desk.warnings(input).matches("beside the data left out").count(), 1, "{input}");
    }
}

#[test]
fn the_token_files_of_training_tools_are_read() {
    let (desk, mut header) = (Desk::new(), vec![20240801, 7, 3]);
    header.resize(256, 0);
    let file = little_endian(&[&header[..], &[5, 6, 5]].concat(), 4);
    for flags in ["", "--format u32"] {
        assert_eq!(desk.write("a.bin", &file).documents(&format!("a.bin {flags}")), "a.bin=3");
    }
    desk.write("a.bin", &file[..1030]).fails("build a.bin -o new", "llm.c data is damaged or cut short");

    desk.write("t/a.ds", little_endian(&[5, 6, 5], 2)).write("t/a.ds.index", little_endian(&[2, 0, 3, 0], 4));
    for input in ["t", "t --format u16", "t/a.ds t/a.ds.index t/a.ds.metadata"] {
        assert_eq!(desk.write("t/a.ds.metadata", "gpt2|2\n3\n3 T").documents(input), "1=2 2=1");
    }
    desk.write("t/a.ds", [5, 0]).fails("build t -o new", "datatrove index is damaged");

    let index = desk.with_fixture("megatron").read("megatron/c.idx");
    let of_neox = [&index[..26], &1u64.to_le_bytes(), &index[34..66]].concat();
    assert_eq!(desk.write("megatron/c.idx", of_neox).documents("megatron"), "1=3 2=3");
}

#[cfg(all(feature = "arrow", feature = "parquet"))]
#[test]
fn columns_may_be_chats_null_or_of_types_that_are_not_read() {
    let desk = Desk::new();
    for name in ["chat.parquet", "chat-legacy.arrows"] {
        assert_eq!(desk.with_fixture(name).texts(name), ["1=hi\nho", "2="]);
        assert_eq!(desk.texts(&format!("{name} --text-field a --text-field q --name-field a")), ["a=a\nq", "b=b\nr"]);
        desk.fails(&format!("build {name} -o new --text-field void"), "row 1: the column \"void\" is null");
    }
    desk.with_fixture("nulls.parquet").with_fixture("wide.arrows");
    assert_eq!(desk.texts("nulls.parquet wide.arrows --skip-invalid"), ["wide.arrows:1=fig"]);
    desk.fails("build wide.arrows -o new --name-field wide", "FixedSizeBinary");
}

#[test]
fn a_tar_archive_may_have_a_label_and_hard_links() {
    let desk = Desk::new();
    assert_eq!(desk.with_fixture("linked.tar.xz").documents("linked.tar.xz"), "linked.tar.xz/a=3 linked.tar.xz/b=3");
    desk.fails("build - -o new < linked.tar.xz", "hard links");
}

#[test]
fn stray_characters_can_be_masked_and_gaps_dropped() {
    let desk = Desk::new();
    desk.write("in", ">a\nGATT_ACA\n").fails("build in -o new --skip-invalid", "--mask-stray reads it as N");
    assert!(desk.warnings("in --mask-stray").contains("unknown residues: 1"));
    assert_eq!(desk.ok("locate index ACA"), "a\t5\t8\n");
    assert_eq!(Desk::with_index(">p\nMEL?K\n>d\nACé\n", "--mask-stray").ok("extract index"), ">p\nMELXK\n>d\nACN\n");
    assert!(desk.write("in", ">a\nGAT--TACA\n>b\nGATCCTACA\n").warnings("in").contains("--drop-gaps"));
    assert_eq!(desk.warnings("in --drop-gaps -q") + &desk.ok("count index GATTACA"), "GATTACA\t1\n");
}

#[test]
fn patterns_may_come_as_a_table() {
    let desk = Desk::with_index(">a\nGATTACA\n", "");
    for table in [
        "name\tsequence\nfwd\tGATTACA\n",
        "Sequence;Tm;ID\ngat taca;5;fwd\n",
        "fwd,GATTACA\n",
        "Oligo,Bases\r\nfwd,GATTACA",
    ] {
        assert_eq!(desk.write("p", table).ok("count index -f p"), "fwd\t1\n", "{table:?}");
    }
    assert_eq!(desk.write("p", "name,left,right\np,GATT,TTTT\n").ok("count index -f p"), "p:left\t1\np:right\t0\n");
    desk.write("p", "name,sequence\nfwd,GAT1\n").fails("count index -f p", "p: line 2: '1' cannot be part");
    let text = Desk::with_index("fig, pear", "");
    assert_eq!(text.write("p", "name,pattern\nboth,\"fig, pear\"\n").ok("count index -f p"), "both\t1\n");
    assert_eq!(text.write("p", "fig, pear\n").ok("count index -f p"), "fig, pear\t1\n");
}

#[test]
fn regions_count_as_in_samtools_and_bed_as_in_bed() {
    let desk = Desk::with_index(">c\nGATTACA\n>c:1\nTT\n", "");
    for (region, bases) in
        [("c:2-4", "ATT"), ("c:5", "ACA"), ("c:-2", "GA"), ("c:1", "TT"), ("{c}:1", "GATTACA"), ("c:1:2-2", "T")]
    {
        assert_eq!(desk.ok(&format!("extract index {region}")), bases);
    }
    let (bases, notes) = desk.with_notes("extract index c:6-1,000");
    assert!(bases == "CA" && notes.contains("is cut at the end"));
    desk.fails("extract index c:0-2", "positions 1 to 7");
    let both = desk.write("b", "track name=x\nc\t1\t4\tp\t0\t-\nc:1 0 2\n").ok("extract index --bed b");
    assert_eq!([both, desk.ok("extract index c:2-4 c:1")], [">c:2-4\nATT\n>c:1\nTT\n"; 2]);
    desk.write("b", "c\t1\t8\n").fails("extract index --bed b", "b: line 1: 1 to 8 is no range");
}

#[test]
fn an_append_reads_as_the_first_build_did() {
    let desk =
        Desk::with_index(r#"{"id":"a","body":"fig","text":"-"}"#, "--text-field body --name-field id --shard-size 1M");
    desk.write("b", r#"{"id":"b","other":"plum"}"#).ok("build b -o index --append --text-field other");
    assert_eq!(desk.write("c", "id,body,text\nc,pear,-\n").texts("c --append"), ["a=fig", "b=plum", "c=pear"]);
}
