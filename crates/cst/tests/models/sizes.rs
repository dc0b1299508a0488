//! A `Small` tree stays small: about the entropy of its text, and about a bit a symbol for all else.

use crate::texts::{fibonacci, narrow, random, seeded};
use wee_cst::{Profile, SuffixTree};

const LEN: usize = 300_000;

#[test]
fn a_small_tree_takes_little_more_than_the_entropy() {
    let g = &mut seeded(0);
    let skewed = [[0; 13].as_slice(), &[1, 2, 3]].concat();
    // Each text, its entropy, and the most that the tree may take beyond that, in bits a symbol.
    let cases = [
        ("random bases", random(g, LEN, &[0, 1, 2, 3]), 2.0, 0.8),
        ("random letters", random(g, LEN, &Vec::from_iter(0..16)), 4.0, 1.0),
        ("mostly one base", random(g, LEN, &skewed), 0.993, 1.2),
        ("a Fibonacci word", fibonacci(LEN), 0.0, 1.4),
        ("one symbol", vec![0; LEN], 0.0, 1.4),
    ];
    for (name, text, entropy, most_extra) in cases {
        let space = SuffixTree::builder().profile(Profile::Small).build(narrow::<u8>(&text)).unwrap().space();
        let bits = |bytes: usize| 8.0 * bytes as f64 / LEN as f64;
        let part = |name| bits(space.part(name).unwrap().bytes());
        assert!((entropy..entropy + most_extra).contains(&bits(space.bytes())), "{name}:\n{space}");
        assert!(part("lcp") < 0.2 && part("navigation") < 0.7, "{name}:\n{space}");
    }
}
