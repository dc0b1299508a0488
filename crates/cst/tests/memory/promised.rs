//! A memory limit that worked in a release keeps working, so no least limit may rise.

use crate::{bases, noise};
use wee_cst::{Collection, CompressedSuffixArray, Profile, SuffixTree, Symbol, Text};

const LEN: usize = 1_000_000;

/// What [`least_limits`] gave in the first release.
const PROMISED: [(&str, [usize; 5]); 12] = [
    ("short", [9443, 9443, 9445, 9457, 9443]),
    ("bases", [11580, 11667, 13680, 13435, 11580]),
    ("gaps", [11580, 11783, 13941, 18796, 11580]),
    ("lines", [11733, 12004, 13978, 14811, 11733]),
    ("a third repeats", [12087, 12368, 15555, 15524, 12087]),
    ("two thirds repeat", [12699, 13421, 18337, 18616, 12699]),
    ("copies", [11580, 12173, 15941, 16239, 11580]),
    ("run", [11580, 12474, 15937, 59157, 11580]),
    ("words", [12130, 12537, 14959, 14674, 12130]),
    ("bytes", [13013, 14572, 15873, 15675, 13883]),
    ("copies of bytes", [13404, 14924, 18133, 18469, 13879]),
    ("tokens", [22375, 22375, 22375, 22375, 22375]),
];

/// The least limits in kilobytes on two threads: in `Small`, `Balanced` and `Fast`; of a tree with both supports; and of
/// a suffix array alone.
fn least_limits<S: Symbol>(text: impl Into<Text<'static, S>>) -> [usize; 5] {
    let text = text.into();
    let [small, balanced, fast] = [Profile::Small, Profile::Balanced, Profile::Fast]
        .map(|profile| SuffixTree::builder().profile(profile).estimate_memory(&text));
    let supports = SuffixTree::builder().tree_depths(true).node_ids(true).estimate_memory(&text);
    let array = CompressedSuffixArray::builder().estimate_memory(&text);
    [small, balanced, fast, supports, array].map(|estimate| estimate.least().div_ceil(1000))
}

fn of_each_text() -> Vec<(&'static str, [usize; 5])> {
    let bytes = |len| Vec::from_iter(noise(len, 255).map(|k| k as u8));
    let words = Vec::from_iter(noise(LEN / 4, 3000).flat_map(|k| format!("{} ", k * k % 9973).into_bytes()));
    let mut gaps = bases(LEN);
    gaps[..LEN / 9].fill(b'N');
    vec![
        ("short", least_limits(bases(1000))),
        ("bases", least_limits(bases(LEN))),
        ("gaps", least_limits(gaps)),
        ("lines", least_limits(Collection::from_iter(bases(LEN).chunks(50).map(|line| ("", line))))),
        ("a third repeats", least_limits([bases(LEN), bases(LEN / 5)].concat())),
        ("two thirds repeat", least_limits([bases(LEN), bases(LEN / 2)].concat())),
        ("copies", least_limits(bases(LEN / 50).repeat(50))),
        ("run", least_limits(vec![b'a'; LEN])),
        ("words", least_limits(words)),
        ("bytes", least_limits(bytes(LEN))),
        ("copies of bytes", least_limits(bytes(LEN / 3).repeat(3))),
        ("tokens", least_limits(Vec::from_iter(noise(LEN / 2, 50_000).map(|k| (k * k / 50_000) as u16)))),
    ]
}

#[test]
fn no_least_limit_is_above_that_of_the_first_release() {
    let found = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap().install(of_each_text);
    assert!(found.iter().map(|case| case.0).eq(PROMISED.map(|case| case.0)));
    let mut risen = Vec::from_iter(found.into_iter().zip(PROMISED));
    risen.retain(|((_, now), (_, then))| now.iter().zip(then).any(|(now, then)| now > then));
    assert!(risen.is_empty(), "{risen:?}");
}
