//! Wee LCP over an index that is none of ours: a small suffix array after Grossi, Vitter and Sadakane.
//!
//! The index keeps no text. It has Ψ, the first symbol of each row, and a sample of the positions. A real one would
//! compress Ψ; Wee LCP cannot tell the difference.
//!
//! Run it with `cargo run --release -p wee-lcp --example foreign_index`.

use std::collections::HashMap;
use wee_lcp::{LcpArray, SuffixAccess, WeeLcp, WeeParams};

const SAMPLE_RATE: usize = 8;

struct PsiIndex {
    /// For each row, the row of the suffix that starts one position later.
    psi: Vec<usize>,
    /// The first symbol of each row; `None` for the terminator.
    first_symbols: Vec<Option<u8>>,
    /// The positions of the sampled rows and of the terminator's.
    positions: HashMap<usize, usize>,
    /// The row of every sampled position.
    rows: Vec<usize>,
}

impl PsiIndex {
    fn new(text: &[u8], suffix_array: &[usize]) -> Self {
        let mut inverse = vec![0; suffix_array.len()];
        suffix_array.iter().enumerate().for_each(|(row, &position)| inverse[position] = row);
        let sampled = (0..text.len()).step_by(SAMPLE_RATE).chain([text.len()]);
        Self {
            psi: suffix_array.iter().map(|position| inverse[(position + 1) % inverse.len()]).collect(),
            first_symbols: suffix_array.iter().map(|&position| text.get(position).copied()).collect(),
            positions: sampled.map(|position| (inverse[position], position)).collect(),
            rows: inverse.into_iter().step_by(SAMPLE_RATE).collect(),
        }
    }

    /// `row`, and then the rows of the ever shorter suffixes.
    fn rows_from(&self, row: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(row), |&row| Some(self.psi[row]))
    }

    /// The text from `position` to the terminator.
    fn symbols_from(&self, position: usize) -> impl Iterator<Item = u8> {
        let rows = self.rows_from(self.rows[position / SAMPLE_RATE]).skip(position % SAMPLE_RATE);
        rows.map_while(|row| self.first_symbols[row])
    }
}

impl SuffixAccess for PsiIndex {
    fn suffix_count(&self) -> usize {
        self.psi.len()
    }

    fn suffix_start(&self, row: usize) -> usize {
        let found = self.rows_from(row).enumerate().find_map(|(steps, row)| Some(self.positions.get(&row)? - steps));
        found.expect("the terminator is sampled")
    }

    fn shared_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        self.symbols_from(a).zip(self.symbols_from(b)).take(limit).take_while(|(a, b)| a == b).count()
    }
}

fn main() -> wee_lcp::Result<()> {
    let verse = |count: usize| format!("{count} green bottles hanging on the wall, and if one should fall... ");
    let text = (1..=200).rev().map(verse).collect::<String>().into_bytes();
    let mut suffix_array = Vec::from_iter(0..=text.len());
    suffix_array.sort_by_key(|&position| &text[position..]);

    let lcp = WeeLcp::with_params(PsiIndex::new(&text, &suffix_array), WeeParams::new(32, 256))?;

    assert_eq!(lcp.get(0), 0);
    for row in 1..suffix_array.len() {
        let (above, here) = (&text[suffix_array[row - 1]..], &text[suffix_array[row]..]);
        assert_eq!(lcp.get(row), above.iter().zip(here).take_while(|(a, b)| a == b).count());
    }
    let bits = 8.0 * lcp.lcp_space().bytes() as f64 / text.len() as f64;
    println!("all {} values are right, in {bits:.2} bits a symbol", lcp.row_count());
    Ok(())
}

#[test]
fn the_values_are_right() -> wee_lcp::Result<()> {
    main()
}
