//! Inputs as people have them: the same index, or a message with the file, the line and the cause.

use crate::{Desk, bases, random, sample};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The ways in which editors save the same lines.
fn saved_variously(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("byte-order mark", marked.clone().into()),
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("UTF-16LE and CRLF", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("joined files with marks", text.trim_end().replace('\n', "\n\u{feff}").into()),
    ]
}

fn with_blank_lines(text: &str) -> (&'static str, Vec<u8>) {
    ("blank lines", format!("\n \n{}\t\n", text.replace('\n', "\n\r\n")).into())
}

fn check_same_index(clean: &str, flags: &str, variants: impl IntoIterator<Item = (&'static str, Vec<u8>)>) {
    let desk = Desk::with_index(clean, flags);
    for (name, bytes) in variants {
        desk.write("in", bytes).ok(&format!("build in -o other {flags}"));
        assert!(desk.read("other") == desk.read("index"), "{name}");
    }
}

#[test]
fn fasta_gives_one_index_however_it_is_saved() {
    let clean = sample("genome.fa");
    let with_sequences = |change: &dyn Fn(&str) -> String| {
        let records = clean.split('>').skip(1).map(|record| record.split_once('\n').unwrap());
        String::from_iter(records.map(|(title, lines)| format!(">{title}\n{}\n", change(lines)))).into_bytes()
    };
    let more = [
        with_blank_lines(&clean),
        ("lower case", with_sequences(&str::to_lowercase)),
        ("one line", with_sequences(&|lines| lines.replace('\n', ""))),
        ("one base a line", with_sequences(&|lines| lines.chars().flat_map(|base| [base, '\n']).collect())),
        ("trailing spaces", clean.replace('\n', " \t\n").into()),
        ("spaces before names", clean.replace('>', "> ").into()),
        ("comments", format!(";made up\n{clean}").into()),
        ("comments with #", format!("# made up\n#\n; by hand\n{clean}").into()),
        ("comments past the first buffer", format!("{}{clean}", "# a long preamble\n".repeat(9000)).into()),
        ("spaces in sequences", with_sequences(&|lines| lines.replace("AC", "A C"))),
        ("Latin-1 in descriptions", clean.bytes().map(|byte| if byte == b'u' { 0xfc } else { byte }).collect()),
    ];
    check_same_index(&clean, "", saved_variously(&clean).into_iter().chain(more));
}

#[test]
fn fastq_json_lines_and_lines_give_one_index_however_they_are_saved() {
    for clean in [sample("reads.fq"), sample("notes.jsonl")] {
        check_same_index(&clean, "", saved_variously(&clean).into_iter().chain([with_blank_lines(&clean)]));
    }
    let (notes, lines) = (sample("notes.jsonl"), sample("patterns.txt"));
    check_same_index(&notes, "", [("escapes", notes.replace('é', "\\u00e9").into())]);
    check_same_index(&lines, "--format lines", saved_variously(&lines));
    let wrapped = "@a\nAC\nGT\n+a\n@+\n@I\n@empty\n\n+\n\n";
    check_same_index("@a\nACGT\n+\nIIII\n@empty\n+\n", "", [("wrapped", wrapped.into())]);
}

#[test]
fn pattern_files_give_one_answer_however_they_are_saved() {
    let (desk, clean) = (Desk::with_index(sample("notes.jsonl"), ""), sample("patterns.txt"));
    for (name, bytes) in saved_variously(&clean).into_iter().chain([with_blank_lines(&clean)]) {
        let counts = desk.write("patterns", bytes).ok("count index -f - < patterns");
        assert_eq!(counts, "the tide\t1\ncafé\t1\nharbour office\t2\nlighthouse\t0\n", "{name}");
    }
}

#[test]
fn what_an_editor_hides_in_a_pattern_file_is_pointed_out() {
    let desk = Desk::with_index(sample("notes.jsonl"), "");
    let warning = |patterns| String::from_utf8(desk.write("p", patterns).run("count index -f p").stderr).unwrap();
    assert_eq!(
        warning("tide\nnoon \n low\n"),
        "wee: p: line 2: white space at either end of a pattern counts, here and below\n"
    );
    assert_eq!(warning("\r\n"), "wee: p: it holds no pattern\n");
    assert_eq!(warning("the tide\r\n"), "");
}

#[test]
fn text_is_not_trimmed_or_normalised() {
    let desk = Desk::with_index(r#"{"text":" cafe\u0301\u00a0\u0000\u001b[1m\ud83d\udd2c\t"}"#, "");
    assert_eq!(desk.ok("extract index 1"), " cafe\u{301}\u{a0}\0\x1b[1m🔬\t");
    assert_eq!(desk.ok("count index café"), "café\t0\n");
}

#[test]
fn a_code_page_is_never_guessed() {
    let desk = Desk::with_index(sample("notes.jsonl"), "");
    desk.write("old", b"tide\ncaf\xe9\n").fails("count index -f old", "old: line 2: the byte 0xe9 is not UTF-8");
    assert_eq!(desk.ok("count index -f old --encoding windows-1252"), "tide\t2\ncafé\t1\n");
    desk.fails("build old -o index --format lines", "old: line 2: the byte 0xe9 is not UTF-8");
    for flags in ["--format lines --encoding latin1", "--encoding latin1"] {
        desk.ok(&format!("build old -o index {flags}"));
        assert_eq!(desk.ok("extract index"), "tide\ncafé\n");
    }
    desk.ok("build old -o index --format lines --encoding bytes");
    assert_eq!(desk.bytes("count index -f old"), b"tide\t1\ncaf\xe9\t1\n");
    assert!(String::from_utf8(desk.run("build old -o index").stderr).unwrap().contains("not all UTF-8"));
}

#[test]
fn lines_longer_than_the_readers_buffer_stay_whole() {
    let around_the_buffer = (65_532..65_538).map(|len| ["x".repeat(len), "x".repeat(len) + "𝄞é"]);
    let lines = String::from_iter(around_the_buffer.flatten().map(|line| line + "\n"));
    let desk = Desk::with_index(lines.replace('\n', "\r\n"), "--format lines --profile fast");
    assert!(desk.ok("extract index") == lines);

    let (read, text) = (bases(200_000, 1), "é\\n".repeat(50_000));
    let desk = Desk::with_index(format!("@long\n{read}\n+\n{}\n", "I".repeat(read.len())), "");
    assert!(desk.ok("extract index long") == read);
    let desk = Desk::with_index(format!("{{\"text\":\"{text}\"}}"), "");
    assert!(desk.ok("extract index") == format!("{{\"document\":\"1\",\"text\":\"{text}\"}}\n"));
}

#[test]
fn the_first_line_may_end_anywhere_in_a_buffer() {
    for len in (65_533..65_542).chain(131_069..131_074) {
        let clean = format!("{}\nb\n\nc\n", "a".repeat(len));
        let endings = [("CRLF", "\r\n"), ("CR", "\r")].map(|(name, ending)| (name, clean.replace('\n', ending).into()));
        check_same_index(&clean, "--format lines --profile fast", endings);
    }
    let clean = format!("{}\nb\n", "a".repeat(32_766));
    check_same_index(&clean, "--format lines --profile fast", saved_variously(&clean));
}

#[test]
fn sequences_are_told_from_prose() {
    for (input, documents) in [
        ("# note\n>a\nGATT\nACA\n", "a\t7\n"),
        (">a\nACGT ACGT\n", "a\t8\n"),
        (">a\nacgt acgt\n# note\n>b\nac\n", "a\t8\nb\t2\n"),
        (">p\nMKVLAAGIVL LLSQ\n", "p\t14\n"),
        (">p\nmkvlaagivl mkvlaagivl lsq\n", "p\t23\n"),
        ("# note\n@r\nAC GT\n+\nIIII\n", "r\t4\n"),
        ("# Title\n> a quotation\n\nand a reply\n", "stdin\t35\n"),
        ("# Title\n> quoted\nYes.\n", "stdin\t22\n"),
        ("# Title\n> quoted\n", "stdin\t17\n"),
    ] {
        let desk = Desk::new();
        desk.write("in", input).ok("build - -o index < in");
        assert_eq!(desk.ok("info index --documents"), documents, "{input:?}");
    }
}

#[test]
fn json_is_read_as_python_writes_it() {
    let records = r#"{"text":"one \ud83d","score":NaN,"\udc00":[Infinity,{"a":-Infinity}]}
{"text":"first","text":"\udc00\ud83d\ud83d\udd2c NaN \\ud800 \"Infinity","n":NaN}
"#;
    let desk = Desk::new();
    let warnings = String::from_utf8(desk.write("in", records).run("build in -o index -q").stderr).unwrap();
    assert_eq!(warnings, "wee: lone surrogates replaced by U+FFFD: 3; the first is in in: line 1\n");
    assert_eq!(desk.ok("extract index 1"), "one \u{fffd}");
    assert_eq!(desk.ok("extract index 2"), "\u{fffd}\u{fffd}🔬 NaN \\ud800 \"Infinity");
    desk.write("in", "{\"text\":NaN}").fails("build in -o index", "the field \"text\" is NaN, not a string");
    desk.write("in", "{\"text\":\"\",\"n\":1NaN}").fails("build in -o index", "invalid JSON at column 17");
}

#[test]
fn invalid_records_can_be_skipped_and_the_others_keep_their_numbers() {
    let desk = Desk::new();
    desk.write("in", b"{\"text\":null}\n{\"text\":\"a\"}\n{}\n{\"text\n{\"text\":\"\xe9\"}\n{\"text\":\"bc\"}\n");
    let warnings = String::from_utf8(desk.run("build - -o index -q --skip-invalid < in").stderr).unwrap();
    assert!(warnings.starts_with("wee: invalid records skipped: 4; the first is stdin: line 1:"), "{warnings}");
    assert_eq!(desk.ok("info index --documents"), "2\t1\n6\t2\n");
    desk.fails("build in -o new --skip-invalid --text-field body", "there is nothing to index");
}

#[test]
fn a_sequence_takes_the_case_of_a_text_that_has_only_one() {
    for (text, query) in [
        ("acgtgattacagg", ">q\ngattaca\n"),
        ("acgtgattacagg", "@q\nGATTACA\n+\nIIIIIII\n"),
        ("ACGTGATTACAGG", ">q\ngattACA\n"),
        ("ACGTgattACAGG", ">q\ngattACA\n"),
    ] {
        assert_eq!(Desk::with_index(text, "").write("q", query).ok("match index q -s"), "q\t0\t7\t1\tin\t4\n");
    }
    assert_eq!(Desk::with_index("ACGTGATTACAGG", "").write("q", "gattaca").ok("match index q -s"), "");
}

#[test]
fn raw_keeps_every_byte() {
    let noise = random(&Vec::from_iter(0..=255), 200_000, 2);
    for bytes in [&noise[..], b"", b"\n", b"\xef\xbb\xbf>a\r\nacgt\r\n\r\n", b"\xff\xfea\0b\0", b"xy\0xy\0xy"] {
        assert!(Desk::with_index(bytes, "--format raw").bytes("extract index") == bytes);
    }
    let packed = include_bytes!("packed/two-members.gz");
    assert_eq!(Desk::with_index(packed, "--format raw --no-decompress").bytes("extract index in"), packed);
}

#[test]
fn compression_is_told_by_content_and_checked() {
    let desk = Desk::with_index(">a\nACGTACGT\n>b\nTTGA\n", "");
    for (codec, packed) in [
        ("gzip", &include_bytes!("packed/two-members.gz")[..]),
        ("zstd", include_bytes!("packed/two-frames.zst")),
        ("bzip2", include_bytes!("datasets/two-streams.bz2")),
        ("xz", include_bytes!("packed/two-streams.xz")),
    ] {
        for command in ["build packed -o other", "build - -o other < packed"] {
            desk.write("packed", packed).ok(command);
            assert_eq!(desk.bytes("extract other"), desk.read("in"), "{codec}");
        }
        let mut flipped = packed.to_vec();
        flipped[packed.len() - if codec == "bzip2" { 3 } else { 6 }] ^= 2;
        let cuts = [10, 20, packed.len() - 9, packed.len() - 1].map(|len| packed[..len].to_vec());
        for damaged in cuts.into_iter().chain([flipped, [packed, b"more text"].concat()]) {
            desk.write("packed", damaged).fails("build packed -o new", &format!("packed: its {codec} data is damaged"));
        }
    }
}

#[test]
fn malformed_and_ambiguous_input_names_the_line_and_the_cause() {
    let desk = Desk::new();
    let cases: [(&[u8], &str, &str); 24] = [
        (b"\nACGT\n>a\n", "--format fasta", "line 2: FASTA starts with a header"),
        (b">a\nACGT\nAC1T\n", "--format fasta", "line 3: '1' cannot be part of a sequence"),
        (b">a\nACGT>b\nAC\n", "--format fasta", "line 2: a > inside a line"),
        (b">a\rACGT\r>b\nAC\n", "--format fasta", "line 1: a carriage return inside a header"),
        (b">\xe9\nACGT\n", "", "line 1: the byte 0xe9 is not UTF-8"),
        (b"\n\n", "--format fasta", "there is nothing to index"),
        (b"> a quotation\n\nand a reply\n", "", "line 3: the file starts as FASTA does"),
        (b"@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "", "line 4: a FASTQ record has 4 bases but 3 qualities"),
        (b"@a\nACGT\n+\nIIIII\n", "", "line 4: a FASTQ record has 4 bases but 5 qualities"),
        (b"@a\nACGT\n", "", "line 2: a FASTQ record ends before its + line"),
        (b"@a\nA\n+\nI\nb\n", "", "line 5: a FASTQ record starts with a header"),
        (b"{\"text\":\"a\"}\n\n{\"text\":\"b\n", "", "line 3: invalid JSON at column"),
        (b"{\"text\":\"a\",}\n", "", "line 1: invalid JSON at column 13: trailing comma"),
        (b"{\"text\":\"a\"}\n{\"text\":\"\xe9\"}\n", "", "line 2: the byte 0xe9 is not UTF-8"),
        (b"{\"body\":\"a\"}\n", "", "line 1: there is no field \"text\" among [\"body\"]"),
        (b"{\"text\":null}\n", "", "line 1: the field \"text\" is null, not a string; --skip-invalid"),
        (b"[{\"text\":\"a\"}]\n", "--format jsonl", "line 1: JSON Lines has one object on each line"),
        (b"\xff\xfea\0\n\0\0\xd8\n\0", "--format lines", "line 2: it is not UTF-16LE"),
        (b"\xff\xfea\0b\0", "", "it looks like UTF-16"),
        (b"\xff\xfe\0\0a\0\0\0", "--format lines", "it looks like UTF-32"),
        (b"BZh91AY&SY", "", "its bzip2 data is damaged or cut short"),
        (b"\x89WEE\r\n", "", "it is a wee index"),
        (b"abcdef", "--format u32", "its 6 bytes are not a whole number of 4-byte tokens"),
        (b"\x93NUMPY", "--format u16", "its NumPy header is damaged or cut short"),
    ];
    for (input, flags, message) in cases {
        desk.write("in", input).fails(&format!("build in -o index {flags}"), &format!("in: {message}"));
    }
    desk.write("bare.fa", "ACGT\n").fails("build bare.fa -o index", "bare.fa: line 1: FASTA starts with a header");
    desk.fails("build bare.fa -o index --text-field body", "has no fields");
}

#[test]
fn json_fields_can_be_named() {
    let records = "{\"id\":7,\"doc\":{\"body\":\"pq\"},\"n\":1e999}\n{\"id\":\"x\",\"doc.body\":\"\"}\n";
    let desk = Desk::with_index(records, "--text-field doc.body --name-field id");
    assert_eq!(desk.ok("info index --documents"), "7\t2\nx\t0\n");
    desk.ok("build in - -o index --text-field doc.body < in");
    assert_eq!(desk.ok("info index --documents"), "in:1\t2\nin:2\t0\nstdin:1\t2\nstdin:2\t0\n");
}

#[cfg(unix)]
#[test]
fn folders_give_their_visible_files_in_order() {
    let desk = Desk::new();
    desk.write("texts/z", "pq").write("texts/a", "").write("texts/m/inner", "rs").write("texts/.git/HEAD", "pq");
    desk.ok("build texts -o index");
    assert_eq!(desk.ok("info index --documents"), "texts/a\t0\ntexts/m/inner\t2\ntexts/z\t2\n");
    assert_eq!(desk.ok("count index pq sp"), "pq\t1\nsp\t0\n");
    desk.write("texts/zz", ">a\nAC\n").fails("build texts -o new", "inner looks like raw but texts/zz like fasta");
    desk.write("reads", "@b\nGT\n+\nII\n").ok("build texts/a texts/zz reads -o index");
    assert_eq!(desk.ok("extract index"), ">a\nAC\n>b\nGT\n");
    std::fs::create_dir(desk.path("bare")).unwrap();
    desk.fails("build bare -o new", "bare: the folder holds no files");
}
