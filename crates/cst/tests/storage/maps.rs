//! Opening a map neither reads nor copies its data.

use crate::kinds::Stored;
use crate::memory::measure;
use crate::samples::{SMALL, Sample, on_threads, samples, symbols};
use std::fs;
use wee_cst::{Error, PlainSuffixArray, SuffixTree, Text};

#[test]
fn opening_allocates_little_and_ignores_nearly_all_data() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    for Sample { name, value } in samples(8 * SMALL) {
        let (kind, bytes) = (value.kind(), value.bytes());
        value.save(&path).unwrap();
        let (map, usage) = measure(|| (kind.open)(&path).unwrap());
        assert!(usage.largest < 8192 && usage.held < 16_384, "{name}: {} and {}", usage.largest, usage.held);
        drop(map);

        // Whatever a check reads, it refuses when it is overwritten.
        let sections_len = u64::from_le_bytes(bytes[24..32].try_into().unwrap()) as usize;
        let pieces = (bytes.len() - sections_len..bytes.len()).step_by(sections_len / 16);
        let refused = pieces.filter(|&start| {
            let mut changed = bytes.clone();
            changed[start..].iter_mut().take(sections_len / 16).for_each(|byte| *byte ^= 0xff);
            fs::write(&path, changed).unwrap();
            (kind.open)(&path).is_err()
        });
        assert!(refused.count() <= 2, "{name}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn only_verify_pages_a_map_in() {
    const KILOBYTES: usize = 32 << 10;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().canonicalize().unwrap().join("index");
    let resident_kilobytes = || -> usize {
        let maps = fs::read_to_string("/proc/self/smaps").unwrap();
        let (_, fields) = maps.split_once(path.to_str().unwrap()).unwrap();
        fields.split_once("Rss:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
    };
    let text = Text::from(vec![7u8; KILOBYTES << 10]);
    text.save(&path).unwrap();
    let map = (text.kind().open)(&path).unwrap();
    // The kernel may map up to 2 MB around each end.
    assert!(resident_kilobytes() < KILOBYTES / 4);
    map.verify().unwrap();
    assert!(resident_kilobytes() > KILOBYTES / 2);
}

#[cfg(unix)]
#[test]
fn a_map_outlives_the_replacement_and_removal_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, tree) = (folder.path().join("index"), SuffixTree::new(symbols::<u8>(SMALL)).unwrap());
    tree.save(&path).unwrap();
    let map = (tree.kind().open)(&path).unwrap();
    map.save(&path).unwrap();
    assert_eq!(fs::read(&path).unwrap(), tree.bytes());
    SuffixTree::new("other").unwrap().save(&path).unwrap();
    drop(folder);
    map.answers().assert_eq(&tree.answers(), "the map");
}

#[test]
fn saving_a_damaged_map_does_not_hide_the_damage() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("index"), Text::from(symbols::<u8>(SMALL)));
    let mut bytes = text.bytes();
    bytes[SMALL / 2] ^= 1;
    fs::write(&path, &bytes).unwrap();
    let map = (text.kind().open)(&path).unwrap();
    assert!(matches!(map.save(&path), Err(Error::Corrupt(_))));
    assert_eq!(fs::read(&path).unwrap(), bytes);
}

#[test]
fn an_index_does_not_keep_the_file_that_it_was_built_from() {
    let bytes = PlainSuffixArray::new(symbols::<u8>(20 * SMALL)).unwrap().bytes();
    let build = || SuffixTree::builder().build_from(&PlainSuffixArray::<u8>::read_from(&bytes[..]).unwrap()).unwrap();
    let (tree, usage) = on_threads(1, || measure(build));
    assert!(usage.held < (tree.space().bytes() + bytes.len() / 2) as isize, "{} bytes", usage.held);
}
