//! Φ, which takes the position of a row to the position of the row above (Gagie, Navarro and Prezza).
//!
//! If a row does not start a run of the BWT, it stays just below the same neighbour when both take a step of LF. So
//! Φ(p) = Φ(p - 1) + 1 for every position p but those of the runs' first rows. These cut the text into *pieces*, on
//! each of which Φ adds a constant. Where short pieces follow each other, they are left out, and make one *gap*.

use wee_bits::internal::{Buffer, PackedVec, bit_width, partition_point, prefetch};
use wee_bits::{PackedInts, stored};

/// A bucket of fewer entries is searched without a branch.
const WINDOW: usize = 16;

/// A piece or a gap.
#[derive(Clone, Copy)]
pub struct Entry {
    pub start: usize,
    /// How many pieces it stands for: several if it is a gap.
    pub pieces: usize,
    pub len: usize,
}

/// The entries in the order of the text, if pieces shorter than `min_len` may be left out. `starts` are those of all
/// pieces, in order, and end with the number of positions.
pub fn entries(starts: &[usize], min_len: usize) -> impl Iterator<Item = Entry> + Clone {
    let mut rest = starts;
    std::iter::from_fn(move || {
        let pieces = rest.windows(2).take_while(|piece| piece[1] - piece[0] < min_len).count().max(1);
        let entry = Entry { start: rest[0], pieces, len: rest.get(pieces)? - rest[0] };
        rest = &rest[pieces..];
        Some(entry)
    })
}

/// Φ outside the gaps.
#[derive(Clone, Debug)]
pub struct Phi {
    bucket_bits: usize,
    /// How many entries start before each multiple of 2^`bucket_bits`.
    buckets: PackedInts,
    /// Where each entry starts in its bucket; then a window of padding.
    starts: Buffer<u16>,
    /// What Φ adds on each entry, modulo 2 to the power of their width. It is zero for a gap.
    shifts: PackedInts,
}

stored!(Phi { bucket_bits, buckets, starts, shifts } if |phi| {
    phi.bucket_bits <= 16 && phi.starts.len().checked_sub(WINDOW) == Some(phi.shifts.len())
});

/// The lowest bits of `number`, as many as each of `ints` has.
#[inline(always)]
pub fn wrapped(number: usize, ints: &PackedInts) -> usize {
    number & usize::MAX >> (64 - ints.width())
}

impl Phi {
    /// The arguments are as for [`entries`]. `values` gives each start again with its Φ, in any order.
    pub fn new(starts: &[usize], min_len: usize, values: impl Iterator<Item = (usize, usize)>) -> Self {
        let (len, count) = (starts[starts.len() - 1], entries(starts, min_len).count());
        // Three to six entries a bucket, so that few buckets overflow a window.
        let bucket_bits = bit_width(3 * len / count).min(16);
        let bucket_count = (len >> bucket_bits) + 2;
        let (mut buckets, mut is_piece) = (PackedVec::zeros(bucket_count, count), PackedVec::zeros(count, 1));
        let (mut offsets, mut next_bucket) = (Vec::with_capacity(count + WINDOW + 32), 0);
        for (number, entry) in entries(starts, min_len).enumerate() {
            (next_bucket..=entry.start >> bucket_bits).for_each(|bucket| buckets.set(bucket, number));
            next_bucket = (entry.start >> bucket_bits) + 1;
            offsets.push((entry.start % (1 << bucket_bits)) as u16);
            is_piece.set(number, (entry.pieces == 1).into());
        }
        (next_bucket..bucket_count).for_each(|bucket| buckets.set(bucket, count));
        offsets.extend([0; WINDOW]);

        let phi = Self { bucket_bits, buckets: buckets.into(), starts: offsets.into(), shifts: PackedInts::new(&[]) };
        let (mut shifts, modulus) = (PackedVec::zeros(count, len), 1 << bit_width(len));
        for (start, above) in values {
            let entry = phi.entry_at(start);
            shifts.set(entry, is_piece.get(entry) * (above.wrapping_sub(start) % modulus));
        }
        Self { shifts: shifts.into(), ..phi }
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.shifts.len()
    }

    /// Starts loading what [`entry_at`](Self::entry_at) reads.
    #[inline(always)]
    pub fn prefetch_starts(&self, position: usize) {
        let first = self.buckets.get_narrow(position >> self.bucket_bits);
        prefetch(&self.starts, first + 2);
        self.shifts.prefetch(first + 1);
    }

    /// The number of the entry that holds `position`.
    #[inline(always)]
    pub fn entry_at(&self, position: usize) -> usize {
        let (bucket, offset) = (position >> self.bucket_bits, (position & !(usize::MAX << self.bucket_bits)) as u16);
        let (first, end) = (self.buckets.get_narrow(bucket), self.buckets.get_narrow(bucket + 1));
        // The shifts of a bucket mostly share a cache line, which need not wait for the starts.
        self.shifts.prefetch(first + 1);
        if end - first >= WINDOW {
            return partition_point(first..end, |entry| self.starts[entry] <= offset) - 1;
        }
        let window: &[u16; WINDOW] = self.starts[first..].first_chunk().expect("the starts are padded");
        let passed = [8, 4, 2, 1].into_iter().fold(0, |passed, step| {
            let is_passed = (passed + step <= end - first) & (window[passed + step - 1] <= offset);
            std::hint::select_unpredictable(is_passed, passed + step, passed)
        });
        first + passed - 1
    }

    #[inline(always)]
    pub fn prefetch_shift(&self, entry: usize) {
        self.shifts.prefetch(entry);
    }

    /// Φ of a position in this entry, unless that is a gap.
    #[inline(always)]
    pub fn above(&self, entry: usize, position: usize) -> Option<usize> {
        let shift = self.shifts.get_narrow(entry);
        (shift != 0).then(|| wrapped(position + shift, &self.shifts))
    }
}
