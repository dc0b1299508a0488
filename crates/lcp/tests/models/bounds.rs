//! The bounds on space and on compared symbols, on texts built to break them.

use crate::naive::Naive;
use crate::texts::{Sample, fibonacci, narrow, random, seeded};
use wee_lcp::*;

const DNA: [u32; 4] = [0, 1, 2, 3];

/// Random strings of these lengths, each twice: where one starts, the values leap by its length.
fn leaps(lengths: impl IntoIterator<Item = usize>) -> Vec<u32> {
    let g = &mut seeded(0);
    lengths.into_iter().flat_map(|len| random(g, len, &DNA).repeat(2)).collect()
}

fn sorted(text: &[u32]) -> PlainSuffixArray<'static> {
    PlainSuffixArray::new(narrow::<u8>(text)).unwrap()
}

fn lcp_bits(space: &Space, rows: usize) -> f64 {
    (8 * space.part("lcp").unwrap().bytes()) as f64 / rows as f64
}

#[test]
fn a_miniblock_is_long_exactly_if_a_query_could_compare_too_much() {
    let (miniblock_len, bound) = (8, 40);
    for text in [
        leaps((20..70).chain([3000])),
        [leaps([40]), fibonacci(3000)].concat(),
        [vec![0; 999], leaps([45; 40])].concat(),
    ] {
        let (array, model) = (sorted(&text), Naive::new(&Sample::bytes(text)));
        let (rows, params) = (model.row_count(), WeeParams::new(miniblock_len, bound));
        let reach =
            |position: usize| if position < rows { position + model.lcp[model.rows[position]] } else { rows - 1 };
        let rise = |start: usize| reach(start + miniblock_len) - reach(start);
        let long = (0..rows).step_by(miniblock_len).filter(|&start| rise(start) > bound).count();

        let lcp = WeeLcp::with_params(&array, params).unwrap();
        assert_eq!(lcp.long_miniblocks(), long);
        assert!(0 < long && long <= rows / bound && long < rows / miniblock_len, "both kinds occur");
        for (row, &position) in model.positions.iter().enumerate() {
            let rise = rise(position - position % miniblock_len);
            assert!(lcp.uncertainty(row) <= if rise > bound { 0 } else { rise }, "in row {row}");
            assert_eq!(lcp.get(row), model.lcp[row], "in row {row}");
        }
        let compressed = CompressedSuffixArray::builder().sample_rate(2).build_from(&array).unwrap();
        assert_eq!(WeeLcp::with_params(&compressed, params).unwrap().get_batch(&Vec::from_iter(0..rows)), model.lcp);
    }
}

#[test]
fn the_formulas_of_the_paper_make_nearly_every_miniblock_long() {
    let array = sorted(&random(&mut seeded(0), 50_000, &DNA));
    let lcp = WeeLcp::with_params(&array, WeeParams::from_delta(1.0)).unwrap();
    // log n is 15.6, so κ is 243 and log² κ is 62.8.
    assert_eq!((lcp.miniblock_len(), lcp.max_compared()), (62, 15));
    assert!(lcp.long_miniblocks() >= 50_000 / 62 - 1);
}

#[test]
fn a_budget_holds_however_many_miniblocks_are_long() {
    for text in [leaps([150; 300]), leaps([700; 70]), random(&mut seeded(0), 100_000, &DNA)] {
        let (array, rows) = (sorted(&text), text.len() + 1);
        for budget in [0.02, 0.2, 0.5, 2.0] {
            let bits = lcp_bits(&WeeLcp::with_params(&array, WeeParams::from_budget(budget)).unwrap().space(), rows);
            assert!(budget / 2.0 < bits && bits <= budget + 8192.0 / rows as f64, "{bits} for {budget}");
        }
    }
}

#[test]
fn the_default_takes_a_tenth_of_sadakanes_space() {
    for text in [random(&mut seeded(0), 200_000, &DNA), fibonacci(200_000), vec![0; 200_000]] {
        let array = sorted(&text);
        let wee = lcp_bits(&WeeLcp::new(&array).unwrap().space(), text.len());
        let sadakane = lcp_bits(&SadakaneLcp::new(&array).unwrap().space(), text.len());
        assert!(wee <= 0.2 && (2.0..2.2).contains(&sadakane), "{wee} and {sadakane}");
    }
}

#[test]
fn runs_follow_the_repetitions() {
    let bits = |text: Vec<u32>| lcp_bits(&RunLengthLcp::new(&sorted(&text)).unwrap().space(), text.len());
    assert!(bits(fibonacci(100_000)) < 0.1);
    assert!(bits(random(&mut seeded(0), 100_000, &DNA)) > 2.0);
}
