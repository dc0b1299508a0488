//! Binary formats and archives. The files in `datasets` come from `write.py` there.

use crate::Desk;
use flate2::{Compression, GzBuilder};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

const TOKENS: [u32; 6] = [464, 3290, 7, 464, 3290, 50256];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/datasets").join(name)
}

fn bytes_of(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

fn gzip(builder: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn little_endian(tokens: &[u32], width: usize) -> Vec<u8> {
    tokens.iter().flat_map(|token| token.to_le_bytes().into_iter().take(width)).collect()
}

impl Desk {
    /// Copies a file or folder of `datasets` here.
    pub(crate) fn with_fixture(&self, name: &str) -> &Self {
        let Ok(entries) = fs::read_dir(fixture(name)) else { return self.write(name, bytes_of(name)) };
        entries.fold(self, |desk, entry| desk.with_fixture(&format!("{name}/{}", entry.unwrap().file_name().display())))
    }

    /// Builds `index`, and returns its documents as `name=length`.
    #[track_caller]
    pub(crate) fn documents(&self, arguments: &str) -> String {
        self.ok(&format!("build -o index {arguments}"));
        self.ok("info index --documents").trim_end().replace('\t', "=").replace('\n', " ")
    }

    #[track_caller]
    pub(crate) fn warnings(&self, arguments: &str) -> String {
        let output = self.run(&format!("build -o index {arguments}"));
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Checks that a file gives one index by name, through a pipe and compressed, and leaves that in `index`.
    #[track_caller]
    fn check_any_way_in(&self, name: &str, flags: &str) {
        self.write("stdin", gzip(GzBuilder::new(), &bytes_of(name))).ok(&format!("build stdin -o packed {flags}"));
        self.write("stdin", bytes_of(name)).ok(&format!("build stdin -o index {flags}"));
        self.ok(&format!("build - -o piped {flags} < stdin"));
        assert!(self.read("packed") == self.read("index") && self.read("piped") == self.read("index"), "{name}");
    }
}

#[cfg(all(feature = "arrow", feature = "parquet"))]
mod tables {
    use super::*;

    const TABLES: [&str; 3] = ["table.parquet", "table.arrows", "table.feather"];
    const RECORDS: &str = r#"{"document":"1","text":"fig"}
{"document":"2","text":""}
{"document":"3","text":"café au lait, and a fig"}
{"document":"4","text":"fig"}
"#;

    #[test]
    fn each_row_is_a_document_in_every_codec_and_string_type() {
        let desk = Desk::new();
        assert!(desk.with_fixture("figs.parquet").warnings("figs.parquet").contains("1000 parquet documents"));
        assert_eq!(desk.ok("count index fig gf"), "fig\t1000\ngf\t0\n");
        let codecs = ["none", "gzip", "brotli", "lz4", "zstd", "delta"].map(|codec| format!("{codec}.parquet"));
        for name in codecs.iter().map(String::as_str).chain(TABLES).chain(["zstd.arrows"]) {
            desk.check_any_way_in(name, "");
            assert_eq!(desk.ok("extract index"), RECORDS, "{name}");
        }
        for name in TABLES {
            for column in ["large", "view", "coded", "meta.body"] {
                desk.with_fixture(name).ok(&format!("build {name} -o index --text-field {column}"));
                assert_eq!(desk.ok("extract index"), RECORDS, "{name} {column}");
            }
            assert_eq!(desk.documents(&format!("{name} --name-field id")), "10=3 20=0 30=24 4294967295=3");
            assert_eq!(
                desk.documents(&format!("{name} --name-field meta.url --text-field meta.body")),
                "u0=3 u1=0 u2=24 u3=3"
            );
        }
        desk.write("a", "{\"text\":\"pq\"}").write("b", bytes_of("zstd.parquet")).write("c", bytes_of("zstd.arrows"));
        assert_eq!(desk.documents("a b c"), "a:1=2 b:1=3 b:2=0 b:3=24 b:4=3 c:1=3 c:2=0 c:3=24 c:4=3");
    }

    #[test]
    fn lists_of_integers_are_tokens() {
        let (desk, all) = (Desk::new(), [&TOKENS[..], &[7]].concat());
        for name in TABLES {
            desk.with_fixture(name);
            for (flags, width) in
                [("input_ids", 4), ("short", 2), ("input_ids --format u16", 2), ("short --format u32", 4)]
            {
                assert_eq!(desk.documents(&format!("{name} --text-field {flags}")), "1=3 2=0 3=3 4=1");
                assert_eq!(desk.bytes("extract index"), little_endian(&all, width), "{name} {flags}");
            }
            desk.check_any_way_in(name, "--text-field pairs");
            assert_eq!(desk.bytes("extract index"), little_endian(&[1, 70000, 3, 4, 5, 6, 7, 8], 4));
            desk.fails(
                &format!("build {name} -o new --text-field pairs --format u16"),
                "70000 does not fit in 16 bits",
            );
        }
    }

    #[test]
    fn nulls_stop_a_build_unless_skipped_and_wrong_columns_always_do() {
        let desk = Desk::new();
        for name in TABLES {
            let fails = |flags: &str, cause: &str| {
                desk.with_fixture(name).fails(&format!("build {name} -o new {flags}"), &format!("{name}: {cause}"))
            };
            fails("--text-field holes", "row 2: the column \"holes\" is null; --skip-invalid");
            fails("--name-field holes", "row 2: the column \"holes\" is null");
            fails("--text-field body --skip-invalid", "there is no column \"body\" among [\"id\", \"text\",");
            for flags in
                ["--text-field score", "--text-field id", "--text-field meta", "--name-field day", "--name-field short"]
            {
                assert!(fails(flags, "the column").contains(", not strings or"));
            }
            fails("--format lines", "it holds");
            assert_eq!(desk.documents(&format!("{name} --text-field holes --skip-invalid")), "1=1 3=1");
            let labels = format!("{name} --text-field labels --skip-invalid");
            assert_eq!(desk.documents(&labels), "4=1");
            assert!(desk.warnings(&labels).contains("invalid records skipped: 3"));
        }
    }

    #[test]
    fn a_saved_data_set_gives_its_data_files() {
        let desk = Desk::new();
        let [first, second] = [0, 1].map(|shard| format!("saved/train/data-0000{shard}-of-00002.arrow"));
        let expected = format!("{first}:1=3 {first}:2=0 {second}:1=24 {second}:2=3");
        assert_eq!(desk.with_fixture("saved").documents("saved"), expected);
        assert_eq!(desk.warnings("saved -q"), "");
        assert_eq!(desk.with_fixture("saved.tar.xz").documents("saved.tar.xz").replace("saved.tar.xz/", ""), expected);
        desk.ok("build saved -o index --text-field input_ids --format u16");
        assert_eq!(desk.ok("count index 464,3290"), "464,3290\t2\n");

        desk.write("saved/train/data-00000-of-00001.arrow", desk.read(&first)).write("saved/README.md", "# Figs");
        assert_eq!(desk.documents("saved"), expected);
        let warnings = desk.warnings("saved -q");
        assert!(warnings.contains("state.json does not list left out: 1") && warnings.contains("saved/README.md"));
    }

    #[test]
    fn a_table_that_is_cut_or_damaged_is_noticed() {
        let desk = Desk::new();
        for name in TABLES {
            let whole = bytes_of(name);
            for len in [100, whole.len() / 2 + 1, whole.len() - 1] {
                desk.write("cut", &whole[..len]).fails("build cut -o new", "data is damaged or cut short");
            }
        }
        let stream = bytes_of("table.arrows");
        assert!(desk.write("cut", &stream[..stream.len() - 8]).warnings("cut").contains("Arrow end marker is missing"));
        assert_eq!(desk.write("twice", stream.repeat(2)).documents("twice"), "1=3 2=0 3=24 4=3 5=3 6=0 7=24 8=3");
        let mut checked = bytes_of("none.parquet");
        let letter = checked.windows(4).position(|word| word == b"lait").unwrap();
        checked[letter] ^= 1;
        desk.write("flipped", checked).fails("build flipped -o new", "its Parquet data is damaged");
    }

    #[test]
    fn a_page_or_batch_past_the_memory_limit_is_not_unpacked() {
        let desk = Desk::new();
        for (name, cause) in [
            ("long-page.parquet", "a Parquet page takes it"),
            ("many-pages.parquet", "it expands"),
            ("long-batch.arrows", "an Arrow record batch takes it"),
        ] {
            let message = format!("{name}: {cause} past the memory limit");
            desk.with_fixture(name).fails(&format!("build {name} -o new --memory 30M --profile balanced"), &message);
        }
    }
}

#[test]
fn numpy_arrays_of_any_type_and_order_are_tokens() {
    let desk = Desk::new();
    for (name, width, documents) in [
        ("u2.npy", 2, "stdin\t6\n"),
        ("i4-big.npy", 4, "stdin\t6\n"),
        ("i8.npy", 4, "stdin\t6\n"),
        ("rows.npy", 4, "1\t3\n2\t3\n"),
        ("columns.npy", 4, "1\t3\n2\t3\n"),
    ] {
        desk.check_any_way_in(name, "");
        assert_eq!(desk.ok("info index --documents"), documents, "{name}");
        assert_eq!(desk.bytes("extract index"), little_endian(&TOKENS, width), "{name}");
        assert_eq!(desk.ok("count index 464,3290"), "464,3290\t2\n");
        let whole = bytes_of(name);
        desk.write("cut", &whole[..whole.len() - 1])
            .fails("build - -o new < cut", "NumPy data is damaged or cut short");
        desk.write("twice", whole.repeat(2)).fails("build twice -o new", "more follows its NumPy array");
    }
    desk.with_fixture("u2.npy").write("wide.u32", little_endian(&[70000], 4)).ok("build u2.npy wide.u32 -o index");
    assert_eq!(desk.ok("count index 70000 7"), "70000\t1\n7\t1\n");
    assert_eq!(desk.ok("match index u2.npy -l 6"), "u2.npy\t0\t6\n");
    for (name, cause) in
        [("i1.npy", "-1 is no token"), ("f4.npy", "its NumPy type is \"<f4\""), ("cube.npy", "3 dimensions")]
    {
        desk.with_fixture(name).fails(&format!("build {name} -o new"), cause);
    }
}

#[test]
fn a_megatron_index_cuts_its_tokens_into_documents() {
    let desk = Desk::new();
    desk.with_fixture("megatron").with_fixture("sentences").with_fixture("megatron.tar.xz");
    for input in ["megatron", "megatron --format u16", "megatron/c.bin", "megatron/c.idx", "megatron/c"] {
        assert_eq!(desk.documents(input), "1=3 2=3", "{input}");
        assert_eq!(desk.ok("count index 3290,7,464 464,3290"), "3290,7,464\t0\n464,3290\t2\n");
    }
    assert_eq!(desk.documents("megatron.tar.xz").replace("megatron.tar.xz/megatron/", ""), "c.bin:1=3 c.bin:2=3");
    assert_eq!(desk.documents("sentences/c.idx sentences/c.bin"), "1=3 2=0 3=3");
    assert_eq!(desk.bytes("extract index"), little_endian(&TOKENS, 4));
    assert_eq!(desk.documents("megatron --format raw"), "megatron/c.bin=12 megatron/c.idx=82");
    desk.fails("build megatron/c.bin -o megatron/c.idx --force", "the output is also an input");

    let (tokens, index) = (desk.read("megatron/c.bin"), desk.read("megatron/c.idx"));
    let without_boundaries = [&index[..26], &index[34..58]].concat();
    assert_eq!(desk.write("f.bin", &tokens).write("f.idx", without_boundaries).documents("f.bin"), "1=3 2=3");
    desk.write("megatron/c.bin", &tokens[..10]).fails("build megatron -o new", "Megatron data is damaged or cut short");
    desk.write("megatron/c.bin", tokens.repeat(2)).fails("build megatron -o new", "the last tokens are in no sequence");
    desk.write("alone.idx", &index).fails("build alone.idx -o new", "alone.bin: the tokens of a Megatron data set");
    desk.fails("build - -o new --format u16 < alone.idx", "it is the index of a Megatron data set");
}

#[test]
fn a_separator_cuts_tokens_and_bare_ones_draw_a_hint() {
    let desk = Desk::new();
    assert!(desk.write("t.bin", little_endian(&TOKENS, 2)).warnings("t.bin").contains("--format u16"));
    assert_eq!(desk.ok("info index --documents"), "t.bin\t12\n");
    assert!(desk.write("small.bin", little_endian(&[1, 2, 3], 2)).warnings("small.bin").contains("--format u16"));
    assert_eq!(desk.documents("t.bin --format u16 --separator 7"), "1=2 2=3");
    assert_eq!(desk.with_fixture("i8.npy").documents("i8.npy --separator 50256"), "1=5");
    desk.write("t.u16", little_endian(&[0, 5, 0, 0, 6, 6, 0], 2));
    assert_eq!(desk.documents("t.u16 --separator 0"), "1=1 2=0 3=2");
    desk.fails("build t.bin -o new --separator 7", "--separator cuts tokens");
    desk.fails("build t.u16 -o new --separator 65536", "is no 16-bit token");
    desk.write("ids", "{\"text\":[]}\n{\"text\":[464, 3290]}\n{\"text\":[-1]}\n").fails("build ids -o new", "line 3");
    assert_eq!(desk.documents("ids --skip-invalid"), "1=0 2=2");
}

#[test]
fn a_tar_archive_counts_as_a_folder() {
    let desk = Desk::with_index(">a\nACGTACGT\n>b\nTTGA\n", "");
    for name in ["g.tar.xz", "g.tar.bz2"] {
        let warnings = desk.with_fixture(name).warnings(name);
        assert!(warnings.contains("hidden files left out: 1") && warnings.contains("links left out: 1"), "{warnings}");
        assert!(desk.bytes("extract index") == desk.read("in") && !warnings.contains("end marker"));
    }
    let names = desk.documents("g.tar.xz --format raw --unpack");
    assert_eq!(names, format!("g.tar.xz/g/a.fa=12 g.tar.xz/g/{}.fa.bz2=8", "b".repeat(120)));
    assert!(desk.warnings("g.tar.xz --format raw").contains("--unpack"));
    let archive = desk.bytes("extract index");
    assert_eq!(archive.len(), 10240);

    desk.write("packed", gzip(GzBuilder::new(), &archive)).ok("build - -o index < packed");
    assert_eq!(desk.bytes("extract index"), desk.read("in"));
    assert_eq!(desk.write("twice", archive.repeat(2)).documents("twice"), "a=8 b=4 a=8 b=4");
    assert!(desk.write("cut", &archive[..1024]).warnings("cut").contains("the tar end marker is missing"));
    for len in [515, 600, 1100] {
        desk.write("cut", &archive[..len]).fails("build cut -o new", "its tar data is damaged or cut short");
    }
}

#[test]
fn padding_is_ignored_and_a_missing_bgzf_marker_is_not() {
    let desk = Desk::new();
    for packed in [gzip(GzBuilder::new(), b">a\nACGTACGT\n>b\nTTGA\n"), bytes_of("two-streams.bz2")] {
        let padded = [packed, vec![0; 100]].concat();
        assert_eq!(desk.write("padded", &padded).documents("padded"), "a=8 b=4");
        desk.write("padded", [&padded[..], b"more"].concat()).fails("build padded -o new", "data is damaged");
    }
    let block = |bytes: &[u8]| gzip(GzBuilder::new().extra(*b"BC\x02\0\0\0"), bytes);
    let cut = [block(b">a\nAC\n"), block(b"GT\n")].concat();
    assert_eq!(desk.write("whole", [cut.clone(), block(b"")].concat()).warnings("whole -q"), "");
    let warning = "wee: cut: the BGZF end marker is missing, so the file may be cut short\n";
    assert_eq!(desk.write("cut", cut).warnings("cut -q"), warning);
    assert_eq!(desk.ok("extract index a"), "ACGT");
}

#[test]
fn other_containers_are_refused_with_a_remedy_and_raw_takes_any() {
    let desk = Desk::new();
    for (name, bytes, remedy) in [
        ("a.npz", bytes_of("arrays.npz"), "(.npz): unzip it first"),
        ("zip", bytes_of("arrays.npz"), "a zip archive: unzip it first"),
        ("bam", gzip(GzBuilder::new(), b"BAM\x01\0\0\0\0"), "samtools fasta"),
        ("cram", b"CRAM\x03\x01\0".into(), "samtools fasta"),
        ("7z", b"7z\xbc\xaf\x27\x1c\0\x04".into(), "7z x"),
        ("lz4", b"\x04\x22\x4d\x18\x64\x40".into(), "lz4 -dc"),
    ] {
        for flags in ["", "--format lines", "--format u16"] {
            assert!(
                desk.write(name, &bytes)
                    .fails(&format!("build {name} -o new {flags}"), remedy)
                    .contains("--format raw")
            );
        }
    }
    desk.write("bare.npy", little_endian(&TOKENS, 2)).fails("build bare.npy -o new", "pass --format u16");
    assert_eq!(desk.documents("bare.npy --format u16"), "bare.npy=6");
    for name in ["arrays.npz", "figs.parquet", "zstd.arrows", "u2.npy", "two-streams.bz2"] {
        desk.with_fixture(name).ok(&format!("build {name} -o index --format raw"));
        assert!(desk.bytes("extract index") == bytes_of(name), "{name}");
    }
    for text in ["PAR1\t10001\t2781479\n", "BZh9 is how it starts", "CRAM it in", "ORC", "ARROW1 and ARROW2"] {
        assert_eq!(Desk::with_index(text, "").ok("extract index"), text);
    }
}
