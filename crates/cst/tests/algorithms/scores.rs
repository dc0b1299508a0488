use crate::model::{Model, Property, check};
use quickcheck::Gen;
use wee_cst::Symbol;

struct Scores;

impl Property for Scores {
    fn check<S: Symbol>(g: &mut Gen, model: &Model<S>) {
        let symbols = model.slots.iter().flatten().count();
        let count = |pattern: &[S]| if pattern.is_empty() { symbols } else { model.occurrences(pattern).len() };
        for max_len in [0, 5, 100, 600] {
            let (text, mut start) = (model.query(g, max_len), 0);
            let expected = Vec::from_iter((0..text.len()).map(|end| {
                start = (start..end).find(|&start| count(&text[start..end]) > 0).unwrap_or(end);
                (end - start, count(&text[start..end]), count(&text[start..=end]))
            }));
            for tree in &model.trees {
                let scores = tree.scores(&text).into_iter();
                assert_eq!(
                    Vec::from_iter(scores.map(|it| (it.context_len, it.context_count, it.next_count))),
                    expected
                );
            }
        }
    }
}

#[test]
fn scores_agree_with_brute_force() {
    check::<Scores>(80, 400);
}
