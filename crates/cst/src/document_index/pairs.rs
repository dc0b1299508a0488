//! How many pairs meet at each fork, as running sums (Sadakane).
//!
//! The pairs of a node are all noted at its first fork. That leaves most forks without any, and in a repetitive
//! collection nearly all (Gagie and others).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;
use wee_bits::internal::{BitWriter, Buffer, bit_width};
use wee_bits::{EliasFano, stored};
use wee_csa::internal::Footprint;

/// The forks that are sorted and packed at a time.
const BATCH: usize = 1 << 14;

#[derive(Clone, Debug)]
pub struct Pairs {
    /// The rows of the forks that have pairs. Absent where it takes less space to keep a sum for every row.
    forks: Option<EliasFano>,
    /// The pairs before each of those forks, or before each row; and then all.
    sums: EliasFano,
}

stored!(Pairs { forks, sums });

impl Pairs {
    pub fn covers(&self, rows: usize) -> bool {
        self.sums.len().checked_sub(1) == Some(self.forks.as_ref().map_or(rows, EliasFano::len))
    }

    /// The pairs at the forks between `rows`, which are not empty.
    pub fn inside(&self, rows: Range<usize>) -> usize {
        let before = |row| self.sums.get(self.forks.as_ref().map_or(row, |forks| forks.rank(row)));
        before(rows.end) - before(rows.start + 1)
    }
}

/// Sorted forks, each as its distance from the one before and its pairs, in Elias's γ code.
struct Batch {
    len: usize,
    words: Buffer<u64>,
}

impl Batch {
    fn new(forks: &[(usize, usize)]) -> Self {
        let (mut bits, mut previous) = (BitWriter::default(), 0);
        for &(row, pairs) in forks {
            for number in [row - std::mem::replace(&mut previous, row), pairs] {
                let width = bit_width(number) - 1;
                bits.push_unary(width);
                bits.push((number - (1 << width)) as u64, width);
            }
        }
        let mut words = bits.into_words();
        words.shrink_to_fit();
        Self { len: forks.len(), words: words.into() }
    }

    fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        let (mut position, mut row) = (0, 0);
        let mut number = move || {
            let width = self.words.bits(position, 64).trailing_zeros() as usize;
            position += 2 * width + 1;
            (1 << width) + self.words.bits(position - width, width) as usize
        };
        (0..self.len).map(move |_| {
            row += number();
            (row, number())
        })
    }
}

/// Takes the forks in any order, since a node's pairs are known only when it ends.
#[derive(Default)]
pub struct PairsBuilder {
    waiting: Vec<(usize, usize)>,
    batches: Vec<Batch>,
    batch_bytes: usize,
    forks: usize,
    pairs: usize,
}

impl PairsBuilder {
    /// Notes the pairs of a fork, at least one.
    #[inline]
    pub fn push(&mut self, row: usize, pairs: usize) {
        (self.forks, self.pairs) = (self.forks + 1, self.pairs + pairs);
        self.waiting.push((row, pairs));
        if self.waiting.len() == BATCH {
            self.pack();
        }
    }

    fn pack(&mut self) {
        self.waiting.sort_unstable_by_key(|&(row, _)| row);
        let batch = Batch::new(&self.waiting);
        self.batch_bytes += size_of_val(&batch.words[..]);
        self.batches.push(batch);
        self.waiting.clear();
    }

    pub fn held_bytes(&self) -> usize {
        self.batch_bytes + size_of_val(&self.waiting[..])
    }

    fn bytes_by_forks(&self, rows: usize) -> usize {
        Footprint::sorted(self.forks, rows) + Footprint::sorted(self.forks, self.pairs)
    }

    /// About the size of the result, if no more forks came.
    pub fn finished_bytes(&self, rows: usize) -> usize {
        self.bytes_by_forks(rows).min(Footprint::bytes(rows + self.pairs, 1.05))
    }

    /// All batches, merged.
    fn sorted(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut batches = Vec::from_iter(self.batches.iter().map(Batch::iter));
        let heads = batches.iter_mut().enumerate().filter_map(|(batch, forks)| Some(Reverse((forks.next()?, batch))));
        let mut heads = BinaryHeap::from_iter(heads);
        std::iter::from_fn(move || {
            let mut head = heads.peek_mut()?;
            let Reverse((fork, batch)) = *head;
            match batches[batch].next() {
                Some(next) => *head = Reverse((next, batch)),
                None => _ = PeekMut::pop(head),
            }
            Some(fork)
        })
    }

    pub fn finish(mut self, rows: usize) -> Pairs {
        self.pack();
        let (mut sorted, mut sum) = (self.sorted().peekable(), 0);
        let mut add = |pairs: usize| {
            sum += pairs;
            sum - pairs
        };
        if self.finished_bytes(rows) < self.bytes_by_forks(rows) {
            let sums = (0..rows + 1).map(|row| add(sorted.next_if(|fork| fork.0 == row).map_or(0, |fork| fork.1)));
            return Pairs { forks: None, sums: EliasFano::from_sorted(rows + 1, self.pairs, sums) };
        }
        let sums = sorted.map(|(_, pairs)| pairs).chain([0]).map(add);
        Pairs {
            forks: Some(EliasFano::from_sorted(self.forks, rows, self.sorted().map(|(row, _)| row))),
            sums: EliasFano::from_sorted(self.forks + 1, self.pairs, sums),
        }
    }
}
