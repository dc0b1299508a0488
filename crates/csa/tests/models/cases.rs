//! Inputs that suffix libraries get wrong, with their answers, on every kind of array.

use crate::arrays::{PROFILES, TEXT_CODINGS};
use wee_csa::{Collection, CompressedSuffixArray, PlainSuffixArray, SuffixArray, Text};

macro_rules! on_each_array {
    ($text:expr, |$array:ident| $check:expr) => {
        let text = Text::from($text);
        for $array in TEXT_CODINGS.map(|coding| PlainSuffixArray::new(&text).unwrap().with_text_coding(coding)) {
            $check;
        }
        for $array in PROFILES.map(|profile| CompressedSuffixArray::builder().profile(profile).build(&text).unwrap()) {
            $check;
        }
    };
}

#[test]
fn known_orders() {
    on_each_array!("CACAACCAC", |array| assert_eq!(array.positions(0..10), [9, 3, 7, 1, 4, 8, 2, 6, 0, 5]));
    on_each_array!("GAGAGAGA", |array| assert_eq!(array.positions(0..9), [8, 7, 5, 3, 1, 6, 4, 2, 0]));
    on_each_array!("", |array| assert_eq!((array.locate(b""), array.count(b"\0")), (vec![0], 0)));
}

#[test]
fn zero_is_a_symbol_and_no_terminator() {
    on_each_array!("xy\0xy\0xy", |array| assert_eq!((array.count(b"xy"), array.count(b"y\0x")), (3, 2)));
    on_each_array!(&[7u8, 0], |array| assert_eq!((array.count(&[0]), array.count(&[0, 0])), (1, 0)));
}

#[test]
fn integer_symbols_are_whole() {
    on_each_array!(&[9u32, 700, 700, 41, 9], |array| assert_eq!(array.count_batch(&[[5000], [10], [700]]), [0, 0, 2]));
    on_each_array!(&[3u32, 259, 65539], |array| assert_eq!(array.locate(&[259]), [1]));
}

#[test]
fn matches_at_the_very_end() {
    on_each_array!("ccddd", |array| assert_eq!((array.count(b"dd"), array.count(b"d")), (2, 3)));
    on_each_array!("stuvwst", |array| assert_eq!(array.locate(b"st"), [5, 0]));
}

#[test]
fn nothing_matches_across_documents() {
    let documents = Collection::from_iter(["pq", "rs", "pq", "rs"].map(|document| ("", document)));
    on_each_array!(documents, |array| assert_eq!(array.count_batch(&["qr", "q\0r", "q\0", "pq"]), [0, 0, 0, 2]));
}

#[test]
fn many_readers_get_the_answers_of_one() {
    on_each_array!("abracadabra".repeat(20), |array| {
        let read = || (array.locate(b"abra"), array.extract(5..200), array.row(17));
        std::thread::scope(|scope| {
            [(); 4].map(|()| scope.spawn(read)).into_iter().for_each(|other| assert_eq!(other.join().unwrap(), read()));
        })
    });
}

#[test]
fn the_suffix_crate_agrees_and_can_be_imported() {
    let table = suffix::SuffixTable::new("abéabè, mississippi, \0 and ∑∑∑");
    let (imported, sorted) =
        (PlainSuffixArray::try_from(&table).unwrap(), PlainSuffixArray::new(table.text()).unwrap());
    assert_eq!(imported.positions(0..table.len() + 1), sorted.positions(0..table.len() + 1));
}
