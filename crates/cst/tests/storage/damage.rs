//! A file that is not what was asked for gives an error that says why.

use crate::checksums::repair_checksums;
use crate::kinds::{KINDS, Kind};
use crate::memory::measure;
use crate::samples::{Sample, TINY, samples};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use wee_bits::{Error, RankSelect};
use wee_cst::SuffixTree;

fn read_error(kind: Kind, mut bytes: &[u8]) -> Option<Error> {
    (kind.read_from)(&mut bytes).err()
}

/// The errors of `read_from`, `load` and `open`.
fn errors(kind: Kind, bytes: &[u8]) -> [Option<Error>; 3] {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    [read_error(kind, bytes), (kind.load)(file.path()).err(), (kind.open)(file.path()).err()]
}

/// One sample of each type, whatever its parameters.
fn one_of_each_type() -> Vec<Sample> {
    let (mut samples, mut seen) = (samples(TINY), HashSet::new());
    samples.retain(|sample| seen.insert(sample.value.kind().name.split('<').next()));
    samples
}

#[test]
fn every_truncation_is_called_one() {
    for Sample { name, value } in samples(TINY) {
        let (kind, bytes) = (value.kind(), value.bytes());
        for len in 0..bytes.len() {
            assert!(matches!(read_error(kind, &bytes[..len]), Some(Error::Truncated)), "{name} cut to {len}");
        }
    }
    for Sample { name, value } in one_of_each_type() {
        let (kind, bytes, mut file) = (value.kind(), value.bytes(), tempfile::NamedTempFile::new().unwrap());
        file.write_all(&bytes).unwrap();
        for len in (0..bytes.len() as u64).rev() {
            file.as_file().set_len(len).unwrap();
            for error in [(kind.load)(file.path()).err(), (kind.open)(file.path()).err()] {
                assert!(matches!(error, Some(Error::Truncated)), "{name} cut to {len}");
            }
        }
    }
}

#[test]
fn every_change_of_one_byte_is_called_corrupt() {
    let every_change = Vec::from_iter(1..=255);
    for (samples, changes) in [(one_of_each_type(), &every_change[..]), (samples(TINY), &[0x01, 0x80, 0xff])] {
        for Sample { name, value } in samples {
            let (kind, mut bytes) = (value.kind(), value.bytes());
            for at in 0..bytes.len() {
                for change in changes {
                    bytes[at] ^= change;
                    assert!(matches!(read_error(kind, &bytes), Some(Error::Corrupt(_))), "{name}: {change} at {at}");
                    bytes[at] ^= change;
                }
            }
        }
    }
}

#[test]
fn open_or_verify_notices_a_change_in_any_byte() {
    for Sample { name, value } in one_of_each_type() {
        let (kind, bytes, file) = (value.kind(), value.bytes(), tempfile::NamedTempFile::new().unwrap());
        fs::write(&file, &bytes).unwrap();
        let put = |mut file: &File, at, byte| file.seek(SeekFrom::Start(at)).and_then(|_| file.write_all(&[byte]));
        for (at, byte) in (0..).zip(bytes) {
            put(file.as_file(), at, byte ^ 1 << (at % 8)).unwrap();
            let verified = (kind.open)(file.path()).and_then(|map| map.verify());
            for error in [verified.err(), (kind.load)(file.path()).err()] {
                assert!(matches!(error, Some(Error::Corrupt(_))), "{name} at {at}");
            }
            put(file.as_file(), at, byte).unwrap();
        }
    }
}

#[test]
fn foreign_files_are_not_indexes() {
    let png = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
    for bytes in [&b">"[..], b">chr1\nACGT\n", png, b"\x1f\x8b\x08\0", &[0; 4096], &[0xff; 100]] {
        for error in errors(KINDS[0], bytes) {
            assert!(matches!(error, Some(Error::NotAnIndex)), "{bytes:?}");
        }
    }
}

#[test]
fn another_type_or_symbol_width_is_named() {
    for Sample { value, .. } in samples(1) {
        let (bytes, name) = (value.bytes(), value.kind().name);
        for &kind in KINDS.iter().filter(|kind| kind.name != name) {
            for error in errors(kind, &bytes) {
                let Some(Error::WrongKind { expected, found, .. }) = error else { panic!("{name} as {}", kind.name) };
                assert_eq!((&*expected, &*found), (kind.name, name));
            }
        }
    }
    let mut bytes = Vec::new();
    SuffixTree::new(&[7u16]).unwrap().write_to(&mut bytes).unwrap();
    let error = SuffixTree::<u8>::read_from(&bytes[..]).unwrap_err();
    assert_eq!(error.to_string(), "the file holds a SuffixTree<u16>, not a SuffixTree<u8>");
}

#[test]
fn a_newer_version_is_named_whatever_follows_it() {
    let Sample { value, .. } = samples(1).remove(0);
    let mut bytes = value.bytes();
    // Only a tree with a document index is written in the latest version.
    let current = samples(1).iter().map(|sample| u32::from(sample.value.bytes()[8])).max().unwrap();
    bytes[8] = current as u8 + 1;
    repair_checksums(&mut bytes);
    let another_layout = [&bytes[..16], &[0xff; 100]].concat();
    for bytes in [&bytes[..], &bytes[..16], &another_layout] {
        for error in errors(value.kind(), bytes) {
            let Some(Error::NewerVersion { found, supported, .. }) = error else { panic!("{error:?}") };
            assert_eq!((found, supported), (current + 1, current));
        }
    }
}

#[test]
fn a_file_ends_with_its_last_section() {
    let Sample { value, .. } = samples(TINY).remove(0);
    let appended = [value.bytes(), vec![0]].concat();
    // Its checksum would leave out the last section.
    let mut understated = value.bytes();
    let sections_len = u64::from_le_bytes(understated[24..32].try_into().unwrap());
    understated[24..32].copy_from_slice(&(sections_len - 64).to_le_bytes());
    repair_checksums(&mut understated);
    for bytes in [appended, understated] {
        let [_, loaded, opened] = errors(value.kind(), &bytes);
        assert!(matches!((loaded, opened), (Some(Error::Corrupt(_)), Some(Error::Corrupt(_)))));
    }
}

#[test]
fn no_length_in_a_header_is_allocated() {
    let Sample { value, .. } = samples(TINY).remove(0);
    for field in [16..20, 20..24, 24..32] {
        for claim in [1 << 24, 1 << 31, 1 << 40 | 1 << 28, u64::MAX - 63, u64::MAX] {
            let mut bytes = value.bytes();
            bytes[field.clone()].copy_from_slice(&claim.to_le_bytes()[..field.len()]);
            repair_checksums(&mut bytes);
            let (errors, usage) = measure(|| errors(value.kind(), &bytes));
            assert!(errors.iter().all(|error| matches!(error, Some(Error::Truncated))), "{field:?}: {errors:?}");
            assert!(usage.largest <= 4 * bytes.len(), "{field:?}: {} bytes", usage.largest);
        }
    }
}

#[test]
fn a_failing_reader_or_path_is_no_damage() {
    struct Unplugged;
    impl Read for Unplugged {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("unplugged"))
        }
    }
    let bytes = samples(TINY)[0].value.bytes();
    for len in 0..bytes.len() {
        assert_eq!(RankSelect::read_from(bytes[..len].chain(Unplugged)).unwrap_err().to_string(), "unplugged");
    }
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path(), &folder.path().join("absent")] {
        assert!(matches!([(KINDS[0].load)(path), (KINDS[0].open)(path)], [Err(Error::Io(_)), Err(Error::Io(_))]));
    }
}
