//! An index of nearly 2^40 rows, made from its runs without a visit to every row.

use super::{BuildOptions, BwtRuns, FmIndex, Pieces, Rates, RunValues, Sweep, TERMINATOR, packed, spacing};
use crate::documents::DocumentsBuilder;
use wee_bits::internal::{Alphabet, MinTreeBuilder};

/// The text is 65,536 b's and then a's, as two documents. So row 0 is the first terminator, row 1 the second, the rows
/// of the a's follow from the last position down, and then those of the b's.
const B: usize = 1 << 16;
const ROWS: usize = 1 << 40;
const A: usize = ROWS - B - 2;
const BLOCK_BITS: usize = 16;

fn position(row: usize) -> usize {
    match row {
        0 => B,
        _ if row <= A + 1 => ROWS - row,
        _ => ROWS - 1 - row,
    }
}

fn row(position: usize) -> usize {
    match position {
        B => 0,
        _ if position > B => ROWS - position,
        _ => ROWS - 1 - position,
    }
}

fn lcp(row: usize) -> usize {
    if row <= A + 1 { row.saturating_sub(2) } else { row - A - 2 }
}

fn index() -> (FmIndex, RunValues) {
    let mut documents = DocumentsBuilder::default();
    for len in [B, A] {
        documents.push("");
        documents.extend_last(len);
    }
    let mut runs = BwtRuns::new(documents.finish(), Alphabet::from_sorted(vec![b'a'.into(), b'b'.into()]));
    for (code, row) in [(2, 0), (1, 1), (TERMINATOR, A + 1), (2, A + 2), (TERMINATOR, ROWS - 1)] {
        runs.start(code, row, [position(row.saturating_sub(1)), position(row)], lcp(row));
    }
    runs.end(0);
    let rates = Rates { minima_bits: BLOCK_BITS, block_bits: BLOCK_BITS, inverse_bits: BLOCK_BITS + 1 };
    let kept = Pieces::new(&runs, &Pieces::starts(&runs), spacing(rates));
    let sweep = Sweep {
        block_ends: packed((1..=ROWS >> BLOCK_BITS).map(|block| position((block << BLOCK_BITS) - 1))),
        block_minima: packed([0].into_iter()),
        rows: packed((0..ROWS >> (BLOCK_BITS + 1)).map(|sample| row(sample << (BLOCK_BITS + 1)))),
    };
    BuildOptions::default().assemble(runs, kept, rates, sweep)
}

#[test]
fn queries_are_right_up_to_the_greatest_length() {
    let (index, values) = index();
    let mut cuts = MinTreeBuilder::new(values.heads.len());
    values.heads.iter().for_each(|value| cuts.push(value));
    let cuts = cuts.finish();
    assert_eq!((index.rows(), index.find(b"aaa"), index.find(b"ba")), (ROWS, Some(4..A + 2), None));
    assert_eq!(index.find(b"bb"), Some(A + 3..ROWS));
    assert_eq!(index.extract::<u8>(B - 2..B + 3), b"bb\0aa");
    assert_eq!(index.extract::<u8>(ROWS - 4..ROWS - 1), b"aaa");
    for at in [0, 1, 2, 1 << 32, (1 << 36) + 5, (1 << 39) - 1, A, A + 1, A + 2, ROWS - 2, ROWS - 1] {
        assert_eq!((index.position(at), index.row(position(at))), (position(at), at));
        assert_eq!(index.lf(at).1, row((position(at) + ROWS - 1) % ROWS));
        assert_eq!(index.psi(at).1, row((position(at) + 1) % ROWS));
        let mut value = [at];
        index.answer_by_ascents(&mut value, |_, origin| origin.lcp(&values.pieces, &cuts));
        assert_eq!(value, [lcp(at)]);
    }
}
