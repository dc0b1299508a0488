//! RMQ, PSV and NSV against scans.

use crate::texts::{below, for_all, pick, seeded, skewed, some_of};
use quickcheck::Gen;
use wee_bits::internal::on_each_cpu_path;
use wee_cst::RangeMinima;

fn check(g: &mut Gen, values: &[usize]) {
    let minima: RangeMinima = values.iter().copied().collect();
    assert_eq!((minima.len(), minima.is_empty()), (values.len(), values.is_empty()));
    assert_eq!(minima.min_index(values.len()..values.len()), None);
    for index in some_of(g, values.len(), 100) {
        let is_smaller = |&other: &usize| values[other] < values[index];
        assert_eq!(minima.previous_smaller(index), (0..index).rfind(is_smaller), "at {index}");
        assert_eq!(minima.next_smaller(index), (index..values.len()).find(is_smaller), "at {index}");
        let range = index..index + skewed(g, values.len() - index + 1);
        assert_eq!(minima.min_index(range.clone()), range.clone().min_by_key(|&index| values[index]), "in {range:?}");
    }
}

#[test]
fn any_short_sequence() {
    fn property(values: Vec<usize>, few_distinct: bool) {
        let values = Vec::from_iter(values.iter().map(|&value| if few_distinct { value % 4 } else { value }));
        on_each_cpu_path(|| check(&mut seeded(0), &values));
    }
    for_all(200, property as fn(_, _));
}

#[test]
fn long_slopes_and_plateaus() {
    let g = &mut seeded(0);
    on_each_cpu_path(|| {
        for len in [32, 256, 1024, 2048, 4096, 40_000].into_iter().flat_map(|len| len - 1..=len + 1) {
            let mut values = vec![1usize << 30];
            while values.len() < len {
                let (slope, noise) = (pick(g, &[-3, -1, 0, 0, 1, 1, 1000]), pick(g, &[1, 1, 3]));
                for _ in 0..=skewed(g, len) {
                    values.push(values[values.len() - 1].saturating_add_signed(slope) + below(g, noise));
                }
            }
            check(g, &values[..len]);
        }
        check(g, &Vec::from_iter(0..5000));
        check(g, &Vec::from_iter((0..5000).rev()));
        check(g, &[&[0][..], &[usize::MAX; 5000], &[1]].concat());
    });
}
