//! Both plans against `find_iter` on whole documents, with chunks and margins so short that every cut is met.

use super::*;
use crate::query::Strands;
use quickcheck::{Arbitrary, Gen};
use wee_cst::{Collection, Profile, SuffixTree};

const PARTS: [&str; 24] = [
    "A", "C", "GT", "ACG", "T+", "A*", "C?", ".", ".*", "(?s:.)*?", "[AC]", "[^G]", "(A|CG|T)", "(AC)+", "G{2,3}",
    "\\b", "^", "$", "(?m:^)", "(?m:$)", "\\w+", "é", "\\n", "|GG",
];

#[test]
fn both_plans_give_what_find_iter_does() {
    let (g, mut plans) = (&mut Gen::from_size_and_seed(1, 0), [0; 2]);
    let below = |g: &mut Gen, bound: usize| usize::from(u16::arbitrary(g) ^ u16::arbitrary(g) >> 3) % bound;
    let join = |g: &mut Gen, parts: &[&str], most| {
        String::from_iter((0..below(g, most)).map(|_| parts[below(g, parts.len())]))
    };
    for case in 0..40 {
        let letters = &["A", "C", "G", "T", "A", "C", "G", "T", "\n", " ", "é", "U"][..[4, 11, 12][case % 3]];
        let documents = Vec::from_iter((0..1 + case % 4).map(|k| join(g, letters, [300, 2, 40, 9][k])));
        let text = Collection::from_iter(documents.iter().map(|document| ("", document)));
        let tree = SuffixTree::builder().profile(Profile::Fast).build(text).unwrap();
        let complement = crate::Index::new(tree.clone()).unwrap().complement(Strands::Both).unwrap();
        for round in 0..16 {
            let (pattern, complement) = (join(g, &PARTS, 6), complement.as_ref().filter(|_| round % 2 == 1));
            let Ok(expression) = Expression::new(pattern.as_bytes(), Search::new(), complement) else { continue };
            let view = View { index: tree.suffix_array().index(), complement };
            let mut expected = Vec::new();
            for (number, document) in documents.iter().enumerate() {
                let text = complement.map_or(document.clone().into_bytes(), |it| it.reverse(document.as_bytes()));
                let first = view.mirrored(tree.documents().range(number)).start;
                expected.extend(expression.regex.find_iter(&text).map(|it| first + it.start()..first + it.end()));
            }
            expected.sort_by_key(|matched| matched.start);
            let mut scanned = Vec::new();
            expression.scan(view, &Resources::new(), &mut |matched| scanned.push(matched)).unwrap();
            assert_eq!(scanned, expected, "{pattern:?} in {documents:?}");
            let checked = expression.around_literals(view, &Resources::new()).unwrap();
            plans[usize::from(checked.is_some() && !expected.is_empty())] += 1;
            assert!(checked.is_none_or(|checked| checked == expected), "{pattern:?} in {documents:?}");
        }
    }
    assert!(plans.iter().all(|&count| count > 80), "{plans:?}");
}
