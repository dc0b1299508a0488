use crate::model::{Model, Property, check, spelled};
use quickcheck::Gen;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use wee_cst::Symbol;

/// Every string of the text but the empty one, with its positions in order.
fn substrings<S: Symbol>(model: &Model<S>) -> BTreeMap<&[S], Vec<usize>> {
    let (mut all, mut first) = (BTreeMap::<_, Vec<_>>::new(), 0);
    for document in &model.documents {
        for start in 0..document.len() {
            (start..document.len())
                .for_each(|last| all.entry(&document[start..=last]).or_default().push(first + start));
        }
        first += document.len() + 1;
    }
    all
}

fn longest<'a, S: Symbol>(strings: impl Iterator<Item = &'a [S]> + Clone) -> Vec<&'a [S]> {
    let max = strings.clone().map(<[S]>::len).max();
    strings.filter(|string| Some(string.len()) == max).collect()
}

fn as_ranges(positions: BTreeSet<usize>) -> Vec<Range<usize>> {
    Vec::from_iter(positions).chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
}

struct Repeats;

impl Property for Repeats {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        let (mut repeats, min_len) = (substrings(model), *g.choose(&[0, 1, 2, 3, 5, 9, usize::MAX]).unwrap());
        repeats.retain(|_, positions| positions.len() > 1);
        let longest = longest(repeats.keys().copied());
        repeats.retain(|string, _| string.len() >= min_len);
        let varies = |positions: &[usize], offset: isize| {
            let slot = |position: &usize| model.slots[position.checked_add_signed(offset)?];
            positions.iter().any(|position| slot(position).is_none() || slot(position) != slot(&positions[0]))
        };
        let maximal = repeats.iter().filter(|(string, at)| varies(at, -1) && varies(at, string.len() as isize));
        let maximal: Vec<&[S]> = maximal.map(|(&string, _)| string).collect();
        let covered = |spared| {
            let copies = repeats.iter().flat_map(|(string, at)| at[spared..].iter().map(|&at| at..at + string.len()));
            as_ranges(copies.flatten().collect())
        };
        let (all_copies, later_copies) = (covered(0), covered(1));

        for tree in &model.trees {
            let mut found = spelled(tree, tree.maximal_repeats(min_len));
            found.sort();
            assert_eq!(found, maximal);
            assert_eq!(spelled(tree, tree.longest_repeats()), longest);
            assert_eq!(Vec::from_iter(tree.repeated_ranges(min_len)), all_copies);
            assert_eq!(Vec::from_iter(tree.repeated_ranges_after_first(min_len)), later_copies);
        }
    }
}

#[test]
fn repeats_agree_with_brute_force() {
    check::<Repeats>(200, 90);
}

struct Common;

impl Property for Common {
    fn check<S: Symbol>(_: &mut Gen, model: &Model<S>) {
        let count = |at: Vec<usize>| BTreeSet::from_iter(at.into_iter().map(|at| model.document_of(at))).len();
        let counts = Vec::from_iter(substrings(model).into_iter().map(|(string, at)| (string, count(at))));
        for min_documents in 0..model.documents.len() + 2 {
            let common = longest(counts.iter().filter(|(_, count)| *count >= min_documents).map(|&(string, _)| string));
            for tree in &model.trees {
                assert_eq!(spelled(tree, tree.longest_common_substrings(min_documents)), common);
            }
        }
    }
}

#[test]
fn common_substrings_agree_with_brute_force() {
    check::<Common>(200, 90);
}
