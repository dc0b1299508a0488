//! A small valid input for each parser and format.

use crate::case::Parser::{self, *};
use crate::case::{Case, SECOND_FILE};
use std::fs;
use std::path::Path;

pub const METADATA: [&str; 3] = [
    r#"{"wee-cli":1,"format":"fasta","upper_case":true,"utf8":true,"files":[[0,"é/a",2],[3,"b",1],[0,true,1]]}"#,
    r#"{"wee-cli":1,"format":"jsonl","upper_case":false,"utf8":true,"numbering":["a:",0,1,1,1,null,0,2]}"#,
    r#"{"wee-cli":2,"format":"raw","upper_case":false,"utf8":false,"normalized":true}"#,
];

const MANIFEST: &str = r#"{"wee-shards":1,"shard_size":9,"reading":null,"retired":["x"],"checksum":"CHECKSUM","shards":[
{"file":"a.wee","documents":1,"length":2,"digest":"3","profile":"balanced",
"preparation":{"wee-cli":1,"format":"u16","upper_case":false,"utf8":false,"tokenizer":"1f"}}]}"#;

const TEXTS: &[(Parser, &str, &str)] = &[
    (Documents, "txt", "\u{feff}low tide\r\n\r\nhigh é\n"),
    (Documents, "fa", ";note\n>a first\nGATTaca-N\r\nAC GT*\n\n>b\n>c\nMKVLAAGIVG\n"),
    (Documents, "fq", "@a/1 x\nGATT\nACA\n+a\n@III\nIII\n@b\nAC\n+\nII\n"),
    (Documents, "jsonl", "{\"id\":1,\"text\":\"a\\n\\u00e9\\ud83d\\ude00\",\"a\":{\"b\":\"c\"}}\n{\"text\":null}\n"),
    (Documents, "jsonl", "{\"text\":[1,2,70000],\"ids\":[0, 1.0, 2e1]}\n{\"text\":[],\"ids\":[[3]]}\n"),
    (Documents, "jsonl", r#"{"messages":[{"role":"user","content":"a"},{"content":[{"type":"text","text":"b"}]}]}"#),
    (Documents, "json", "[\n {\"id\": \"a\", \"text\": \"b]\\\"\"},\n {\"conversations\": [{\"value\": \"c\"}]}\n]\n"),
    (Documents, "json", "{\n \"text\": \"a\"\n}\n{\n \"text\": \"b\"\n}\n"),
    (Documents, "csv", "id,text\r\n1,\"a,\"\"b\"\"\nc\"\r\n2,\r\n"),
    (Documents, "csv", "sep=;\n# note\nid;text;a.b\n1;x;y\n"),
    (Documents, "tsv", "id\ttext\n1\t\"a\" b\n2\tc\n"),
    (Documents, "gb", "LOCUS       A 7 bp DNA\nDEFINITION  a\n  b.\nVERSION     A.1\nORIGIN\n        1 gattaca\n//\n"),
    (Documents, "embl", "ID   A; SV 1; linear; 7 BP.\nXX\nDE   a\nSQ   Sequence 7 BP;\n     gatt aca     7\n//\n"),
    (Documents, "sam", "@HD\tVN:1.6\na\t83\tc\t1\t9\t4M\t=\t1\t0\tGATT\tIIII\nb\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n"),
    (
        Documents,
        "wet",
        "WARC/1.0\r\nWARC-Type: conversion\r\nWARC-Target-URI: a\r\nContent-Length: 2\r\n\r\nab\r\n\r\n",
    ),
    (Documents, "u32", "a\0\0\0\0\0\0\0b\0\x01\0"),
    (Patterns, "txt", "GATT\n\n aca \nA[CG]T\n"),
    (Patterns, "fa", ">a\nGATT\n>b\nac\n"),
    (Patterns, "csv", "Primers\nName,Forward sequence,Reverse seq\na,GATT ACA,\"TTGA\"\n"),
    (Patterns, "txt", "# primers\na\tGATTACA\tACGT\nb\tTTGA\tCCC\n"),
    (TokenPatterns, "txt", "7 8\n[8, 9]\n"),
    (Bed, "txt", "track a\n# b\nchr1\t1\t4\tx\na\\tb 0 2\n"),
    (Regions, "txt", "chr1:2-1,000\n{a:1}\na\\tb:-2\n"),
];

/// Files of the program's tests.
const FILES: [(&str, &str); 8] = [
    ("npy", "datasets/columns.npy"),
    ("npy", "datasets/rows.npy"),
    ("npy", "datasets/i4-big.npy"),
    ("gz", "datasets/two-streams.bz2"),
    ("gz", "packed/two-frames.zst"),
    ("gz", "packed/two-members.gz"),
    ("gz", "packed/two-streams.xz"),
    ("tar", "datasets/linked.tar.xz"),
];

/// A member of a tar archive. The target fills in the checksum.
fn member(name: &str, kind: u8, link: &str, contents: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; 512];
    let (size, kind) = (format!("{:011o}", contents.len()), [kind]);
    for (at, field) in [(0, name.as_bytes()), (124, size.as_bytes()), (156, &kind), (157, link.as_bytes())] {
        bytes[at..][..field.len()].copy_from_slice(field);
    }
    bytes[257..265].copy_from_slice(b"ustar\x0000");
    bytes.extend(contents);
    bytes.resize(bytes.len().next_multiple_of(512), 0);
    bytes
}

fn words(numbers: &[u64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn binary() -> Vec<(&'static str, Vec<u8>)> {
    let tokens = &b"a\0b\0c\0"[..];
    let megatron = [b"MMIDIDX\0\0", &words(&[1])[..], &[8], &words(&[2, 3, 1 << 32 | 2, 0, 4, 0, 1, 2])].concat();
    let llm_c = [&words(&[1 << 32 | 20240520, 3])[..], &[0; 1008], tokens].concat();
    let linked = [member("a.fa", b'0', "", b">a\nACGT\n"), member("b.fa", b'1', "a.fa", b""), vec![0; 1024]];
    let paired = [member("a.idx", b'0', "", &megatron), member("a.bin", b'0', "", tokens), vec![0; 1024]];
    vec![
        ("bin", [tokens, SECOND_FILE, &megatron].concat()),
        ("ds", [tokens, SECOND_FILE, &words(&[1, 3])].concat()),
        ("bin", llm_c),
        ("tar", linked.concat()),
        ("tar", paired.concat()),
        ("txt", "\u{feff}>a\nACGT\n".encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ]
}

pub fn write() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |file| fs::read(root.join("../crates/cli/tests/cli").join(file)).unwrap();
    let files = FILES.into_iter().map(|(extension, file)| (extension, read(file))).chain(binary());
    let mut seeds = Vec::from_iter(files.map(|(extension, body)| Case::input(Documents, extension, &body)));
    seeds.extend(TEXTS.iter().map(|&(parser, extension, text)| Case::input(parser, extension, text.as_bytes())));
    seeds.extend(METADATA.map(|metadata| Case::input(Metadata, "txt", metadata.as_bytes())));
    let checksum = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(&words(&[3, 0, 1, 0, 2, 0])));
    seeds.push(Case::input(Manifest, "txt", MANIFEST.replace("CHECKSUM", &checksum).as_bytes()));

    let folder = root.join("corpus/parse");
    fs::create_dir_all(&folder).unwrap();
    for (number, seed) in seeds.iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), seed).unwrap();
    }
}
