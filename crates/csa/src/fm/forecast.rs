//! Foretells the size of a tree, in either form of samples, from the heads of the BWT's runs in a sample of the text.

use super::phi::entries;
use super::run_samples::MAX_SPACING;
use super::{FmIndex, TERMINATOR};
use crate::Documents;
use crate::resources::scramble;
use wee_bits::Space;
use wee_bits::internal::bit_width;

/// The sample is made of windows of this many positions.
const WINDOW: usize = 512;
/// The positions that a build samples, at least, and the heads that are sought in an index.
const BUILD_SAMPLE: usize = 1 << 22;
const INDEX_SAMPLE: usize = 1500;
/// What a tree takes however short its text is: with samples at its runs, and without.
const FIXED_BYTES: [usize; 2] = [3500, 2500];
/// A run in the BWT of a genome, with its two flags and its share of the table of short strings; and in any other BWT,
/// beside two gaps of Elias-Fano codes.
const GENOME_RUN_BITS: f64 = 32.0;
const OTHER_RUN_BITS: f64 = 15.0;
/// The LCP value of a cut.
const CUT_BITS: f64 = 7.0;
/// The least LCP value of a block.
const MINIMUM_BITS: f64 = 11.0;

/// By default, the rows that share one LCP minimum are about as many as those of a run, so that the minima cost each run
/// the same. Within these bounds, they neither outweigh the rest nor make a move slow.
pub fn default_minima_bits(rows: usize, runs: usize) -> usize {
    (rows / runs).clamp(32, 1024).next_power_of_two().ilog2() as usize
}

/// A sampled row, and a sampled position, for 2^this of those minima.
pub const SAMPLE_BITS_OVER_MINIMA: usize = 2;

/// The positions of the heads in one window of every so many.
pub struct HeadSample {
    rows: usize,
    one_in: usize,
    heads: Vec<usize>,
}

/// The bytes of a tree, to within about a fifth.
pub struct Forecast {
    /// In `Repetitive`.
    pub by_runs: usize,
    /// In `Balanced`, if the runs are long enough for the other.
    pub by_rows: usize,
    /// Of Φ.
    pub entries: usize,
}

impl HeadSample {
    pub fn new(rows: usize) -> Self {
        Self { rows, one_in: (rows / BUILD_SAMPLE).max(1), heads: Vec::new() }
    }

    /// Which of this group of windows is sampled.
    fn window_of(&self, group: usize) -> usize {
        group * self.one_in + scramble(scramble(group as u64)) as usize % self.one_in
    }

    pub fn covers(&self, position: usize) -> bool {
        self.window_of(position / WINDOW / self.one_in) == position / WINDOW
    }

    pub fn add(&mut self, head: usize) {
        if self.covers(head) {
            self.heads.push(head);
        }
    }

    /// For a text of these documents and this many runs, with so many distinct symbols.
    pub fn forecast(mut self, documents: &Documents, symbols: usize, runs: usize) -> Forecast {
        self.heads.sort_unstable();
        self.heads.push(self.rows);
        let (mut pieces, mut gaps, mut gap_len, mut gap_pieces) = (0, 0, 0, 0);
        for entry in entries(&self.heads, MAX_SPACING) {
            match entry.pieces {
                1 => pieces += 1,
                _ => (gaps, gap_len, gap_pieces) = (gaps + 1, gap_len + entry.len, gap_pieces + entry.pieces),
            }
        }
        // The cuts crowd in a few places that the sample may miss, so they are taken to be all that is left.
        let pieces = (pieces * self.one_in).min(runs);
        let (cuts, gaps) = ((runs - pieces) as f64, (gaps * self.one_in).min((runs - pieces) / 2));
        let tails = gaps as f64 / 2.0 + cuts * (gap_len + 30) as f64 / (gap_pieces + 20) as f64 / MAX_SPACING as f64;

        let (rows, position_bits) = (self.rows as f64, bit_width(self.rows) as f64);
        let run_gap_bits = (rows / runs as f64).log2();
        let run_bits = if symbols <= 24 { GENOME_RUN_BITS } else { OTHER_RUN_BITS + 2.0 * run_gap_bits };
        let lcp_bits = bit_width(self.rows / documents.count()).min(17) as f64;
        let block_bits = MINIMUM_BITS + 2.0 * position_bits / f64::from(1 << SAMPLE_BITS_OVER_MINIMA);
        let by_runs = runs as f64 * run_bits
            + (pieces + gaps) as f64 * (20.0 + position_bits + lcp_bits)
            + cuts * CUT_BITS
            + tails * position_bits
            + (self.rows >> default_minima_bits(self.rows, runs)) as f64 * block_bits;
        // The parentheses and the minima, the samples, the BWT, and the LCP values by runs if those are long.
        let run_bits = if symbols <= 24 { GENOME_RUN_BITS - 6.0 } else { 3.0 * run_gap_bits };
        let (rate, lcp_bits) = if self.rows >= 11 * runs { (24.0, 8.0) } else { (36.0, 0.0) };
        let bwt_bits = (runs as f64 * run_bits).min(rows * 2.3);
        let by_rows = rows * (3.45 + (1.25 * position_bits + 7.0) / rate) + bwt_bits + runs as f64 * lcp_bits;

        let names = documents.for_index().map_or(0, |documents| Space::of(&documents).bytes());
        let shared = names + documents.count() * (bit_width(documents.count()) + 2) / 8;
        let bytes = |bits: f64, fixed| bits as usize / 8 + shared + fixed;
        Forecast {
            by_runs: bytes(by_runs, FIXED_BYTES[0]),
            by_rows: bytes(by_rows, FIXED_BYTES[1]),
            entries: pieces + gaps,
        }
    }
}

impl FmIndex {
    /// About the bytes of this text's tree in `Repetitive`, if its runs are known. Takes two steps for each position of
    /// a sample that holds about 1,500 heads.
    pub fn forecast_by_runs(&self) -> Option<usize> {
        let (rows, runs) = (self.rows(), self.runs?.max(1));
        let mut sample = HeadSample { rows, one_in: (runs / INDEX_SAMPLE).max(1), heads: Vec::new() };
        let starts = (0..rows.div_ceil(WINDOW * sample.one_in)).map(|group| sample.window_of(group) * WINDOW);
        let windows = Vec::from_iter(starts.filter(|&start| start + WINDOW < rows).map(|start| start..start + WINDOW));
        for windows in windows.chunks(256) {
            let mut sampled = vec![0; windows.len() * WINDOW];
            self.sweep_windows(windows, |offset, row, _| sampled[offset] = row);
            let mut pairs = Vec::from_iter(sampled.iter().flat_map(|&row| [row.saturating_sub(1), row]));
            let mut codes = vec![TERMINATOR; pairs.len()];
            self.lf_many(&mut pairs, &mut codes);
            let positions = windows.iter().cloned().flatten().zip(codes.as_chunks().0);
            sample.heads.extend(positions.filter(|(_, [above, code])| above != code).map(|(position, _)| position));
        }
        Some(sample.forecast(&self.documents, self.symbols().len(), runs).by_runs)
    }
}
