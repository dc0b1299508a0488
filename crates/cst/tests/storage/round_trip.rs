//! What is saved comes back, and is the same bytes however it was built.

use crate::kinds::KINDS;
use crate::samples::{SMALL, Sample, TINY, on_threads, samples, symbols};
use std::io::{self, Read};
use wee_bits::internal::on_each_cpu_path;
use wee_cst::{CompressedSuffixArray, FileInfo, PlainSuffixArray, Profile, SuffixTree};
use wee_lcp::{LcpArray, WeeLcp};

#[test]
fn every_structure_comes_back_by_every_route() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    for len in [0, 1, TINY, SMALL] {
        for Sample { name, value } in samples(len) {
            let (kind, bytes, answers) = (value.kind(), value.bytes(), value.answers());
            value.save(&path).unwrap();
            assert_eq!(std::fs::read(&path).unwrap(), bytes, "{name}");
            let info = FileInfo::load(&path).unwrap();
            let symbols = info.symbol_type().map(|symbols| format!("<{symbols:?}>").to_lowercase());
            assert_eq!((info.kind(), symbols.is_some()), (kind.name, kind.name.contains('<')));
            assert!(kind.name.starts_with(info.structure()) && kind.name.contains(&symbols.unwrap_or_default()));
            for copy in [(kind.load)(&path), (kind.open)(&path), (kind.read_from)(&mut &bytes[..])] {
                let copy = copy.unwrap();
                copy.answers().assert_eq(&answers, &format!("{name} of length {len}"));
                assert_eq!((copy.bytes(), copy.space()), (value.bytes(), value.space()), "{name}");
                copy.verify().unwrap();
            }
            value.verify().unwrap();
        }
    }
}

#[test]
fn every_kind_has_a_sample() {
    let samples = samples(0);
    for kind in KINDS {
        assert!(samples.iter().any(|sample| sample.value.kind().name == kind.name), "{}", kind.name);
    }
}

/// Hands out a few bytes at a time, and is interrupted before each.
struct Trickle<'a> {
    bytes: &'a [u8],
    interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted ^= true;
        if self.interrupted { Err(io::ErrorKind::Interrupted.into()) } else { (&mut self.bytes).take(7).read(buffer) }
    }
}

#[test]
fn structures_follow_each_other_in_one_stream() {
    let samples = samples(TINY);
    let stream: Vec<u8> = samples.iter().flat_map(|sample| sample.value.bytes()).chain(*b"rest").collect();
    let mut reader = Trickle { bytes: &stream, interrupted: false };
    for Sample { name, value } in &samples {
        assert_eq!((value.kind().read_from)(&mut reader).unwrap().bytes(), value.bytes(), "{name}");
    }
    assert_eq!(reader.bytes, b"rest");
}

#[test]
fn what_borrows_its_suffix_array_loads_as_its_owner() {
    let (array, mut bytes) = (PlainSuffixArray::new("GAGAGAGA").unwrap(), Vec::new());
    WeeLcp::new(&array).unwrap().write_to(&mut bytes).unwrap();
    let loaded = WeeLcp::<PlainSuffixArray>::read_from(&bytes[..]).unwrap();
    assert!(loaded.iter().eq([0, 0, 1, 3, 5, 0, 2, 4, 6]));
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_cpu_path() {
    // Longer than a block of rows, so that the work is really split.
    let long = symbols::<u8>(70_000);
    let files = || {
        let mut files: Vec<Vec<u8>> = samples(SMALL).iter().map(|sample| sample.value.bytes()).collect();
        for profile in Profile::ALL.iter().copied() {
            let (mut tree, mut array) = (Vec::new(), Vec::new());
            SuffixTree::builder().profile(profile).build(&long).unwrap().write_to(&mut tree).unwrap();
            CompressedSuffixArray::builder().profile(profile).build(&long).unwrap().write_to(&mut array).unwrap();
            files.extend([tree, array]);
        }
        files
    };
    let expected = on_threads(1, files);
    assert!(on_threads(5, files) == expected);
    on_each_cpu_path(|| assert!(on_threads(2, files) == expected));
}
